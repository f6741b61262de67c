"""No slip on a command line destroys a file."""

import gzip
import contextlib
import json
import os
import shutil
import signal
import sqlite3
import subprocess
from pathlib import Path

import pytest

from records import record, run, server, write

pytestmark = pytest.mark.sanitize
ZONE = "$ORIGIN example.\n@ 60 SOA ns h 1 2 3 4 5\nhealthy 60 NS ns.host.test.\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, tld):
    monkeypatch.chdir(tmp_path)
    Path("xa.zone").write_text(ZONE)
    Path("xb.zone.gz").write_bytes(gzip.compress(ZONE.encode()))
    Path("outer").write_text("$INCLUDE xa.zone\n")
    Path("opt-out").write_text("leaves.example\n")
    Path("empty").write_text("")
    Path("summary").write_text('{"complete":true}\n')
    shutil.copy(tld.hints, "hints")
    for night in "12":
        write(Path(f"n{night}.ndjson"), [record("a.example", scan_id=night)])
    subprocess.run(["zstd", "-q", "n1.ndjson"], check=True)
    os.link("xa.zone", "hard")
    os.symlink("xa.zone", "soft")
    os.symlink("new", "dangling")


@pytest.fixture
def shell(zonesweep, tld):
    def call(line):
        command, rest = line.split(" ", 1)
        options = [*tld.options, "--test=basic01"] if command in ("scan", "check") else []
        return subprocess.run(["sh", "-c", f'exec "$@" {rest}', "sh", zonesweep, command, *options],
                              capture_output=True, text=True, timeout=60)
    return call


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.mark.parametrize("line, words", [
    ("scan -o new --summary xa.zone xa.zone", "--summary input"),
    ("scan -o new --metrics soft --force xa.zone", "--metrics soft input xa.zone"),
    ("scan -o hard --force xa.zone", "--output hard input xa.zone"),
    ("scan -o xa.zone --force - <xa.zone", "--output input"),
    ("scan --record xa.zone --force xa.zone", "--record input"),
    ("scan -o xa.zone --force outer", "--output included"),
    ("scan xa.zone >>xa.zone", "standard input"),
    ("list xa.zone >>xa.zone", "standard input"),
    ("scan -o new --summary ./new xa.zone", "--output --summary"),
    ("scan -o new --metrics dangling --force xa.zone", "--output --metrics"),
    ("scan --summary new --metrics new xa.zone", "--summary --metrics"),
    ("scan --summary empty xa.zone >empty", "--summary standard"),
    ("scan --exclude opt-out --summary opt-out xa.zone", "--exclude --summary"),
    ("scan --summary n1.ndjson xa.zone", "--summary records --force"),
    ("scan -o new --resume --metrics n1.ndjson.zst xa.zone", "--metrics records"),
    ("scan --summary xb.zone.gz xa.zone", "--summary zone --force"),
    ("check a.example --hints hints -o hints --force", "--hints --output"),
    ("check a.example --save new --summary new", "--save --summary"),
    ("check a.example --summary xa.zone", "--summary zone"),
    ("report -o n*.ndjson", "--output n1.ndjson records --force"),
    ("report -o n1.ndjson --force n*.ndjson", "--output input"),
    ("export --to csv -o n*.ndjson", "--output n1.ndjson records --force"),
    ("merge --summary summary -o summary --force n1.ndjson", "--summary --output"),
    # What is wrong lies elsewhere, and comes to light late.
    ("scan -o n1.ndjson --force --summary summary --metrics new missing", "missing"),
    ("scan -o n1.ndjson --force --summary summary empty", "empty"),
    ("scan -o n1.ndjson --force --summary summary - </dev/null", "empty"),
    ("scan -o n1.ndjson --force --metrics missing/new xa.zone", "missing/new"),
    ("scan -o n1.ndjson --force --summary . xa.zone", "directory"),
    ("scan -o n1.ndjson --resume --summary summary xa.zone", "resume"),
    ("scan -o new --resume --record opt-out xa.zone", "opt-out"),
    ("check a.example -o n1.ndjson --force --summary summary --asn-db missing", "missing"),
    ("check a.example --summary summary --record opt-out", "opt-out"),
    ("export --to csv -d tables missing", "missing"),
])
def test_a_refusal_touches_nothing(shell, line, words):
    before = contents()
    done = shell(line)
    assert done.returncode == 3, done.stderr
    assert [word for word in words.split() if word not in done.stderr] == []
    assert contents() == before


def test_the_tables_of_a_directory_are_guarded(shell):
    shutil.copy("n1.ndjson", "messages.ndjson")
    before = contents()
    assert "records" in shell("export --to ndjson -d . n2.ndjson").stderr
    assert "both read" in shell("export --to ndjson -d . --force messages.ndjson").stderr
    assert contents() == before


def test_a_recording_is_kept(shell):
    assert shell("scan --record saved xa.zone").returncode == 0
    assert "a recording" in shell("scan --summary saved xa.zone").stderr


@pytest.mark.parametrize("line", [
    "scan --summary out xa.zone", "scan --metrics out xa.zone",
    "check healthy.example --summary out", "report -o out n1.ndjson",
    *(f"export --to {form} -o out n1.ndjson" for form in ("csv", "ndjson", "postgresql"))])
def test_an_earlier_one_is_replaced_and_records_are_with_force(shell, line):
    assert shell(line).returncode == 0
    os.chmod("out", 0o640)
    os.link("out", "first")
    assert shell(line).returncode == 0
    assert not os.path.samefile("out", "first") and os.stat("out").st_mode & 0o777 == 0o640
    shutil.copy("n2.ndjson", "out")
    assert shell(line + " --force").returncode == 0
    assert Path("out").read_bytes() != Path("n2.ndjson").read_bytes()


@pytest.mark.parametrize("options", ["--to csv -d tables", "--to ndjson -d tables",
                                     "--to postgresql -o out"])
def test_an_export_that_quotes_a_dns_record_is_no_zone(shell, options):
    hosts = [server("ns.host.test", "192.0.2.1", as_org=text)
             for text in ("An NS host.test.", "x 60 IN NS host.test.")]
    write(Path("odd"), [record("a.example", servers=hosts)])
    assert [shell(f"export {options} odd").returncode for _ in "12"] == [0, 0]


@pytest.mark.parametrize("zone", ["a NS ns.host.test.\n", "; dig: a comment\n" + ZONE,
                                  "example.\t60\tin\tns\ta.test.\n"])
def test_zones_of_other_styles(shell, zone):
    Path("other").write_text(zone)
    assert "holds a zone" in shell("report -o other n1.ndjson").stderr


def test_devices_and_descriptors_are_written_directly(shell):
    assert shell("scan -o /dev/null --summary /dev/null xa.zone").returncode == 0
    os.symlink("/dev/stdout", "log")
    assert shell("scan -o new --summary log xa.zone >>opt-out").returncode == 0
    first, second = Path("opt-out").read_text().splitlines()
    assert first == "leaves.example" and json.loads(second)["complete"]


@pytest.mark.parametrize("closed", ["2>&-", ">&- 2>&-", "<&- >&- 2>&-"])
def test_no_message_lands_in_a_data_file(shell, closed):
    Path("list").write_text("healthy.example\nlame.example\nbad..name\n")
    assert shell(f"scan -o new list {closed}").returncode == 0
    assert len([json.loads(line) for line in Path("new").read_text().splitlines()]) == 3
    assert shell(f"export --to ndjson -o table empty n1.ndjson {closed}").returncode == 0
    assert json.loads(Path("table").read_text())["domain"] == "a.example"


def test_a_closed_standard_output_is_a_failure(shell):
    assert shell("scan --summary summary xa.zone >&-").returncode == 3
    assert not json.loads(Path("summary").read_text())["complete"]


@pytest.mark.parametrize("arguments", ["list xa.zone", "export --to csv n1.ndjson", "tests"])
def test_a_filter_ends_quietly_when_its_reader_leaves(zonesweep, arguments):
    run(zonesweep, *arguments.split())
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([zonesweep, *arguments.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")


@pytest.mark.parametrize("line", ["report -o {} n1.ndjson", "scan --summary {} xa.zone"])
def test_a_ledger_and_the_totals_are_kept(shell, line):
    """Neither can be made again from what else is kept."""
    shutil.copy("n1.ndjson", "night")
    assert shell("stats --totals totals night").returncode == 0
    with contextlib.closing(sqlite3.connect("ledger")) as ledger:
        ledger.execute("CREATE TABLE told (domain)")
    before = contents()
    for name in "totals", "ledger":
        done = shell(line.format(name))
        assert done.returncode == 3 and f"would replace {name}" in done.stderr
    assert contents() == before

"""Records that are given twice count once, and no line of results can fill the memory."""

import json
import os
import resource
import subprocess

import pytest

from records import MX_ALIAS, record, run, write
from serving import serving

ROUTES = ("/api/v1/results/stats", "/api/v1/results/domains?tag=MX_RECORD_IS_CNAME")
RECORDS = [record(f"d{i}.test", *[MX_ALIAS] * (i % 2)) for i in range(6)]


def counted(zonesweep, *paths, **options):
    done = run(zonesweep, "stats", "--json", *paths, **options)
    return json.loads(done.stdout)["domains"], "twice" in done.stderr


@pytest.mark.sanitize
def test_the_same_records_in_any_form_count_once(zonesweep, tmp_path):
    night = write(tmp_path / "night", RECORDS)
    os.link(night, tmp_path / "link")
    subprocess.run(["zstd", "-q", night], check=True)
    backwards = write(tmp_path / "backwards", [dict(sorted(r.items())) for r in RECORDS[::-1]])
    failing = write(tmp_path / "failing", RECORDS[1::2])
    for other in night, tmp_path / "link", tmp_path / "night.zst", backwards, failing:
        assert counted(zonesweep, night, other) == counted(zonesweep, other, night) == (6, True)
    assert counted(zonesweep, "-", input=night.read_text() * 2) == (6, True)


@pytest.mark.sanitize
def test_parts_and_other_nights_are_no_repeats(zonesweep, tmp_path):
    first, rest = write(tmp_path / "first", RECORDS[:2]), write(tmp_path / "rest", RECORDS[2:])
    later = write(tmp_path / "later", [{**each, "scan_id": "night-2"} for each in RECORDS])
    assert counted(zonesweep, first, rest, later) == (12, False)


@pytest.mark.sanitize
def test_a_long_scan(zonesweep, tmp_path):
    many = [record(f"d{i}.test", servers=[]) for i in range(9000)]
    most, some = write(tmp_path / "most", many[:-1]), write(tmp_path / "some", many[9::10])
    assert counted(zonesweep, most, some) == (9000, True)


@pytest.mark.parametrize("command", ["report", "export --to csv --table messages"])
def test_other_readers(zonesweep, tmp_path, command):
    night, copy = write(tmp_path / "night", RECORDS), write(tmp_path / "copy", RECORDS)
    twice = run(zonesweep, *command.split(), night, copy)
    assert twice.stdout == run(zonesweep, *command.split(), night).stdout
    assert f"{copy}: 6 records are given twice, first in {night}" in twice.stderr


def test_diff_still_compares_a_scan_with_itself(zonesweep, tmp_path):
    night = write(tmp_path / "night", RECORDS)
    done = run(zonesweep, "diff", "--json", night, night)
    assert done.stdout == "" and "twice" not in done.stderr


def test_serve(zonesweep, tld, tmp_path):
    night = write(tmp_path / "night", RECORDS)
    pages = []
    for paths in [night], [night, night]:
        with serving(zonesweep, *tld.options, *paths) as server:
            pages.append([server.ask(path) for path in ROUTES])
    assert [(reply.status, reply.body) for reply in pages[1]] == [
        (200, reply.body) for reply in pages[0]]


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def padded(path, padding):
    path.write_text(json.dumps(RECORDS[0])[:-1] + f',"padding":{padding}}}\n')
    return path


@pytest.mark.parametrize("values, complaint", [(30_000_000, "32 MiB"), (16_000_000, "1048576")])
def test_a_huge_line_is_refused(zonesweep, tld, tmp_path, values, complaint):
    path = padded(tmp_path / "huge", "[" + "0," * values + "0]")
    done = run(zonesweep, "stats", path, status=3, preexec_fn=capped)
    assert "line 1" in done.stderr and complaint in done.stderr
    done = run(zonesweep, "scan", tld.zone, *tld.options, "--resume", "-o", path, status=3,
               preexec_fn=capped)
    assert "cannot resume" in done.stderr


def test_a_line_at_the_limits_is_read(zonesweep, tmp_path):
    path = padded(tmp_path / "large", "[" + f'"{"x" * 29}",' * 1_040_000 + "0]")
    assert counted(zonesweep, path, preexec_fn=capped) == (1, False)

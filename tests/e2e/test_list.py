"""`zonesweep list`: files, pipes, options and exit statuses."""

import gzip
import hashlib
import select
import subprocess

import pytest

pytestmark = pytest.mark.sanitize

SOA = "xa. 900 IN SOA a.nic.xa. noc.nic.xa. 1 2 3 4 5\n"


def run(zonesweep, *args, text=""):
    return subprocess.run([zonesweep, "list", *args], input=text, capture_output=True,
                          encoding="utf-8", timeout=60)


def test_lists_the_sample_zone(zonesweep, tld):
    done = run(zonesweep, tld.zone)
    assert (done.returncode, done.stderr) == (0, "")
    assert sorted(done.stdout.split()) == sorted(tld.domains)


def test_gives_a_domain_once_across_inputs(zonesweep, tmp_path):
    zone = tmp_path / "no-suffix"
    zone.write_bytes(gzip.compress((SOA + "a NS x\nb NS x\n").encode()))
    done = run(zonesweep, zone, "-", text="B.XA.\nå.xa\n")
    assert (done.returncode, done.stdout) == (0, "a.xa\nb.xa\nxn--5ca.xa\n")


def test_warns_of_a_bad_name_and_goes_on(zonesweep):
    done = run(zonesweep, "-", text="a.xa\nb..xa\nc.xa\n")
    assert (done.returncode, done.stdout) == (0, "a.xa\nc.xa\n")
    assert "standard input:2: 'b..xa'" in done.stderr


def test_looks_for_every_file_before_it_starts(zonesweep, tmp_path):
    done = run(zonesweep, "-", tmp_path / "missing", text="a.xa\n")
    assert (done.returncode, done.stdout) == (3, "")
    assert "missing: No such file" in done.stderr


@pytest.mark.parametrize("args, cause", [
    (["-"], "standard input is empty"),
    (["/"], "Is a directory"),
    (["--shard", "0/4", "-"], "--shard"),
    (["--shard", "5/4", "-"], "--shard"),
    (["--shard", "1", "-"], "--shard"),
    (["--origin", "a..b", "-"], "--origin"),
])
def test_fails_with_the_cause(zonesweep, args, cause):
    done = run(zonesweep, *args)
    assert done.returncode == 3
    assert cause in done.stderr


def test_shards_follow_the_documented_hash(zonesweep):
    names = [f"d{i}.xa" for i in range(200)]
    for shard in (1, 2, 3):
        done = run(zonesweep, "--shard", f"{shard}/3", "-", text="\n".join(names))
        assert done.stdout.split() == [
            name for name in names
            if int(hashlib.sha256(name.encode()).hexdigest()[:8], 16) % 3 + 1 == shard]


def test_takes_column_origin_and_exclude(zonesweep, tmp_path):
    opt_outs = tmp_path / "opt-outs"
    opt_outs.write_text("b.xa\n192.0.2.0/24\n")
    done = run(zonesweep, "--origin", "xa", "--exclude", opt_outs, "-",
               text="a NS x\nb NS x\nc.b NS x\n")
    assert done.stdout == "a.xa\n"
    assert run(zonesweep, "--column", "to", "-", text="from,to\na.xa,b.xa\n").stdout == "b.xa\n"


@pytest.mark.parametrize("first, row", [
    ("", "{}\n"),
    ("rank,domain\n", "1,{}\n"),
    (SOA, "{}. NS ns.xb.\n"),
])
def test_gives_domains_as_a_slow_pipe_brings_them(zonesweep, first, row):
    with subprocess.Popen([zonesweep, "list", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          bufsize=0) as process:
        process.stdin.write(first.encode())
        for name in ("a.xa", "b.xa"):
            process.stdin.write(row.format(name).encode())
            assert select.select([process.stdout], [], [], 30)[0]
            assert process.stdout.readline().decode() == name + "\n"
    assert process.returncode == 0


def test_stops_when_it_cannot_write(zonesweep):
    with open("/dev/full", "w") as full:
        done = subprocess.run([zonesweep, "list", "-"], input=SOA + "$GENERATE 1-9000 d$ NS x\n",
                              stdout=full, stderr=subprocess.PIPE, text=True, timeout=60)
    assert done.returncode == 3
    assert "cannot write" in done.stderr

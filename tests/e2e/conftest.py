"""Fixtures of the end-to-end tests. Run them with `/usr/bin/python3 -m pytest tests/e2e`.

The whole pytest process moves into a network namespace where `lo` is the only link and has every
address. So whatever a test starts (the program, nft, a browser, a server) shares one network with
the sample TLD, may manage it, and cannot reach anything else. Undo nft rules before a test ends.

Where the system allows no namespace, the sample uses 127.x addresses, a high port and no IPv6,
and tests marked `@pytest.mark.namespace` are skipped. Mark each test that needs nft, IPv6, port 53
or global addresses, or that scans without `tld.options` or `tld.reach`.

`@pytest.mark.sanitize` also runs a test against the program built with ASan and UBSan.

zonesweep   The program's absolute path, as a string: $ZONESWEEP, or scanner/zonesweep.
tld         The sample TLD `example`, 60 domains, served by NSD for the whole run:
  .zone, .hints, .asn_db   paths of its zone file, the root hints and the AS database
  .domains    the names, as in a record's `domain`
  .truth      a (domain, testcase, tag) for each planted fault
  .options    strings for a quick scan: [zonesweep, "scan", tld.zone, *tld.options]
  .reach      just the options that find the world; the rest keep their defaults
  .sealed, .port
results     The path of a finished scan of `tld`, plain NDJSON at the default level.
next_night  `with next_night() as later:` serves night 2 in place of `tld` (same members).
large_tld   `with large_tld(2000) as large:` does the same for a TLD of that size.
postgresql  The connection string of a new PostgreSQL server, one for each test file.

The domains are in scripts/sampletld/domains.py. healthy.example and healthy-nsec3.example pass.
unsigned.example has just the warning that it is unsigned. Each fault has a domain of its name,
such as lame.example, expired.example and script-version.example, whose server's version is
<script>alert(1)</script>. dead-server.example waits for time-outs. On night 2, breaks.example has
MX_RECORD_IS_CNAME, repaired.example passes, leaves.example is gone and arrives.example is new.
"""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from sampletld import namespace
from sampletld.world import World

ROOT = Path(__file__).resolve().parents[2]
SIZE = 60
SEALED = pytest.StashKey()

sys.dont_write_bytecode = True


def pytest_configure(config):
    config.stash[SEALED] = namespace.seal()


def pytest_runtest_setup(item):
    if item.get_closest_marker("namespace") and not item.config.stash[SEALED]:
        pytest.skip("this system allows no network namespace")


@pytest.fixture(scope="session")
def zonesweep():
    program = Path(os.environ.get("ZONESWEEP", ROOT / "scanner/zonesweep")).resolve()
    assert program.exists(), f"{program} is not built"
    return str(program)


@pytest.fixture(scope="session")
def tld(pytestconfig, tmp_path_factory):
    with World(tmp_path_factory.mktemp("tld"), pytestconfig.stash[SEALED], SIZE) as world:
        yield world


@pytest.fixture(scope="session")
def results(zonesweep, tld, tmp_path_factory):
    path = tmp_path_factory.mktemp("results") / "sample.ndjson"
    subprocess.run([zonesweep, "scan", tld.zone, *tld.options, "-o", path], check=True, timeout=300)
    return path


@contextlib.contextmanager
def in_place_of(tld, folder, size, night):
    other = World(folder, tld.sealed, size, night)
    other.port = tld.port
    tld.stop()
    try:
        with other:
            yield other
    finally:
        tld.start()


@pytest.fixture(scope="session")
def next_night(tld, tmp_path_factory):
    return lambda: in_place_of(tld, tmp_path_factory.mktemp("night"), SIZE, 2)


@pytest.fixture(scope="session")
def large_tld(tld, tmp_path_factory):
    return lambda size: in_place_of(tld, tmp_path_factory.mktemp("large"), size, 1)


@pytest.fixture(scope="module")
def postgresql():
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
    user = "postgres" if os.geteuid() == 0 else None  # the server refuses to run as root
    with tempfile.TemporaryDirectory(prefix="postgresql-") as folder:
        def run(program, *arguments):
            subprocess.run([programs / program, "-D", f"{folder}/data", *arguments], check=True,
                           user=user, cwd=folder, stdout=subprocess.DEVNULL)

        if user:
            shutil.chown(folder, user)
        run("initdb", "--no-sync", "--auth=trust", "--username=test", "--encoding=UTF8",
            "--locale=C")
        run("pg_ctl", "start", "-l", "log", "-o", f"-F -k {folder} -c listen_addresses=")
        yield f"host={folder} user=test dbname=postgres"
        run("pg_ctl", "stop", "--mode=immediate")

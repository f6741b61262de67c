"""The diagnosis on the sample TLD: against a real Unbound, and with other trust anchors."""

import json
import socket
import struct
import subprocess
import time

import pytest

from records import ROOT, read, run
from sampletld.records import name_wire

SOA, NOERROR = 6, 0
RECURSE, AUTHENTIC, UNCHECKED = 0x100, 0x20, 0x10
RESOLVER_PORT = 5399


@pytest.fixture(scope="module")
def scanned(results):
    return {record["domain"]: record for record in read(results.read_text())}


@pytest.fixture(scope="module")
def root_key(tld, tmp_path_factory):
    path = tmp_path_factory.mktemp("anchor") / "root.key"
    lines = (tld.hints.parent / "zones/root.zone").read_text().splitlines()
    path.write_text("".join(f"{line}\n" for line in lines if "DNSKEY" in line.split()[:4]))
    return path


def ask(name, flags=0, timeout=30):
    """The RCODE and the AD flag of the resolver's reply for the SOA record."""
    query = (struct.pack("!6H", 1, RECURSE | AUTHENTIC | flags, 1, 0, 0, 0) + name_wire(f"{name}.")
             + struct.pack("!2H", SOA, 1))
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as link:
        link.settimeout(timeout)
        link.sendto(query, ("127.0.0.1", RESOLVER_PORT))
        reply = link.recv(4096)
    return reply[3] & 15, bool(reply[3] & AUTHENTIC)


@pytest.fixture
def unbound(tld, root_key):
    path = root_key.with_name("unbound.conf")
    path.write_text("\n".join([
        "server:", f"interface: 127.0.0.1@{RESOLVER_PORT}", 'username: ""', 'chroot: ""',
        'pidfile: ""', f'directory: "{path.parent}"', "use-syslog: no",
        'module-config: "validator iterator"', f'root-hints: "{tld.hints}"',
        f'trust-anchor-file: "{root_key}"', 'local-zone: "test." nodefault',
        "access-control: 0.0.0.0/0 allow", ""]))
    with subprocess.Popen(["unbound", "-d", "-c", path]) as server:
        try:
            deadline = time.monotonic() + 30
            while True:
                try:
                    ask("example", timeout=0.2)
                    break
                except TimeoutError:
                    assert server.poll() is None and time.monotonic() < deadline
            yield
        finally:
            server.terminate()


def resolvers_verdict(domain):
    rcode, authentic = ask(domain)
    if rcode == NOERROR:
        return True, "secure" if authentic else "insecure"
    resolves = ask(domain, UNCHECKED)[0] == NOERROR
    return resolves, "bogus" if resolves else "indeterminate"


@pytest.mark.namespace
@pytest.mark.usefixtures("unbound")
def test_the_status_is_what_unbound_finds(scanned):
    truth = {domain: resolvers_verdict(domain) for domain in scanned}
    assert {verdict for _, verdict in truth.values()} == {
        "secure", "insecure", "bogus", "indeterminate"}
    assert {domain: (record["status"]["resolves"] != "no", record["status"]["dnssec"])
            for domain, record in scanned.items()} == truth
    for domain, record in scanned.items():
        is_down = truth[domain][1] in ("bogus", "indeterminate")
        assert (record["grade"] == "F") == is_down, domain
        assert record["outcome"] == "fail" or not is_down, domain


@pytest.mark.namespace
@pytest.mark.parametrize("label, grade, kinds", [
    ("healthy", "A", []), ("unsigned", "A", []), ("no-ds", "A", []),
    ("open-transfer", "B", ["open_transfer"]), ("one-network", "B", ["single_network"]),
    ("one-server", "C", ["single_server"]), ("half-lame", "D", ["server_lame"]),
    ("lame", "F", ["server_lame"]), ("expired", "F", ["signatures_expired"]),
    ("wrong-ds", "F", ["ds_matches_no_key"]), ("ds-but-unsigned", "F", ["ds_without_keys"]),
])
def test_one_problem_for_each_cause(scanned, label, grade, kinds):
    record = scanned[f"{label}.example"]
    assert (record["grade"], [each["kind"] for each in record["problems"]]) == (grade, kinds)


def test_every_warning_is_explained_but_those_of_being_unsigned(scanned):
    assert len({record["as_of"] for record in scanned.values()}) == 1
    for record in scanned.values():
        explained = {tag for problem in record["problems"] for tag in problem["tags"]}
        left = {message["tag"] for message in record["messages"]
                if message["level"] != "NOTICE"} - explained
        assert all(tag.startswith(("DS07_NO", "A01_")) for tag in left), record["domain"]


def statuses(done):
    return {record["domain"]: record["status"]["dnssec"] for record in read(done.stdout)}


@pytest.mark.sanitize
def test_a_wrong_anchor_is_told_once_and_blames_no_domain(zonesweep, tld, root_key, tmp_path):
    wrong, recording = tmp_path / "wrong.ds", tmp_path / "scan.rec"
    wrong.write_text(f"; a comment\n. 3600 IN DS 1 13 2 ( {'AB' * 16}\n {'CD' * 16} )\n")
    expected = {"healthy.example": "secure", "unsigned.example": "insecure",
                "expired.example": "bogus"}
    scan = [zonesweep, "scan", "-", "--test", "zonesweep"]
    names = "\n".join(expected)
    for options, warnings in (([*tld.options, "--trust-anchor", root_key], 0),
                              ([*tld.options, "--trust-anchor", wrong, "--record", recording], 1),
                              (["--replay", recording], 1)):
        done = run(*scan, *options, input=names)
        assert statuses(done) == expected
        assert done.stderr.count('the chain of trust is broken at "."') == warnings


@pytest.mark.sanitize
@pytest.mark.parametrize("text, error", [
    ("", "there is no DS or DNSKEY record"),
    (". IN NS a.root.\n", ":1: a trust anchor is a DS or a DNSKEY record"),
    (". IN DS 1 13 2 AB\n. IN DS x\n", ":2: expected NAME"),
])
def test_a_bad_anchor_file_is_refused(zonesweep, tld, tmp_path, text, error):
    path = tmp_path / "anchor"
    path.write_text(text)
    assert error in run(zonesweep, "check", "healthy.example", *tld.options,
                        "--trust-anchor", path, status=3).stderr


def test_a_stored_profile_gets_the_validation(zonesweep, tld, tmp_path):
    profile = tmp_path / "profile.json"
    profile.write_text(json.dumps({"test_cases": ["basic00", "dnssec02", "dnssec07"]}))
    done = run(zonesweep, "check", "--json", "expired.example", *tld.options, "--profile", profile,
               status=2)
    assert statuses(done) == {"expired.example": "bogus"}


def test_explain_takes_a_kind(zonesweep):
    text = run(zonesweep, "explain", "Signatures_Expired").stdout
    assert "have expired" in text and "Repair:" in text
    assert "\nserver_lame " in run(zonesweep, "explain", "problems").stdout
    assert "server_lame" in run(zonesweep, "explain", "server_lamee", status=3).stderr


def test_the_manual_lists_every_kind():
    page = (ROOT / "docs/diagnosis.md").read_text()
    for line in (ROOT / "data/problems.tsv").read_text().splitlines():
        if not line.startswith("#"):
            assert "| `{}` | {}, {} | {}. |".format(*line.split("\t")) in page

"""Scans over real sockets, with loss, rate limits and outages from nftables."""

import contextlib
import json
import os
import pty
import re
import subprocess

import pytest
from operations import run, wait_until

pytestmark = pytest.mark.namespace
OUTAGE = "numgen inc mod 100000000 >= 1000 drop"  # from the thousandth packet, early in a scan


@contextlib.contextmanager
def firewall(*rules):
    """Applies the rules to queries, and gives a function that reads the counter `hit`."""
    def hits():
        listing = subprocess.check_output(["nft", "--json", "list", "counter", "inet", "t", "hit"])
        return json.loads(listing)["nftables"][1]["counter"]["packets"]

    table = "\n".join(["table inet t {", "counter hit {}",
                       "set seen { type ipv4_addr; flags dynamic; size 65535; }", "chain input {",
                       "type filter hook input priority 0", "th dport != 53 accept", *rules, "}",
                       "}", ""])
    subprocess.run(["nft", "-f", "-"], input=table, text=True, check=True)
    try:
        yield hits
    finally:
        subprocess.run(["nft", "delete", "table", "inet", "t"], check=True)


def findings(text):
    return {record["domain"]: (record["outcome"], record["messages"])
            for record in map(json.loads, text.splitlines())}


def tags(found, lowest=("WARNING", "ERROR", "CRITICAL")):
    return {(domain, message["tag"]) for domain, (_, messages) in found.items()
            for message in messages if message["level"] in lowest}


@pytest.fixture
def scan(zonesweep, tld, tmp_path):
    """Starts a scan with the default tries. Its `finish` gives status, findings and summary."""
    def start(*options):
        output, summary = tmp_path / "out.ndjson", tmp_path / "summary.json"
        process = subprocess.Popen(
            [zonesweep, "scan", tld.zone, *tld.reach, "--timeout", "1", "--patience", "0",
             "--transfers", "0", "--force", "-o", output, "--summary", summary, *options],
            stderr=subprocess.PIPE, text=True)

        def finish():
            process.said = process.communicate(timeout=120)[1]
            return process.returncode, findings(output.read_text()), json.loads(summary.read_text())

        process.finish = finish
        return process
    return start


@pytest.fixture
def expected(results):
    return findings(results.read_text())


@pytest.mark.sanitize
def test_loss_changes_no_finding(scan, expected):
    with firewall("meta l4proto udp numgen random mod 100 < 5 drop"):
        status, found, summary = scan("--server-rate", "0").finish()
    assert (status, tags(found)) == (0, tags(expected))
    assert summary["lost"] > 20


def test_a_rate_limiter_changes_no_finding(scan, expected):
    with firewall("meta l4proto udp update @seen { ip daddr limit rate over 60/second "
                  "burst 30 packets } counter name hit drop") as hits:
        status, found, summary = scan().finish()
        dropped = hits()
    assert (status, tags(found)) == (0, tags(expected))
    assert summary["rate_cuts"] > 0 and 0 < dropped < summary["queries_udp"] / 5


@pytest.mark.sanitize
def test_an_operators_silence_is_an_incident_and_no_finding(scan, results, expected, tmp_path):
    healthy = next(record for record in map(json.loads, results.read_text().splitlines())
                   if record["domain"] == "healthy.example")
    silenced = [f"{'ip' if '.' in ns['address'] else 'ip6'} daddr {ns['address']} drop"
                for ns in healthy["nameservers"]]
    metrics = tmp_path / "metrics"
    (tmp_path / "exclude").write_text("dead-server.example\n")  # which is watched for a minute
    with firewall(*silenced):
        process = scan("--patience", "900", "--server-rate", "0", "--metrics", metrics,
                       "--exclude", tmp_path / "exclude", "--no-offload")
        wait_until(lambda: metrics.exists() and re.search(r"^zonesweep_domains_aside [1-9]",
                                                          metrics.read_text(), re.M),
                   "domains are put aside")
    status, found, summary = process.finish()
    del expected["dead-server.example"]
    assert (status, tags(found)) == (0, tags(expected))
    incident = next(each for each in summary["incidents"]
                    if each["operator"] == healthy["operator"])
    assert incident["result"] == "came back" and incident["domains"] > 0
    assert f"incident: {healthy['operator']} was silent from" in process.said
    assert f'operator="{healthy["operator"]}",result="came back"' in metrics.read_text()


def test_an_icmp_error_ends_the_wait_for_a_closed_port(zonesweep, tld):
    """With the whole timeout for the last try, the deadline would come first."""
    with firewall("ip daddr 11.99.0.1 reject"):
        done = run(zonesweep, "check", "healthy.example", *tld.reach, "--json", "--test", "basic02",
                   "--ns", "ns.healthy.example/11.99.0.1", "--timeout", "100", "--deadline", "50",
                   status=2)
    assert "B02_NS_NO_RESPONSE" in done.stdout


def test_check_ends_at_its_deadline(zonesweep, tld):
    done = run(zonesweep, "check", "dead-server.example", *tld.reach, "--json", "--deadline", "0.5",
               status=3)
    record = json.loads(done.stdout)
    assert (record["outcome"], record["limits"]) == ("unknown", ["time"])


def test_an_outage_is_waited_out(scan, expected):
    with firewall(OUTAGE):
        process = scan("--rate", "2000")
        assert any("waiting up to" in line for line in process.stderr)
    status, found, _ = process.finish()
    assert (status, tags(found)) == (0, tags(expected))


def test_a_lasting_outage_stops_the_scan(scan, expected):
    with firewall(OUTAGE):
        process = scan("--rate", "1000", "--outage-wait", "2")
        status, found, summary = process.finish()
    assert (status, summary["complete"]) == (3, False)
    assert "our network has failed" in process.said
    assert "unknown" in {outcome for outcome, _ in found.values()}
    assert tags(found) <= tags(expected)


@pytest.mark.parametrize("verdict", ["drop", "reject with tcp reset"])
def test_a_firewall_that_stops_tcp_blames_no_domain(scan, expected, verdict):
    with firewall(f"meta l4proto tcp {verdict}"):
        process = scan("--server-rate", "0")
        status, found, summary = process.finish()
    assert (status, summary["complete"]) == (3, False)
    assert "no root server accepts TCP" in process.said
    assert tags(found) <= tags(expected)


def test_hints_that_lead_to_no_root_stop_the_scan(zonesweep, tld, tmp_path):
    (tmp_path / "hints").write_text(". NS a.root.\na.root. A 11.20.0.1\n")  # an operator's server
    done = subprocess.run([zonesweep, "scan", tld.zone, "--hints", tmp_path / "hints"],
                          capture_output=True, text=True, check=False)
    assert done.returncode == 3 and "the hints are wrong" in done.stderr
    assert {outcome for outcome, _ in findings(done.stdout).values()} == {"unknown"}


def test_ipv6_that_goes_nowhere_blames_no_domain(scan):
    with firewall("meta nfproto ipv6 drop"):
        process = scan("--server-rate", "0")
        status, found, _ = process.finish()
    assert "IPv6 does not work" in process.said
    assert (status, tags(found)) == (0, tags(scan("--server-rate", "0", "--no-ipv6").finish()[1]))


def test_queries_leave_from_the_source_address(scan):
    with firewall("ip saddr != 127.0.0.77 counter name hit") as hits:
        status, _, summary = scan("--server-rate", "0", "--sourceaddr4", "127.0.0.77").finish()
        assert (status, hits()) == (0, 0)
    assert summary["queries_tcp"] > 0


def test_an_excluded_prefix_gets_no_packet(scan, results, tmp_path):
    healthy = next(record for record in map(json.loads, results.read_text().splitlines())
                   if record["domain"] == "healthy.example")
    address = next(ns["address"] for ns in healthy["nameservers"] if "." in ns["address"])
    (tmp_path / "exclude").write_text(f"{address}/32\nunsigned.example\n")
    with firewall(f"ip daddr {address} counter name hit") as hits:
        status, found, _ = scan("--server-rate", "0", "--exclude", tmp_path / "exclude").finish()
        assert (status, hits()) == (0, 0)
    assert found["healthy.example"][0] == "pass" and "unsigned.example" not in found


@pytest.mark.sanitize
def test_the_two_ways_to_send_less(scan, expected):
    whole = scan("--server-rate", "0").finish()[2]
    status, found, less = scan("--server-rate", "0", "--parent-from-input",
                               "--share-probes").finish()
    assert (status, tags(found)) == (0, tags(expected))
    assert less["queries_udp"] < 0.8 * whole["queries_udp"]
    assert less["queries_tcp"] < whole["queries_tcp"]


def test_a_domain_from_a_pipe_is_tested_before_the_pipe_ends(zonesweep, tld):
    with subprocess.Popen([zonesweep, "scan", "-", *tld.options], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, text=True) as process:
        process.stdin.write("healthy.example\n")
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["outcome"] == "pass"
        process.stdin.close()
        assert process.wait(10) == 0


def test_a_terminal_shows_progress(zonesweep, tld):
    ours, theirs = pty.openpty()
    subprocess.run([zonesweep, "scan", tld.zone, *tld.options, "--rate", "4000", "-o", os.devnull],
                   stderr=theirs, check=True)
    said = os.read(ours, 65536).decode()
    os.close(ours)
    os.close(theirs)
    assert "should take about" in said and "of 60 domains" in said and " left" in said

"""`check` on the sample TLD."""

import json
import os
import pty
import re
import signal
import subprocess

import pytest

pytestmark = pytest.mark.sanitize

DIGEST = "ab" * 32


@pytest.fixture
def check(zonesweep, tld):
    return lambda *words: subprocess.run([zonesweep, "check", *tld.options, *words],
                                         capture_output=True, text=True, timeout=60)


@pytest.fixture
def record(check):
    return lambda *words: json.loads(check("--json", *words).stdout)


def tags(record):
    return {message["tag"] for message in record["messages"]}


def on_terminal(command, **environment):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    text = b""
    with subprocess.Popen(command, stdout=theirs, env=environment), open(ours, "rb", 0) as screen:
        os.close(theirs)
        try:
            while chunk := screen.read(4096):
                text += chunk
        except OSError:  # how a terminal says that its last writer has gone
            pass
    return text.decode()


@pytest.mark.parametrize("domain, status, start", [
    ("healthy.example", 0, "DNS OK - healthy.example: pass, grade A"),
    ("Bücher.Example.", 0, "DNS OK - xn--bcher-kva.example: pass"),
    ("unsigned.example", 1, "DNS WARNING - unsigned.example: warning"),
    ("lame.example", 2, "DNS CRITICAL - lame.example: fail, grade F"),
    ("a..example", 2, "DNS CRITICAL - a..example: fail"),
])
def test_it_is_a_nagios_plugin(check, domain, status, start):
    done = check(domain)
    assert done.returncode == status
    assert done.stdout.startswith(start)
    assert re.fullmatch(r"[^|]+ \|( \w+=[0-9.;s]+)+", done.stdout.splitlines()[0])
    assert "\033" not in done.stdout


def test_the_report_has_advice_and_what_did_not_run(check):
    text = check("unsigned.example").stdout
    assert re.search(r"\nDNSSEC\n(.*\n)*  WARNING  DNSSEC07 .*\n +DS07_NOT_SIGNED: \w", text)
    assert re.search(r"\nNot run\n(  .*\n)*  .*: .*DNSSEC10", text)
    assert text.splitlines()[-1].startswith("Outcome for unsigned.example: warning, grade ")


def test_a_terminal_gets_colour_and_no_status_line(zonesweep, tld):
    command = [zonesweep, "check", *tld.options, "unsigned.example"]
    assert "\033[33mWARNING" in on_terminal(command)
    plain = on_terminal(command, NO_COLOR="1")
    assert "WARNING" in plain and "\033" not in plain and "DNS WARNING -" not in plain


@pytest.mark.parametrize("domain, opening, repair", [
    ("healthy.example", "healthy.example works, and is in good health.", "Outcome"),
    ("half-lame.example", "half-lame.example works only in part", "Repair, by the operator: Load"),
    ("wrong-ds.example", "wrong-ds.example is down for everyone whose resolver validates",
     "The right DS: "),
])
def test_the_report_opens_with_the_diagnosis(zonesweep, tld, check, domain, opening, repair):
    text = on_terminal([zonesweep, "check", *tld.options, domain], NO_COLOR="1")
    assert text.startswith(opening)
    assert repair in re.split(r"WARNING|ERROR", text)[0]
    assert opening.replace(domain, "It") in check(domain).stdout.splitlines()[0]


def test_json_is_the_record_of_scan(record, results):
    scanned = {r["domain"]: r for r in map(json.loads, results.read_text().splitlines())}
    for domain in "expired.example", "mx-alias.example":
        alone = record(domain)
        for field in "messages", "outcome", "skipped", "settings":
            assert alone[field] == scanned[domain][field]


def test_raw_lines_are_the_messages_in_order(check, record):
    lines = check("--raw", "--level", "info", "expired.example").stdout.splitlines()
    assert [line.split()[:3] for line in lines] == [
        [m["level"], m["testcase"], m["tag"]]
        for m in record("--level", "info", "expired.example")["messages"]]


def test_stop_level_ends_at_the_first_such_message(check):
    done = check("--raw", "--level", "info", "--stop_level", "error", "expired.example")
    rows = [line.split() for line in done.stdout.splitlines()]
    assert done.returncode == 2
    assert {row[1] for row in rows if row[0] == "ERROR"} == {rows[-1][1]}


def test_given_data_takes_the_parents_place(record):
    servers = [f"--ns={s['name']}/{s['address']}"
               for s in record("own-servers.example")["nameservers"]]
    given = record("own-servers.example", *servers, f"--ds=1,13,2,{DIGEST}")
    assert given["parent_source"] == "given"
    assert "DS02_NO_DNSKEY_FOR_DS" in tags(given)
    assert "NOT_ENOUGH_NS_DEL" in tags(record("own-servers.example", servers[0]))
    assert "DS02_NO_DNSKEY_FOR_DS" in tags(record("healthy.example", f"--ds=1,13,2,{DIGEST}"))


def test_verbose_shows_exchanges_and_keeps_json_clean(check):
    done = check("-v", "--json", "--test", "Zone/zone09", "healthy.example")
    assert json.loads(done.stdout)["outcome"] == "pass"
    assert re.search(r"^; dig @\S+ .*healthy.example. IN MX \+norecurse", done.stderr, re.M)
    assert re.search(r"^healthy.example.\t\d+\tIN\tMX\t", done.stderr, re.M)


def test_output_and_summary_files(check, tmp_path):
    path, summary = tmp_path / "one.ndjson.zst", tmp_path / "summary.json"
    path.write_text("precious")
    assert check("healthy.example", "--json", "-o", path).returncode == 3
    assert path.read_text() == "precious"
    done = check("healthy.example", "--json", "-o", path, "--force", "--summary", summary)
    assert (done.returncode, done.stdout) == (0, "")
    assert json.loads(subprocess.check_output(["zstd", "-dc", path]))["outcome"] == "pass"
    totals = json.loads(summary.read_text())
    assert totals["domains"] == 1 and totals["complete"] and totals["queries_udp"] > 0


def test_a_recording_replays_without_queries(check, record, tmp_path):
    path, summary = tmp_path / "one.rec", tmp_path / "summary.json"
    live = record("expired.example", "--record", path)
    again = record("expired.example", "--restore", path, "--summary", summary)
    assert again["messages"] == live["messages"] != []
    assert json.loads(summary.read_text())["queries_udp"] == 0
    done = check("healthy.example", "--replay", path)
    assert done.returncode == 3 and done.stdout.startswith("DNS UNKNOWN")


def test_an_excluded_domain_is_refused(check, tmp_path):
    (tmp_path / "opt-outs").write_text("healthy.example\n")
    done = check("www.healthy.example", "--exclude", tmp_path / "opt-outs")
    assert done.returncode == 3 and "excluded" in done.stderr


def test_an_interrupted_test_is_unknown(zonesweep, tld):
    command = [zonesweep, "check", *tld.options, "--timeout=30", "--raw", "-v",
               "dead-server.example"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGTERM)
        assert b"interrupted" in process.stderr.read()
    assert process.returncode == 3

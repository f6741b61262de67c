"""zonesweep stats, and how every command reads result files."""

import bz2
import fcntl
import gzip
import json
import lzma
import subprocess

import pytest

from records import (EXPIRED, FORMAT_1, MX_ALIAS, UNSIGNED, has_control_characters, hosted,
                     hostile_records, message, record, recursor, run, server, silent, write)

pytestmark = pytest.mark.sanitize


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout


@pytest.fixture
def stats(zonesweep, tmp_path):
    return lambda records, *options: json.loads(
        run(zonesweep, "stats", "--json", *options, write(tmp_path / "r", records)).stdout)


def share(found, tag):
    return next((row["domains"] - row["unknown"], row["of"])
                for row in found["tags"] if row["tag"] == tag)


def causes(found):
    return [(row["kind"], row["name"], row["cleared"], row["affected"]) for row in found["causes"]]


def test_a_tag_counts_a_domain_once(stats):
    one, two = hosted("host.test")
    found = stats([record("a.xa", silent(one), silent(two)), record("b.xa")])
    assert found["outcomes"] == {"pass": 1, "warning": 1, "fail": 0, "unknown": 0}
    assert share(found, "CN01_NO_RESPONSE_UDP") == (1, 2)
    assert found["mean_score"] == 97.5


def test_denominators_leave_out_domains_on_which_the_case_did_not_run(stats):
    found = stats([record("has.xa", EXPIRED, UNSIGNED), record("lacks.xa"),
                   record("skipped.xa", skipped=["DNSSEC08"]),
                   record("other-tests.xa", tests=["DNSSEC07"]),
                   record("errors-only.xa", level="ERROR"),
                   record("unfinished.xa", EXPIRED, outcome="unknown")])
    assert found["domains"] == 6
    assert share(found, "DS08_DNSKEY_RRSIG_EXPIRED") == (1, 3)
    assert share(found, "DS07_NOT_SIGNED") == (1, 4)


def test_facts_and_expiry(stats):
    def signed(name, expiry, *algorithms, ds=True):
        return record(name, facts={"signed": True, "ds": ds, "signature_expiry": expiry,
                                   "keys": [{"algorithm": each} for each in algorithms]})

    records = [signed("a.xa", "2026-12-20T00:00:00Z", 13, 13),
               signed("b.xa", "2026-12-23T00:00:00Z", 8, 13, ds=False),
               record("c.xa", facts={"signed": False, "ds": False, "ipv6": True, "spf": False}),
               record("d.xa", facts={"signed": None})]
    found = stats(records)
    dnssec = found["dnssec"]
    assert dnssec["signed"] == {"domains": 2, "of": 3}
    assert dnssec["signed_without_ds"] == {"domains": 1, "of": 3}
    assert [dnssec[key]["domains"] for key in ("expired", "expire_in_1_day", "expire_in_3_days")
            ] == [1, 0, 1]
    assert [(row["algorithm"], row["domains"], row["of"]) for row in dnssec["algorithms"]
            ] == [(8, 1, 2), (13, 2, 2)]
    assert (found["ipv6"], found["spf"]) == ({"domains": 1, "of": 1}, {"domains": 0, "of": 1})
    assert stats(records, "--now", "2027-01-01T00:00:00Z")["dnssec"]["expired"]["domains"] == 2


def test_groups_count_a_domain_once(stats):
    named = [server("ns.own.xa", "192.0.2.1", asn=7, software="NSD"),
             server("ns.own.xa", "2001:db8::1", asn=7, software="NSD"),
             server("a.dns.co.uk", None, asn=None)]
    found = stats([record("own.xa", MX_ALIAS, servers=named), record("b.xa"), record("c.xa")])
    assert [(row["operator"], row["domains"]) for row in found["by_operator"]
            ] == [("host.test", 2), ("dns.co.uk", 1), ("own.xa", 1)]
    assert [(row["asn"], row["domains"], row["outcomes"]["fail"]) for row in found["by_as"]
            ] == [(64496, 2, 0), (7, 1, 1)]
    assert (found["by_address"][0]["address"], found["by_address"][0]["domains"]) == (
        "192.0.2.1", 3)
    assert [(row["software"], row["domains"], row["of"]) for row in found["software"]
            ] == [("NSD", 1, 3)]


def test_causes_rank_by_what_a_repair_would_clear(stats):
    big, small, down = hosted("big.test"), hosted("small.test", 11), hosted("down.test", 21)
    dual = [server("ns.dual.test", "192.0.2.31"), server("ns.dual.test", "2001:db8::31")]
    no_server = message("BASIC02", "B02_NO_WORKING_NS", "CRITICAL", domain="x")
    unsigned_on = message("DNSSEC07", "DS07_NOT_SIGNED_ON_SERVER", "WARNING",
                          ns_list=[f"{each['name']}/{each['address']}" for each in small])
    found = stats(
        [record(f"b{i}.xa", recursor(big[0]), MX_ALIAS, servers=big) for i in range(9)]
        + [record(f"s{i}.xa", silent(small[1]), UNSIGNED, unsigned_on, servers=small)
           for i in range(4)]
        + [record(f"d{i}.xa", no_server, *map(silent, down), servers=down) for i in range(3)]
        + [record(f"v{i}.xa", *map(silent, dual), servers=dual + big) for i in range(2)])
    assert causes(found) == [("address", "192.0.2.12", 4, 4), ("operator", "down.test", 3, 3),
                             ("server", "ns.dual.test", 2, 2), ("address", "192.0.2.1", 0, 9)]
    assert found["causes"][1]["tag"] == "B02_NO_WORKING_NS"


def test_a_fault_in_the_zones_data_is_the_operators(stats):
    both = {**EXPIRED, "args": {"ns_ip_list": ["192.0.2.1", "192.0.2.2"]}}
    stale = {**EXPIRED, "args": {"ns_ip_list": ["192.0.2.2"]}}
    found = stats([record("a.xa", both), record("b.xa", both), record("c.xa", stale)])
    assert causes(found) == [("operator", "host.test", 3, 3), ("address", "192.0.2.2", 1, 1)]


def test_a_scan_that_stopped_between_records_is_noticed(zonesweep, results, tmp_path):
    assert run(zonesweep, "stats", results).stderr == ""
    stopped = tmp_path / "stopped"
    stopped.write_text("".join(results.read_text().splitlines(True)[:-1]))
    assert "ends at line 59 is unfinished" in run(zonesweep, "stats", stopped).stderr
    assert "is unfinished" in run(zonesweep, "report", stopped).stdout


def test_hostile_text_cannot_steer_a_terminal(zonesweep, tmp_path):
    text = run(zonesweep, "stats", "--top", 0, write(tmp_path / "r", hostile_records())).stdout
    assert not has_control_characters(text)
    assert "\\027[2J" in text and "bücher" in text


@pytest.mark.parametrize("pack", [
    zstd, gzip.compress, lzma.compress, bz2.compress,
    lambda data: zstd(data[:1000]) + zstd(data[1000:]),
    lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n\r\n"),
    lambda data: data.rstrip(),
])
def test_every_form_of_a_file_gives_the_same(zonesweep, tmp_path, pack):
    path = tmp_path / "packed"
    path.write_bytes(pack(FORMAT_1.read_bytes()))
    expected = run(zonesweep, "stats", "--json", FORMAT_1).stdout
    assert run(zonesweep, "stats", "--json", path).stdout == expected
    with path.open("rb") as stream:
        assert run(zonesweep, "stats", "--json", "-", stdin=stream).stdout == expected


GOOD = json.dumps(record("a.xa")).encode() + b"\n"
FRAME = zstd(GOOD)


@pytest.mark.parametrize("command", [["stats"], ["report"], ["export", "--to", "csv"],
                                     ["diff", FORMAT_1]])
@pytest.mark.parametrize("data, complaint", [
    (GOOD + GOOD[:40], "line 2: the file is cut off"),
    (GOOD + GOOD[:40] + b"\n" + GOOD, "line 2: not JSON"),
    (GOOD + b'{"domain": "b.xa", "outcome": "fine"}\n', 'line 2: not a record: "outcome"'),
    (GOOD + b'{"schema": 2}\n', "line 2: the record has format 2"),
    (GOOD + bytes(100), "line 2: not JSON"),
    (FRAME + FRAME[:20], f"line 2: the file is cut off at byte {len(FRAME) + 20}"),
    (FRAME + b"junk" * 9, f"line 2: the zstd frame at byte {len(FRAME)} is damaged"),
    (gzip.compress(GOOD)[:-20], "line 1: the compressed data is damaged or cut off"),
    (gzip.compress(GOOD, 0).replace(b"a.xa", b"b.xa"), "line 1: the compressed data is damaged"),
    (lzma.compress(GOOD)[:-30], "line 1: the compressed data is damaged or cut off"),
    (GOOD.decode().encode("utf-16"), "line 1: the file is in UTF-16"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_damage_is_reported_with_its_place(zonesweep, tmp_path, command, data, complaint):
    path = tmp_path / "damaged"
    path.write_bytes(data)
    done = run(zonesweep, *command, path, status=3)
    assert f"{path}: {complaint}" in done.stderr
    assert done.stdout == ""


def test_warnings_of_counts_that_may_mislead(zonesweep, tmp_path):
    path = write(tmp_path / "r", [record("a.xa", shard="1/2")])
    assert "only 1 of its 2 shards" in run(zonesweep, "stats", path).stderr
    other = write(tmp_path / "other", [record("a.xa")])
    assert "2 scans" in run(zonesweep, "stats", path, other).stderr
    assert "no records" in run(zonesweep, "stats", write(tmp_path / "empty", [])).stderr
    with path.open() as writer:
        fcntl.flock(writer, fcntl.LOCK_EX)
        assert "still writing" in run(zonesweep, "stats", path).stderr


def test_format_1_stays_readable(zonesweep):
    found = json.loads(run(zonesweep, "stats", "--json", FORMAT_1).stdout)
    assert found["outcomes"] == {"pass": 2, "warning": 3, "fail": 2, "unknown": 1}
    assert share(found, "DS08_DNSKEY_RRSIG_EXPIRED") == (1, 5)
    assert share(found, "FUTURE_TAG")[0] == 1
    assert "8 domains" in run(zonesweep, "stats", FORMAT_1).stdout


@pytest.mark.parametrize("command", ["stats", "report"])
def test_a_selection_that_takes_nothing_draws_a_warning(zonesweep, tmp_path, command):
    night = write(tmp_path / "night", [record("a.xa", registrar="Acme")])
    assert "meets the selection" in run(zonesweep, command, "--registrar=Akme", night).stderr
    assert "meets the selection" not in run(zonesweep, command, "--registrar=Acme", night).stderr

"""zonesweep diff."""

import pytest

from records import (EXPIRED, FORMAT_1, MX_ALIAS, UNSIGNED, has_control_characters, hosted,
                     hostile_records, message, read, record, run, silent, write)

pytestmark = pytest.mark.sanitize


@pytest.fixture
def diff(zonesweep, tmp_path):
    return lambda old, new, *options, status=0: run(
        zonesweep, "diff", *options, write(tmp_path / "old", old), write(tmp_path / "new", new),
        status=status)


@pytest.fixture
def changes(diff):
    return lambda old, new, *options: {
        line["domain"]: line for line in read(diff(old, new, "--json", *options).stdout)}


def brief(line):
    return line["change"], line["verdict"], line["added"], line["removed"]


def test_scans_in_the_wrong_order_draw_a_warning(diff):
    first, second = ([record("a.xa", time=f"2026-12-0{day}T02:00:00Z")] for day in (1, 2))
    assert "old is the later scan" in diff(second, first).stderr
    assert diff(first, second).stderr == diff(first, first).stderr == ""


def test_each_kind_of_change(changes):
    found = changes(
        [record("gone.xa", UNSIGNED), record("breaks.xa"), record("heals.xa", MX_ALIAS),
         record("moves.xa"), record("same.xa", UNSIGNED),
         record("rolls.xa", facts={"signed": True, "ds": True, "keys": [{"algorithm": 8}]})],
        [record("new.xa"), record("breaks.xa", MX_ALIAS), record("heals.xa"),
         record("moves.xa", servers=hosted("host.test")[:1] + hosted("b.test", 7)[:1]),
         record("same.xa", UNSIGNED),
         record("rolls.xa", facts={"signed": True, "ds": True, "keys": [{"algorithm": 13}]})])
    assert {name: brief(line) for name, line in found.items()} == {
        "breaks.xa": ("changed", "broken", ["MX_RECORD_IS_CNAME"], []),
        "gone.xa": ("gone", "gone", [], ["DS07_NOT_SIGNED"]),
        "heals.xa": ("changed", "repaired", [], ["MX_RECORD_IS_CNAME"]),
        "moves.xa": ("changed", "other", [], []),
        "new.xa": ("new", "new", [], []),
        "rolls.xa": ("changed", "other", [], [])}
    assert list(found) == sorted(found)
    assert found["moves.xa"]["nameservers"] == {"added": ["ns1.b.test/192.0.2.7"],
                                                "removed": ["ns2.host.test/192.0.2.2"]}
    assert [found["rolls.xa"]["dnssec"][side]["algorithms"] for side in ("old", "new")
            ] == [[8], [13]]


def test_noise_is_no_difference(diff):
    def night(n):
        servers = [{**each, "rtt_ms": n} for each in hosted("host.test")]
        return [record("a.xa", message("DNSSEC04", "REMAINING_SHORT", "WARNING", duration=n),
                       servers=servers[::n], scan_id=str(n), queries=n + 9,
                       facts={"soa": {"serial": n + 9}, "keys": [{"keytag": n, "algorithm": 13}],
                              "signature_expiry": f"2027-01-0{n + 2}T00:00:00Z"})]

    done = diff(night(1), night(-1))
    assert (done.stdout, done.stderr) == ("", "")


@pytest.mark.parametrize("later", [
    {"skipped": ["DNSSEC08"]}, {"tests": ["ZONE08"]}, {"outcome": "unknown"},
    {"level": "CRITICAL", "outcome": "fail"}])
def test_what_was_not_tested_is_not_repaired(changes, later):
    assert changes([record("a.xa", EXPIRED)], [record("a.xa", **later)]) == {}


def test_a_domain_that_dies_has_not_repaired_its_other_faults(changes):
    dead = message("BASIC02", "B02_NO_WORKING_NS", "CRITICAL")
    line = changes([record("a.xa", MX_ALIAS)], [record("a.xa", dead, skipped=["ZONE08"])])["a.xa"]
    assert brief(line) == ("changed", "broken", ["B02_NO_WORKING_NS"], [])
    assert line["untested"] == ["MX_RECORD_IS_CNAME"]


def test_a_fault_is_new_after_a_skip_but_not_after_another_selection(changes):
    later = [record("a.xa", EXPIRED)]
    assert changes([record("a.xa", skipped=["DNSSEC08"])], later)["a.xa"]["verdict"] == "broken"
    assert changes([record("a.xa", tests=["ZONE08"])], later) == {}


def test_level_hides_lesser_changes(changes):
    axfr = message("NAMESERVER03", "AXFR_AVAILABLE", "NOTICE")
    nights = [record("a.xa")], [record("a.xa", axfr)]
    assert changes(*nights)["a.xa"]["verdict"] == "other"
    assert changes(*nights, "--level", "warning") == {}


def test_a_mass_change_is_grouped_under_its_cause(diff, changes):
    one, both, moved = hosted("one.test"), hosted("both.test", 11), hosted("next.test", 21)
    old, new = [record("alone.xa")], [record("alone.xa", MX_ALIAS)]
    for i in range(12):
        old += [record(f"a{i}.xa", servers=one), record(f"b{i}.xa", servers=both),
                record(f"m{i}.xa"), record(f"e{i}.xa", servers=hosted(f"e{i}.xa"))]
        new += [record(f"a{i}.xa", silent(one[1]), servers=one),
                record(f"b{i}.xa", *map(silent, both), servers=both),
                record(f"m{i}.xa", servers=moved),
                record(f"e{i}.xa", EXPIRED, servers=hosted(f"e{i}.xa"))]
    found = changes(old, new)
    assert found["alone.xa"]["cause"] is None
    assert [tuple(found[f"{letter}3.xa"]["cause"].values()) for letter in "abme"] == [
        ("address", "192.0.2.2", "CN01_NO_RESPONSE_UDP", 12),
        ("operator", "both.test", "CN01_NO_RESPONSE_UDP", 12),
        ("move", "host.test to next.test", None, 12),
        ("finding", "DS08_DNSKEY_RRSIG_EXPIRED", "DS08_DNSKEY_RRSIG_EXPIRED", 12)]
    assert changes(new, old)["a3.xa"]["cause"]["name"] == "192.0.2.2"
    text = diff(old, new).stdout
    assert text.startswith("37 broken, 0 repaired, 12 other, 0 new, 0 gone\n")
    assert "12 domains, address 192.0.2.2: CN01_NO_RESPONSE_UDP" in text and "and 2 more" in text
    assert diff(old, new, "--all").stdout.count(".xa (") == 49


@pytest.mark.parametrize("option, limit, status", [
    ("--max-broken", "1", 1), ("--max-broken", "2", 0), ("--max-broken", "19%", 1),
    ("--max-broken", "20%", 0), ("--max-gone", "0", 1), ("--max-gone", "1", 0),
    ("--max-broken", "many", 3), ("--max-broken", "101%", 3)])
def test_thresholds(diff, option, limit, status):
    diff([record(f"{i}.xa") for i in range(10)],
         [record(f"{i}.xa", *[MX_ALIAS] * (i < 2)) for i in range(9)], option, limit, status=status)


@pytest.mark.parametrize("later, warning", [
    ({"settings": "bb"}, "different settings"), ({"level": "INFO"}, "level NOTICE, then INFO"),
    ({"tests": ["ZONE08"]}, "different test cases"), ({"shard": "1/2"}, "different shards"),
    ({"outcome": "unknown"}, "not compared")])
def test_warnings(diff, later, warning):
    assert warning in diff([record("a.xa")], [record("a.xa", **later)]).stderr


def test_hostile_text_cannot_steer_a_terminal(diff):
    new = hostile_records()
    text = diff([record(each["domain"]) for each in new], new, "--all").stdout
    assert "\\027[2J" in text and not has_control_characters(text)


def test_format_1_stays_readable(zonesweep, tmp_path):
    assert run(zonesweep, "diff", FORMAT_1, FORMAT_1).stdout == ""
    gone = read(run(zonesweep, "diff", "--json", FORMAT_1, write(tmp_path / "none", [])).stdout)
    assert [line["change"] for line in gone] == ["gone"] * 8


def test_two_scans_of_an_unchanged_tld(zonesweep, tld, results, tmp_path):
    run(zonesweep, "scan", tld.zone, *tld.options, "-o", tmp_path / "again.zst")
    done = run(zonesweep, "diff", results, tmp_path / "again.zst")
    assert (done.stdout, done.stderr) == ("", "")


def test_planted_changes_are_listed_exactly(zonesweep, results, next_night, tmp_path):
    with next_night() as later:
        run(zonesweep, "scan", later.zone, *later.options, "-o", tmp_path / "later.zst")
    found = read(run(zonesweep, "diff", "--json", results, tmp_path / "later.zst").stdout)
    assert [(line["domain"], line["verdict"]) for line in found] == [
        ("arrives.example", "new"), ("breaks.example", "broken"), ("leaves.example", "gone"),
        ("repaired.example", "repaired")]
    assert found[1]["added"] == ["MX_RECORD_IS_CNAME"]

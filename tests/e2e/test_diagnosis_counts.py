"""`stats` and `diff` on records with a diagnosis: harm, causes, registrars and selections."""

import json

import pytest

from records import (EXPIRED, UNSIGNED, diagnosed, hosted, message, problem, read, record, run,
                     server, silent, write)

pytestmark = pytest.mark.sanitize
BOGUS = message("ZONESWEEP01", "ZS01_BOGUS", "ERROR")
AXFR = message("NAMESERVER03", "AXFR_AVAILABLE", "NOTICE")
BIG, SMALL = hosted("big.test"), hosted("small.test", 11)


@pytest.fixture
def stats(zonesweep, tmp_path):
    return lambda records, *options, status=0: run(
        zonesweep, "stats", *options, write(tmp_path / "r", records), status=status).stdout


@pytest.fixture
def diff(zonesweep, tmp_path):
    return lambda old, new, *options: run(
        zonesweep, "diff", *options, write(tmp_path / "old", old), write(tmp_path / "new", new))


def zone():
    """A few domains are down, more are degraded, and most have a harmless flaw."""
    return ([diagnosed(f"d{i}.xa", problem("server_silent", "down", SMALL, age=i), servers=SMALL,
                       registrar="Acme") for i in range(3)]
            + [diagnosed(f"h{i}.xa", problem("server_lame", "degraded", BIG[1:]), servers=BIG,
                         registrar="Best") for i in range(5)]
            + [diagnosed(f"f{i}.xa", problem("open_recursion", "flawed", BIG[:1], age=9),
                         messages=[UNSIGNED], servers=BIG, registrar="Best") for i in range(20)]
            + [diagnosed("sound.xa", servers=BIG)])


def test_stats_rank_by_harm_and_not_by_size(stats):
    found = json.loads(stats(zone(), "--json"))
    assert found["harms"] == {"down": 3, "degraded": 5, "at_risk": 0, "flawed": 20, "none": 1}
    assert [(row["kind"], row["name"], row["problem"], row["cleared"]) for row in found["causes"]
            ] == [("operator", "small.test", "server_silent", 3),
                  ("address", "192.0.2.2", "server_lame", 5),
                  ("address", "192.0.2.1", "open_recursion", 20)]
    assert [(row["kind"], row["domains"], row["new"], row["oldest_days"])
            for row in found["problems"]
            ] == [("server_silent", 3, 1, 2), ("server_lame", 5, 5, 0),
                  ("open_recursion", 20, 0, 9)]
    assert [(row["registrar"], row["domains"], row["harms"]["down"])
            for row in found["by_registrar"]] == [("Best", 25, 0), ("Acme", 3, 3)]
    text = stats(zone())
    assert text.startswith("Of 29 domains, 3 are down, 5 degraded and 0 at risk.\n")
    assert text.index("Acme") < text.index("Best") and "DS07_NOT_SIGNED" not in text
    assert "DS07_NOT_SIGNED" in [row["tag"] for row in found["tags"]]


def test_a_message_that_belongs_to_no_problem_is_no_cause(stats):
    found = json.loads(stats([diagnosed("a.xa", messages=[silent(BIG[0])], servers=BIG)], "--json"))
    assert found["causes"] == []


def test_status_and_cds_are_counted(stats):
    found = json.loads(stats([
        diagnosed("a.xa", dnssec="secure", cds={"action": "update"}),
        diagnosed("b.xa", dnssec="bogus", cds={"action": "refused", "reason": "unsigned"}),
        diagnosed("c.xa", dnssec=None, cds=None), record("old.xa")], "--json"))
    assert found["validation"]["bogus"] == found["cds"]["update"] == {"domains": 1, "of": 2}
    assert [(row["reason"], row["domains"]) for row in found["cds_refusals"]] == [("unsigned", 1)]
    assert found["undiagnosed"] == 1


def test_release_1_shows_that_it_has_no_diagnosis(stats):
    assert stats([record("a.xa")]).startswith("These results have no diagnosis")


@pytest.mark.parametrize("options, domains", [
    (["--registrar", "acme"], 3), (["--registrar", "Acme", "--registrar", "Best"], 28),
    (["--operator", "big.test"], 26), (["--harm", "degraded"], 8), (["--kind", "server_lame"], 5),
    (["--harm", "down", "--age", "2"], 1), (["--registrar", "Nobody"], 0)])
def test_selections(stats, options, domains):
    assert json.loads(stats(zone(), "--json", *options))["domains"] == domains


@pytest.mark.parametrize("options", [["--harm", "bad"], ["--age", "old"], ["--kind", "sever_lame"]])
def test_a_mistyped_selection_is_refused(stats, options):
    stats(zone(), *options, status=3)


def test_a_provider_is_one_operator_under_any_of_its_names(stats, tmp_path):
    aws = [server("ns-1.awsdns-01.com", "192.0.2.1"), server("ns-2.awsdns-02.org", "192.0.2.2")]
    records = [record("a.xa", servers=aws), record("b.xa", servers=BIG),
               diagnosed("c.xa", servers=SMALL)]
    rows = json.loads(stats(records, "--json"))["by_operator"]
    assert len(rows) == 3 and "Route 53" in [row["provider"] for row in rows]
    assert json.loads(stats(records, "--json", "--operator", "awsdns-02.org"))["domains"] == 1
    (tmp_path / "own").write_text("big.test small.test Big Hosting\n")
    first = json.loads(stats(records, "--json", "--providers", tmp_path / "own"))["by_operator"][0]
    assert (first["operator"], first["provider"], first["domains"]) == (
        "big.test", "Big Hosting", 2)


def test_diff_lists_the_worst_first_and_groups_by_registrar(diff):
    old = [diagnosed(each["domain"], servers=each["nameservers"]) for each in zone()]
    text = diff(old, zone()).stdout
    assert text.startswith("28 broken, 0 repaired, 0 other, 0 new, 0 gone\n"
                           "Of the broken: 3 down, 5 degraded, 0 at risk, 20 flawed\n")
    assert [line.strip() for line in text.splitlines() if "domains," in line] == [
        "3 domains, operator small.test: server_silent",
        "5 domains, address 192.0.2.2: server_lame",
        "20 domains, address 192.0.2.1: open_recursion"]
    assert [line.split() for line in text.splitlines()[-2:]] == [
        ["3", "3", "0", "0", "Acme"], ["25", "0", "5", "0", "Best"]]
    line = read(diff(zone(), old, "--json").stdout)[0]
    assert (line["domain"], line["verdict"], line["harm"], line["problem"]) == (
        "d0.xa", "repaired", "down", "server_silent")
    assert line["problems"] == {
        "added": [], "removed": [{"kind": "server_silent", "harm": "down", "who": "operator"}]}
    assert len(read(diff(old, zone(), "--json", "--registrar", "Acme").stdout)) == 3
    assert len(read(diff(zone(), old, "--json", "--harm", "degraded").stdout)) == 8


def test_a_domain_that_left_a_registrar_is_no_longer_in_its_diff(diff):
    old = [diagnosed("a.xa", problem("server_lame", "down"), registrar="Acme")]
    new = [diagnosed("a.xa", registrar="Best")]
    assert diff(old, new, "--registrar", "Acme").stdout == ""
    assert "a.xa (down -> sound)" in diff(old, new, "--registrar", "Best").stdout


def test_release_1_makes_no_false_change(diff):
    new = diagnosed("a.xa", problem("signatures_missing", "down", tags=["ZS01_BOGUS"]),
                    messages=[UNSIGNED, BOGUS], dnssec="bogus")
    for nights in ([record("a.xa", UNSIGNED)], [new]), ([new], [record("a.xa", UNSIGNED)]):
        done = diff(*nights)
        assert done.stdout == "" and "no diagnosis" in done.stderr


@pytest.mark.parametrize("messages", [[AXFR], []])
def test_a_skipped_transfer_is_no_change(diff, messages):
    asked = [diagnosed("a.xa", problem("open_transfer", "flawed", tags=["AXFR_AVAILABLE"]),
                       messages=messages)]
    spared = [diagnosed("a.xa", skipped=["NAMESERVER03"])]
    assert diff(asked, spared).stdout == diff(spared, asked).stdout == ""
    assert diff(asked, [diagnosed("a.xa")]).stdout.startswith("0 broken, 1 repaired")


def test_verdicts_follow_problems_and_not_messages(diff):
    expired = problem("signatures_expired", "down", tags=[EXPIRED["tag"]])
    flaw = problem("mx_flawed", "flawed")
    old = [diagnosed("dies.xa", flaw), diagnosed("drops-dnssec.xa", expired, messages=[EXPIRED]),
           diagnosed("older.xa", flaw), diagnosed("unsigned.xa")]
    new = [diagnosed("dies.xa", problem("server_silent", "down"), resolves="no"),
           diagnosed("drops-dnssec.xa", skipped=["DNSSEC08"]),
           diagnosed("older.xa", problem("mx_flawed", "flawed", age=1)),
           diagnosed("unsigned.xa", messages=[UNSIGNED])]
    assert [(line["domain"], line["verdict"], len(line["problems"]["removed"]))
            for line in read(diff(old, new, "--json").stdout)
            ] == [("dies.xa", "broken", 0), ("drops-dnssec.xa", "repaired", 1),
                  ("unsigned.xa", "other", 0)]


def test_diff_is_right_beyond_what_it_keeps_in_memory(diff):
    """Servers with huge names use that memory up."""
    def night(broken):
        return [diagnosed(f"{i:03}.xa", *[problem("server_lame", "down")] * (i == broken),
                          servers=[server("ns.host.test", f"{i}{'0' * 200000}")])
                for i in range(140)]

    assert [(line["domain"], line["verdict"])
            for line in read(diff(night(138), night(139), "--json").stdout)
            ] == [("138.xa", "repaired"), ("139.xa", "broken")]

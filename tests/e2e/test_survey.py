"""--survey and --sample on the sample TLD, and their figures in stats and the report."""

import json

import pytest

from records import HOSTILE, diagnosed, hosted, problem, read, run, server, write


def scan(zonesweep, tld, *options):
    records = read(run(zonesweep, "scan", tld.zone, *tld.options, *options).stdout)
    return {each["domain"]: each for each in records}


def stats(zonesweep, *arguments):
    return json.loads(run(zonesweep, "stats", "--json", *arguments).stdout)


@pytest.mark.sanitize
def test_the_survey_changes_no_finding_and_replays(zonesweep, tld, results, tmp_path):
    plain = {each["domain"]: each for each in read(results.read_text())}
    surveyed = scan(zonesweep, tld, "--survey", "--record", tmp_path / "night.rec")
    replayed = scan(zonesweep, tld, "--survey", "--replay", tmp_path / "night.rec")
    alone = scan(zonesweep, tld, "--survey-only")
    for name, each in surveyed.items():
        assert plain[name]["survey"] is None
        assert each["settings"] != plain[name]["settings"]
        assert (each["outcome"], each["status"]) == (plain[name]["outcome"], plain[name]["status"])
        assert replayed[name]["survey"] == each["survey"]
    assert surveyed["healthy.example"]["survey"]["unknown"] == []
    assert surveyed["healthy.example"]["queries"] <= plain["healthy.example"]["queries"] + 10
    assert alone["healthy.example"]["queries"] <= 16
    assert alone["healthy.example"]["grade"] is None
    assert ({**alone["healthy.example"]["survey"], "as_of": 0}
            == {**surveyed["healthy.example"]["survey"], "as_of": 0})


def test_a_survey_alone_has_steady_nights_and_claims_no_health(zonesweep, tld, tmp_path):
    options = ["--survey-only", "--parent-from-input"]
    scan(zonesweep, tld, *options, "-o", tmp_path / "first")
    again = scan(zonesweep, tld, *options, "--since", tmp_path / "first", "--refresh=7")
    assert again["healthy.example"]["survey"]["spf"] == "valid"
    assert again["healthy.example"]["queries"] <= 3
    text = run(zonesweep, "stats", tmp_path / "first").stdout
    assert "health was not tested" in text and "grade A" not in text


def test_no_reader_grades_what_was_only_surveyed(zonesweep, tld, results, tmp_path):
    alone = tmp_path / "alone"
    done = run(zonesweep, "scan", tld.zone, *tld.options, "--survey-only", "-o", alone)
    assert "does not mean that a domain works" in done.stderr
    rows = read(run(zonesweep, "export", "--to=ndjson", alone).stdout)
    # One address's answer would tell these only where they are true, and so give shares of 100%.
    assert {row[column] for row in rows for column in ("ipv6", "signed")} == {None}
    assert {row[column] for row in rows for column in ("grade", "score", "harm")} == {None}
    assert {row["survey_dmarc"] for row in rows} >= {"reject", "none", "absent"}
    figures = stats(zonesweep, alone)
    assert set(figures["grades"].values()) == {0}
    assert figures["mean_score"] is figures["by_operator"][0]["mean_score"] is None
    assert "stale-glue.example (flawed -> only surveyed)" in run(
        zonesweep, "diff", "--all", results, alone).stdout
    page = run(zonesweep, "report", alone).stdout
    assert "Nothing is down" not in page and "about to run out" not in page
    assert "its health was not tested" in run(
        zonesweep, "check", "lame.example", *tld.options, "--survey-only").stdout


def test_a_recording_without_the_survey_gives_no_facts(zonesweep, tld, tmp_path):
    options = ["--test=basic", "--sample=5"]
    recorded = scan(zonesweep, tld, *options, "--record", tmp_path / "night.rec")
    replayed = scan(zonesweep, tld, *options, "--survey", "--replay", tmp_path / "night.rec")
    assert len(replayed) == 5
    for name, each in replayed.items():
        assert each["outcome"] == recorded[name]["outcome"]
        assert "dmarc" in each["survey"]["unknown"]
        assert each["sample"] == {"fraction": pytest.approx(5 / len(tld.domains)), "seed": "0"}


def test_the_report_of_a_sample_says_so_at_its_top(zonesweep, tmp_path):
    sample = write(tmp_path / "r", [diagnosed("a.xa", sample={"fraction": 0.25, "seed": "0"})])
    assert "a random sample of 25%" in run(zonesweep, "report", sample).stdout.split("<main>")[0]


def test_check_shows_the_facts_and_plan_their_cost(zonesweep, tld):
    text = run(zonesweep, "check", "healthy.example", *tld.options, "--survey-only").stdout
    assert "dmarc        absent" in text
    seconds = [json.loads(run(zonesweep, "plan", "--json", "--rate=1", tld.zone, *more).stdout)
               ["seconds"] for more in (["--survey-only"], [], ["--survey"])]
    assert seconds == sorted(set(seconds))


def listed(zonesweep, names, *options):
    return set(run(zonesweep, "list", "-", *options, input="\n".join(names)).stdout.split())


@pytest.mark.sanitize
def test_a_sample_keeps_its_members(zonesweep):
    names = [f"d{i}.xa" for i in range(20000)]
    first = listed(zonesweep, names, "--sample=500")
    assert len(first) == 500
    assert listed(zonesweep, reversed(names + names[:99]), "--sample=500") == first
    assert len(first & listed(zonesweep, names, "--sample=500", "--seed=other")) < 40
    later = names[200:] + [f"new{i}.xa" for i in range(200)]
    assert len(first & listed(zonesweep, later, "--sample=500")) > 480
    parts = [listed(zonesweep, names, "--sample=500", f"--shard={i}/2") for i in (1, 2)]
    assert parts[0] | parts[1] == first
    tenth = listed(zonesweep, names, "--sample=10%")
    assert 1850 < len(tenth) < 2150 and first < tenth
    assert tenth & set(later) == listed(zonesweep, later, "--sample=10%") & set(names)
    assert listed(zonesweep, names[:9], "--sample=10") == set(names[:9])
    assert listed(zonesweep, names[:9], "--sample=100%") == set(names[:9])
    # A published seed must name the same domains in every release.
    assert listed(zonesweep, names, "--sample=2") == {"d13859.xa", "d17621.xa"}


@pytest.mark.parametrize("options", [
    ["--sample=0"], ["--sample=101%"], ["--sample=nan%"], ["--sample=0.5"], ["--seed=1"],
    ["--sample=1", "--seed=a b"]])
def test_a_bad_sample_is_refused(zonesweep, options):
    assert "--s" in run(zonesweep, "list", "-", *options, input="a.xa", status=3).stderr


def night(path, day, rejecting, **fields):
    """Of 100 domains, 80 have an answer for DMARC. The first 50 are at a.test and registrar A."""
    return write(path, [
        diagnosed(f"d{i}.xa", day=day, servers=hosted("a.test" if i < 50 else "b.test"),
                  registrar="A" if i < 50 else HOSTILE[0], **fields,
                  survey={"as_of": f"2026-12-{day - (i < 7):02}T02:00:00Z", "caa": ["ca"] * (i < 5),
                          "dmarc": "reject" if i < rejecting else "absent" if i < 80 else None,
                          "spf_lookups": i % 12, "unknown": ["dmarc"] * (i >= 80)})
        for i in range(100)])


def test_each_fact_is_a_share_by_owner_and_by_night(zonesweep, tmp_path):
    old, new = night(tmp_path / "old", 21, 10), night(tmp_path / "new", 22, 20)
    found = stats(zonesweep, new)
    assert found["survey"]["dmarc"]["reject"] == {"domains": 20, "of": 80}
    assert found["survey"]["caa"] == {"domains": 5, "of": 100}
    assert found["survey"]["spf_lookups"] == {"domains": 8, "of": 100}
    assert found["survey"]["https"] == {"domains": 0, "of": 0}
    for key in "by_operator", "by_registrar":
        assert sorted(tuple(each["survey"]["dmarc"]["reject"].values())
                      for each in found[key]) == [(0, 30), (20, 50)]
    assert [each["survey"]["dmarc"]["reject"]["domains"]
            for each in stats(zonesweep, new, old)["survey_by_night"]] == [10, 20]
    assert found["method"]["carried_survey"] == {"domains": 7, "oldest": "2026-12-21T02:00:00Z"}
    assert found["method"]["unknown_facts"] == [{"name": "dmarc", "domains": 20}]
    assert "40.0% of 50" in run(zonesweep, "stats", new).stdout

    run(zonesweep, "stats", old, "--totals", tmp_path / "totals")
    run(zonesweep, "report", "-o", tmp_path / "page.html", new, "--totals", tmp_path / "totals")
    page = (tmp_path / "page.html").read_text()
    assert "12.5% <small>of 80" in page[page.index("Over time"):]
    assert "for 7 of the domains, the oldest from 2026-12-21" in page
    assert HOSTILE[0] not in page


@pytest.mark.parametrize("fraction, interval", [
    (1e-9, [0.1681, 0.3548]),  # Wilson's for 20 of 80
    (0.5, [0.1893, 0.3224]),  # the same for 40 of 160
    (1, [0.25, 0.25])])
def test_a_sample_has_intervals(zonesweep, tmp_path, fraction, interval):
    path = night(tmp_path / "night", 22, 20, sample={"fraction": fraction, "seed": "0"})
    found = stats(zonesweep, path)
    assert found["survey"]["dmarc"]["reject"]["interval"] == pytest.approx(interval, abs=2e-4)
    assert found["sample_shares"]["down"]["interval"][0] == 0
    assert f"{int(interval[0] * 1000) / 10}-" in run(zonesweep, "stats", path).stdout


def test_concentration_counts_the_servers_that_work(zonesweep, tmp_path):
    a = server("ns.a.test", "192.0.2.1", answered=True)
    b = server("ns.b.test", "2001:db8::1", answered=True, asn=64497, prefix="2001:db8::/32")
    found = stats(zonesweep, write(tmp_path / "night", [
        diagnosed("both.xa", servers=[a, b]),
        diagnosed("one.xa", servers=[a]),
        diagnosed("lame.xa", problem("server_lame", "degraded", [b]), servers=[a, b]),
        diagnosed("child.xa", servers=[a, {**b, "parent": False}]),
        diagnosed("no-as.xa", servers=[{**b, "asn": None}]),
        diagnosed("down.xa", problem("server_lame", "down", [a]), servers=[a], resolves="no"),
    ]))["concentration"]
    assert found["operator"]["single"] == {"domains": 4, "of": 5}
    assert [(each["name"], each["domains"]) for each in found["operator"]["largest"]] == [
        ("a.test", 3), ("b.test", 1)]
    assert found["as"]["single"] == {"domains": 3, "of": 4}
    assert found["prefix"]["largest"][0]["name"] == "192.0.2.0/24"
    assert found["ipv6_only"] == {"domains": 2, "of": 5}

"""The morning view in the report and the API: changes, scorecards, trends and what stays hidden."""

import json

import pytest

from records import HOSTILE, diagnosed, hosted, problem, record, run, server, two_nights, write
from serving import refusal, serving
from test_report import Page

pytestmark = pytest.mark.sanitize
SECRETS = [".xa", "small.test", "big.test", "192.0.2.1", "192.0.2.2"]


@pytest.fixture
def nights(tmp_path):
    return two_nights(tmp_path)


@pytest.fixture
def report(zonesweep):
    return lambda *arguments: Page(run(zonesweep, "report", *arguments).stdout)


def in_order(text, *parts):
    for part in parts:
        assert part in text
        text = text[text.index(part) + len(part):]


def test_the_report_opens_with_tonight_against_last_night(report, nights):
    old, new, summary = nights
    page = report("--summary", summary, old, new)
    in_order(page.text, "Of 17 domains, 4 are down, 6 degraded and 1 at risk.",
             "Since the scan before, 3 domains went down, 6 became degraded, 1 came back.",
             "What went down", "down 3 domains", "small.test", "out0.xa",
             "degraded 6 domains", "192.0.2.2 ns2.big.test", "and 2 more",
             "What came back", "was down", "back.xa",
             "What will break within days", "From 24 Dec, 10:00 UTC", "soon.xa",
             "own incidents", "Silent from 02:10 to 02:25", "came back", "7 domains",
             "Scorecard of registrars", "Acme 5 4 80.0% 0 0.0% 0 0.0% +2",
             "Best 12 0 0.0% 6 50.0% 1 8.3% +6", "Scorecard of operators", "Whom to call first")
    assert "still.xa" not in page.text.split("Scorecard")[0]
    assert report("--summary", summary, new, old).source == page.source


def test_only_the_night_before_is_compared_whatever_the_order(report, nights, tmp_path):
    old, new, _ = nights
    oldest = write(tmp_path / "oldest",
                   [diagnosed("out0.xa", problem("server_lame", "down"), day=2)])
    assert len({report(*files).source for files in [
        (oldest, old, new), (new, oldest, old), (old, new, oldest), (oldest, new, old)]}) == 1


def test_a_night_of_release_1_is_not_compared(report, nights, tmp_path):
    old = write(tmp_path / "r1", [record("out0.xa")])
    text = report(old, nights[1]).text
    assert "has no diagnosis, so tonight is not compared" in text and "went down" not in text
    assert "have no diagnosis" in report(old).text


def test_a_night_of_unknown_makes_no_old_problem_new(report, tmp_path):
    old = [diagnosed("sound.xa", day=21)] + [
        {**diagnosed(name, day=21), "outcome": "unknown", "problems": None}
        for name in ("fresh.xa", "lasting.xa")]
    new = [diagnosed("fresh.xa", problem("server_lame", "down")),
           diagnosed("lasting.xa", problem("server_lame", "down", age=4))]
    text = report(write(tmp_path / "old", old), write(tmp_path / "new", new)).text
    assert "1 domain went down" in text and "lasting.xa" not in text.split("Scorecard")[0]


@pytest.mark.parametrize("basis, marked", [("aa", False), ("bb", True)])
def test_other_settings_are_marked_but_not_another_clock(report, tmp_path, basis, marked):
    old = diagnosed("a.xa", day=21, settings="1", steady={"basis": "aa"})
    new = diagnosed("a.xa", settings="2", steady={"basis": basis})
    text = report(write(tmp_path / "old", [old]), write(tmp_path / "new", [new])).text
    assert ("From 22 Dec 2026: different settings" in text) == marked


@pytest.mark.parametrize("domain, sentence", [
    ("expired", "is down for everyone whose resolver validates DNSSEC"),
    ("half-lame", "works only in part"), ("healthy", "works")])
def test_a_report_of_one_domain_says_if_it_works(report, results, tmp_path, domain, sentence):
    one = [each for each in map(json.loads, results.open())
           if each["domain"] == f"{domain}.example"]
    assert f"<h1>The domain {sentence}.</h1>" in report(write(tmp_path / "r", one)).source


def test_a_few_test_cases_do_not_show_that_all_domains_work(report, tmp_path):
    few = [diagnosed(name, resolves=None, tests=["ZONE08"]) for name in ("a.xa", "b.xa")]
    assert "As far as the chosen tests tell" in report(write(tmp_path / "r", few)).text


def test_a_registrars_report_holds_its_domains_alone(zonesweep, report, nights, tmp_path):
    old, new, summary = nights
    run(zonesweep, "stats", "--totals", tmp_path / "totals", old)
    for files in (old, new), ("--totals", tmp_path / "totals", new):
        page = report("--registrar", "Acme", "--summary", summary, *files)
        for each in map(json.loads, new.open()):
            assert (each["domain"] in page.source) == (each["registrar"] == "Acme")
        assert "Best" not in page.source and "big.test" not in page.source
        assert "21 Dec 2026: 40.0% 22 Dec 2026: 80.0%" in page.text and "for 5 days" in page.text


def test_totals_outlive_the_records_and_mark_a_new_version(zonesweep, report, nights, tmp_path):
    old, new, _ = nights
    totals = tmp_path / "totals"
    first = write(tmp_path / "first", [record("a.xa", time="2026-12-20T02:00:00Z")])
    expected = report(first, old, new).text.split("Trends")[1].split("All problems")[0]
    for file in old, new, first, old:
        run(zonesweep, "stats", "--totals", totals, file)
    assert [json.loads(line)["as_of"][:10] for line in totals.open()] == [
        "2026-12-20", "2026-12-21", "2026-12-22"]
    assert ".xa" not in totals.read_text()
    text = report("--totals", totals, new).text
    assert expected in text and "From 21 Dec 2026: another version" in text
    assert "Acme 5 4 80.0% 0 0.0% 0 0.0% +2" in text
    assert "22 Dec" not in report("--totals", totals, old).text


def test_totals_keep_scans_of_the_same_second_apart(zonesweep, report, tmp_path):
    totals = tmp_path / "totals"
    for scan_id in "abc":
        file = write(tmp_path / scan_id,
                     [record("a.xa", time="2026-12-20T02:00:00Z", scan_id=scan_id)])
        run(zonesweep, "stats", "--totals", totals, file)
    assert "Over 3 scans" in report("--totals", totals, file).text


def test_totals_of_format_1_stay_readable(report, nights, pytestconfig):
    totals = pytestconfig.rootpath / "tests/formats/totals-1.ndjson"
    text = report("--totals", totals, nights[1]).text
    assert "21 Dec 2026: 11.8% 22 Dec 2026: 23.5%" in text


def test_totals_never_take_the_place_of_other_content(zonesweep, nights):
    old, new, _ = nights
    before = old.read_bytes()
    assert "line 1" in run(zonesweep, "stats", "--totals", old, new, status=3).stderr
    assert old.read_bytes() == before
    run(zonesweep, "stats", "--totals", old.with_name("t"), "--registrar", "Acme", new, status=3)
    assert not old.with_name("t").exists()


def test_public_output_names_no_domain(zonesweep, tld, report, nights):
    old, new, summary = nights
    page = report("--public", "--title", "Health", "--summary", summary, old, new)
    assert "3 domains went down" in page.text and "Acme" in page.text
    shown = [page.source, run(zonesweep, "stats", "--public", new).stdout,
             run(zonesweep, "stats", "--public", "--json", new).stdout]
    with serving(zonesweep, *tld.options, "--public", "--summary", summary, old, new) as web:
        shown += [str(web.ask(f"/api/v1/results/{what}").body) for what in ("stats", "morning")]
        shown.append(web.ask("/report").body.decode().replace("DNS health of .xa", ""))
        for query in "record?domain=out0.xa", "domains?harm=down", "domains?tag=A":
            assert refusal(web.ask(f"/api/v1/results/{query}")) == (403, "public")
    assert [secret for secret in SECRETS for text in shown if secret in text] == []


def test_the_api_has_the_morning_and_selects_domains(zonesweep, tld, nights):
    old, new, summary = nights
    with serving(zonesweep, *tld.options, "--summary", summary, old, new) as web:
        morning = web.ask("/api/v1/results/morning").body
        assert [(item["kind"], item["domains"], item["places"][0]["name"])
                for item in morning["went_down"]
                ] == [("server_silent", 3, "small.test"), ("server_lame", 6, "192.0.2.2")]
        assert morning["incidents"][0]["domains"] == 7
        assert morning["registrars"][0]["failing_before"] == 2
        for query, count in [("registrar=acme", 5), ("harm=degraded", 10), ("age=5", 1),
                             ("kind=server_lame", 6), ("operator=small.test&age=1", 1)]:
            assert len(web.ask(f"/api/v1/results/domains?{query}").body["domains"]) == count
        assert refusal(web.ask("/api/v1/results/domains?harm=bad")) == (400, "bad_request")
        found = web.ask("/api/v1/results/record?domain=still.xa").body
        assert found["headline"].startswith("This domain is down")
        assert found["problems"][0]["age_days"] == 5 and found["problems"][0]["repair"]
    with serving(zonesweep, *tld.options, "--registrar", "Acme", old, new) as web:
        assert web.ask("/api/v1/results/record?domain=out0.xa").status == 200
        assert web.ask("/api/v1/results/record?domain=soon.xa").status == 404
        assert len(web.ask("/api/v1/results/domains?harm=flawed").body["domains"]) == 4


def test_the_api_takes_an_operators_old_name(zonesweep, tld, tmp_path):
    aws = [server("ns-1.awsdns-01.com", "192.0.2.1")]
    one = diagnosed("a.xa", problem("server_lame", "down", aws), servers=aws)
    with serving(zonesweep, *tld.options, write(tmp_path / "r", [one])) as web:
        assert web.ask("/api/v1/results/domains?operator=awsdns-01.com").body["domains"]
        assert b"Route 53" in web.ask("/report").body


@pytest.mark.parametrize("options, warned", [
    ([], False), (["--allow-host", "dns.example"], True),
    pytest.param(["--listen", "0.0.0.0:0"], True, marks=pytest.mark.namespace),
    pytest.param(["--listen", "0.0.0.0:0", "--public"], False, marks=pytest.mark.namespace)])
def test_serve_warns_of_records_beyond_loopback(zonesweep, tld, nights, capfd, options, warned):
    with serving(zonesweep, *tld.options, *options, nights[1]):
        assert ("--public" in capfd.readouterr().err) == warned


def test_hostile_names_stay_text(report, tmp_path):
    records = [diagnosed(text, problem(text, "down", hosted(text)), servers=hosted(text),
                         registrar=text) for text in HOSTILE]
    assert HOSTILE[0] in report("--harm", "down", write(tmp_path / "r", records)).text


def test_a_problem_that_was_not_looked_for_neither_came_back_nor_broke(zonesweep, report, tmp_path):
    silent = problem("server_silent", "degraded")
    held = diagnosed("a.xa", silent, day=20)["problems"]
    seen, blind, again, sound = (
        write(tmp_path / f"{day}.ndjson", [{**each, "as_of": f"2026-12-{day}T02:00:00Z",
                                            "scan_id": str(day)}])
        for day, each in enumerate([diagnosed("a.xa", silent),
                                    diagnosed("a.xa", unconfirmed=held),
                                    diagnosed("a.xa", silent), diagnosed("a.xa")], 20))
    for nights in (seen, blind), (blind, again):
        assert "Since the scan before, no domain went down." in report(*nights).text
        assert run(zonesweep, "diff", *nights).stdout == ""
    assert "1 came back" in report(again, sound).text
    assert "1 repaired" in run(zonesweep, "diff", again, sound).stdout


def test_a_survey_is_no_night_to_compare_with(report, tmp_path):
    surveyed = {**diagnosed("a.xa"), "grade": None, "score": None, "survey": {"https": True},
                "as_of": "2026-12-20T02:00:00Z", "scan_id": "survey"}
    down = diagnosed("a.xa", problem("server_lame", "down"))
    page = report(write(tmp_path / "old", [surveyed]), write(tmp_path / "new", [down]))
    assert "1 domain went down" not in page.text and "is down" in page.text


def test_an_incident_counts_the_domains_that_it_left_unknown(report, nights):
    old, new, summary = nights
    run_summary = json.loads(summary.read_text())
    run_summary["incidents"][0].update(result="did not come back", unknown=12)
    summary.write_text(json.dumps(run_summary))
    assert "did not come back 12 domains" in report("--summary", summary, old, new).text

"""`zonesweep notify`: who is told what, and when."""

import fcntl
import sqlite3

import pytest

import records
from notices import Registry, body, day, domain, listed, problem, table

pytestmark = pytest.mark.sanitize
ALPHA, BETA = "noc@alpha.test", "noc@beta.test"


@pytest.fixture
def registry(zonesweep, tmp_path):
    return Registry(zonesweep, tmp_path)


def test_a_week(registry):
    def night(number, *problems):
        return registry.notify(registry.night(number, domain("a.example", *problems),
                                              domain("b.example", registrar="Beta")))

    assert night(1) == []
    for number in (2, 3, 4):
        assert night(number, problem(since=2)) == []
    [notice] = night(5, problem(since=2))
    assert listed([notice]) == {ALPHA: ["a.example"]}
    assert table(notice) == [{
        "domain": "a.example", "kind": "server_lame", "harm": "down", "who": "operator",
        "since": "2026-12-02", "days": "3", "notice": "first", "operator": "host.test",
        "servers": "ns1.host.test/192.0.2.1", "expires": "", "unregistered": ""}]
    assert "Thank you" not in body(notice)
    assert night(5, problem(since=2)) == night(6, problem(since=2)) == []
    [thanks] = night(7)
    assert listed([thanks]) == {ALPHA: []}
    assert thanks["Subject"] == "Thank you for repairing 1 of your domains"
    assert "gone in 1 of your domains (a.example)" in body(thanks)
    assert night(7) == night(8) == []
    assert listed(night(12, problem(since=9))) == {ALPHA: ["a.example"]}


def test_causes_come_worst_first_with_repair_and_command(registry):
    [mail] = registry.notify(registry.night(
        4, domain("a.example", problem("single_server", harm="at_risk")),
        domain("b.example", problem("single_server", harm="at_risk")),
        domain("c.example", problem("signatures_expired"), problem("a_later_kind")),
        domain("d.example", problem("open_transfer", harm="flawed"))))
    assert [row["domain"][0] for row in table(mail)] == list("ccab")
    assert mail["Subject"] == "DNS problems in 3 of your domains"
    causes = body(mail).split("\n\n")[2:5]
    assert causes[0].startswith("1. a_later_kind\n- Domains that are down: 1\n")
    assert "Repair: Sign the zone again" in causes[1]
    assert "Domains at risk: 2\n- Servers: ns1.host.test\n" in causes[2]
    assert causes[2].endswith("Check again: zonesweep check a.example")


def test_a_signature_about_to_run_out_does_not_wait(registry):
    expiring = domain("a.example", problem("signatures_expiring", 2, "at_risk", expires=day(3)))
    night = registry.night(2, expiring, domain("b.example", problem(since=2)))
    [mail] = registry.notify(night)
    assert [(row["domain"], row["expires"]) for row in table(mail)] == [("a.example", day(3))]
    assert "First signature runs out: 2026-12-03 02:00 UTC" in body(mail)
    assert listed(registry.notify(night, "--after", 0)) == {ALPHA: ["b.example"]}


def test_the_table_names_the_domain_that_anyone_could_register(registry):
    danger = problem("mail_domain_unregistered", harm="at_risk", names=["a.test", "b.test"])
    [mail] = registry.notify(registry.night(4, domain("a.example", danger)))
    assert [row["unregistered"] for row in table(mail)] == ["a.test b.test"]


def test_a_reminder_follows_after_the_set_time(registry):
    def notices(number, *options):
        mails = registry.notify(registry.night(number, domain("a.example", problem())), *options)
        return [(row["notice"], "reminder" in body(mail)) for mail in mails for row in table(mail)]

    assert notices(4) == [("first", False)]
    assert notices(17) == []
    assert notices(18) == [("reminder", True)]
    assert notices(19) == notices(99, "--remind", 0) == []
    assert notices(99, "--remind", 81) == [("reminder", True)]


def test_an_unknown_is_neither_reported_nor_thanked_for(registry):
    unknown = domain("a.example", problem(), outcome="unknown")
    assert registry.notify(registry.night(4, unknown)) == []
    assert len(registry.notify(registry.night(5, domain("a.example", problem())))) == 1
    assert registry.notify(registry.night(6, domain("a.example", outcome="unknown"))) == []
    assert registry.notify(registry.night(7, domain("a.example", problem()))) == []


@pytest.mark.parametrize("later", [
    [domain("a.example", problem("server_silent", 5, "degraded"))],
    [domain("a.example", problem("not_delegated", 5))],
    [domain("a.example", tests=["ZONE09"])],
    [domain("a.example", registrar="Beta")],
    []], ids=["replaced", "hidden", "not tested", "transferred", "gone"])
def test_no_thanks_without_a_repair(registry, later):
    assert registry.notify(registry.night(4, domain("a.example", problem(harm="degraded"))))
    assert registry.notify(registry.night(5, *later)) == []


def test_thanks_join_the_next_notice_and_a_new_registrar_is_told(registry):
    stays = problem("single_server", harm="at_risk")
    registry.notify(registry.night(4, domain("a.example", problem(), stays),
                                   domain("b.example", problem())))
    mails = registry.notify(registry.night(
        5, domain("a.example", stays), domain("b.example", problem(), registrar="Beta"),
        domain("c.example", problem(since=2))))
    assert listed(mails) == {ALPHA: ["c.example"], BETA: ["b.example"]}
    assert ["(a.example)" in body(mail) for mail in mails] == [True, False]


def test_what_reaches_nobody_is_said_and_stays_due(registry):
    night = registry.night(4, domain("a.example", problem(), registrar="Gamma"),
                           domain("b.example", problem(), registrar=None),
                           domain("c.example", problem("parent_signature_broken", who="registry")))
    assert registry.notify(night) == []
    for words in ("no address for 'Gamma'", "no registrar: 1", "only the registry can repair"):
        assert words in registry.done.stderr
    registry.contacts.write_text("E-Mail;Registrar\nbad;Gamma\na@g.test, b@g.test;GAMMA\n"
                                 "a@g.test;gamma\nc@g.test;Gamma\n")
    assert listed(registry.notify(night)) == {"a@g.test, b@g.test, c@g.test": ["a.example"]}
    assert "contacts.csv:2: 'bad' is no mail address" in registry.done.stderr


def test_the_selection_leaves_the_rest_due(registry):
    night = registry.night(4, domain("a.example", problem()),
                           domain("b.example", problem(), registrar="Beta"),
                           domain("c.example", problem(harm="degraded"), registrar="Beta"))
    assert listed(registry.notify(night, "--registrar", "beta", "--harm", "down")) == {
        BETA: ["b.example"]}
    assert listed(registry.notify(night)) == {ALPHA: ["a.example"], BETA: ["c.example"]}


def down(count, since):
    return [domain(f"d{i}.example", problem(since=since)) for i in range(count)]


def test_it_refuses_a_night_in_which_over_a_tenth_went_down(registry):
    old = domain("old.example", problem())
    assert registry.notify(registry.night(5, old, *down(5, 5)), status=3) == []
    assert "5 of 40 domains (12.5%) went down" in registry.done.stderr
    assert registry.notify(registry.night(5, old, *down(5, 5)), status=3) == []
    assert len(registry.notify(registry.night(5, old, *down(4, 5)))) == 1


def test_force_goes_on_and_an_old_outage_is_no_new_one(registry):
    assert len(registry.notify(registry.night(5, *down(9, 5)), "--force", "--after", 0)) == 1
    assert registry.notify(registry.night(6, *down(12, 5))) == []


def test_a_first_scan_has_no_night_before(registry):
    assert len(registry.notify(registry.night(1, *down(9, 1)), "--after", 0)) == 1


@pytest.mark.parametrize("in_ledger", [True, False])
def test_old_problems_that_all_get_worse_count_as_going_down(registry, in_ledger):
    slow = registry.night(2, *(domain(f"d{i}.example", problem(harm="degraded")) for i in range(9)))
    if in_ledger:
        registry.notify(slow)
    registry.notify(registry.night(3, *down(9, 1)), *([] if in_ledger else [slow]), status=3)
    assert "9 of 40" in registry.done.stderr


def test_of_several_nights_the_latest_counts_and_an_old_one_is_refused(registry):
    old = registry.night(4, domain("a.example", problem()), domain("gone.example", problem()))
    new = registry.night(5, domain("a.example"), domain("b.example", problem()))
    assert listed(registry.notify(new, old, new)) == {ALPHA: ["b.example"]}
    assert registry.notify(old, status=3) == []
    assert "the ledger has seen one of 2026-12-05" in registry.done.stderr


@pytest.mark.parametrize("options", [[], ["--parent-from-input"]])
def test_it_refuses_a_scan_that_was_stopped(registry, zonesweep, tld, options):
    path = registry.folder / "scan.ndjson"
    records.run(zonesweep, "scan", tld.zone, *tld.options, *options, "--test", "basic01",
                "--tries", 1, "-o", path)
    registry.notify(path)
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:-1]))
    registry.notify(path, status=3)
    assert "the scan is incomplete" in registry.done.stderr
    registry.notify(path, "--force")


def test_it_refuses_a_running_scan_a_missing_shard_and_release_1(registry):
    def refusal(*paths):
        assert registry.notify(*paths, status=3) == []
        return registry.done.stderr

    night = registry.night(4, domain("a.example", problem()))
    with open(night) as scan:
        fcntl.flock(scan, fcntl.LOCK_EX)
        assert "still being written" in refusal(night)
    assert "no records" in refusal(night, records.write(registry.folder / "empty", []))
    assert "has no diagnosis" in refusal(records.FORMAT_1)
    shards = [records.write(registry.folder / f"shard{i}", [domain(
        f"s{i}.example", problem(), shard=f"{i}/3", scan_id=str(i), as_of=day(4))])
        for i in (1, 2, 3)]
    assert "shard 2/3 is missing" in refusal(shards[0], shards[2])
    assert len(table(*registry.notify(*shards))) == 3


def test_a_dry_run_changes_nothing(registry):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in registry.folder.rglob("*")}

    sendmail = registry.program("touch sent")
    for number, name in ((4, "a.example"), (5, "b.example")):
        night = registry.night(number, domain("a.example", problem()),
                               domain("b.example", problem(since=2)))
        before = files()
        registry.notify(night, "--dry-run", "--sendmail", sendmail)
        assert files() == before
        preview = registry.done.stdout
        [mail] = registry.notify(night)
        assert preview == f"To: {ALPHA}\nSubject: {mail['Subject']}\n\n{body(mail)}\n"
        assert f"check {name}" in preview


def test_json_has_what_a_ticket_needs(registry):
    registry.notify(registry.night(4, domain("a.example", problem())))
    [mail] = registry.notify(registry.night(5, domain("a.example"), domain("b.example", problem()),
                                            domain("c.example", problem())), "--json")
    [ticket] = records.read(registry.done.stdout)
    assert (ticket["registrar"], ticket["to"], ticket["state"]) == ("Alpha", [ALPHA], "written")
    assert (ticket["subject"], ticket["body"]) == (mail["Subject"], body(mail))
    assert mail["Message-ID"] == f"<{ticket['id']}@registry.test>"
    assert ticket["file"] in map(str, registry.seen)
    assert [(each["domain"], each["days"], each["servers"]) for each in ticket["problems"]] == [
        (f"{name}.example", 4, ["ns1.host.test/192.0.2.1"]) for name in "bc"]
    assert ticket["repaired"] == [{"domain": "a.example", "kind": "server_lame"}]


def test_a_file_that_is_no_ledger_is_left_alone(registry):
    night = registry.night(4, domain("a.example", problem()))
    other = sqlite3.connect(registry.ledger)
    other.execute("CREATE TABLE accounts (name)")
    other.close()
    for content in (registry.ledger.read_bytes(), b"my notes\n" * 100):
        registry.ledger.write_bytes(content)
        assert registry.notify(night, status=3) == []
        assert "is no ledger" in registry.done.stderr
        assert registry.ledger.read_bytes() == content


def test_a_ledger_of_format_1_is_still_read(registry):
    ledger = sqlite3.connect(registry.ledger)
    ledger.executescript((records.ROOT / "tests/formats/ledger-1.sql").read_text())
    ledger.close()
    night = registry.night(5, domain("a.example", problem()), domain("b.example"))
    [mail] = registry.notify(night)
    assert table(mail) == [] and "(b.example)" in body(mail)


def test_no_thanks_for_a_problem_that_the_scan_could_not_look_for(registry):
    silent = problem("server_silent", harm="degraded")
    assert registry.notify(registry.night(4, domain("a.example", silent)))
    assert registry.notify(registry.night(5, domain("a.example", unconfirmed=[silent]))) == []
    assert registry.notify(registry.night(6, domain("a.example", silent))) == []
    assert len(registry.notify(registry.night(7, domain("a.example", unconfirmed=[])))) == 1


@pytest.mark.parametrize("kept, status", [(40, 0), (39, 3)])
def test_a_scan_from_a_pipe_that_was_resumed_is_judged_by_its_size(registry, kept, status):
    """The first run could not know the size; --resume reads the whole input first."""
    night = [domain(f"d{i}.example", as_of=day(4), scan_id="resumed",
                    input="0123456789abcdef" if i >= 10 else None,
                    scan_size=40 if i >= 10 else None) for i in range(kept)]
    path = records.write(registry.folder / "resumed.ndjson", night)
    registry.notify(path, status=status)
    assert ("incomplete" in registry.done.stderr) == bool(status)
    assert ("unfinished" in records.run(registry.zonesweep, "stats", path).stderr) == bool(status)


def test_a_refused_first_run_leaves_no_ledger(registry):
    registry.notify(registry.folder / "missing", status=3)
    assert [path.name for path in registry.folder.iterdir()] == ["contacts.csv"]
    registry.notify(registry.night(4))
    registry.notify(registry.folder / "missing", status=3)
    assert registry.ledger.exists()

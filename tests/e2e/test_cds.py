"""`zonesweep cds`: what is due, its three forms, and the results that it refuses."""

import re
from xml.etree import ElementTree

import pytest

from records import FORMAT_1, read, record, run, server, write

pytestmark = pytest.mark.sanitize
TONIGHT, NOW = "2026-12-21T02:00:00Z", "2026-12-21T09:00:00Z"
OLD, NEW, SPARE = (f"{tag} 13 2 {digit * 64}" for tag, digit in ((1, "A"), (2, "B"), (65535, "C")))
SERVERS = [server("ns1.host.test", "192.0.2.1", parent=True),
           server("ns1.host.test", "2001:db8::1", parent=True),
           server("ns2.host.test", "192.0.2.2", parent=True),
           server("ns3.host.test", "192.0.2.3", parent=False)]
EPP, DOMAIN, SECDNS = (f"{{urn:ietf:params:xml:ns:{name}}}"
                       for name in ("epp-1.0", "domain-1.0", "secDNS-1.1"))


def asks(domain, action, old, new, **more):
    cds = {"action": action, "ds": new, "old_ds": old, "since": TONIGHT, "seen": TONIGHT,
           "asked": "all", "proof": "ds", **more}
    return record(domain, servers=SERVERS, as_of=TONIGHT, cds=cds)


def first(domain, **more):
    return asks(domain, "bootstrap", [], [NEW], **{"proof": "tcp", **more})


def update(domain="update.test", **more):
    return asks(domain, "update", [OLD], [NEW, SPARE], **more)


def deletion(domain="delete.test"):
    return asks(domain, "delete", [OLD, SPARE], [])


QUIET = record("quiet.test", as_of=TONIGHT, cds={"action": "none", "ds": None})
REFUSED = asks("refused.test", "refused", [OLD], None, reason="servers_differ", advice="Agree.",
               servers=["ns1.host.test/192.0.2.1"], proof=None)
NIGHT = [update(), QUIET, deletion(), first("first.test", proof="signal"), first("new.test"),
         REFUSED]


def scan_of(records, **fields):
    return [{**each, "scan_size": len(records), **fields} for each in records]


@pytest.fixture
def cds(zonesweep, tmp_path):
    def command(records, *options, status=0):
        whole = records if not records or "scan_size" in records[0] else scan_of(records)
        done = run(zonesweep, "cds", "--now", NOW, *options, write(tmp_path / "night", whole),
                   status=status)
        assert not (status and done.stdout)
        return done
    return command


def states(done):
    return {each["domain"]: each.get("reason", each["state"]) for each in read(done.stdout)}


def test_json_has_what_is_due_with_both_sets(cds):
    done = cds(NIGHT)
    assert [(each["domain"], each["action"], each["old_ds"], each["ds"])
            for each in read(done.stdout)] == [("delete.test", "delete", [OLD, SPARE], []),
                                               ("first.test", "bootstrap", [], [NEW]),
                                               ("update.test", "update", [OLD], [NEW, SPARE])]
    assert "3 due (1 bootstrap, 1 update, 1 delete), 1 waiting, 1 refused" in done.stderr


def test_what_waits_or_is_refused_says_why(cds):
    [waiting] = read(cds(NIGHT, "--list", "waiting").stdout)
    assert (waiting["reason"], waiting["due"]) == ("too_new", "2026-12-24T00:00:00Z")
    [refused] = read(cds(NIGHT, "--list", "refused").stdout)
    assert (refused["reason"], refused["advice"]) == ("servers_differ", "Agree.")
    assert len(states(cds(NIGHT, "--list", "all"))) == 5


def test_a_first_set_waits_for_calendar_days(cds):
    night = [first("two.test", since="2026-12-19T00:00:00Z"),
             first("three.test", since="2026-12-18T23:59:59Z")]
    assert list(states(cds(night))) == ["three.test"]
    assert len(states(cds(night, "--after", 2))) == 2
    assert states(cds(night, "--after", 4)) == {}


def test_doubt_keeps_a_request_waiting(cds, tmp_path):
    (tmp_path / "locked").write_text("# under a registry lock\nLocked.test.\n")
    night = [update("carried.test", seen="2026-12-20T02:00:00Z"), update("locked.test"),
             update("some.test", asked="some"), update("v4.test", asked="one_family"),
             first("udp.test", proof=None, since="2026-01-01T00:00:00Z"),
             update("a\nsend<.test"), update("tcp.test", proof="tcp")]
    options = "--list", "all", "--hold", tmp_path / "locked"
    expected = {"carried.test": "not_seen_tonight", "locked.test": "held", "udp.test": "unproven",
                "some.test": "not_asked_everywhere", "v4.test": "one_family",
                "a\nsend<.test": "unusual_data", "tcp.test": "unproven"}
    assert states(cds(night, *options)) == expected
    assert states(cds(night, *options, "--one-family")) == {**expected, "v4.test": "due"}


def test_the_script_has_the_old_set_as_its_prerequisite(cds):
    assert cds(NIGHT, "--to", "nsupdate", "--ttl", 600).stdout.splitlines() == [
        "; delete.test: delete",
        f"prereq yxrrset delete.test. IN DS {OLD}",
        f"prereq yxrrset delete.test. IN DS {SPARE}",
        "update delete delete.test. IN DS",
        "send",
        "; first.test: bootstrap",
        "prereq nxrrset first.test. IN DS",
        "prereq yxrrset first.test. IN NS ns1.host.test.",
        "prereq yxrrset first.test. IN NS ns2.host.test.",
        f"update add first.test. 600 IN DS {NEW}",
        "send",
        "; update.test: update",
        f"prereq yxrrset update.test. IN DS {OLD}",
        "update delete update.test. IN DS",
        f"update add update.test. 600 IN DS {NEW}",
        f"update add update.test. 600 IN DS {SPARE}",
        "send"]


def children(element, *tags):
    """The element has just these, in this order, and no attribute or text of its own."""
    assert [each.tag for each in element] == list(tags)
    assert not element.attrib and not element.text
    return list(element)


def ds_data(element):
    assert len(element) >= 1
    for data in children(element, *[f"{SECDNS}dsData"] * len(element)):
        fields = children(data, *(SECDNS + name
                                  for name in ("keyTag", "alg", "digestType", "digest")))
        yield " ".join(field.text for field in fields)


def test_epp_has_the_structure_that_the_schemas_demand(cds):
    """No Debian package has the schemas of RFC 5730, 5731 and 5910, so this spells them out."""
    expected = [("delete.test", {"rem": [OLD, SPARE]}), ("first.test", {"add": [NEW]}),
                ("update.test", {"rem": [OLD], "add": [NEW, SPARE]})]
    identifiers = set()
    for line, (domain, sets) in zip(cds(NIGHT, "--to", "epp").stdout.splitlines(), expected,
                                    strict=True):
        epp = ElementTree.fromstring(line)
        assert epp.tag == f"{EPP}epp"
        [command] = children(epp, f"{EPP}command")
        verb, extension, identifier = children(command, f"{EPP}update", f"{EPP}extension",
                                               f"{EPP}clTRID")
        [name] = children(*children(verb, f"{DOMAIN}update"), f"{DOMAIN}name")
        assert name.text == domain
        parts = children(*children(extension, f"{SECDNS}update"), *(SECDNS + key for key in sets))
        assert [list(ds_data(part)) for part in parts] == list(sets.values())
        assert re.fullmatch(r"\S{3,64}", identifier.text)
        identifiers.add(identifier.text)
    assert len(identifiers) == 3


def test_too_many_deletions_stop_everything(cds):
    night = [update(), *(deletion(f"d{i}.test") for i in range(11))]
    assert "11 deletions are due" in cds(night, "--to", "nsupdate", status=3).stderr
    assert len(states(cds(night[:-1]))) == 11
    assert len(states(cds(night, "--max-deletions", 11))) == 12
    assert len(states(cds(night, "--list", "all"))) == 12


def test_stale_results_are_refused(cds):
    later = "--now", "2026-12-22T15:00:00Z"
    assert "stale: 37 hours" in cds(NIGHT, *later, status=3).stderr
    assert len(states(cds(NIGHT, *later, "--max-age", 37))) == 3
    assert "stale" in cds(scan_of(NIGHT, time="2026-12-01T00:00:00Z"), status=3).stderr
    assert "stale" in cds(scan_of(NIGHT, as_of="2026-12-01T00:00:00Z"), status=3).stderr


@pytest.mark.parametrize("night, why", [
    ([], "no records"),
    (scan_of(NIGHT)[:-1], "incomplete"),
    (scan_of(NIGHT, scan_size=None), "may be incomplete"),
    (scan_of(NIGHT, shard="1/2"), "shard 2/2 is missing"),
    (scan_of(NIGHT[:3], shard="1/2") + scan_of(NIGHT[3:], shard="2/2")[1:], "2/2 is unfinished"),
    (scan_of(NIGHT) + scan_of([QUIET], scan_id="night-2"), "several scans"),
    (scan_of(NIGHT, shard="1/1") + scan_of([QUIET]), "several scans"),
    (scan_of([update(), update()]), "were edited"),
    (scan_of(NIGHT, cds=None), "no record has a decision"),
    (read(FORMAT_1.read_text()), "release 0.1"),
    ([asks("a.test", "update", [OLD], [])], "no sound ds"),
    ([asks("a.test", "update", [OLD], [f"{NEW}\nsend"])], "no sound ds"),
    ([asks("a.test", "bootstrap", [OLD], [NEW])], "no sound ds"),
    ([asks("a.test", "transfer", [OLD], [NEW])], "does not know"),
])
def test_unfit_results_are_refused(cds, night, why):
    assert why in cds(night, status=3).stderr


def test_all_shards_together_are_one_scan(cds):
    shards = scan_of(NIGHT[:3], shard="1/2") + scan_of(NIGHT[3:], shard="2/2", scan_id="other")
    assert cds(shards).stdout == cds(NIGHT).stdout


def test_a_refusal_leaves_the_output_file_as_it_was(cds, tmp_path):
    script = tmp_path / "script"
    cds(NIGHT, "--to", "nsupdate", "-o", script)
    cds(scan_of(NIGHT)[:-1], "-o", script, status=3)
    assert script.read_text().count("send\n") == 3


@pytest.mark.parametrize("options", [("--to", "xml"), ("--list", "none"), ("--after", "-1"),
                                     ("--to", "epp", "--list", "all"), ("--now", "today")])
def test_bad_options(cds, options):
    assert options[0] in cds(NIGHT, *options, status=3).stderr


def test_a_scan_that_was_cut_short_shows_under_parent_from_input(zonesweep, tld, tmp_path):
    whole, part = tmp_path / "whole", tmp_path / "part"
    run(zonesweep, "scan", tld.zone, *tld.options, "--parent-from-input", "--test", "dnssec15",
        "-o", whole)
    assert f"0 refused, 0 undecided, of {len(tld.domains)}" in run(zonesweep, "cds", whole).stderr
    part.write_text("".join(whole.read_text().splitlines(keepends=True)[:-1]))
    assert "incomplete" in run(zonesweep, "cds", part, status=3).stderr
    assert "unfinished" in run(zonesweep, "stats", part).stderr

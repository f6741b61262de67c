"""A recording gives the same records again, with no network."""

import json
import signal
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest

FORMATS = Path(__file__).resolve().parents[1] / "formats"


class Recorded(NamedTuple):
    path: Path
    records: dict


def run(*command, status=0, **how):
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, **how)
    assert done.returncode == status, done.stderr
    return done


def by_domain(done):
    records = [json.loads(line) for line in done.stdout.splitlines()]
    assert len({record["domain"] for record in records}) == len(records)
    return {record["domain"]: record for record in records}


def messages(records):
    return {name: (record["outcome"], record["messages"]) for name, record in records.items()}


def tags(record):
    return {message["tag"] for message in record["messages"]}


@pytest.fixture(scope="module")
def recorded(zonesweep, tld, tmp_path_factory):
    path = tmp_path_factory.mktemp("recorded") / "scan.rec"
    records = by_domain(run(zonesweep, "scan", tld.zone, *tld.options, "--record", path))
    assert sorted(records) == sorted(tld.domains)
    return Recorded(path, records)


@pytest.fixture
def scan_live(zonesweep, tld, tmp_path):
    """Leaves out the one domain that waits for time-outs."""
    def scan(*options, excluded=""):
        path = tmp_path / "excluded"
        path.write_text(f"dead-server.example\n{excluded}\n")
        done = run(zonesweep, "scan", tld.zone, *tld.options, "--exclude", path, *options)
        return by_domain(done)
    return scan


@pytest.fixture
def replay(zonesweep, tld, recorded):
    """Where the sample has a profile, that is the only option that a replay needs."""
    profile = [] if tld.sealed else tld.reach[-2:]

    def scan(*options, source=tld.zone, path=recorded.path, before=(), **how):
        return run(*before, zonesweep, "scan", source, "--replay", path, *profile, *options, **how)
    return scan


@pytest.mark.sanitize
def test_the_records_are_the_same(replay, recorded):
    assert by_domain(replay()) == recorded.records


def test_no_socket_is_opened(replay, recorded, tmp_path):
    log = tmp_path / "calls"
    done = replay(before=["strace", "-f", "-e", "trace=%network,openat", "-o", log])
    assert len(by_domain(done)) == len(recorded.records)
    calls = log.read_text()
    assert recorded.path.name in calls and "socket" not in calls


@pytest.mark.parametrize("option", ["--parent-from-input", "--share-probes", "--no-ipv6",
                                    "--shard=2/3", "--now=2040-01-01T00:00:00Z"])
def test_options_come_from_the_recording(scan_live, replay, tmp_path, option):
    path = tmp_path / "scan.rec"
    live = scan_live(option, "--record", path)
    assert by_domain(replay(path=path)) == live


@pytest.mark.sanitize
def test_parent_from_input_needs_no_zone_file(zonesweep, scan_live, replay, tmp_path):
    path = tmp_path / "scan.rec"
    live = scan_live("--parent-from-input", "--record", path)
    assert by_domain(replay(path=path, source="-", input="\n".join(live))) == live
    for name, expected in live.items():
        status = ["pass", "warning", "fail"].index(expected["outcome"])
        done = run(zonesweep, "check", name, "--json", "--replay", path, status=status)
        assert json.loads(done.stdout) == {**expected, "scan_size": None}  # it is no scan


def test_exclusions_come_from_the_recording(scan_live, replay, recorded, tmp_path):
    path = tmp_path / "scan.rec"
    address = recorded.records["healthy.example"]["nameservers"][0]["address"]
    live = scan_live("--record", path, excluded=address)
    assert by_domain(replay(path=path)) == live


def test_another_profile(scan_live, replay, tmp_path):
    profile = tmp_path / "profile.json"
    profile.write_text(json.dumps({
        "test_levels": {"DNSSEC": {"DS07_NOT_SIGNED": "ERROR"}},
        "test_cases_vars": {"zone02": {"SOA_REFRESH_MINIMUM_VALUE": 9999999}}}))
    options = ["--profile", profile, "--level", "INFO"]
    records = by_domain(replay(*options))
    assert records["unsigned.example"]["outcome"] == "fail"
    assert "REFRESH_MINIMUM_VALUE_LOWER" in tags(records["healthy.example"])
    del records["dead-server.example"]
    assert messages(records) == messages(scan_live(*options))


@pytest.mark.parametrize("name", ["zone09", "dnssec", "nameserver"])
def test_a_part_of_the_plan(replay, name):
    """Only where Basic ended the recorded test are questions missing."""
    records = by_domain(replay("--test", name))
    assert {d for d, r in records.items() if r["outcome"] == "unknown"} <= {"lame.example"}


def test_now_wins_over_the_recording(replay, recorded):
    assert recorded.records["healthy.example"]["outcome"] == "pass"
    records = by_domain(replay("--now", "2037-01-01T00:00:00Z"))
    assert "RRSIG_EXPIRED" in tags(records["healthy.example"])


def test_one_domain_out_of_many(zonesweep, replay, recorded):
    for name in list(recorded.records)[::7]:
        expected = recorded.records[name]
        assert messages(by_domain(replay(source="-", input=name))) == messages({name: expected})
        status = ["pass", "warning", "fail"].index(expected["outcome"])
        done = run(zonesweep, "check", name, "--json", "--replay", recorded.path, status=status)
        assert json.loads(done.stdout)["messages"] == expected["messages"]


def test_a_domain_that_was_not_recorded_is_unknown(replay):
    records = by_domain(replay(source="-", input="other.example\nhealthy.example\n"))
    assert records["healthy.example"]["outcome"] == "pass"
    assert messages(records)["other.example"] == ("unknown", [])


def test_a_missing_question_is_no_finding(scan_live, replay, recorded, tmp_path):
    path = tmp_path / "part.rec"
    scan_live("--test", "basic", "--record", path)
    records = by_domain(replay(path=path))
    assert records["healthy.example"]["outcome"] == "unknown"
    for name, record in records.items():
        assert tags(record) <= tags(recorded.records[name])
        assert record["outcome"] in ("unknown", recorded.records[name]["outcome"])


def test_a_cut_off_recording_replays_what_is_whole(replay, recorded, tmp_path):
    content = subprocess.run(["zstd", "-dc", recorded.path], capture_output=True).stdout
    middle = len(content) // 2
    first, second = (subprocess.run(["zstd"], input=part, capture_output=True).stdout
                     for part in (content[:middle], content[middle:]))
    path = tmp_path / "cut.rec"
    path.write_bytes(first + second[:-20])
    done = replay(path=path)
    assert "cut off" in done.stderr
    records = by_domain(done)
    known = {name: record for name, record in records.items() if record["outcome"] != "unknown"}
    assert records.keys() == recorded.records.keys() and 0 < len(known) < len(records)
    assert known.items() <= recorded.records.items()

    path.write_bytes(first + second[:-1] + bytes([second[-1] ^ 1]))
    assert "damaged" in replay(path=path, status=3).stderr


def test_a_replay_can_be_resumed(replay, recorded, tmp_path):
    path = tmp_path / "out.ndjson"
    replay("-o", path)
    whole = path.read_bytes()
    path.write_bytes(whole[:len(whole) // 2])
    replay("-o", path, "--resume")
    assert path.read_bytes() == whole


def test_a_signal_stops_a_replay(zonesweep, recorded, tmp_path):
    """The records are more than may wait for a reader, so the replay cannot end before."""
    names = tmp_path / "names.txt"
    names.write_text("".join(f"other{number}.example\n" for number in range(50_000)))
    with subprocess.Popen([zonesweep, "scan", names, "--replay", recorded.path],
                          stdout=subprocess.PIPE) as process:
        first = process.stdout.readline()
        process.send_signal(signal.SIGTERM)
        records = [json.loads(line) for line in [first, *process.stdout]]
    assert process.returncode == 3 and len(records) < 50_000


def test_mistakes_spare_the_recording(zonesweep, tld, replay, recorded, tmp_path):
    before = recorded.path.read_bytes()
    assert "not a recording" in replay(path=tld.zone, status=3).stderr
    replay("-o", recorded.path, "--force", status=3)
    replay("--record", tmp_path / "again.rec", status=3)
    done = run(zonesweep, "scan", tld.zone, *tld.options, "--record", recorded.path, status=3)
    assert "--force" in done.stderr
    assert recorded.path.read_bytes() == before


def test_a_recording_of_version_1(zonesweep):
    """The sample has two domains of the sample TLD, with the questions of the whole plan."""
    done = run(zonesweep, "scan", "-", "--replay", FORMATS / "recording-v1.rec", "--test", "zone12",
               "--test", "nameserver03", "--test", "dnssec08", "--level", "NOTICE",
               input="expired.example\nhealthy.example\n")
    records = by_domain(done)
    assert messages(records)["healthy.example"] == ("pass", [])
    assert tags(records["expired.example"]) == {"DS08_DNSKEY_RRSIG_EXPIRED"}


def test_check_keeps_given_name_servers(zonesweep, tld, recorded, tmp_path):
    path = tmp_path / "check.rec"
    server = recorded.records["healthy.example"]["nameservers"][0]
    check = [zonesweep, "check", "healthy.example", "--json"]
    live = subprocess.run([*check, *tld.options, "--record", path, "--ns",
                           "{name}/{address}".format(**server)], capture_output=True, text=True)
    assert json.loads(live.stdout)["parent_source"] == "given"
    assert run(*check, "--replay", path, status=live.returncode).stdout == live.stdout


def test_a_recording_of_version_1_replays_whole(zonesweep):
    """It lacks the parent's keys."""
    records = by_domain(run(zonesweep, "scan", "-", "--replay", FORMATS / "recording-v1.rec",
                            input="expired.example\nhealthy.example\n"))
    for record in records.values():
        assert record["status"] == {"resolves": "yes", "dnssec": None}
        assert {"testcase": "ZONESWEEP01",
                "reason": "a question is not in the recording"} in record["skipped"]
    assert {name: (each["outcome"], each["grade"]) for name, each in records.items()} == {
        "healthy.example": ("pass", "A"), "expired.example": ("fail", "F")}


def test_a_scan_and_its_replay_are_both_whole(zonesweep, scan_live, replay, tmp_path):
    path, live, again = (tmp_path / name for name in ("scan.rec", "live", "again"))
    scan_live("--parent-from-input", "--record", path, "-o", live)
    replay("-o", again, path=path)
    done = run(zonesweep, "diff", live, again)
    assert (done.stdout, done.stderr) == ("", "")


def test_a_profile_of_release_1_replays_without_our_own_cases(scan_live, replay, tmp_path):
    """The profile brings them in, and the recording has none of their questions."""
    path, profile = tmp_path / "scan.rec", tmp_path / "profile.json"
    cases = ["basic01", "basic02", "dnssec02", "nameserver06"]
    profile.write_text(json.dumps({"test_cases": cases}))
    live = scan_live("--record", path, *(f"--test={case}" for case in cases))
    again = by_domain(replay("--profile", profile, path=path))
    assert [name for name, record in again.items() if record["outcome"] == "unknown"] == []
    assert messages(again)["healthy.example"] == messages(live)["healthy.example"]
    assert "ZONESWEEP01" in [case["testcase"] for case in again["healthy.example"]["skipped"]]

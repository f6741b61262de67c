"""--since and --refresh, on the sample TLD."""

import json
import os
import subprocess
from datetime import datetime, timedelta, timezone

import pytest

import records
from operations import ROOT, findings, read_records, run

TODAY = datetime.now(timezone.utc).replace(microsecond=0)
NEVER = ["--refresh", "365"]  # on the same day, nobody has a turn


def day(number):
    return (TODAY + timedelta(days=number)).strftime("%Y-%m-%dT%H:%M:%SZ")


@pytest.fixture
def scan(zonesweep, tld, tmp_path):
    """Returns the output's path, the summary and what was said."""
    def scan(name, *options, world=tld, source=None, now=0, status=0):
        output, summary = tmp_path / f"{name}.ndjson", tmp_path / f"{name}.json"
        done = run(zonesweep, "scan", source or world.zone, *world.options, "--now", day(now),
                   "-o", output, "--summary", summary, *options, status=status)
        return output, json.loads(summary.read_text()) if not status else None, done.stderr
    return scan


@pytest.fixture(scope="module")
def first(zonesweep, tld, tmp_path_factory):
    path = tmp_path_factory.mktemp("first") / "first.ndjson.zst"
    run(zonesweep, "scan", tld.zone, *tld.options, "--now", day(0), "-o", path)
    return path


@pytest.fixture
def few(tld, tmp_path):
    path = tmp_path / "few.txt"
    path.write_text("healthy.example\nunsigned.example\nexpired.example\nlame.example\n")
    return path


def reasons(summary):
    return {reason: count for reason, count in summary["whole_plan"].items() if count}


def by_domain(path):
    return {record["domain"]: record for record in read_records(path)}


@pytest.mark.sanitize
def test_a_steady_night_finds_what_a_whole_scan_finds(scan, first, next_night):
    with next_night() as later:
        whole, whole_summary, _ = scan("whole", world=later)
        steady, summary, _ = scan("steady", "--since", first, *NEVER, world=later)
    assert findings(steady) == findings(whole)
    assert summary["steady"] > len(later.domains) * 3 // 4
    assert summary["queries_udp"] < whole_summary["queries_udp"] / 2
    records = by_domain(steady)
    assert records["arrives.example"]["whole_plan_reason"] == "new"
    assert records["repaired.example"]["whole_plan_reason"] == "answers"
    healthy = records["healthy.example"]
    assert (healthy["whole_plan_reason"], healthy["previous_as_of"]) == (None, day(0))
    assert "NAMESERVER10" in healthy["carried"]
    assert healthy["sampled"]["MX"] in [server["address"] for server in healthy["nameservers"]]


def test_ages_are_kept_without_refresh(scan, first, few):
    output, summary, _ = scan("later", "--since", first, source=few, now=1)
    assert reasons(summary) == {"no_refresh": 4}
    expired = by_domain(output)["expired.example"]
    assert expired["as_of"] == expired["whole_plan"] == day(1)
    assert {problem["since"] for problem in expired["problems"]} == {day(0)}


def test_shards_lists_and_resume(scan, few):
    shards = [scan(f"shard-{i}", "--shard", f"{i}/2", source=few)[0] for i in (1, 2)]
    since = ["--since", shards[0], "--since", shards[1], *NEVER]
    output, summary, _ = scan("steady", *since, source=few)
    assert (summary["steady"], reasons(summary)) == (4, {})
    expected = findings(output)
    output.write_text(output.read_text().splitlines(keepends=True)[0])
    _, summary, _ = scan("steady", *since, "--resume", source=few)
    assert (summary["resumed"], summary["steady"]) == (1, 3)
    assert findings(output) == expected


def test_a_steady_night_is_replayed(scan, first, few, tmp_path):
    since = ["--since", first, *NEVER]
    live, _, _ = scan("live", *since, "--record", tmp_path / "night.rec", source=few)
    again, summary, _ = scan("again", *since, "--replay", tmp_path / "night.rec", source=few)
    assert summary["steady"] == 4
    assert findings(again) == findings(live)


def test_what_cannot_be_trusted_gets_the_whole_plan_and_is_told(scan, first, few, tmp_path):
    records = by_domain(first)
    records["healthy.example"]["steady"]["answers"] = "no digest"
    records["lame.example"]["outcome"] = "unknown"
    del records["unsigned.example"]["steady"]
    mixed = tmp_path / "mixed"
    mixed.write_text("".join(json.dumps(record) + "\nnot a record\n" for record in records.values()
                             if record["domain"] != "expired.example") + '{"schema":1,"dom')
    _, summary, said = scan("mixed", "--since", mixed, *NEVER, source=few)
    assert reasons(summary) == {"other_release": 2, "unfinished": 1, "new": 1}
    assert "4 of 4 domains had the whole plan: 1 for no earlier record, " in said
    assert "lines left out" in said and "cut off" in said

    _, summary, said = scan("other", "--since", first, *NEVER, "--level", "info", source=few)
    assert reasons(summary) == {"other_settings": 4}
    assert "4 for a record made with other settings" in said
    _, summary, _ = scan("before", "--since", first, *NEVER, source=few, now=-1)
    assert reasons(summary) == {"later_date": 4}


def test_what_is_learnt_afresh_is_not_taken_from_an_earlier_record(scan, first, few, tmp_path):
    spoilt = tmp_path / "spoilt"
    spoilt.write_text("".join(json.dumps({**record, "nameservers": 1, "messages": "none"}) + "\n"
                              for record in read_records(first)))
    usual, _, _ = scan("usual", "--since", first, *NEVER, source=few)
    output, summary, said = scan("tonight", "--since", spoilt, *NEVER, source=few)
    assert summary["steady"] == 4 and "left out" not in said
    assert findings(output) == findings(usual)


def test_records_of_the_first_release_are_read(scan, tmp_path):
    old = ROOT / "tests/formats/record-1.ndjson"
    names = tmp_path / "names"
    names.write_text(read_records(old)[0]["domain"] + "\n")
    output, summary, _ = scan("tonight", "--since", old, *NEVER, source=names)
    assert reasons(summary) == {"other_release": 1}
    assert read_records(output)[0]["previous_as_of"] is None


def test_mistakes_are_refused_before_anything_is_written(scan, first, tld, tmp_path):
    for options, complaint in ((["--refresh", "30"], "--refresh needs --since"),
                               (["--since", first, "--refresh", "0"], "--refresh"),
                               (["--since", tmp_path / "missing"], "missing"),
                               (["--since", tld.hints], "needs the records of a scan")):
        output, _, said = scan("refused", *options, status=3)
        assert complaint in said
        assert not output.exists() or not output.stat().st_size


def test_slurm_passes_the_options_on(zonesweep, tld, first, few, tmp_path):
    sbatch = tmp_path / "sbatch"  # runs the jobs at once
    sbatch.write_text('#!/bin/bash\nwhile [[ $1 == --* ]]; do shift; done\n'
                      'for task in 1 2; do\n  SLURM_ARRAY_TASK_ID=$task "$@" >&2 || exit\n'
                      '  [[ $2 == shard ]] || break\ndone\necho 1\n')
    sbatch.chmod(0o755)
    environment = {**os.environ, "ZONESWEEP": zonesweep, "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    command = [ROOT / "scripts/zonesweep-slurm", "2", tmp_path / "night", few, *tld.options,
               "--now", day(0), *NEVER, "--since"]
    refused = subprocess.run([*command, "missing"], env=environment, capture_output=True, text=True)
    assert refused.returncode == 3 and "--since missing is not a file" in refused.stderr
    run(*command, first, env=environment)
    records = read_records(tmp_path / "night/results.ndjson.zst")
    assert [record["whole_plan_reason"] for record in records] == [None] * 4


def kinds(problems):
    return {problem["kind"]: problem["since"] for problem in problems}


@pytest.mark.parametrize("name, kind", [("open-transfer.example", "open_transfer"),
                                        ("half-lame.example", "server_lame")])
def test_a_night_that_could_not_look_keeps_the_age(scan, first, tmp_path, name, kind):
    source, excluded = tmp_path / "one.txt", tmp_path / "excluded.txt"
    source.write_text(name + "\n")
    [known] = [problem for problem in by_domain(first)[name]["problems"] if problem["kind"] == kind]
    excluded.write_text("".join(server.split("/")[1] + "\n" for server in known["servers"]))
    blind = ["--test", "syntax01"] if kind == "open_transfer" else ["--exclude", excluded]
    last = first
    for night in "blind", "blind-again":
        last, _, _ = scan(night, "--since", last, *blind, source=source, now=1)
        [record] = read_records(last)
        assert kind not in kinds(record["problems"])
        assert kinds(record["unconfirmed"])[kind] == day(0)
    [record] = read_records(scan("seeing", "--since", last, source=source, now=2)[0])
    assert (kinds(record["problems"])[kind], record["unconfirmed"]) == (day(0), [])


def test_a_transfer_that_was_not_asked_for_is_not_closed(scan, first, tmp_path):
    """Every zone is said to have been open, so the ration runs out."""
    source = tmp_path / "some.txt"
    sound = [name for name, record in by_domain(first).items() if record["grade"] == "A"]
    source.write_text("".join(name + "\n" for name in sorted(sound)[:12]))
    earlier = tmp_path / "earlier.ndjson"
    was_open = {"kind": "open_transfer", "harm": "flawed", "who": "operator", "since": day(-5),
                "servers": [], "tags": ["AXFR_AVAILABLE"]}
    records.write(earlier, [records.record(name, as_of=day(-1), problems=[was_open])
                            for name in source.read_text().split()])

    def night(transfers):
        output, _, _ = scan(transfers, "--since", earlier, "--server-rate", "1000",
                            "--transfers", transfers, source=source)
        return {(any(case["testcase"] == "NAMESERVER03" for case in record["skipped"]),
                 kinds(record["unconfirmed"]).get("open_transfer"))
                for record in read_records(output)}
    assert night("1") - {(False, None)} == {(True, day(-5))}
    assert night("0") == {(False, None)}

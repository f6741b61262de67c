"""The command line, and the commands that send nothing."""

import json
import subprocess

import pytest

pytestmark = pytest.mark.sanitize


@pytest.fixture
def run(zonesweep):
    return lambda *words, stdout=subprocess.PIPE: subprocess.run(
        [zonesweep, *words], stdout=stdout, stderr=subprocess.PIPE, text=True, timeout=60)


@pytest.fixture
def dump(run):
    return lambda *words: json.loads(run("check", "--dump-profile", *words).stdout)


def test_help_and_version(run):
    assert run("--version").stdout.startswith("zonesweep ")
    done = run("check", "--help")
    assert done.returncode == 0 and "--stop-level LEVEL" in done.stdout
    assert run("help", "check").stdout == done.stdout
    assert max(map(len, done.stdout.splitlines())) <= 80


@pytest.mark.parametrize("line, complaint", [
    ("", "a command is needed"),
    ("chekc", "did you mean check?"),
    ("a.example", "a command must come first"),
    ("tests --jsno", "did you mean --json?"),
    ("tests -json", "needs two dashes"),
    ("tests -x", "no option -x"),
    ("tests --json=1", "takes no value"),
    ("tests zone9", "did you mean ZONE09?"),
    ("explain", "needs TAG|TESTCASE"),
    ("explain a b", "'b' is one operand too many"),
    ("explain -- --help", "no tag or test case '--help'"),
    ("explain b01_no_chlid", "did you mean B01_NO_CHILD?"),
    ("explain \033[2J", "\\027[2J"),
    ("check", "needs a DOMAIN"),
    ("check --dump-profile --level", "--level needs a value"),
    ("check --hints --dump-profile", "--hints needs a value"),
    ("check --dump-profile --level eror", "did you mean ERROR?"),
    ("check --dump-profile --tries 1.5", "--tries takes a whole number"),
    ("check --dump-profile --rate -1", "--rate takes a number"),
    ("check --dump-profile --now 2025-01-01", "--now takes a time"),
    ("check --dump-profile --sourceaddr4 ::1", "takes an IPv4 address"),
    ("check --dump-profile --no-ipv4 --no-ipv6", "both off"),
    ("check --dump-profile --exclude /no/file", "cannot read /no/file"),
    ("check --dump-profile --shard 1/2", "use it with scan"),
    ("check --dump-profile --json --stop-level error", "cannot go with"),
])
def test_bad_usage_is_status_3_with_a_reason(run, line, complaint):
    done = run(*line.split())
    assert (done.returncode, done.stdout) == (3, "")
    assert complaint in done.stderr


def test_write_errors_are_reported(run):
    with open("/dev/full", "w") as full:
        done = run("--version", stdout=full)
    assert done.returncode == 3 and "No space left" in done.stderr


def test_tests_prints_the_catalogue(run):
    assert len(run("tests", "--brief").stdout.splitlines()) == 78
    assert run("check", "--list_tests").stdout == run("tests", "--brief").stdout
    rows = [json.loads(line) for line in run("tests", "basic01", "--json").stdout.splitlines()]
    assert {row["testcase"] for row in rows} == {"BASIC01"}
    row = next(row for row in rows if row["tag"] == "B01_NO_CHILD")
    assert (row["level"], row["args"]) == ("ERROR", ["domain_child", "domain_super"])
    for name in "b01_no_child", "Basic01", "Basic/basic01":
        assert row["advice"] in " ".join(run("explain", name).stdout.split())


def test_a_tag_of_several_test_cases_is_explained_for_each(run):
    assert run("explain", "NO_RESPONSE").stdout.count("Test case:") > 1
    assert run("explain", "nameserver01/NO_RESPONSE").stdout.count("Test case:") == 1


def test_options_win_over_the_profile(dump, tmp_path):
    path = tmp_path / "profile.json"
    path.write_text(json.dumps({"net": {"ipv6": False}, "test_cases": ["zone01", "zone02"],
                                "resolver": {"defaults": {"retry": 7, "timeout": 9}}}))
    profile = dump("--timeout=0.25", "--ipv6", "--noipv4", "--test=-zone01", "--profile", path)
    assert profile["net"] == {"ipv4": False, "ipv6": True}
    assert profile["resolver"]["defaults"] == {"retry": 7, "timeout": 0.25}
    assert profile["test_cases"] == ["basic00", "zone02"]
    assert dump("--no-ipv6", "--ipv6")["net"]["ipv6"]


def test_a_profile_warns_and_can_forbid_the_network(run, tmp_path):
    path = tmp_path / "profile.json"
    path.write_text('{"colour": 1, "no_network": true}')
    done = run("check", "--dump-profile", "--profile", path)
    assert done.returncode == 3
    assert "warning: colour has no effect" in done.stderr and "needs --replay" in done.stderr

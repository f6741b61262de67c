"""--help, the manual pages, the completion and the table of test cases say the same."""

import json
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
MANUAL = ROOT / "man/zonesweep.1"
TAKE_SHARED_OPTIONS = {"scan", "check", "plan", "serve"}
OPTION = r"(?<![\w-])--?[a-z][a-z0-9-]*"


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def helped(zonesweep):
    """Each command's options, as --help has them."""
    commands = re.findall(r"^  ([a-z]+) ", output(zonesweep, "--help"), re.M)
    assert {"tests", "explain"} <= set(commands)
    heads = {command: re.findall(r"^  (?:-.,|   ) --\S+", output(zonesweep, command, "-h"), re.M)
             for command in commands}
    return {command: set(re.findall(OPTION, " ".join(lines))) for command, lines in heads.items()}


@pytest.fixture(scope="module")
def built(zonesweep):
    folder = Path(zonesweep).parents[1] / "generated"
    if not (folder / "zonesweep-tests.7").exists():
        pytest.skip("the program is not in its build tree")
    return folder


def manual_sections():
    parts = re.split(r"^\.S[HS] (.*)\n", MANUAL.read_text(), flags=re.M)
    return dict(zip(parts[1::2], parts[2::2]))


def described(section):
    heads = " ".join(re.findall(r"^\.TP\n(.*)", section, re.M))
    return set(re.findall(OPTION, re.sub(r"\\f.", " ", heads).replace("\\-", "-")))


def rendered(path):
    done = subprocess.run(["groff", "-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=2000n", path],
                          check=True, capture_output=True, text=True)
    assert done.stderr == ""
    return done.stdout


def complete(zonesweep, *words):
    script = '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _zonesweep "$1"; ' \
             'printf "%s\\n" "${COMPREPLY[@]}"'
    return set(output("bash", "-c", script, ROOT / "man/completion/zonesweep", zonesweep,
                      *words).split())


def test_the_manual_has_just_the_commands_and_options_of_help(helped):
    sections = manual_sections()
    shared = described(sections["SHARED OPTIONS"])
    assert {name for name in sections if name.islower()} == set(helped)
    for command, options in helped.items():
        own = described(sections[command]) | {"-h", "--help"}
        assert options == (own | shared if command in TAKE_SHARED_OPTIONS else own), command


def test_completion_has_just_the_commands_and_options_of_help(zonesweep, helped):
    assert complete(zonesweep, "") == {*helped, "--help", "--version"}
    for command, options in helped.items():
        assert complete(zonesweep, command, "-") == {o for o in options if o.startswith("--")}


def test_completion_knows_values(zonesweep):
    assert complete(zonesweep, "check", "--level", "w") == {"warning"}
    assert complete(zonesweep, "check", "--test", "=", "ZONE1") == {"ZONE10", "ZONE11", "ZONE12"}
    assert complete(zonesweep, "explain", "B01_NO_") == {"B01_NO_CHILD"}
    assert complete(zonesweep, "check", "-o", str(MANUAL)[:-1]) == {str(MANUAL)}
    assert complete(zonesweep, "check", "--timeout", "") == set()


def test_the_manual_renders_with_every_exit_status():
    statuses = rendered(MANUAL).split("EXIT STATUS")[1].split("ENVIRONMENT")[0]
    assert re.findall(r"^ +(\d) ", statuses, re.M) == ["0", "1", "2", "3"]


def test_section_7_has_every_tag_with_its_advice(zonesweep, built):
    page = " ".join(rendered(built / "zonesweep-tests.7").split())
    for row in map(json.loads, output(zonesweep, "tests", "--json").splitlines()):
        assert f"{row['tag']} ({row['level']})" in page
        assert row["advice"] in page


def test_the_profile_page_has_every_key(zonesweep, built):
    page = rendered(built / "zonesweep-profile.5")
    profile = json.loads(output(zonesweep, "check", "--dump-profile", "--tries", "2"))
    keys = [*profile, *profile["net"], *profile["resolver"], *profile["resolver"]["defaults"]]
    keys += [f"{case}.{name} (default {value})"
             for case, values in profile["test_cases_vars"].items()
             for name, value in values.items()]
    assert [key for key in keys if key not in page] == []


def test_the_record_page_has_every_field(results, built):
    page = rendered(built / "zonesweep-record.5")
    fields = set()
    for record in map(json.loads, results.read_text().splitlines()):
        fields.update(record, record["facts"], *record["nameservers"])
    assert [field for field in fields if not re.search(rf"\b{field}\b", page)] == []


def test_the_table_of_test_cases_is_up_to_date():
    tables = re.findall(r"data/catalogue/\w+\.tsv", (ROOT / "src/catalogue/local.am").read_text())
    fresh = output("awk", "-f", ROOT / "man/roff.awk", "-f", ROOT / "man/test_cases.awk",
                   *(ROOT / table for table in tables))
    assert (ROOT / "docs/test-cases.md").read_text() == fresh, "run: make update-docs"

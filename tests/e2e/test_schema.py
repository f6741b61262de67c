"""The record's JSON Schema fits what the program writes, and refuses what it must not write."""

import json
from pathlib import Path

import jsonschema
import pytest

from records import FORMAT_1, MX_ALIAS, message, read, record, run


@pytest.fixture(scope="module")
def schema(zonesweep):
    return json.loads((Path(zonesweep).parents[1] / "generated/record.schema.json").read_text())


@pytest.fixture(scope="module")
def validator(schema):
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def closed(node):
    """The same schema, with no room for fields that it does not name."""
    if not isinstance(node, dict):
        return node
    extra = {"additionalProperties": False} if "properties" in node else {}
    return {**{key: closed(value) for key, value in node.items()}, **extra}


def test_it_has_the_catalogue(zonesweep, schema):
    rows = read(run(zonesweep, "tests", "--json").stdout)
    assert set(schema["$defs"]["tag"]["enum"]) == {row["tag"] for row in rows}
    assert set(schema["$defs"]["testcase"]["enum"]) >= {row["testcase"] for row in rows}
    assert set(schema["$defs"]["args"]["properties"]) == {a for row in rows for a in row["args"]}


@pytest.mark.parametrize("options", [
    ["--level=DEBUG", "--survey"], ["--test=zone09", "--shard=1/2"],
    ["--survey-only", "--sample=50%"]])
def test_it_describes_every_field_of_a_scan(zonesweep, tld, schema, options):
    records = read(run(zonesweep, "scan", tld.zone, *tld.options, *options).stdout)
    strict = jsonschema.Draft202012Validator(closed(schema))
    assert len(records) > 10
    for each in records:
        strict.validate(each)


def test_it_allows_later_fields(validator):
    validator.validate(record("a.xa", {**MX_ALIAS, "later": 1, "args": {"later": 1}}, later=1,
                              facts={"later": 1}))


@pytest.mark.parametrize("bad", [
    record("a.xa", outcome="fine"), record("a.xa", score=101), record("a.xa", time="tonight"),
    record("a.xa", {**MX_ALIAS, "tag": "NO_SUCH_TAG"}), record("a.xa", facts={"signed": "yes"}),
    record("a.xa", message("ZONE12", "Z12_SPF_RECORD_FOUND", "WARNING", ns_ip_list="a;b")),
    {"schema": 1, "domain": "a.xa"}])
def test_it_refuses(validator, bad):
    assert not validator.is_valid(bad)


def test_format_1_stays_valid(validator):
    records = read(FORMAT_1.read_text())
    invalid = [each["domain"] for each in records if not validator.is_valid(each)]
    assert invalid == ["later-release.example"]

"""A scan of the sample TLD finds what was planted, and nothing where nothing was."""

import json

import pytest

pytestmark = pytest.mark.sanitize


@pytest.fixture(scope="module")
def records(results):
    return [json.loads(line) for line in results.read_text().splitlines()]


def test_each_domain_has_one_record(tld, records):
    assert sorted(record["domain"] for record in records) == sorted(tld.domains)


def test_every_planted_fault_is_found(tld, records):
    found = {(record["domain"], message["testcase"], message["tag"])
             for record in records for message in record["messages"]}
    assert len(tld.truth) > 20
    assert set(tld.truth) - found == set()


def test_domains_without_a_fault_get_no_false_alarm(tld, records):
    faulty = {finding.domain for finding in tld.truth} | {"private-address.example"}
    alarms = {(record["domain"], message["tag"])
              for record in records if record["domain"] not in faulty
              for message in record["messages"]
              if message["level"] != "NOTICE" and not message["tag"].startswith("DS07_NOT_SIGNED")}
    assert alarms == set()


def test_outcomes(records):
    outcomes = {record["domain"]: record["outcome"] for record in records}
    assert outcomes["healthy.example"] == outcomes["healthy-nsec3.example"] == "pass"
    assert outcomes["unsigned.example"] == "warning"
    assert outcomes["expired.example"] == outcomes["lame.example"] == "fail"

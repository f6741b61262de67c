"""zonesweep export to CSV and NDJSON."""

import csv
import io
import json
import re

import pytest

from records import (FORMAT_1, HOSTILE, TABLES, has_control_characters, hosted, hostile_records,
                     read, record, run, silent, write)

pytestmark = pytest.mark.sanitize


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_rows_of_each_table(zonesweep, tmp_path):
    facts = {"signed": True, "keys": [{"algorithm": 13}, {"algorithm": 8}], "mx": ["a.xa", "b.xa"],
             "soa": {"serial": 4294967295}, "ipv6": None}
    path = write(tmp_path / "r", [record("a.xa", silent(hosted("host.test")[1]), facts=facts,
                                         skipped=["DNSSEC10", "ZONE12"])])
    run(zonesweep, "export", "--to", "ndjson", "-d", tmp_path / "out", path)
    (domain,), servers, (message,) = (read((tmp_path / f"out/{name}.ndjson").read_text())
                                      for name in TABLES)
    assert domain.items() >= {
        "scan_id": "night-1", "domain": "a.xa", "time": "2026-12-21T02:00:00Z", "score": 95,
        "grade": "A", "signed": True, "ipv6": None, "algorithms": "8 13", "mx": "a.xa b.xa",
        "soa_serial": 4294967295, "skipped": "DNSSEC10 ZONE12"}.items()
    assert [(row["position"], row["operator"], row["asn"]) for row in servers
            ] == [(1, "host.test", 64496), (2, "host.test", 64496)]
    assert json.loads(message["args"]) == {"ns": "ns2.host.test/192.0.2.2"}


def test_no_cell_is_a_formula(zonesweep, tmp_path):
    path = write(tmp_path / "r", hostile_records())
    for table in TABLES:
        text = run(zonesweep, "export", "--to", "csv", "--table", table, path).stdout
        cells = [cell for row in rows_of(text) for cell in row.values()]
        assert "'" + HOSTILE[2] in cells and HOSTILE[1] in cells
        assert not [cell for cell in cells if re.match(r"\s*[-=+@]", cell)]
        assert not has_control_characters(text)
    assert [json.loads(row["args"])["text"] for row in rows_of(text)[1::2]] == HOSTILE


def test_ndjson_keeps_text_exactly(zonesweep, tmp_path):
    done = run(zonesweep, "export", "--to", "ndjson", "--table", "nameservers",
               write(tmp_path / "r", hostile_records()))
    assert [row["software"] for row in read(done.stdout)] == HOSTILE


@pytest.mark.parametrize("system", ["postgresql", "clickhouse", "bigquery"])
def test_definitions_have_the_columns_of_the_rows(zonesweep, system):
    statements = run(zonesweep, "export", "--definitions", system).stdout.split(";")
    for table, statement in zip(TABLES, statements):
        row = read(run(zonesweep, "export", "--to=ndjson", "--table", table, FORMAT_1).stdout)[0]
        assert f"zonesweep_{table} (" in statement
        assert re.findall(r'["`](\w+)["`]', statement) == list(row)


def test_a_failure_leaves_no_tables(zonesweep, tmp_path):
    path = write(tmp_path / "r", [record("a.xa"), record("b.xa", queries="many")])
    done = run(zonesweep, "export", "--to", "csv", "-d", tmp_path / "out", path, status=3)
    assert 'line 2: not a record: "queries"' in done.stderr
    assert not (tmp_path / "out").exists()
    assert "No space" in run(zonesweep, "export", "--to=csv", "-o", "/dev/full", FORMAT_1,
                             status=3).stderr


@pytest.mark.parametrize("options", [[], ["--to=xml"], ["--to=csv", "--table=zones"],
                                     ["--to=postgresql", "--table=domains"], ["--definitions=x"]])
def test_bad_options(zonesweep, options):
    assert run(zonesweep, "export", *options, FORMAT_1, status=3).stdout == ""


def test_format_1_stays_readable(zonesweep):
    records = read(FORMAT_1.read_text())
    counts = [len(records)] + [sum(len(each[name]) for each in records) for name in TABLES[1:]]
    for table, count in zip(TABLES, counts):
        rows = rows_of(run(zonesweep, "export", "--to", "csv", "--table", table, FORMAT_1).stdout)
        assert len(rows) == count and all(row["scan_id"] for row in rows)

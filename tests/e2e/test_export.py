"""zonesweep export to CSV and NDJSON."""

import csv
import io
import json
import re

import pytest

from records import (FORMAT_1, HOSTILE, TABLES, diagnosed, has_control_characters, hosted,
                     hostile_records, problem, read, record, run, server, silent, two_nights, write)
from warehouses import ALL_TABLES, definitions, release_1

pytestmark = pytest.mark.sanitize


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def table_of(zonesweep, table, *arguments):
    return read(run(zonesweep, "export", "--to=ndjson", "--table", table, *arguments).stdout)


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


@pytest.mark.parametrize("system", ["postgresql", "duckdb", "clickhouse", "bigquery"])
def test_definitions_have_the_columns_of_the_rows(zonesweep, system, tmp_path):
    path = write(tmp_path / "r", [diagnosed("a.xa", problem("single_server", "at_risk"))])
    statements = run(zonesweep, "export", "--definitions", system).stdout.split(";")
    for table, statement in zip(ALL_TABLES, statements):
        row = table_of(zonesweep, table, path, FORMAT_1)[0]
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
                                     ["--to=postgresql", "--table=domains"], ["--definitions=x"],
                                     ["--to=csv", "--night=2026-02-30"], ["--to=csv", "--harm=x"]])
def test_bad_options(zonesweep, options):
    assert run(zonesweep, "export", *options, FORMAT_1, status=3).stdout == ""


def test_format_1_stays_readable(zonesweep):
    records = read(FORMAT_1.read_text())
    counts = [len(records)] + [sum(len(each[name]) for each in records) for name in TABLES[1:]]
    for table, count in zip(TABLES, counts):
        rows = rows_of(run(zonesweep, "export", "--to", "csv", "--table", table, FORMAT_1).stdout)
        assert len(rows) == count and all(row["scan_id"] for row in rows)


@pytest.mark.parametrize("system", ["clickhouse", "bigquery"])
def test_definitions_add_just_what_release_1_lacks(zonesweep, system):
    def columns(statements, start):
        return [name for each in statements.split(";") if start in each
                for name in re.findall(r"`(\w+)`", each)]

    now = definitions(zonesweep, system)
    for table in TABLES:
        made = f"zonesweep_{table} ("
        assert columns(now, made) == (columns(release_1("clickhouse"), made)
                                      + columns(now, f"ALTER TABLE zonesweep_{table}"))


def test_release_1_shows_that_it_has_no_diagnosis(zonesweep):
    assert {(row["diagnosed"], row["harm"], row["resolves"], row["version"])
            for row in table_of(zonesweep, "domains", FORMAT_1)} == {(False, None, None, None)}
    assert table_of(zonesweep, "problems", FORMAT_1) == []
    assert {(row["night"], row["domains"], row["judged"]) for row in table_of(
        zonesweep, "scans", FORMAT_1)} == {("2026-12-21", 7, 0), (None, 1, 0)}


def test_the_fields_of_a_diagnosed_record(zonesweep, tmp_path):
    servers = [server("ns-1.awsdns-01.org", "192.0.2.1", nsid="fra1", cookies=True)]
    wrong = problem("ds_matches_no_key", "down", servers, age=4, tags=["A", "B"],
                    ds=["1 13 2 AA", "2 13 2 BB"])
    made = diagnosed("a.xa", wrong, dnssec="bogus", servers=servers, registrar="Acme",
                     carried=["ZONE09"], whole_plan="2026-12-01T02:00:00Z",
                     cds={"action": "update", "ds": ["1 13 2 AA", "2 13 2 BB"]},
                     survey={"caa": [], "dmarc": "reject", "spf_lookups": 3, "https": None})
    unfinished = diagnosed("b.xa", outcome="unknown", unconfirmed=made["problems"])
    path = write(tmp_path / "r", [made, unfinished])
    first, unknown = table_of(zonesweep, "domains", path)
    assert first.items() >= {
        "night": "2026-12-22", "version": "0.2.0", "registrar": "Acme", "diagnosed": True,
        "resolves": "yes", "dnssec": "bogus", "harm": "down", "carried": "ZONE09",
        "whole_plan": "2026-12-01T02:00:00Z", "cds_action": "update",
        "cds_ds": "1 13 2 AA,2 13 2 BB", "survey_caa": "", "survey_dmarc": "reject",
        "survey_spf_lookups": 3, "survey_https": None}.items()
    assert unknown["harm"] is None
    seen, kept = table_of(zonesweep, "problems", path)
    assert seen.items() >= {
        "kind": "ds_matches_no_key", "age_days": 4, "since": "2026-12-18T02:00:00Z", "tags": "A B",
        "servers": "ns-1.awsdns-01.org/192.0.2.1", "confirmed": True, "registrar": "Acme"}.items()
    assert (kept["domain"], kept["age_days"], kept["confirmed"]) == ("b.xa", 4, False)
    host = table_of(zonesweep, "nameservers", path)[0]
    assert (host["nsid"], host["cookies"], host["night"]) == ("fra1", True, "2026-12-22")
    assert host["operator"] == first["main_operator"] != "awsdns-01.org"
    assert table_of(zonesweep, "scans", path)[0].items() >= {
        "domains": 2, "unknown": 1, "judged": 1, "down": 1, "bogus": 1, "cds_update": 1,
        "cds_delete": 0, "version": "0.2.0", "settings": "00000000000000aa"}.items()


@pytest.mark.parametrize("options, count", [
    ("--registrar acme", 5), ("--operator big.test --harm degraded", 6), ("--age 5", 1),
    ("--kind server_silent", 3), ("--registrar nobody", 0)])
def test_a_selection_holds_for_every_table(zonesweep, tmp_path, options, count):
    done = run(zonesweep, "export", "--to=csv", "-d", tmp_path, *options.split(),
               two_nights(tmp_path)[1])
    rows = {table: rows_of((tmp_path / f"{table}.csv").read_text()) for table in ALL_TABLES}
    names = {row["domain"] for row in rows["domains"]}
    assert len(names) == sum(int(row["domains"]) for row in rows["scans"]) == count
    assert {row["domain"] for row in rows["nameservers"] + rows["problems"]} == names
    assert ("no record meets the selection" in done.stderr) == (count == 0)


def test_shards_share_a_night_across_midnight(zonesweep, tmp_path):
    starts = [("1/2", "21T23:50"), ("2/2", "22T00:10"), ("2/2", "22T12:00"), ("1/2", "23T00:10")]
    path = write(tmp_path / "r", [
        diagnosed(f"{i}.xa", shard=shard, scan_id=str(i), as_of=f"2026-12-{start}:00Z")
        for i, (shard, start) in enumerate(starts)])
    assert [row["night"][-2:] for row in table_of(zonesweep, "scans", path)] == [
        "21", "21", "22", "22"]
    assert {row["night"] for row in table_of(zonesweep, "nameservers", "--night=2026-12-20", path)
            } == {"2026-12-20"}

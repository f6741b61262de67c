"""PostgreSQL, DuckDB and ClickHouse load our output, run the documented SQL, and count as we do."""

import collections
import json
import subprocess

import pytest

from records import (FORMAT_1, HOSTILE, MX_ALIAS, TABLES, hostile_records, read, record, run,
                     two_nights, write)
from warehouses import (ALL_TABLES, Database, definitions, documented, embedded, export_tables,
                        release_1)

JQ_TAGS = '.messages | map([.testcase, .tag]) | unique[]'


@pytest.fixture
def db(zonesweep, postgresql):
    return Database(zonesweep, postgresql)


def sizes(db):
    return [db.rows(f"SELECT count(*) FROM zonesweep_{table}")[0][0] for table in TABLES]


def clickhouse(zonesweep, path, statements, before=None):
    """Loads the result file as the docs say, and then runs the statements."""
    export_tables(zonesweep, path)
    return embedded("clickhouse", path.parent, {
        **(before or {}), "definitions": definitions(zonesweep, "clickhouse"),
        **documented("clickhouse"), **statements})


def tally(rows):
    return {tuple(row[:-1]): int(row[-1]) for row in rows}


def jq_tally(program, path):
    lines = run("jq", "-c", program, path).stdout
    return collections.Counter(map(tuple, read(lines)))


@pytest.mark.sanitize
def test_loading_twice_adds_nothing(db):
    records = read(FORMAT_1.read_text())
    expected = [len(records), *(sum(len(each[name]) for each in records) for name in TABLES[1:])]
    db.load(FORMAT_1, FORMAT_1)
    assert sizes(db) == expected
    db.load(FORMAT_1)
    assert sizes(db) == expected


def test_a_resumed_scan_replaces_what_was_unknown(db, tmp_path):
    stopped = write(tmp_path / "stopped", [record("a.xa", MX_ALIAS, outcome="unknown")])
    db.load(stopped)
    db.load(write(tmp_path / "resumed", [record("a.xa"), record("b.xa")]))
    db.load(stopped)
    assert db.rows("SELECT DISTINCT outcome FROM zonesweep_domains") == [("pass",)]
    assert sizes(db) == [2, 4, 0]
    assert db.rows("SELECT domains, pass, unknown FROM zonesweep_scans") == [(2, 2, 0)]


def test_a_damaged_file_loads_nothing(db, tmp_path):
    db.load(write(tmp_path / "first", [record("a.xa")]))
    path = write(tmp_path / "large", [record(f"{i}.xa") for i in range(9000)])
    whole = path.read_bytes()
    path.write_bytes(whole[:-30])
    db.load(path, status=3)
    assert sizes(db) == [1, 2, 0]
    path.write_bytes(whole)
    db.load(path)
    assert sizes(db) == [9001, 18002, 0]


@pytest.mark.sanitize
def test_hostile_text_arrives_as_it_is(db, tmp_path):
    assert db.load(write(tmp_path / "r", hostile_records())) == ""
    assert db.rows("SELECT software FROM zonesweep_nameservers ORDER BY asn") == [
        (text,) for text in HOSTILE]
    assert set(db.rows("SELECT args->>'text' FROM zonesweep_messages WHERE position = 2")) == {
        (text,) for text in HOSTILE}


def test_clickhouse_is_migrated_and_keeps_every_value_once(zonesweep, tmp_path):
    path = write(tmp_path / "r", read(FORMAT_1.read_text()) + hostile_records()
                 + read(two_nights(tmp_path)[1].read_text()))
    answers = clickhouse(zonesweep, path, {
        "definitions again": definitions(zonesweep, "clickhouse"),
        "again": documented("clickhouse")["load"],
        "times": "SET date_time_output_format = 'iso'",
        **{table: f"SELECT * FROM zonesweep_{table} FINAL" for table in ALL_TABLES}
    }, before={"tables": release_1("clickhouse"),
               "row": "INSERT INTO zonesweep_domains (scan_id, domain, outcome) "
                      "VALUES ('old', 'old.xa', 'pass')"})
    old, = (row for row in answers["domains"] if row[0] == "old")
    assert [value for value in old if value is not None] == ["old", "old.xa", "pass"]
    answers["domains"].remove(old)
    for table in ALL_TABLES:
        rows = read((tmp_path / f"tables/{table}.ndjson").read_text())
        assert rows and (collections.Counter(map(tuple, answers[table]))
                         == collections.Counter(tuple(row.values()) for row in rows))


def test_a_scan_can_be_piped_in(zonesweep, tld, db):
    with subprocess.Popen([zonesweep, "scan", tld.zone, *tld.options],
                          stdout=subprocess.PIPE) as scan:
        with subprocess.Popen([zonesweep, "export", "--to", "postgresql", "-"], stdin=scan.stdout,
                              stdout=subprocess.PIPE) as export:
            run("psql", "-X", db.connection, stdin=export.stdout)
    assert (scan.returncode, export.returncode) == (0, 0)
    assert sorted(db.rows("SELECT domain FROM zonesweep_domains")) == [
        (name,) for name in sorted(tld.domains)]


def check_agreement(zonesweep, db, packed):
    """`packed` is a result file with the name that the documented queries use."""
    run("zstd", "-d", packed)
    plain = packed.with_suffix("")
    stats = json.loads(run(zonesweep, "stats", "--json", "--top=0", packed).stdout)
    db.load(packed)
    duck = embedded("duckdb", packed.parent, {
        **documented("duckdb"),
        "lost in Parquet": "FROM scan EXCEPT FROM 'tonight.parquet'"})

    assert ({(name,): count for name, count in stats["outcomes"].items() if count}
            == jq_tally("[.outcome]", plain) == tally(duck["outcomes"])
            == tally(db.rows("SELECT outcome, count(*) FROM zonesweep_domains GROUP BY 1")))
    assert len(stats["tags"]) > 10
    assert ({(row["testcase"], row["tag"]): row["domains"] for row in stats["tags"]}
            == jq_tally(JQ_TAGS, plain) == tally(duck["tags"])
            == tally(clickhouse(zonesweep, packed, {})["tags"])
            == tally(db.rows(documented("psql")["tags"])))
    assert ({(row["asn"], *row["signed"].values()) for row in stats["by_as"]}
            == {tuple(map(int, row)) for row in duck["signed share by AS"]})
    signed, tested = collections.Counter(), collections.Counter()
    for _, name, *counts in db.rows(documented("psql")["signed share by day and operator"]):
        signed[name] += counts[0]
        tested[name] += counts[1]
    assert {row["operator"]: row["signed"] for row in stats["by_operator"]} == {
        name: {"domains": signed[name], "of": tested[name]} for name in tested}
    assert duck["lost in Parquet"] == []
    assert len(stats["by_registrar"]) == 3
    for group in ("registrar", "operator"):
        assert {row[group]: row["domains"] for row in stats[f"by_{group}"]} == dict(db.rows(
            f"SELECT name, judged FROM zonesweep_scorecard WHERE grouped_by = '{group}'"))
    assert {row["operator"]: row["signed"] for row in stats["by_operator"] if row["signed"]["of"]
            } == {name: {"domains": domains, "of": tested} for name, domains, tested in db.rows(
                "SELECT name, domains, tested FROM zonesweep_adoption "
                "WHERE grouped_by = 'operator' AND fact = 'signed'")}
    assert jq_tally(".problems[] | [.kind, .harm]", plain) == tally(
        db.rows("SELECT kind, harm, count(*) FROM zonesweep_open_problems GROUP BY 1, 2"))


def test_stats_jq_and_the_databases_agree(zonesweep, tld, db, tmp_path):
    packed = tmp_path / "tonight.ndjson.zst"
    registrars = tmp_path / "registrars.csv"
    registrars.write_text("domain,registrar\n" + "".join(
        f"{name},R{i % 3}\n" for i, name in enumerate(tld.domains) if i))
    run(zonesweep, "scan", tld.zone, *tld.options, "--registrars", registrars, "--survey",
        "-o", packed)
    check_agreement(zonesweep, db, packed)

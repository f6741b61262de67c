"""The table of scans, the views over nights, and the migration of release 1's warehouse."""

import re

import pytest

from records import FORMAT_1, TABLES, diagnosed, problem, read, run, two_nights, write
from warehouses import (ALL_TABLES, Database, definitions, documented, embedded, export_tables,
                        release_1)


@pytest.fixture
def db(zonesweep, postgresql):
    return Database(zonesweep, postgresql)


@pytest.mark.parametrize("by", ["load", "definitions"])
def test_a_warehouse_of_release_1_is_migrated(zonesweep, db, tmp_path, by):
    def old_rows(table, columns):
        return db.rows(f"SELECT {columns} FROM zonesweep_{table} "
                       "WHERE scan_id NOT LIKE 'december%' ORDER BY 1, 2, 3")

    db.run(release_1("postgresql") + "CREATE VIEW mine AS SELECT * FROM zonesweep_domains")
    before = {table: old_rows(table, "*") for table in TABLES}
    tonight = two_nights(tmp_path)[1]
    if by == "load":
        db.load(tonight)
    else:
        db.run(definitions(zonesweep, "postgresql") * 2)
    for table, rows in before.items():
        assert rows and [row[:len(rows[0])] for row in old_rows(table, "*")] == rows
        assert set(db.rows(f"SELECT night FROM zonesweep_{table} WHERE domain = 'unsigned.example'")
                   ) == {("2026-12-21",)}
    assert set(old_rows("domains", "diagnosed, harm, version")) == {(False, None, None)}

    db.load(tonight)
    migrated = db.objects("SELECT * FROM zonesweep_scans ORDER BY scan_id")
    shape = ("SELECT table_name, column_name, data_type, is_nullable "
             "FROM information_schema.columns WHERE table_name LIKE 'zonesweep%' "
             "ORDER BY 1, ordinal_position")
    columns = db.rows(shape)
    db.run("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    db.load(FORMAT_1, tonight)
    assert db.objects("SELECT * FROM zonesweep_scans ORDER BY scan_id") == migrated
    assert db.rows(shape) == columns


def test_a_failed_load_migrates_nothing(db, tmp_path):
    db.run(release_1("postgresql"))
    (tmp_path / "cut").write_text('{"schema": 1, ')
    db.load(tmp_path / "cut", status=3)
    assert db.rows("SELECT to_regclass('zonesweep_scans')") == [(None,)]


def test_release_1_still_loads_and_its_rows_get_their_night(db, tmp_path):
    old, new, _ = two_nights(tmp_path)
    db.load(old)
    db.run(release_1("postgresql"))
    db.load(new)
    assert db.rows("SELECT night, sum(domains), sum(judged) FROM zonesweep_scans "
                   "GROUP BY 1 ORDER BY 1") == [
        ("2026-12-21", 17 + 7, 17), ("2026-12-22", 17, 17), (None, 1, 0)]


def test_a_scan_loaded_in_parts_has_the_totals_of_the_whole(zonesweep, db, tmp_path):
    tonight = two_nights(tmp_path)[1]
    db.load("--registrar", "Acme", tonight)
    db.load("--night", "2026-01-01", tonight)
    assert db.rows("SELECT DISTINCT night FROM zonesweep_problems") == [("2026-12-22",)]
    whole = run(zonesweep, "export", "--to=ndjson", "--table=scans", tonight).stdout
    assert db.objects("SELECT * FROM zonesweep_scans") == read(re.sub('Z"', '+00:00"', whole))


def surveyed(domain, dmarc, **fields):
    return diagnosed(domain, registrar="Mail", survey={"dmarc": dmarc}, **fields)


EXPECTED = {
    "SELECT count(*), count(DISTINCT domain), min(night) FROM zonesweep_latest":
        [(21, 21, "2026-12-22")],
    "SELECT domain, kind, age_days, confirmed FROM zonesweep_open_problems WHERE age_days > 0 "
    "ORDER BY 1":
        [("cut.xa", "server_lame", 2, False), ("still.xa", "ds_matches_no_key", 5, True)],
    "SELECT domain FROM zonesweep_open_problems WHERE domain LIKE 'out%' ORDER BY 1":
        [("out1.xa",), ("out2.xa",)],
    "SELECT night, name, domains, judged, down, degraded, at_risk, failing_share * 100 "
    "FROM zonesweep_scorecard WHERE name IN ('Acme', 'big.test') ORDER BY 1, 2":
        [("2026-12-21", "Acme", 5, 5, 2, 0, 0, 40), ("2026-12-21", "big.test", 12, 12, 0, 0, 0, 0),
         ("2026-12-22", "Acme", 5, 5, 3, 0, 0, 60),
         ("2026-12-22", "big.test", 12, 12, 0, 6, 1, 50)],
    "SELECT night, grouped_by, name, domains, tested, share * 100 FROM zonesweep_adoption "
    "WHERE fact = 'dmarc_reject' ORDER BY 2":
        [("2026-12-22", *group, 1, 2, 50)
         for group in [("all", None), ("operator", "host.test"), ("registrar", "Mail")]],
}


def test_the_views(zonesweep, db, tmp_path):
    old, new, _ = two_nights(tmp_path)
    later = {"scan_id": "rescan", "as_of": "2026-12-22T09:00:00Z"}
    path = write(tmp_path / "all", [
        *read(old.read_text() + new.read_text()),
        surveyed("a.xa", "reject"), surveyed("b.xa", "absent"), surveyed("c.xa", None),
        diagnosed("cut.xa", problem("server_lame", "degraded", age=2), outcome="unknown",
                  survey={"dmarc": "reject"}),
        diagnosed("out0.xa", registrar="Acme", **later),
        diagnosed("out1.xa", outcome="unknown", **later)])
    export_tables(zonesweep, path)
    db.load(path)
    examples = documented("views")
    made, load = definitions(zonesweep, "duckdb"), documented("duckdb tables")["load"]
    duck = embedded("duckdb", tmp_path, {
        "definitions": made, "load": load, "again": made + load, **examples,
        **{query: query for query in EXPECTED},
        **{table: f"SELECT count(*) FROM zonesweep_{table}" for table in ALL_TABLES}})

    def numbered(rows):
        """DuckDB gives its large integers as text."""
        return [tuple(int(value) if isinstance(value, str) and value.isdigit() else value
                      for value in row) for row in rows]

    for query, rows in EXPECTED.items():
        assert db.rows(query) == numbered(duck[query]) == rows
    for name, query in examples.items():
        assert db.rows(query) == numbered(duck[name]), name
    for table in ALL_TABLES:
        assert db.rows(f"SELECT count(*) FROM zonesweep_{table}") == numbered(duck[table])

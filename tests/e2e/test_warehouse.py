"""PostgreSQL, DuckDB and ClickHouse load our output, run the documented SQL, and count as we do."""

import collections
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from records import (FORMAT_1, HOSTILE, MX_ALIAS, ROOT, TABLES, hostile_records, read, record, run,
                     write)

JQ_TAGS = '.messages | map([.testcase, .tag]) | unique[]'


def documented(system):
    text = (ROOT / "docs/warehouse.md").read_text()
    return dict(re.findall(rf"```sql\n-- {system}: (.*?)\n(.*?)```", text, re.DOTALL))


def as_ordinary_user():
    """PostgreSQL refuses root. In a user namespace, root may be the only user there is."""
    if os.geteuid():
        return []
    if Path("/proc/self/uid_map").read_text().split()[2] == "1":
        return ["unshare", "--map-user=65534", "--map-group=65534"]
    return ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]


@pytest.fixture(scope="module")
def postgres():
    """The socket's folder of a server that listens on no port."""
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        def tool(name, *arguments):
            subprocess.run([*as_ordinary_user(), Path(initdb).with_name(name), "-D", "data",
                            *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)

        os.chmod(folder, 0o1777)
        tool("initdb", "--no-sync", "--auth=trust", "--username=test", "--encoding=UTF8",
             "--locale=C")
        tool("pg_ctl", "start", "-l", "log", "-o", f"-F -k {folder} -c listen_addresses=")
        yield folder
        tool("pg_ctl", "stop", "-m", "immediate")


@pytest.fixture
def psql(postgres):
    def ask(*arguments, status=0, **options):
        return run("psql", "-XAt", "-h", postgres, "-p", 5432, "-U", "test", "postgres", *arguments,
                   status=status, **options).stdout

    ask("-c", "DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    return ask


@pytest.fixture
def load(zonesweep, psql):
    return lambda *paths, status=0: psql(
        input=run(zonesweep, "export", "--to", "postgresql", *paths, status=status).stdout,
        status=status)


def query(psql, statement):
    rows = json.loads(psql("-c", f"SELECT json_agg(q) FROM ({statement.strip().strip(';')}) q"))
    return [tuple(row.values()) for row in rows]


def sizes(psql):
    return [query(psql, f"SELECT count(*) FROM zonesweep_{table}")[0][0] for table in TABLES]


def embedded(system, folder, statements):
    done = run("node", ROOT / f"tests/e2e/{system}.mjs", cwd=folder,
               input=json.dumps(list(statements.values())))
    return dict(zip(statements, json.loads(done.stdout)))


def clickhouse(zonesweep, path, statements):
    """Loads the result file as the docs say, and then runs the statements."""
    run(zonesweep, "export", "--to", "ndjson", "--directory", path.parent / "tables", path)
    return embedded("clickhouse", path.parent, {
        "definitions": run(zonesweep, "export", "--definitions", "clickhouse").stdout,
        **documented("clickhouse"), **statements})


def tally(rows):
    return {tuple(row[:-1]): int(row[-1]) for row in rows}


def jq_tally(program, path):
    lines = run("jq", "-c", program, path).stdout
    return collections.Counter(map(tuple, read(lines)))


@pytest.mark.sanitize
def test_loading_twice_adds_nothing(load, psql):
    records = read(FORMAT_1.read_text())
    expected = [len(records), *(sum(len(each[name]) for each in records) for name in TABLES[1:])]
    load(FORMAT_1, FORMAT_1)
    assert sizes(psql) == expected
    load(FORMAT_1)
    assert sizes(psql) == expected


def test_a_resumed_scan_replaces_what_was_unknown(load, psql, tmp_path):
    stopped = write(tmp_path / "stopped", [record("a.xa", MX_ALIAS, outcome="unknown")])
    load(stopped)
    load(write(tmp_path / "resumed", [record("a.xa"), record("b.xa")]))
    load(stopped)
    assert query(psql, "SELECT DISTINCT outcome FROM zonesweep_domains") == [("pass",)]
    assert sizes(psql) == [2, 4, 0]


def test_a_damaged_file_loads_nothing(load, psql, tmp_path):
    load(write(tmp_path / "first", [record("a.xa")]))
    path = write(tmp_path / "large", [record(f"{i}.xa") for i in range(9000)])
    whole = path.read_bytes()
    path.write_bytes(whole[:-30])
    load(path, status=3)
    assert sizes(psql) == [1, 2, 0]
    path.write_bytes(whole)
    load(path)
    assert sizes(psql) == [9001, 18002, 0]


@pytest.mark.sanitize
def test_hostile_text_arrives_as_it_is(load, psql, tmp_path):
    assert load(write(tmp_path / "r", hostile_records())) == ""
    assert query(psql, "SELECT software FROM zonesweep_nameservers ORDER BY asn") == [
        (text,) for text in HOSTILE]
    assert set(query(psql, "SELECT args->>'text' FROM zonesweep_messages WHERE position = 2")) == {
        (text,) for text in HOSTILE}


def test_clickhouse_keeps_every_value_once(zonesweep, tmp_path):
    path = write(tmp_path / "r", read(FORMAT_1.read_text()) + hostile_records())
    answers = clickhouse(zonesweep, path, {
        "again": documented("clickhouse")["load"],
        "times": "SET date_time_output_format = 'iso'",
        **{table: f"SELECT * FROM zonesweep_{table} FINAL" for table in TABLES}})
    for table in TABLES:
        rows = read((tmp_path / f"tables/{table}.ndjson").read_text())
        assert rows and (collections.Counter(map(tuple, answers[table]))
                         == collections.Counter(tuple(row.values()) for row in rows))


def test_a_scan_can_be_piped_in(zonesweep, tld, psql):
    with subprocess.Popen([zonesweep, "scan", tld.zone, *tld.options],
                          stdout=subprocess.PIPE) as scan:
        with subprocess.Popen([zonesweep, "export", "--to", "postgresql", "-"], stdin=scan.stdout,
                              stdout=subprocess.PIPE) as export:
            psql(stdin=export.stdout)
    assert (scan.returncode, export.returncode) == (0, 0)
    assert sorted(query(psql, "SELECT domain FROM zonesweep_domains")) == [
        (name,) for name in sorted(tld.domains)]


def check_agreement(zonesweep, load, psql, packed):
    """`packed` is a result file with the name that the documented queries use."""
    run("zstd", "-d", packed)
    plain = packed.with_suffix("")
    stats = json.loads(run(zonesweep, "stats", "--json", "--top=0", packed).stdout)
    load(packed)
    duck = embedded("duckdb", packed.parent, {
        **documented("duckdb"),
        "lost in Parquet": "FROM scan EXCEPT FROM 'tonight.parquet'"})

    assert ({(name,): count for name, count in stats["outcomes"].items() if count}
            == jq_tally("[.outcome]", plain) == tally(duck["outcomes"])
            == tally(query(psql, "SELECT outcome, count(*) FROM zonesweep_domains GROUP BY 1")))
    assert len(stats["tags"]) > 10
    assert ({(row["testcase"], row["tag"]): row["domains"] for row in stats["tags"]}
            == jq_tally(JQ_TAGS, plain) == tally(duck["tags"])
            == tally(clickhouse(zonesweep, packed, {})["tags"])
            == tally(query(psql, documented("psql")["tags"])))
    assert ({(row["asn"], *row["signed"].values()) for row in stats["by_as"]}
            == {tuple(map(int, row)) for row in duck["signed share by AS"]})
    signed, tested = collections.Counter(), collections.Counter()
    for _, name, *counts in query(psql, documented("psql")["signed share by day and operator"]):
        signed[name] += counts[0]
        tested[name] += counts[1]
    assert {row["operator"]: row["signed"] for row in stats["by_operator"]} == {
        name: {"domains": signed[name], "of": tested[name]} for name in tested}
    assert duck["lost in Parquet"] == []


def test_stats_jq_and_the_databases_agree(zonesweep, tld, load, psql, tmp_path):
    packed = tmp_path / "tonight.ndjson.zst"
    run(zonesweep, "scan", tld.zone, *tld.options, "-o", packed)
    check_agreement(zonesweep, load, psql, packed)

"""Runs SQL in the systems that `export` serves."""

import json
import re
from pathlib import Path

from records import ROOT, run

ALL_TABLES = ("domains", "nameservers", "messages", "problems", "scans")


def release_1(system: str) -> str:
    """What release 0.1.0 gave to that system; for PostgreSQL, with the rows of FORMAT_1."""
    return (ROOT / f"tests/formats/warehouse-1.{system}.sql").read_text()


def documented(system: str) -> dict[str, str]:
    text = (ROOT / "docs/warehouse.md").read_text()
    return dict(re.findall(rf"```sql\n-- {system}: (.*?)\n(.*?)```", text, re.DOTALL))


def embedded(system: str, folder: Path, statements: dict[str, str]) -> dict[str, list]:
    done = run("node", ROOT / f"tests/e2e/{system}.mjs", cwd=folder,
               input=json.dumps(list(statements.values())))
    return dict(zip(statements, json.loads(done.stdout)))


def export_tables(zonesweep: Path, path: Path) -> None:
    run(zonesweep, "export", "--to", "ndjson", "--directory", path.parent / "tables", path)


def definitions(zonesweep: Path, system: str) -> str:
    return run(zonesweep, "export", "--definitions", system).stdout


class Database:
    """A new, empty database in the PostgreSQL of the fixture."""

    def __init__(self, zonesweep: Path, server: str) -> None:
        self.zonesweep, self.connection = zonesweep, server
        self.run("DROP DATABASE IF EXISTS dns; DROP ROLE IF EXISTS loader;"
                 "CREATE DATABASE dns; CREATE ROLE loader LOGIN;")
        self.connection = f"{server} dbname=dns"

    def run(self, statements: str, user: str = "test", status: int = 0) -> str:
        return run("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", f"{self.connection} user={user}",
                   input=statements, status=status).stdout

    def load(self, *arguments: object, user: str = "test", status: int = 0) -> str:
        stream = run(self.zonesweep, "export", "--to", "postgresql", *arguments, status=status)
        return self.run(stream.stdout, user, status)

    def as_json(self, query: str) -> str:
        return self.run("SET timezone = 'UTC'; SELECT coalesce(json_agg(q), '[]') "
                        f"FROM ({query.strip().strip(';')}) q")

    def objects(self, query: str) -> list[dict]:
        return json.loads(self.as_json(query))

    def rows(self, query: str) -> list[tuple]:
        return json.loads(self.as_json(query),
                          object_pairs_hook=lambda pairs: tuple(value for _, value in pairs))

"""A PostgreSQL role that lacks a right learns which before the first row."""

import re
import subprocess

import pytest

from records import MX_ALIAS, record, run, write


@pytest.mark.parametrize("set_up, tables_exist, lacking", [
    ("SELECT 1", False, "CREATE ON SCHEMA public"),
    ("REVOKE ALL ON SCHEMA public FROM PUBLIC", False, "USAGE, CREATE ON SCHEMA public"),
    ("REVOKE TEMPORARY ON DATABASE dns FROM PUBLIC", False, "TEMPORARY ON DATABASE dns"),
    ("GRANT SELECT ON ALL TABLES IN SCHEMA public TO loader", True, "DELETE ON zonesweep_messages"),
])
def test_an_ordinary_role(zonesweep, postgresql, tmp_path, set_up, tables_exist, lacking):
    def psql(connection, statements):
        return run("psql", "-XAtq", "-v", "ON_ERROR_STOP=1", connection, input=statements).stdout

    owner, loader = f"{postgresql} dbname=dns", f"{postgresql} dbname=dns user=loader"
    psql(postgresql, "DROP DATABASE IF EXISTS dns; DROP ROLE IF EXISTS loader;"
                     "CREATE DATABASE dns; CREATE ROLE loader LOGIN;")
    if tables_exist:
        psql(owner, run(zonesweep, "export", "--definitions", "postgresql").stdout)
    psql(owner, set_up)

    # No record has come yet, and the input is still open.
    with subprocess.Popen([zonesweep, "export", "--to", "postgresql", "-"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as export:
        complaint = run("psql", "-X", loader, stdin=export.stdout, status=3).stderr
    grants = "\n".join(re.findall(r"^GRANT .*;$", complaint, re.MULTILINE))
    assert f"{lacking} TO loader;" in grants
    assert ("CREATE" in grants) != tables_exist

    psql(owner, grants)
    night = write(tmp_path / "night", [record("a.test", MX_ALIAS), record("b.test")])
    psql(loader, run(zonesweep, "export", "--to", "postgresql", night).stdout)
    assert psql(owner, "SELECT count(*) FROM zonesweep_domains") == "2\n"

"""A PostgreSQL role that lacks a right learns which before the first row."""

import re
import subprocess

import pytest

from records import MX_ALIAS, record, run, write
from warehouses import Database, definitions, release_1

AS_RELEASE_1_ASKED = "GRANT SELECT, INSERT, DELETE ON ALL TABLES IN SCHEMA public TO loader"


@pytest.mark.parametrize("tables, set_up, lacking", [
    ("none", "SELECT 1", "CREATE ON SCHEMA public"),
    ("none", "REVOKE ALL ON SCHEMA public FROM PUBLIC", "USAGE, CREATE ON SCHEMA public"),
    ("none", "REVOKE TEMPORARY ON DATABASE dns FROM PUBLIC", "TEMPORARY ON DATABASE dns"),
    ("present", "GRANT SELECT ON ALL TABLES IN SCHEMA public TO loader",
     "DELETE ON zonesweep_messages"),
    ("old", AS_RELEASE_1_ASKED, "ALTER TABLE zonesweep_messages OWNER"),
    ("migrated", AS_RELEASE_1_ASKED, "DELETE ON zonesweep_problems"),
])
def test_an_ordinary_role(zonesweep, postgresql, tmp_path, tables, set_up, lacking):
    db = Database(zonesweep, postgresql)
    made = definitions(zonesweep, "postgresql")
    old = release_1("postgresql")
    db.run({"none": set_up, "present": made + set_up, "old": old + set_up,
            "migrated": f"{old}{set_up};{made}"}[tables])

    # No record has come yet, and the input is still open.
    with subprocess.Popen([zonesweep, "export", "--to", "postgresql", "-"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as export:
        complaint = run("psql", "-X", f"{db.connection} user=loader", stdin=export.stdout,
                        status=3).stderr
    advice = "\n".join(re.findall(r"^(?:GRANT|ALTER) .*;$", complaint, re.MULTILINE))
    assert f"{lacking} TO loader;" in advice
    assert ("CREATE" in advice) == (tables in ("none", "old"))
    assert ("OWNER" in advice) == ("--definitions postgresql" in complaint) == (tables == "old")

    db.run(advice)
    db.load(write(tmp_path / "night", [record("a.test", MX_ALIAS), record("b.test")]),
            user="loader")
    assert db.rows("SELECT domains FROM zonesweep_scans WHERE scan_id = 'night-1'") == [(2,)]

"""scan --registrars takes a registry's export as it comes, and counts the domains it lacks."""
import gzip
import json
import subprocess
from pathlib import Path
from typing import Any

import pytest

NAMES = "healthy.example\nunsigned.example\nräv.example\nno..name\n"
WANTED = {"healthy.example": "Hôte, \"SAS\"", "unsigned.example": None,
          "xn--rv-via.example": "Names #1", "no..name": None}
TABLE = 'domain,registrar\nHealthy.example.,"Hôte, ""SAS"""\nräv.example,Names #1\nx.example,X\n'
LABELS = TABLE.replace(".example.", "").replace(".example", "")


def scan(zonesweep: str, tld: Any, *options: object, names: str = NAMES,
         status: int = 0) -> "subprocess.CompletedProcess[str]":
    done = subprocess.run([zonesweep, "scan", "-", *tld.options, "--test", "basic01",
                           *map(str, options)], input=names, capture_output=True,
                          encoding="utf-8", timeout=120)
    assert done.returncode == status, done.stderr
    return done


def field(text: str, name: str) -> dict[str, Any]:
    return {record["domain"]: record[name] for record in map(json.loads, text.splitlines())}


@pytest.mark.sanitize
@pytest.mark.parametrize("table", [
    TABLE.encode(), TABLE.encode("cp1252"), gzip.compress(LABELS.encode("utf-16")),
    'Export\rSponsoring Registrar;TLD;SLD;id\r"Hôte, ""SAS""";example;healthy;1\r'
    ';example;unsigned;2\rNames #1;.example;xn--rv-via;3\r'.encode(),
], ids=["plain", "legacy", "labels", "columns"])
def test_fills_the_registrar(zonesweep: str, tld: Any, tmp_path: Path, table: bytes) -> None:
    (tmp_path / "table").write_bytes(table)
    done = scan(zonesweep, tld, "--registrars", tmp_path / "table", "--summary", tmp_path / "sum")
    assert field(done.stdout, "registrar") == WANTED
    assert "2 of 4 domains had no registrar" in done.stderr
    assert json.loads((tmp_path / "sum").read_text())["without_registrar"] == 2


def test_a_complete_table_needs_no_remark(zonesweep: str, tld: Any, tmp_path: Path) -> None:
    done = subprocess.run([zonesweep, "scan", tld.zone, *tld.options, "--sample=3", "--test=basic",
                           "--registrars", tld.registrars], capture_output=True, text=True)
    assert done.returncode == 0 and "no registrar" not in done.stderr


def test_a_bare_label_belongs_to_one_zone(zonesweep: str, tld: Any, tmp_path: Path) -> None:
    (tmp_path / "table").write_text("domain,registrar\nhealthy,Old\nhealthy,Oak\nb..d,X\n")
    options, names = ("--registrars", tmp_path / "table"), "healthy.example\nhealthy.test\n"
    done = scan(zonesweep, tld, *options, names=names)
    assert set(field(done.stdout, "registrar").values()) == {None} and "--origin" in done.stderr
    assert "'healthy' has another registrar" in done.stderr and ":4: 'b..d'" in done.stderr
    done = scan(zonesweep, tld, *options, "--origin", "example", names=names)
    assert field(done.stdout, "registrar") == {"healthy.example": "Oak", "healthy.test": None}


def test_the_table_is_no_setting(zonesweep: str, tld: Any, tmp_path: Path) -> None:
    table, output = tmp_path / "table", tmp_path / "out"
    table.write_text(TABLE, encoding="utf-8")
    plain = scan(zonesweep, tld).stdout
    assert set(field(plain, "registrar").values()) == {None}
    for _ in range(2):  # the second run has only resumed records to count
        done = scan(zonesweep, tld, "--registrars", table, "--resume", "-o", output)
        assert "2 of 4 domains had no registrar" in done.stderr
    assert field(output.read_text(encoding="utf-8"), "settings") == field(plain, "settings")


def test_refusals_change_no_file(zonesweep: str, tld: Any, tmp_path: Path) -> None:
    table, output = tmp_path / "table", tmp_path / "out"
    for text, said in (("", "no row"), ("domain,owner\na.example,A\n", "'registrar'")):
        table.write_text(text)
        assert said in scan(zonesweep, tld, "--registrars", table, "-o", output, status=3).stderr
        assert not output.exists()
    table.write_text(TABLE, encoding="utf-8")
    for option in ("-o", "--summary"):
        done = scan(zonesweep, tld, "--registrars", table, "--force", option, table, status=3)
        assert "--registrars" in done.stderr and table.read_text(encoding="utf-8") == TABLE

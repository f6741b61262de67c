"""Inputs from others: what they may unpack to, include and print; and files that people type."""
import json
import resource
import subprocess
from pathlib import Path
from typing import Any

import pytest

ZONE = "$ORIGIN xa.\n@ SOA a. b. 1 2 3 4 5\na NS ns.xb.\n"


def run(zonesweep: str, *arguments: object, status: int = 0,
        **options: Any) -> "subprocess.CompletedProcess[str]":
    done = subprocess.run([zonesweep, *map(str, arguments)], capture_output=True, text=True,
                          timeout=120, **options)
    assert done.returncode == status, done.stderr
    return done


def test_a_file_that_unpacks_without_end_is_refused(zonesweep: str, tmp_path: Path) -> None:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
        if not sanitized:  # which reserves terabytes of address space
            resource.setrlimit(resource.RLIMIT_AS, (200 << 20, 200 << 20))

    sanitized = b"__asan_init" in Path(zonesweep).read_bytes()
    frame = subprocess.run(["zstd", "-c"], input=(b";" + b"x" * 65534 + b"\n") * 256,
                           capture_output=True, check=True).stdout
    start = subprocess.run(["zstd", "-c"], input=ZONE.encode(), capture_output=True, check=True)
    bomb = tmp_path / "bomb"
    bomb.write_bytes(start.stdout + frame * 4096)  # 64 GiB
    done = run(zonesweep, "list", bomb, status=3, preexec_fn=cap)
    assert "unpacks to too much: the limit is 256 MiB" in done.stderr


def test_the_first_warnings_are_shown_and_the_rest_counted(zonesweep: str, tmp_path: Path) -> None:
    path = tmp_path / "zone"
    path.write_text(ZONE + "b NS\n" * 100_000 + "c NS ns.x")
    done = run(zonesweep, "list", path)
    said = done.stderr.splitlines()
    assert done.stdout == "a.xa\nc.xa\n" and len(said) == 12
    assert ":4: " in said[0] and "may be cut short" in said[10]
    assert said[11].endswith("99990 more warnings are not shown; bad lines in all: 100000")


@pytest.mark.parametrize("name", ["../private", "link", "{top}/private"])
@pytest.mark.parametrize("line", ["secret words", "$ORIGIN secret..x", "$INCLUDE secret",
                                  "secret.xb. NS n.", "$GENERATE secret a NS b", "x NS secret..x"])
def test_nothing_is_quoted_from_outside_the_folder(zonesweep: str, tmp_path: Path, name: str,
                                                   line: str) -> None:
    folder = tmp_path / "zones"
    folder.mkdir()
    (tmp_path / "private").write_text(line + "\n")
    (folder / "link").symlink_to("../private")
    (folder / "near").write_text("public words\n")
    (folder / "zone").write_text(f"{ZONE}$INCLUDE near\n$INCLUDE {name.format(top=tmp_path)}\n")
    status = 3 if line.startswith(("$ORIGIN", "$INCLUDE")) else 0
    said = run(zonesweep, "list", folder / "zone", status=status).stderr
    assert "near:1: " in said and "'words'" in said
    assert "(not shown)" in said and "secret" not in said and said.count("words") == 1


def test_no_include(zonesweep: str, tmp_path: Path) -> None:
    (tmp_path / "more").write_text("b NS ns.xb.\n")
    (tmp_path / "zone").write_text(ZONE + "$INCLUDE more\n")
    assert run(zonesweep, "list", tmp_path / "zone").stdout == "a.xa\nb.xa\n"
    done = run(zonesweep, "list", "--no-include", tmp_path / "zone", status=3)
    assert ":4: $INCLUDE is not allowed" in done.stderr and "b.xa" not in done.stdout


@pytest.mark.parametrize("text", ["", "# nobody yet\n"])
def test_an_empty_opt_out_file_draws_a_warning(zonesweep: str, tmp_path: Path, text: str) -> None:
    (tmp_path / "out").write_text(text)
    done = run(zonesweep, "list", "--exclude", tmp_path / "out", "-", input="a.xa\n")
    assert done.stdout == "a.xa\n" and "out is empty" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_profile_may_name_a_retired_test_case(zonesweep: str, tmp_path: Path,
                                                encoding: str) -> None:
    text = '// ours\r{"test_cases": ["basic04", "zone09"],\r}'
    (tmp_path / "profile").write_text(text, encoding=encoding)
    done = run(zonesweep, "check", "--profile", tmp_path / "profile", "--dump-profile")
    assert "'basic04' is left out" in done.stderr
    assert "zone09" in json.loads(done.stdout)["test_cases"]

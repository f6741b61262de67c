"""The lint of the folders' order."""

import subprocess
from pathlib import Path

import pytest

LAYERS = Path(__file__).parents[2] / "scripts/layers"


@pytest.mark.parametrize("folder, included, complaint", [
    ("resolve", "recording", ""),
    ("resolve", "checks", "src/resolve/a.c:1: resolve may not include checks\n"),
    ("diff", "stats", "src/diff/a.c:1: diff may not include stats\n"),
    ("attic", "base", "src/attic/a.c: attic is in no row of the table\n"),
])
def test_a_folder_includes_only_rows_above_its_own(tmp_path, folder, included, complaint):
    (tmp_path / "src" / folder).mkdir(parents=True)
    (tmp_path / "src" / folder / "a.c").write_text(f'#include "{included}/b.h"\n')
    done = subprocess.run([LAYERS, tmp_path], capture_output=True, text=True)
    assert (done.stdout, done.returncode) == (complaint, 1 if complaint else 0)

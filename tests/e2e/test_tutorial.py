"""Runs the commands of docs/tutorial.md in one shell, and holds them to what the page says."""

import os
import re
import subprocess

import records
from notices import ENGLISH, read_mail, table

MARK = "=== next block"


def test_the_tutorial(zonesweep, tmp_path):
    for name in ("scripts", "docs"):
        (tmp_path / name).symlink_to(records.ROOT / name)
    (tmp_path / "build/release").mkdir(parents=True)
    (tmp_path / "build/release/scanner").symlink_to(os.path.dirname(zonesweep))
    # Each block of commands, with the block of output that follows it, if one does.
    blocks = re.findall(r"```sh\n(.*?)```\n(?:\n```text\n(.*?)\n```)?",
                        (records.ROOT / "docs/tutorial.md").read_text(), re.S)
    script = f"echo '{MARK}'\n".join(commands for commands, _ in blocks)
    done = subprocess.run(["bash", "-e", "-c", script], cwd=tmp_path, encoding="utf-8", timeout=600,
                          env={**ENGLISH, "ZONESWEEP": zonesweep}, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout
    outputs = done.stdout.split(MARK)
    for (_, shown), output in zip(blocks, outputs, strict=True):
        assert shown in output

    def printed(words):
        return next(out for (commands, _), out in zip(blocks, outputs) if words in commands)

    assert printed("quickstart").splitlines()[-1].split()[:3] == [
        "Morning", "view:", "build/quickstart/morning.html"]
    for folder in ("quickstart", "tutorial"):
        page = (tmp_path / "build" / folder / "morning.html").read_text()
        for words in ("site41.example", "site44.example", "repaired.example", "site45.example"):
            assert words in page
    assert "signatures have expired" in printed("check site41")
    assert printed("check site41").endswith("status 2\n")
    assert printed("--dry-run").count("\nTo: ") == 1
    assert "check site45.example" in printed("--dry-run")
    told = {row["domain"] for path in (tmp_path / "build/tutorial/notices").iterdir()
            for row in table(read_mail(path))}
    assert {"expired.example", "site45.example"} <= told
    assert not {"site41.example", "repaired.example"} & told

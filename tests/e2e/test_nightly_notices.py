"""zonesweep-nightly writes the notices and runs the hook."""

import os
import shlex
import subprocess

import records
from notices import read_mail, table


def test_notices_and_hook_run_once_for_each_night(zonesweep, tld, tmp_path):
    def run(date, status=0, notify="--after 0"):
        configuration.write_text(f"""
            ZONE_COMMAND='echo expired.example; echo healthy.example'
            DIRECTORY={tmp_path}/state
            SCAN_OPTIONS=({shlex.join(tld.options)} --registrars {tld.registrars})
            NOTIFY_OPTIONS=(--contacts {tld.contacts} --from dns@registry.test {notify})
            AFTER_NIGHT='test -e "$NIGHT/report.html" && echo "${{1##*/}}" >>{tmp_path}/hook/log'
        """)
        done = subprocess.run([records.ROOT / "scripts/zonesweep-nightly", "--date", date,
                               configuration], env={**os.environ, "ZONESWEEP": zonesweep},
                              capture_output=True, text=True, timeout=120)
        assert done.returncode == status, done.stderr
        return done.stderr

    def told():
        return [(path.parents[1].name, row["domain"]) for path in tmp_path.glob("**/*.eml")
                for row in table(read_mail(path))]

    configuration = tmp_path / "nightly.conf"
    complaints = run("2026-12-01", 3, "--after 0 --sendmail false")
    assert "notices of 2026-12-01 are not all out" in complaints
    assert "AFTER_NIGHT failed" in complaints
    assert told() == []
    (tmp_path / "hook").mkdir()
    for date in ("2026-12-01", "2026-12-01", "2026-12-02"):
        run(date)
    assert told() == [("2026-12-01", "expired.example")]
    assert (tmp_path / "hook/log").read_text().split() == ["2026-12-01", "2026-12-02"]
    assert (tmp_path / "state/nights/2026-12-02/notified").exists()

"""The nightly script, on the sample TLD."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import time

import pytest

from operations import ROOT, findings, read_records, run, wait_until, whole_records

FIRST_FILES = {"domain-count", "results.ndjson.zst", "summary.json", "stats.txt", "stats.json",
               "report.html", "cds.txt", "cds.ndjson"}
SLOW = ["--rate", "400"]


class Job:
    def __init__(self, zonesweep, folder, world):
        self.environment = {**os.environ, "ZONESWEEP": zonesweep}
        self.configuration = folder / "nightly.conf"
        self.directory = folder / "state"
        self.zone = folder / "the zone"
        self.world = world
        self.settings = {"DIRECTORY": self.directory, "ZONE_FILE": self.zone}
        self.list_domains(5)

    def list_domains(self, count):
        self.zone.write_text("\n".join(self.world.domains[:count]) + "\n")

    def command(self, date, *options, scan_options=()):
        self.configuration.write_text(
            "".join(f"{name}={shlex.quote(str(value))}\n" for name, value in self.settings.items())
            + f"SCAN_OPTIONS=({shlex.join([*self.world.options, *scan_options])})\n")
        return [ROOT / "scripts/zonesweep-nightly", "--date", date, *options, self.configuration]

    def run(self, date, *options, status=0, scan_options=()):
        return run(*self.command(date, *options, scan_options=scan_options), status=status,
                   env=self.environment).stderr

    def start_slowly(self, date):
        """Returns the running script once its scan has written some records."""
        script = subprocess.Popen(self.command(date, scan_options=SLOW), env=self.environment,
                                  start_new_session=True)
        wait_until(lambda: self.unfinished(date) or script.poll() is not None, "a record is there")
        assert script.poll() is None
        return script

    def unfinished(self, date):
        return whole_records(self.directory / "work" / date / "results.ndjson.zst")

    def night(self, date):
        return self.directory / "nights" / date

    def names(self, folder):
        return sorted(os.listdir(self.directory / folder))


@pytest.fixture
def job(zonesweep, tld, tmp_path):
    return Job(zonesweep, tmp_path, tld)


def test_two_nights_of_which_one_is_killed(job, tld, results, next_night, postgresql):
    job.settings["POSTGRESQL"] = postgresql
    shutil.copy(tld.zone, job.zone)
    job.run("2030-01-01")
    first, second = job.night("2030-01-01"), job.night("2030-01-02")
    assert set(os.listdir(first)) == FIRST_FILES | {"loaded"}
    assert f"0 refused, 0 undecided, of {len(tld.domains)}" in (first / "cds.txt").read_text()
    assert findings(first / "results.ndjson.zst") == findings(results)

    with next_night() as later:
        job.world = later
        shutil.copy(later.zone, job.zone)
        script = job.start_slowly("2030-01-02")
        os.killpg(script.pid, signal.SIGKILL)
        script.wait()
        kept = job.unfinished("2030-01-02")
        assert 0 < len(kept) < len(later.domains)
        assert job.names("nights") == ["2030-01-01"]
        assert (job.directory / "latest").resolve() == first

        job.zone.write_text("the registry has since replaced the file\n")
        job.run("2030-01-02")

    records = read_records(second / "results.ndjson.zst")
    assert records[:len(kept)] == kept
    assert sorted(record["domain"] for record in records) == sorted(later.domains)
    assert set(os.listdir(second)) == FIRST_FILES | {"loaded", "diff.txt", "diff.ndjson"}
    assert job.names("work") == []
    assert (job.directory / "latest").resolve() == second
    assert json.loads((second / "stats.json").read_text())["domains"] == len(later.domains)
    assert "<html" in (second / "report.html").read_text()

    changes = {change["domain"]: change for change in read_records(second / "diff.ndjson")}
    assert {domain: change["change"] for domain, change in changes.items()} == {
        "arrives.example": "new", "leaves.example": "gone", "breaks.example": "changed",
        "repaired.example": "changed"}
    assert "MX_RECORD_IS_CNAME" in changes["breaks.example"]["added"]
    assert "DS08_DNSKEY_RRSIG_EXPIRED" in changes["repaired.example"]["removed"]
    assert rows(postgresql) == len(tld.domains) + len(later.domains)


def test_the_trend_outlives_the_records(job):
    job.settings["KEEP_NIGHTS"] = 1
    job.run("2030-01-01")
    (job.directory / "totals.ndjson").unlink()  # as release 0.1.0 left its nights
    job.run("2030-01-02")
    job.run("2030-01-03")
    assert job.names("nights") == ["2030-01-03"]
    page = (job.night("2030-01-03") / "report.html").read_text()
    assert "Over 3 scans" in page and "Since the scan before" in page


def test_steady_nights_are_the_default_of_a_new_folder_alone(job):
    def summary(date):
        job.run(date)
        return json.loads((job.night(date) / "summary.json").read_text())

    summary("2030-01-01")
    assert summary("2030-01-02")["whole_plan"]["no_refresh"] == 0
    (job.directory / "default-refresh-days").unlink()  # as release 0.1.0 left it
    assert summary("2030-01-03")["whole_plan"]["no_refresh"] == 5
    assert read_records(job.night("2030-01-03") / "results.ndjson.zst")[0]["previous_as_of"]
    job.settings["REFRESH_DAYS"] = 365
    assert summary("2030-01-04")["steady"] > 0
    job.settings["REFRESH_DAYS"] = "often"
    assert "REFRESH_DAYS" in job.run("2030-01-05", status=4)


def rows(postgresql):
    return int(run("psql", "-XAtc", "SELECT count(*) FROM zonesweep_domains", postgresql).stdout)


def test_a_stopped_night_is_finished_before_the_next(job):
    job.list_domains(33)
    script = job.start_slowly("2030-01-01")
    assert "another run" in job.run("2030-01-01", status=3)
    script.terminate()
    assert script.wait() == 3
    assert job.names("nights") == []

    job.run("2030-01-02")
    assert job.names("nights") == ["2030-01-01", "2030-01-02"]
    assert len(read_records(job.night("2030-01-01") / "results.ndjson.zst")) == 33
    assert (job.night("2030-01-02") / "diff.ndjson").read_text() == ""


def test_a_scan_closes_its_files_however_often_it_is_told_to_stop(job):
    job.list_domains(33)
    script = job.start_slowly("2030-01-01")
    while script.poll() is None:
        os.killpg(script.pid, signal.SIGTERM)
        time.sleep(0.0002)
    assert script.returncode == 3
    summary = json.loads((job.directory / "work/2030-01-01/summary.json").read_text())
    assert summary["error"] == "stopped by a signal"
    assert summary["domains"] == len(job.unfinished("2030-01-01")) > 0


def test_a_folder_that_cannot_be_made_is_explained(job):
    job.settings["DIRECTORY"] = job.zone / "state"
    assert "sudo install -d -o" in job.run("2030-01-01", status=4)


def test_a_failed_scan_is_not_published_and_is_dropped_in_the_end(job):
    job.run("2030-01-01", status=3, scan_options=["--no-such-option"])
    assert (job.names("nights"), job.names("work")) == ([], ["2030-01-01"])
    assert "dropping" in job.run("2030-01-05")
    assert (job.names("nights"), job.names("work")) == (["2030-01-05"], [])


def test_restart_fetches_the_zone_again(job):
    job.run("2030-01-01", status=3, scan_options=["--no-such-option"])
    job.list_domains(2)
    job.run("2030-01-01", "--restart")
    assert len(read_records(job.night("2030-01-01") / "results.ndjson.zst")) == 2


def test_a_published_night_is_not_scanned_again(job):
    job.run("2030-01-01")
    night = job.night("2030-01-01")
    before = (night / "results.ndjson.zst").read_bytes()
    (night / "report.html").unlink()
    job.run("2030-01-01")
    assert (night / "results.ndjson.zst").read_bytes() == before
    assert set(os.listdir(night)) == FIRST_FILES


def test_a_shrunken_zone_is_refused(job):
    job.settings["MAX_SHRINK_PERCENT"] = 20
    job.run("2030-01-01")
    job.list_domains(4)
    job.run("2030-01-02")
    job.list_domains(3)
    assert "from 4 domains to 3" in job.run("2030-01-03", status=5)
    assert (job.names("nights"), job.names("work")) == (["2030-01-01", "2030-01-02"], [])
    job.run("2030-01-03", "--accept-shrink")
    assert job.names("nights")[-1] == "2030-01-03"


def test_old_nights_are_pruned(job):
    job.settings["KEEP_NIGHTS"] = 2
    (job.directory / "nights/notes").mkdir(parents=True)
    for day in "123":
        job.run(f"2030-01-0{day}")
    assert job.names("nights") == ["2030-01-02", "2030-01-03", "notes"]


def test_a_night_waits_for_the_database(job, postgresql, tmp_path):
    job.settings.update(KEEP_NIGHTS=1, POSTGRESQL=f"host={tmp_path}")
    for day in "12":
        assert "PostgreSQL" in job.run(f"2030-01-0{day}", status=3)
    assert job.names("nights") == ["2030-01-01", "2030-01-02"]

    run("psql", "-Xc", "CREATE DATABASE late", postgresql)
    job.settings["POSTGRESQL"] = f"{postgresql} dbname=late"
    job.run("2030-01-02")
    assert job.names("nights") == ["2030-01-02"]
    assert rows(job.settings["POSTGRESQL"]) == 10


def test_the_zone_from_a_command(job):
    job.settings.update(ZONE_FILE="", ZONE_COMMAND=f"(cat '{job.zone}'; false) | gzip")
    assert "ZONE_COMMAND failed" in job.run("2030-01-01", status=3)
    assert job.names("work") == []
    job.settings["ZONE_COMMAND"] = f"gzip <'{job.zone}'"
    job.run("2030-01-01")
    assert len(read_records(job.night("2030-01-01") / "results.ndjson.zst")) == 5


def test_a_zone_file_with_includes(job):
    job.zone.write_text("$ORIGIN example.\n@ 60 SOA a. b. 1 1 1 1 1\n$INCLUDE part\n")
    job.zone.with_name("part").write_text("healthy 60 NS ns1.operator1.test.\n")
    job.run("2030-01-01")
    assert findings(job.night("2030-01-01") / "results.ndjson.zst") == [
        ("healthy.example", "pass", "[]")]


@pytest.mark.parametrize("date, settings, words", [
    ("2030-02-30", {}, "--date"),
    ("2030-01-01", {"ZONE_FILE": ""}, "either"),
    ("2030-01-01", {"ZONE_COMMAND": "true"}, "either"),
    ("2030-01-01", {"KEEP_NIGHTS": "-1"}, "KEEP_NIGHTS"),
])
def test_bad_settings(job, date, settings, words):
    job.settings.update(settings)
    assert words in job.run(date, status=4)
    assert not job.directory.exists()

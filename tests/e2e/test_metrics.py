"""The file of `scan --metrics` is valid for Prometheus, during the scan and after it."""

import json
import subprocess
from collections import Counter

import pytest

from operations import read_records, run, wait_until

pytestmark = pytest.mark.sanitize


def checked(path):
    text = path.read_text()
    run("promtool", "check", "metrics", input=text)
    samples = (line.rsplit(" ", 1) for line in text.splitlines() if not line.startswith("#"))
    return {name.removeprefix("zonesweep_"): float(value) for name, value in samples}


def test_metrics_follow_the_scan(zonesweep, tld, tmp_path):
    metrics, summary, output = (tmp_path / name for name in ("scan.prom", "summary", "output"))

    def under_way():
        values = metrics.exists() and checked(metrics)
        return values and values['queries_total{transport="udp"}'] > 0 and values

    with subprocess.Popen([zonesweep, "scan", tld.zone, *tld.options, "--rate", "800", "-o", output,
                           "--metrics", metrics, "--summary", summary]) as scan:
        during = wait_until(under_way, "the metrics show progress")
    assert scan.returncode == 0
    assert (during["running"], during["complete"]) == (1, 0)
    assert during["queries_per_second"] > 0

    after, totals = checked(metrics), json.loads(summary.read_text())
    assert (after["running"], after["complete"]) == (0, 1)
    assert after["input_domains"] == len(tld.domains)
    outcomes = Counter(record["outcome"] for record in read_records(output))
    for outcome in "pass", "warning", "fail", "unknown":
        assert after[f'domains_total{{outcome="{outcome}"}}'] == outcomes[outcome]
    for transport in "udp", "tcp":
        assert after[f'queries_total{{transport="{transport}"}}'] == totals[f"queries_{transport}"]
    assert after["unanswered_total"] > 0  # dead-server.example
    assert after["loss_ratio"] < 0.5


def test_grades_and_status_are_counted_with_the_resumed(zonesweep, tld, results, tmp_path):
    metrics, summary, output = (tmp_path / name for name in ("scan.prom", "summary", "output"))
    output.write_text("".join(results.read_text().splitlines(keepends=True)[5:]))
    run(zonesweep, "scan", tld.zone, *tld.options, "-o", output, "--resume", "--metrics", metrics,
        "--summary", summary)
    records, values = read_records(output), checked(metrics)
    totals = json.loads(summary.read_text())
    grades = Counter(record["grade"] for record in records)
    assert totals["resumed"] == len(records) - 5
    assert +Counter(totals["grades"]) == grades
    assert totals["harms"]["down"] == grades["F"] > 0
    assert values['domains_by_grade_total{grade="F",harm="down"}'] == grades["F"]
    for field in "resolves", "dnssec":
        counts = Counter(record["status"][field] for record in records)
        assert +Counter(totals["status"][field]) == counts
        for value, count in counts.items():
            assert values[f'domains_by_{field}_total{{{field}="{value}"}}'] == count

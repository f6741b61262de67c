"""zonesweep report."""

import re
from html.parser import HTMLParser

import pytest

from records import (FORMAT_1, HOSTILE, MX_ALIAS, has_control_characters, hostile_records, record,
                     run, write)

pytestmark = pytest.mark.sanitize

ELEMENTS = set("""html head meta title style body header main footer h1 h2 h3 p b small span code
    div dl dt dd article table thead tbody tr th td svg rect line circle text""".split())
ATTRIBUTES = set("""lang charset name content class role aria-label aria-hidden width height x y dy
    rx x1 x2 y1 y2 cx cy r text-anchor""".split())


class Page(HTMLParser):
    """Fails on unbalanced markup, and on any that could run or load something."""

    def __init__(self, source):
        super().__init__()
        self.source, self.open, self.words = source, [], []
        self.feed(source)
        self.text = " ".join(" ".join(self.words).split())
        assert not self.open and source.count("<style>") == 1
        assert not re.search(r"url\(|@import|\bnan\b|\binf\b", source)

    def handle_starttag(self, tag, attrs):
        assert tag in ELEMENTS and {name for name, _ in attrs} <= ATTRIBUTES
        if tag != "meta":
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        if "style" not in self.open:
            self.words.append(data)


@pytest.fixture
def report(zonesweep, tmp_path):
    def make(*files, options=()):
        paths = [write(tmp_path / str(i), records) for i, records in enumerate(files)]
        run(zonesweep, "report", "-o", tmp_path / "page.html", *options, *paths)
        return Page((tmp_path / "page.html").read_text(encoding="utf-8"))
    return make


def night(day, failing, shard=None, hour=2):
    return [record(f"{i}-{shard}.xa", *[MX_ALIAS] * (i < failing), shard=shard,
                   scan_id=f"{day}-{shard}", time=f"2026-12-{day}T{hour:02}:00:00Z")
            for i in range(10)]


def test_hostile_text_stays_text(report):
    page = report(hostile_records(), options=["--title", "</title><script>"])
    assert HOSTILE[0] in page.text and HOSTILE[1] in page.text and "</title><script>" in page.text
    assert not has_control_characters(page.source)


def test_the_latest_night_is_described_whatever_the_order(report):
    page = report(night(20, 1), night(22, 3), night(21, 5))
    assert "10 domains tested on 22 December 2026" in page.text
    assert "Failing 30.0% 3 of 10 down 20.0 points" in page.text
    assert "20 Dec 2026: 10.0% 21 Dec 2026: 50.0% 22 Dec 2026: 30.0%" in page.text
    assert "different settings" not in page.text


def test_shards_make_one_night(report):
    first = night(20, 1, "1/2"), night(20, 3, "2/2", hour=9)
    second = night(21, 0, "1/2"), night(21, 1, "2/2")
    apart = report(first[0], second[0], first[1], second[1])
    assert "Over 2 scans" in apart.text and "Failing 5.0% 1 of 20 down 15.0" in apart.text
    assert report(first[0] + first[1], second[0] + second[1]).source == apart.source
    assert "Trends" not in report(night(20, 1, "1/2") + night(22, 1, "2/2")).text
    assert "only 1 of its 2 shards" in report(first[0]).text


def test_together_counts_all_scans(report):
    page = report(night(20, 1), night(21, 3), options=["--together"])
    assert "Failing 20.0% 4 of 20" in page.text and "Trends" not in page.text


def test_nothing_to_count(report):
    assert "0 domains" in report([]).text
    assert "could not finish 1 of" in report([record("a.xa", outcome="unknown")]).text
    assert "Over 2 scans" in report([record("a.xa", outcome="unknown")], night(22, 1)).text


def test_a_failure_leaves_the_old_page(zonesweep, tmp_path):
    page, damaged = tmp_path / "page.html", tmp_path / "damaged"
    page.write_text("yesterday")
    damaged.write_text("{")
    run(zonesweep, "report", "-o", page, damaged, status=3)
    assert "both read" in run(zonesweep, "report", "-o", page, page, status=3).stderr
    assert page.read_text() == "yesterday" and len(list(tmp_path.iterdir())) == 2


def test_format_1_stays_readable(zonesweep):
    page = Page(run(zonesweep, "report", "--together", FORMAT_1).stdout)
    assert "8 domains tested" in page.text and "FUTURE_TAG" in page.text


def test_the_sample_tld(zonesweep, results):
    page = Page(run(zonesweep, "report", results).stdout)
    for words in ("DNS health of .example", "60 domains", "Whom to call first", "What to do:",
                  "B02_NO_WORKING_NS", "Scorecard of operators", "<script>alert(1)</script>"):
        assert words in page.text

"""Look-ups in result files through the JSON API."""

import gzip
import json
import subprocess
from urllib.parse import urlencode

import pytest

from serving import refusal, serving

pytestmark = pytest.mark.sanitize
RARE = {"testcase": "ZONE08", "tag": "MX_RECORD_IS_CNAME", "level": "ERROR", "args": {}}


def record(server, domain):
    return server.ask(f"/api/v1/results/record?{urlencode({'domain': domain})}")


def listed(server, /, **query):
    names = []
    while True:
        page = server.ask(f"/api/v1/results/domains?{urlencode(query)}").body
        names += [row["domain"] for row in page["domains"]]
        if page["next"] is None:
            return names
        query["from"] = page["next"]


def night(date, numbers):
    """A few thousand records span several blocks of the index. Every 2500th has the rare tag."""
    return "".join(json.dumps({
        "schema": 1, "domain": f"d{i}.example", "outcome": "pass" if i % 2500 else "fail",
        "time": f"{date}T01:00:00Z", "scan_id": date, "nameservers": [], "skipped": [],
        "messages": [] if i % 2500 else [RARE]}) + "\n" for i in numbers).encode()


def in_frames(text):
    return b"".join(subprocess.run(["zstd"], input=text[at:at + 300000], capture_output=True,
                                   check=True).stdout for at in range(0, len(text), 300000))


def test_look_ups_agree_with_the_file_and_its_statistics(zonesweep, tld, results):
    records = list(map(json.loads, results.open()))
    with serving(zonesweep, *tld.options, results) as server:
        for one in records:
            assert record(server, one["domain"].upper()).body["record"] == one
        assert record(server, "bücher.example").body["domain"] == "xn--bcher-kva.example"
        assert refusal(record(server, "absent.example")) == (404, "not_found")
        stats = server.ask("/api/v1/results/stats").body
        assert stats["domains"] == len(records) and stats["tags"] and stats["causes"]
        for row in stats["tags"]:
            assert listed(server, tag=row["tag"], testcase=row["testcase"], limit=7) == [
                one["domain"] for one in records if (row["testcase"], row["tag"]) in
                {(message["testcase"], message["tag"]) for message in one["messages"]}]
        for cause in stats["causes"]:
            assert len(listed(server, **{cause["kind"]: cause["name"]})) == cause["affected"]
        for query in "", "tag=A&server=b", "tag=A&limit=0", "tag=A&from=-1", "tag":
            assert refusal(server.ask(f"/api/v1/results/domains?{query}")) == (400, "bad_request")


@pytest.mark.parametrize("pack", [bytes, gzip.compress, in_frames])
def test_only_the_latest_night_is_searched_even_after_its_file_is_gone(zonesweep, tld, tmp_path,
                                                                       pack):
    files = [tmp_path / name for name in ("older", "latest", "oldest")]
    files[0].write_bytes(pack(night("2026-01-02", range(9000, 11000))))
    files[1].write_bytes(pack(night("2026-01-03", range(8000))))
    files[2].write_bytes(pack(night("2026-01-01", range(3000))))
    with serving(zonesweep, *tld.options, *files) as server:
        files[1].unlink()
        for number in 7999, 0, 1023, 1024, 5000:
            assert record(server, f"d{number}.example").body["record"]["scan_id"] == "2026-01-03"
        assert record(server, "d10000.example").status == 404
        for limit in 1, 100:
            assert listed(server, tag=RARE["tag"], limit=limit) == \
                [f"d{i}.example" for i in range(0, 8000, 2500)]


def test_a_rewritten_file_gives_an_error_and_not_wrong_answers(zonesweep, tld, tmp_path):
    file = tmp_path / "results"
    file.write_bytes(night("2026-01-01", range(100)))
    with serving(zonesweep, *tld.options, file) as server:
        file.write_bytes(night("2026-01-02", range(100)))
        reply = record(server, "d5.example")
        assert refusal(reply) == (500, "results_changed")
        assert str(tmp_path) not in str(reply.body)

"""zonesweep merge."""

import json

import pytest

from records import FORMAT_1, read, record, run, write

pytestmark = pytest.mark.sanitize


@pytest.fixture
def shard(tmp_path):
    def make(name, count=2, file=None, **fields):
        records = [record(f"{name[0]}-{i}.xa", shard=name, scan_id=name, **fields)
                   for i in range(count)]
        return write(tmp_path / (file or f"{name[0]}.ndjson"), records)
    return make


@pytest.fixture
def summary(tmp_path):
    def make(name, domains=2, complete=True):
        path = tmp_path / f"{name[0]}.json"
        path.write_text(json.dumps({"shard": name, "domains": domains, "complete": complete}))
        return f"--summary={path}"
    return make


@pytest.fixture
def refusal(zonesweep, tmp_path):
    def refuse(*arguments):
        before = set(tmp_path.iterdir())
        done = run(zonesweep, "merge", "-o", tmp_path / "all.zst", *arguments, status=3)
        assert set(tmp_path.iterdir()) == before
        return done.stderr
    return refuse


def test_shards_become_one_file_and_one_night(zonesweep, shard, tmp_path):
    parts = [shard("2/2"), shard("1/2")]
    run(zonesweep, "merge", "-o", tmp_path / "all", *parts)
    assert (tmp_path / "all").read_text() == "".join(part.read_text() for part in parts)
    run(zonesweep, "merge", "-o", tmp_path / "all.zst", *parts)
    assert (tmp_path / "all.zst").read_bytes().startswith(b"\x28\xb5\x2f\xfd")
    done = run(zonesweep, "stats", "--json", tmp_path / "all.zst")
    assert (json.loads(done.stdout)["domains"], done.stderr) == (4, "")
    run(zonesweep, "merge", tmp_path / "all.zst")


def test_each_missing_and_repeated_shard_is_named(refusal, shard):
    complaint = refusal(shard("1/4"), shard("3/4"), shard("3/4", file="again"))
    for words in ("shard 2/4 is missing", "shard 3/4 is repeated", "shard 4/4 is missing"):
        assert words in complaint
    assert "1/4" not in complaint


def test_a_shard_twice_in_one_file(refusal, shard):
    path = shard("1/1")
    path.write_text(path.read_text() * 2)
    assert "shard 1/1 is repeated" in refusal(path)


def test_shards_of_other_scans(refusal, shard):
    assert "2/2 was scanned with other" in refusal(shard("1/2"), shard("2/2", settings="b"))
    assert "has shard 2/3" in refusal(shard("1/2"), shard("2/3"))
    assert "the scan has 3 shards" in refusal("--shards=3", shard("1/2"), shard("2/2"))
    assert "not from a scan with --shard" in refusal(FORMAT_1)


def test_summaries_tell_empty_from_missing_and_finished_from_stopped(zonesweep, refusal, shard,
                                                                     summary):
    parts = [shard("1/2"), shard("2/2", 0)]
    assert "shard 2/2 is missing" in refusal(*parts)
    run(zonesweep, "merge", summary("1/2"), summary("2/2", 0), *parts)
    assert "1/2 is unfinished" in refusal(summary("1/2", 2, False), summary("2/2", 0), *parts)
    assert "1/2 has 2 records" in refusal(summary("1/2", 3), summary("2/2", 0), *parts)
    assert "1/2 has no summary" in refusal(summary("2/2", 0), *parts)
    assert "2/2 is missing" in refusal(summary("1/2"), summary("2/2", 5), *parts)


def test_files_are_not_overwritten_unasked(zonesweep, shard, tmp_path):
    part, old = shard("1/1"), write(tmp_path / "old", [record("old.xa")])
    assert "--force" in run(zonesweep, "merge", "-o", old, part, status=3).stderr
    assert "both read" in run(zonesweep, "merge", "--force", "-o", part, part, status=3).stderr
    run(zonesweep, "merge", "--force", "-o", old, part)
    assert old.read_text() == part.read_text()


def test_format_1_stays_readable(zonesweep, tmp_path):
    lines = [{**each, "shard": "1/1", "scan_id": "a", "settings": "b", "level": "NOTICE",
              "input": None}
             for each in read(FORMAT_1.read_text())]
    assert "8 records" in run(zonesweep, "merge", write(tmp_path / "r", lines)).stderr


def test_real_shards_merge_to_the_findings_of_one_scan(zonesweep, tld, results, tmp_path):
    arguments = []
    for i in (1, 2):
        arguments += [f"--summary={tmp_path}/{i}.json", tmp_path / f"{i}.ndjson"]
        run(zonesweep, "scan", tld.zone, *tld.options, f"--shard={i}/2", arguments[-2], "-o",
            arguments[-1])
    run(zonesweep, "merge", "-o", tmp_path / "all.zst", *arguments)
    done = run(zonesweep, "diff", results, tmp_path / "all.zst")
    assert (done.stdout, done.stderr) == ("", "")
    write(arguments[3], read(arguments[3].read_text())[1:])
    assert "shard 2/2 is unfinished" in run(zonesweep, "merge", *arguments[1::2], status=3).stderr

"""However a scan is interrupted, --resume ends with exactly one record for each domain."""

import contextlib
import json
import os
import resource
import signal
import subprocess
import time

import pytest

PATIENCE = 120
SIZE = 600  # enough domains for several frames, and for more output than a pipe holds
SLOWLY = ["--rate", "4000"]


def text_of(path):
    if path.suffix != ".zst":
        return path.read_bytes()
    return subprocess.run(["zstd", "-dc", path], check=True, capture_output=True).stdout


def records_of(path):
    return [json.loads(line) for line in text_of(path).splitlines()]


def findings(records):
    return sorted((r["domain"], r["outcome"], json.dumps(r["messages"])) for r in records)


def limited(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


class Scanner:
    def __init__(self, zonesweep, world, folder):
        self.zonesweep, self.world = zonesweep, world
        self.excluded = folder / "excluded"  # the one domain that waits for time-outs
        self.excluded.write_text("dead-server.example\n")
        self.unbroken = folder / "unbroken.ndjson"
        assert self.run("-o", self.unbroken).returncode == 0
        self.expected = findings(records_of(self.unbroken))
        assert [domain for domain, _, _ in self.expected] == sorted(
            set(world.domains) - {"dead-server.example"})

    def command(self, *options, source=None):
        return [self.zonesweep, "scan", source or self.world.zone, *self.world.options,
                "--exclude", self.excluded, *options]

    def run(self, *options, source=None, **how):
        return subprocess.run(self.command(*options, source=source), capture_output=True,
                              timeout=PATIENCE, **how)

    @contextlib.contextmanager
    def running(self, *options, **how):
        with subprocess.Popen(self.command(*options), stderr=subprocess.PIPE, **how) as process:
            try:
                yield process
            finally:
                process.kill()

    @contextlib.contextmanager
    def writing(self, path, *options):
        """A slow scan that has added to the file."""
        before = path.stat().st_size if path.exists() else 0
        with self.running("-o", path, *SLOWLY, *options) as process:
            deadline = time.monotonic() + PATIENCE
            while not path.exists() or path.stat().st_size <= before:
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.02)
            yield process

    def assert_resumes(self, path):
        done = self.run("-o", path, "--resume")
        assert done.returncode == 0, done.stderr
        records = records_of(path)
        assert findings(records) == self.expected
        assert len({record["scan_id"] for record in records}) == 1

    def assert_refuses(self, path, why, *options, **how):
        before = path.read_bytes()
        done = self.run("-o", path, *options, **how)
        assert done.returncode == 3 and why in done.stderr.decode()
        assert path.read_bytes() == before


@pytest.fixture(scope="module")
def scanner(zonesweep, large_tld, tmp_path_factory):
    with large_tld(SIZE) as world:
        yield Scanner(zonesweep, world, tmp_path_factory.mktemp("unbroken"))


@pytest.fixture
def partial(scanner, tmp_path):
    """The first hundred records of a scan."""
    path = tmp_path / "partial.ndjson"
    path.write_bytes(b"".join(scanner.unbroken.read_bytes().splitlines(keepends=True)[:100]))
    return path


@pytest.mark.parametrize("number, name", [(signal.SIGINT, "out.ndjson.zst"),
                                          (signal.SIGTERM, "out.ndjson")])
def test_a_signal_leaves_a_whole_file(scanner, tmp_path, number, name):
    path = tmp_path / name
    with scanner.writing(path) as process:
        process.send_signal(number)
        assert process.wait(PATIENCE) == 3
    assert 0 < len(records_of(path)) < len(scanner.expected)
    scanner.assert_resumes(path)


def test_killed_five_times(scanner, tmp_path):
    path = tmp_path / "out.ndjson.zst"
    for _ in range(5):
        with scanner.writing(path, "--resume") as process:
            process.kill()
            assert process.wait() == -signal.SIGKILL
    scanner.assert_resumes(path)


@pytest.mark.parametrize("name, room", [("out.ndjson", 300_000), ("out.ndjson.zst", 20_000)])
def test_a_full_disk(scanner, tmp_path, name, room):
    path = tmp_path / name
    done = scanner.run("-o", path, preexec_fn=limited(resource.RLIMIT_FSIZE, room))
    assert done.returncode == 3 and b"File too large" in done.stderr
    assert len(records_of(path)) < len(scanner.expected)
    scanner.assert_resumes(path)


def test_a_closed_pipe(scanner, tmp_path):
    path = tmp_path / "saved.ndjson"
    with scanner.running(stdout=subprocess.PIPE) as process:
        path.write_bytes(process.stdout.read(100_000))
        process.stdout.close()
        assert process.wait(PATIENCE) == 3
        assert b"Broken pipe" in process.stderr.read()
    scanner.assert_resumes(path)


def test_a_slow_reader_causes_no_timeouts(scanner):
    with scanner.running(stdout=subprocess.PIPE) as process:
        first = process.stdout.readline()
        time.sleep(4)  # several times --timeout
        assert process.poll() is None
        lines = [first, *process.stdout]
        assert process.wait(PATIENCE) == 0
    assert findings(map(json.loads, lines)) == scanner.expected


def test_few_descriptors_change_no_finding(scanner):
    done = scanner.run(preexec_fn=limited(resource.RLIMIT_NOFILE, 40))
    assert done.returncode == 0, done.stderr
    assert findings(map(json.loads, done.stdout.splitlines())) == scanner.expected


def test_two_scans_cannot_write_one_file(scanner, tmp_path):
    path = tmp_path / "out.ndjson"
    with scanner.writing(path) as first:
        first.send_signal(signal.SIGSTOP)
        os.waitpid(first.pid, os.WUNTRACED)
        for options in [], ["--force"], ["--resume"]:
            scanner.assert_refuses(path, "another scan", *options)


@pytest.mark.sanitize
def test_unknown_is_tested_again(scanner, partial):
    lines = partial.read_bytes().splitlines(keepends=True)
    for number in 0, 50, 99:
        record = {**json.loads(lines[number]), "outcome": "unknown", "messages": []}
        lines[number] = json.dumps(record, separators=(",", ":")).encode() + b"\n"
    partial.write_bytes(b"".join(lines))
    scanner.assert_resumes(partial)
    assert os.listdir(partial.parent) == [partial.name]


def test_a_finished_scan_is_left_alone(scanner, tmp_path):
    before, summary = scanner.unbroken.read_bytes(), tmp_path / "summary.json"
    assert scanner.run("-o", scanner.unbroken, "--resume", "--summary", summary).returncode == 0
    assert scanner.unbroken.read_bytes() == before
    facts = json.loads(summary.read_text())
    assert facts["complete"] and facts["queries_udp"] == 0


def test_content_needs_force_or_resume(scanner, partial):
    scanner.assert_refuses(partial, "--force")


@pytest.mark.parametrize("options", [["--level", "INFO"], ["--test", "zone"],
                                     ["--share-probes"], ["--now", "2030-01-01T00:00:00Z"]])
def test_other_settings_are_refused(scanner, partial, options):
    scanner.assert_refuses(partial, "other settings", "--resume", *options)


def test_other_input_is_refused(scanner, partial, tmp_path):
    longer = tmp_path / "longer.txt"
    longer.write_text("\n".join([*scanner.world.domains, "one-more.example"]))
    scanner.assert_refuses(partial, "other input", "--resume", source=longer)
    scanner.assert_refuses(partial, "other input", "--resume", "--shard", "1/2")
    scanner.assert_refuses(partial, "other input", "--resume", source="-", input=b"a.example\n")


def test_a_pipe_with_bad_names_is_resumed(scanner, tmp_path):
    path = tmp_path / "out.ndjson"
    names = b'healthy.example\na..b.example\nq"\\x.example\nb\xff\xfe.example\nlame.example\n'
    assert scanner.run("-o", path, source="-", input=names).returncode == 0
    whole = records_of(path)
    assert len(whole) == 5
    path.write_bytes(path.read_bytes()[:-10])
    done = scanner.run("-o", path, "--resume", source="-", input=names)
    assert done.returncode == 0, done.stderr
    assert findings(records_of(path)) == findings(whole)

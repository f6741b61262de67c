"""What the tests of the nightly job, the cluster and the package share."""

import json
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def run(*command, status=0, timeout=300, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)
    assert done.returncode == status, done.stdout[-4000:] + done.stderr[-4000:]
    return done


def read_records(path):
    return [json.loads(line) for line in run("zstd", "-dcf", path).stdout.splitlines()]


def findings(path):
    """Each record's domain, outcome and messages, in an order fit for comparing scans."""
    return sorted((record["domain"], record["outcome"], json.dumps(record["messages"]))
                  for record in read_records(path))


def whole_records(path):
    """The records of a file that may be missing, or cut off in the middle of a frame."""
    text = subprocess.run(["zstd", "-dcq", path], capture_output=True).stdout
    return [json.loads(line) for line in text.split(b"\n")[:-1]]


def wait_until(condition, what, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.1)
    return value

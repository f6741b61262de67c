"""DS maintenance with real servers: Knot DNS as child and parent, nsupdate, and Unbound."""

import json
import subprocess
import time
from datetime import datetime, timedelta, timezone
from pathlib import Path

import jsonschema
import pytest

from live_zones import OPERATOR, REGISTRY, Internet, records, resolves_securely, wait_for
from records import read, run
from test_schema import closed

pytestmark = pytest.mark.namespace
CHILD, SIGNALLED = "child.xa", "signalled.xa"
CACHES_EXPIRE_S = 2.1  # every TTL is 1, and Unbound counts whole seconds


@pytest.fixture
def internet(tmp_path_factory):
    made = Internet(tmp_path_factory.mktemp("ds"))  # short, for the sake of Knot's sockets
    try:
        made.start()
        yield made
    finally:
        made.stop()


class Registry:
    """Does what docs/cds.md says, once for each night."""

    def __init__(self, zonesweep, internet):
        self.zonesweep, self.internet, self.nights = zonesweep, internet, []
        self.first = datetime.now(timezone.utc) + timedelta(minutes=10)
        schema = Path(zonesweep).parents[1] / "generated/record.schema.json"
        self.validator = jsonschema.Draft202012Validator(
            {"$ref": "#/$defs/cds", "$defs": closed(json.loads(schema.read_text()))["$defs"]})

    def scan(self):
        folder, number = self.internet.folder, len(self.nights)
        zone, results = folder / "xa.zone", folder / f"night-{number}.ndjson"
        zone.write_bytes(subprocess.run(["dig", f"@{REGISTRY}", "xa", "AXFR"], check=True,
                                        capture_output=True).stdout)
        since = ["--since", self.nights[-1], "--refresh", 30] if self.nights else []
        run(self.zonesweep, "scan", zone, "--parent-from-input", "--hints", self.internet.hints,
            "--now", f"{self.first + timedelta(days=number):%FT%TZ}", *since, "-o", results)
        self.nights.append(results)
        for each in read(results.read_text()):
            self.validator.validate(each["cds"])
        listed = read(run(self.zonesweep, "cds", "--list", "all", results).stdout)
        return {each["domain"]: (each["action"], each["state"]) for each in listed}

    def check(self, *options):
        return subprocess.run([self.zonesweep, "check", "--hints", self.internet.hints, *options,
                               CHILD], capture_output=True, text=True, timeout=120).stdout

    def script(self):
        return run(self.zonesweep, "cds", "--to", "nsupdate", "--ttl", 1, self.nights[-1]).stdout

    def night(self):
        requests = self.scan()
        done = nsupdate(self.script())
        assert done.returncode == 0, done.stderr
        return requests


def nsupdate(script):
    return subprocess.run(["nsupdate", "-v"], input=f"server {REGISTRY}\n{script}", text=True,
                          capture_output=True, timeout=120)


def parent_ds(domain=CHILD):
    return records(REGISTRY, domain, "DS")


def child(rdtype):
    return records(OPERATOR[0], CHILD, rdtype)


def settles(secure):
    """It must resolve all along, and be as expected once the caches have turned over."""
    until = time.monotonic() + CACHES_EXPIRE_S
    while time.monotonic() < until:
        resolves_securely(CHILD)
        time.sleep(0.3)
    wait_for("Unbound's verdict", lambda: resolves_securely(CHILD) == secure)


def test_a_child_is_secured_rolls_its_key_and_goes_unsigned_again(zonesweep, internet):
    registry, operator = Registry(zonesweep, internet), internet.operator
    assert not resolves_securely(CHILD) and not resolves_securely(SIGNALLED)
    assert registry.night() == {SIGNALLED: ("bootstrap", "due")}
    assert parent_ds(SIGNALLED) == records(OPERATOR[0], SIGNALLED, "CDS") != []

    operator.policies[f"{CHILD}."] = "rolling"
    operator.start()
    wait_for("the first CDS record", lambda: child("CDS"))
    first = child("CDS")
    for _ in range(3):
        assert registry.night() == {CHILD: ("bootstrap", "waiting")}
        assert parent_ds() == [] and not resolves_securely(CHILD)
    assert registry.night() == {CHILD: ("bootstrap", "due")}
    first_script = registry.script()
    assert parent_ds() == first
    settles(secure=True)
    assert resolves_securely(SIGNALLED)
    wait_for("Knot to see its DS record", lambda: not child("CDS"))
    assert registry.night() == {}

    old_keys = {key for key in child("DNSKEY") if key.startswith("257")}
    operator.run("knotc", "zone-key-rollover", CHILD, "ksk")
    wait_for("the new CDS record", lambda: resolves_securely(CHILD) and child("CDS"))
    second = child("CDS")
    assert second[0] in registry.check()
    refusal = " ".join(registry.check("--cds-algorithms", "8,15").split())
    assert "(cds_refused)" in refusal and "Accepted: 8,15." in refusal
    assert registry.night() == {CHILD: ("update", "due")}
    second_script = registry.script()
    assert parent_ds() == second != first
    wait_for("the old key to go",
             lambda: resolves_securely(CHILD) and not old_keys & set(child("DNSKEY")))
    settles(secure=True)

    # A script that comes late finds another set than it expects.
    late = nsupdate(first_script + second_script)
    assert late.returncode == 2 and "YXRRSET" in late.stderr and "NXRRSET" in late.stderr
    assert parent_ds() == second

    operator.publish = "delete-dnssec"
    operator.start()
    wait_for("the request for deletion", lambda: child("CDS") == ["0 0 0 00"])
    assert resolves_securely(CHILD)
    assert registry.night() == {CHILD: ("delete", "due")}
    assert parent_ds() == []
    settles(secure=False)
    assert registry.night() == {}

    operator.policies[f"{CHILD}."] = None
    operator.start()
    assert child("DNSKEY") == []
    settles(secure=False)
    assert registry.night() == {}

"""DS records from the zone file give the same DNSSEC faults as those from the parent's servers."""

import json
import subprocess


def scan(zonesweep, tld, *options):
    command = [zonesweep, "scan", tld.zone, *tld.options, "--test", "dnssec", "--level", "WARNING"]
    done = subprocess.run([*command, *options], check=True, capture_output=True, timeout=120)
    return {record["domain"]: record for record in map(json.loads, done.stdout.splitlines())}


def findings(records):
    return {domain: ([message["tag"] for message in record["messages"]], record["facts"]["ds"])
            for domain, record in records.items()}


def test_ds_from_the_input_gives_the_same_faults(zonesweep, tld):
    asked = scan(zonesweep, tld)
    given = scan(zonesweep, tld, "--parent-from-input")
    assert findings(given) == findings(asked)
    assert findings(given)["healthy.example"] == ([], True)
    assert "DS11_DS_BUT_UNSIGNED_ZONE" in findings(given)["ds-but-unsigned.example"][0]
    arguments = {message["tag"]: message["args"] for message in given["no-ds.example"]["messages"]}
    assert arguments["DS07_NO_DS_ON_PARENT_SERVER"] == {"ns_list": ["-"]}

"""Makes result files for the tests of the commands that read them."""

import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TABLES = ("domains", "nameservers", "messages")
FORMAT_1 = ROOT / "tests/formats/record-1.ndjson"
HOSTILE = [
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "=cmd|' /C calc'!A0",
    " +1+1",
    "@SUM(1)",
    "-2",
    "'); DROP TABLE zonesweep_domains; --",
    "a\n\\.\n\\echo escaped\n",
    "\\N",
    "tab\there, \r, \x1b[2J, \x9b and \u202e",
    "bücher \U0001f600",
]


def server(name, address, **fields):
    return {"name": name, "address": address, "asn": 64496, "as_org": "Example Hosting",
            "prefix": "192.0.2.0/24", **fields}


def hosted(operator, first=1):
    return [server(f"ns{i + 1}.{operator}", f"192.0.2.{first + i}") for i in range(2)]


def message(testcase, tag, level, **args):
    return {"testcase": testcase, "tag": tag, "level": level, "args": args}


def silent(host):
    return message("CONNECTIVITY01", "CN01_NO_RESPONSE_UDP", "WARNING",
                   ns=f"{host['name']}/{host['address']}")


def recursor(host):
    return message("NAMESERVER01", "IS_A_RECURSOR", "ERROR", ns=f"{host['name']}/{host['address']}")


MX_ALIAS = message("ZONE08", "MX_RECORD_IS_CNAME", "ERROR")
UNSIGNED = message("DNSSEC07", "DS07_NOT_SIGNED", "WARNING")
EXPIRED = message("DNSSEC08", "DS08_DNSKEY_RRSIG_EXPIRED", "ERROR", keytag=1, ns_ip_list=[])


def record(domain, *messages, servers=None, skipped=(), **fields):
    levels = {each["level"] for each in messages}
    outcome = ("fail" if levels & {"ERROR", "CRITICAL"}
               else "warning" if "WARNING" in levels else "pass")
    return {"schema": 1, "domain": domain, "outcome": outcome, "time": "2026-12-21T02:00:00Z",
            "scan_id": "night-1", "settings": "00000000000000aa", "level": "NOTICE",
            "nameservers": hosted("host.test") if servers is None else servers,
            "skipped": [{"testcase": name, "reason": "a test says so"} for name in skipped],
            "messages": list(messages), **fields}


def problem(kind, harm, servers=(), age=0, tags=(), **fields):
    """`diagnosed` turns the age into a date."""
    return {"kind": kind, "harm": harm, "who": "operator", "tags": list(tags), "since": age,
            "servers": [f"{each['name']}/{each['address']}" for each in servers], **fields}


def diagnosed(domain, *problems, messages=(), day=22, resolves="yes", dnssec="insecure", **fields):
    """A record of this release, from a night in December."""
    def date(number):
        return f"2026-12-{number:02}T02:00:00Z"

    made = record(domain, *messages, **{
        "version": "0.2.0", "time": date(day), "as_of": date(day), "scan_id": f"december-{day}",
        "registrar": None, "status": {"resolves": resolves, "dnssec": dnssec},
        "score": {"down": 20, "degraded": 60, "at_risk": 75, "flawed": 85, None: 100}[
            problems[0]["harm"] if problems else None],
        "problems": [{**each, "since": date(day - each["since"])} for each in problems], **fields})
    return {"operator": made["nameservers"][0]["name"].partition(".")[2], **made}


def two_nights(folder):
    """Files of last night, of tonight, and of tonight's summary."""
    big, small = hosted("big.test"), hosted("small.test", 11)

    def night(day):
        def at(hosts, domain, *problems):
            return diagnosed(domain, *problems, day=day, servers=hosts,
                             registrar="Best" if hosts is big else "Acme")

        tonight = day == 22
        out = problem("server_silent", "down", small)
        lame = problem("server_lame", "degraded", big[1:])
        soon = problem("signatures_expiring", "at_risk", expires="2026-12-24T10:00:00Z")
        return [*(at(small, f"out{i}.xa", *[out] * tonight) for i in range(3)),
                *(at(big, f"half{i}.xa", *[lame] * tonight) for i in range(6)),
                *(at(big, f"sound{i}.xa") for i in range(5)),
                at(small, "back.xa", *[problem("signatures_expired", "down")] * (not tonight)),
                at(small, "still.xa", problem("ds_matches_no_key", "down", age=day - 17,
                                              who="registrar")),
                at(big, "soon.xa", *[soon] * tonight)]

    summary = {"complete": True, "scan_id": "december-22", "incidents": [
        {"operator": "big.test", "from": "2026-12-22T02:10:00Z", "to": "2026-12-22T02:25:00Z",
         "domains": 7, "result": "came back"}]}
    return (write(folder / "old", night(21)), write(folder / "new", night(22)),
            write(folder / "summary", [summary]))


def hostile_records():
    """Each text stands wherever a record can have one."""
    made = []
    for i, text in enumerate(HOSTILE):
        host = server(text, f"192.0.2.{i}", software=text, as_org=text, asn=i)
        made.append(record(text, recursor(host), message(text, text, "ERROR", text=text),
                           servers=[host]))
    return made


def write(path, records):
    path.write_text("".join(json.dumps(each) + "\n" for each in records))
    return path


def read(text):
    return [json.loads(line) for line in text.split("\n") if line]


def run(zonesweep, *arguments, status=0, **options):
    done = subprocess.run([zonesweep, *map(str, arguments)], capture_output=True, encoding="utf-8",
                          timeout=120, **options)
    assert done.returncode == status, done.stderr
    return done


def has_control_characters(text):
    return any(c in text for c in "\x1b\x9b\u202e\r\t")

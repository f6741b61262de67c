"""A registry that runs `zonesweep notify` on nights made up by the tests."""

import csv
import email
import email.policy
import io
import os
from datetime import date, timedelta

import records

ENGLISH = {**os.environ, "LANGUAGE": "en"}
CONTACTS = "registrar,email\nAlpha,noc@alpha.test\nBeta,noc@beta.test\n"


def day(number):
    return f"{date(2026, 12, 1) + timedelta(number - 1)}T02:00:00Z"


def problem(kind="server_lame", since=1, harm="down", who="operator",
            servers=("ns1.host.test/192.0.2.1",), **details):
    return {"kind": kind, "harm": harm, "who": who, "since": day(since), "servers": list(servers),
            "tags": [], **details}


def domain(name, *problems, registrar="Alpha", **fields):
    return records.record(name, registrar=registrar, operator="host.test", problems=list(problems),
                          status={"resolves": "yes", "dnssec": "insecure"}, **fields)


def read_mail(path):
    mail = email.message_from_bytes(path.read_bytes(), policy=email.policy.strict)
    assert [defect for part in mail.walk() for defect in part.defects] == []
    return mail


def body(mail):
    return mail.get_body().get_content()


def table(mail):
    return [row for part in mail.iter_attachments()
            for row in csv.DictReader(io.StringIO(part.get_content()))]


def listed(mails):
    """Each recipient's domains."""
    found = {str(mail["To"]): [row["domain"] for row in table(mail)] for mail in mails}
    assert len(found) == len(mails)
    return found


class Registry:
    def __init__(self, zonesweep, folder):
        self.zonesweep, self.folder = zonesweep, folder
        self.contacts, self.ledger = folder / "contacts.csv", folder / "ledger"
        self.out = folder / "mail" / "out"
        self.contacts.write_text(CONTACTS)
        self.seen = set()
        self.done = None

    def night(self, number, *domains, size=40):
        """A scan's file, filled up with sound domains."""
        sound = [domain(f"sound{i}.example") for i in range(size - len(domains))]
        night = {"as_of": day(number), "scan_id": f"night-{number}",
                 "previous_as_of": day(number - 1) if number > 1 else None}
        return records.write(self.folder / f"night-{number}.ndjson",
                             [{**each, **night} for each in [*domains, *sound]])

    def arguments(self, *more):
        return ["notify", "--contacts", self.contacts, "--ledger", self.ledger,
                "--from", "Example Registry <dns@registry.test>", "-o", self.out, *more]

    def notify(self, *more, status=0, env=ENGLISH):
        """The mails that are new in the folder."""
        self.done = records.run(self.zonesweep, *self.arguments(*more), status=status, env=env)
        new = set(self.out.glob("*.eml")) - self.seen
        self.seen |= new
        return [read_mail(path) for path in sorted(new)]

    def program(self, script):
        path = self.folder / "sendmail"
        path.write_text(f"#!/bin/sh\ncd '{self.folder}'\n{script}\n")
        path.chmod(0o755)
        return path

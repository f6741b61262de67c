"""DNS records in both of their forms: text for zone files, and wire for signatures.

Names are lower case and absolute, with their final dot.
"""

import ipaddress
import struct
from typing import Iterable, NamedTuple

TTL = 3600
TYPES = {"A": 1, "NS": 2, "CNAME": 5, "SOA": 6, "PTR": 12, "MX": 15, "TXT": 16, "AAAA": 28,
         "DS": 43, "RRSIG": 46, "NSEC": 47, "DNSKEY": 48, "NSEC3": 50, "NSEC3PARAM": 51, "SPF": 99}


class Record(NamedTuple):
    owner: str
    type: str
    text: str
    wire: bytes


def labels(name: str) -> list[str]:
    return [label for label in name.split(".") if label]


def name_wire(name: str) -> bytes:
    return b"".join(bytes([len(label)]) + label.encode() for label in labels(name)) + b"\0"


def address(owner: str, text: str) -> Record:
    return Record(owner, "AAAA" if ":" in text else "A", text, ipaddress.ip_address(text).packed)


def pointer(owner: str, type_: str, target: str) -> Record:
    """An NS, CNAME or PTR record."""
    return Record(owner, type_, target, name_wire(target))


def mx(owner: str, target: str) -> Record:
    return Record(owner, "MX", f"10 {target}", struct.pack("!H", 10) + name_wire(target))


def txt(owner: str, text: str, type_: str = "TXT") -> Record:
    return Record(owner, type_, f'"{text}"', bytes([len(text)]) + text.encode())


def soa(owner: str, mname: str, rname: str, serial: int, expire: int = 1209600) -> Record:
    numbers = (serial, 14400, 3600, expire, TTL)
    text = " ".join([mname, rname.replace("@", "\\@"), *map(str, numbers)])
    wire = name_wire(mname) + name_wire(rname) + struct.pack("!5I", *numbers)
    return Record(owner, "SOA", text, wire)


def zone_text(records: Iterable[Record]) -> str:
    return "".join(f"{r.owner}\t{TTL}\tIN\t{r.type}\t{r.text}\n" for r in records)

"""Signs zones with one ECDSA P-256 key each, and with NSEC or NSEC3."""

import base64
import hashlib
import struct
import time
from collections import defaultdict
from dataclasses import dataclass

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, utils

from .records import TTL, TYPES, Record, labels, name_wire

ALGORITHM = 13
DAY = 86400
DIGESTS = {1: "sha1", 2: "sha256"}


@dataclass(frozen=True)
class Policy:
    """How a zone is signed. Days count from the moment of signing."""

    nsec3_iterations: int | None = None  # None: NSEC
    first_day: int = -1
    last_day: int = 30


class Key:
    """A zone's key. It follows from the name, so it is the same every night, and no secret."""

    def __init__(self, origin: str) -> None:
        self.origin = origin
        secret = int.from_bytes(hashlib.sha224(origin.encode()).digest(), "big")
        self.private = ec.derive_private_key(secret, ec.SECP256R1())
        point = self.private.public_key().public_numbers()
        public = point.x.to_bytes(32, "big") + point.y.to_bytes(32, "big")
        self.dnskey = Record(origin, "DNSKEY", f"257 3 {ALGORITHM} {_base64(public)}",
                             struct.pack("!HBB", 257, 3, ALGORITHM) + public)
        total: int = sum(struct.unpack("!34H", self.dnskey.wire))
        self.tag = (total + (total >> 16)) & 0xFFFF

    def ds(self, digest_type: int = 2, damaged: bool = False) -> Record:
        data = name_wire(self.origin) + self.dnskey.wire + (b"!" if damaged else b"")
        digest = hashlib.new(DIGESTS[digest_type], data).digest()
        return Record(self.origin, "DS", f"{self.tag} {ALGORITHM} {digest_type} {digest.hex()}",
                      struct.pack("!HBB", self.tag, ALGORITHM, digest_type) + digest)

    def rrsig(self, rrset: list[Record], inception: int, expiry: int) -> Record:
        owner, type_ = rrset[0].owner, rrset[0].type
        depth = len(labels(owner))
        head = struct.pack("!HBBIIIH", TYPES[type_], ALGORITHM, depth, TTL, expiry, inception,
                           self.tag) + name_wire(self.origin)
        prefix = name_wire(owner) + struct.pack("!HHI", TYPES[type_], 1, TTL)
        data = b"".join(prefix + struct.pack("!H", len(wire)) + wire
                        for wire in sorted(record.wire for record in rrset))
        der = self.private.sign(head + data, ec.ECDSA(hashes.SHA256()))
        signature = b"".join(half.to_bytes(32, "big") for half in utils.decode_dss_signature(der))
        text = (f"{type_} {ALGORITHM} {depth} {TTL} {_stamp(expiry)} {_stamp(inception)} "
                f"{self.tag} {self.origin} {_base64(signature)}")
        return Record(owner, "RRSIG", text, head + signature)


def sign(records: list[Record], key: Key, policy: Policy) -> list[Record]:
    """The whole signed zone. With NSEC3, it must have no delegation or empty non-terminal."""
    records = [*records, key.dnskey]
    if policy.nsec3_iterations is not None:
        records.append(Record(key.origin, "NSEC3PARAM", f"1 0 {policy.nsec3_iterations} -",
                              struct.pack("!BBHB", 1, 0, policy.nsec3_iterations, 0)))
    cuts = {r.owner for r in records if r.type == "NS"} - {key.origin}
    own = [r for r in records if r.owner.partition(".")[2] not in cuts]
    types: dict[str, set[str]] = defaultdict(set)
    for record in own:
        types[record.owner] |= {record.type, "RRSIG"}
    chain = (_nsec_chain(types) if policy.nsec3_iterations is None
             else _nsec3_chain(types, key.origin, policy.nsec3_iterations))
    rrsets: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in own + chain:
        if record.type != "NS" or record.owner not in cuts:
            rrsets[record.owner, record.type].append(record)
    now = int(time.time())
    validity = now + policy.first_day * DAY, now + policy.last_day * DAY
    return records + chain + [key.rrsig(rrset, *validity) for rrset in rrsets.values()]


def _nsec_chain(types: dict[str, set[str]]) -> list[Record]:
    owners = sorted(types, key=lambda name: labels(name)[::-1])
    chain = []
    for owner, following in zip(owners, owners[1:] + owners[:1]):
        text, wire = _type_list(types[owner] | {"NSEC"})
        chain.append(Record(owner, "NSEC", f"{following} {text}", name_wire(following) + wire))
    return chain


def _nsec3_chain(types: dict[str, set[str]], origin: str, iterations: int) -> list[Record]:
    by_hash = {_nsec3_hash(owner, iterations): present for owner, present in types.items()}
    order = sorted(by_hash)
    chain = []
    for digest, following in zip(order, order[1:] + order[:1]):
        text, wire = _type_list(by_hash[digest])
        head = struct.pack("!BBHBB", 1, 0, iterations, 0, len(following))
        chain.append(Record(f"{_base32(digest)}.{origin}", "NSEC3",
                            f"1 0 {iterations} - {_base32(following)} {text}",
                            head + following + wire))
    return chain


def _nsec3_hash(name: str, iterations: int) -> bytes:
    digest = name_wire(name)
    for _ in range(iterations + 1):
        digest = hashlib.sha1(digest).digest()
    return digest


def _type_list(types: set[str]) -> tuple[str, bytes]:
    ordered = sorted(types, key=TYPES.__getitem__)
    bitmap = bytearray(TYPES[ordered[-1]] // 8 + 1)
    for name in ordered:
        bitmap[TYPES[name] // 8] |= 0x80 >> TYPES[name] % 8
    return " ".join(ordered), bytes([0, len(bitmap)]) + bitmap


def _base32(data: bytes) -> str:
    return base64.b32hexencode(data).decode().lower()


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _stamp(seconds: int) -> str:
    return time.strftime("%Y%m%d%H%M%S", time.gmtime(seconds))

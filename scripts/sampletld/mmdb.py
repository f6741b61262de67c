"""Writes an AS database in the MaxMind DB format, with the field names of GeoLite2-ASN."""

import ipaddress
import struct
import time
from dataclasses import dataclass
from typing import Iterable

from .hosts import Network

STRING, UINT16, UINT32, MAP, UINT64, ARRAY = 2, 5, 6, 7, 9, 11
DATA_SEPARATOR = bytes(16)
METADATA_MARKER = b"\xab\xcd\xefMaxMind.com"


@dataclass(frozen=True)
class _Data:
    offset: int


def database(networks: Iterable[Network], loopback: bool) -> bytes:
    nodes: list[list[int | _Data | None]] = [[None, None]]
    data = b""
    for network in networks:
        for prefix in network.prefixes(loopback):
            _insert(nodes, prefix, _Data(len(data)))
        data += _map(autonomous_system_number=_number(UINT32, network.asn),
                     autonomous_system_organization=_string(network.organisation))
    tree = b"".join(struct.pack("!I", _link(child, len(nodes))) for node in nodes for child in node)
    return tree + DATA_SEPARATOR + data + METADATA_MARKER + _metadata(len(nodes))


def _insert(nodes: list[list[int | _Data | None]], prefix: str, data: _Data) -> None:
    """IPv4 lies in ::/96 of the one tree."""
    network = ipaddress.ip_network(prefix)
    length = 128 - network.max_prefixlen + network.prefixlen
    *path, last = map(int, f"{int(network.network_address):0128b}"[:length])
    node = nodes[0]
    for bit in path:
        child = node[bit]
        if not isinstance(child, int):
            child = node[bit] = len(nodes)
            nodes.append([None, None])
        node = nodes[child]
    node[last] = data


def _link(child: int | _Data | None, node_count: int) -> int:
    if isinstance(child, _Data):
        return node_count + len(DATA_SEPARATOR) + child.offset
    return node_count if child is None else child


def _metadata(node_count: int) -> bytes:
    return _map(
        node_count=_number(UINT32, node_count), record_size=_number(UINT16, 32),
        ip_version=_number(UINT16, 6), database_type=_string("Sample-ASN"),
        languages=_head(ARRAY, 1) + _string("en"), description=_map(en=_string("Made-up data")),
        binary_format_major_version=_number(UINT16, 2),
        binary_format_minor_version=_number(UINT16, 0),
        build_epoch=_number(UINT64, int(time.time())))


def _head(type_: int, size: int) -> bytes:
    """For sizes below 285."""
    short = min(size, 29)
    head = [type_ << 5 | short] if type_ <= MAP else [short, type_ - MAP]
    return bytes(head + ([size - 29] if size >= 29 else []))


def _string(text: str) -> bytes:
    return _head(STRING, len(text)) + text.encode()


def _number(type_: int, value: int) -> bytes:
    size = (value.bit_length() + 7) // 8
    return _head(type_, size) + value.to_bytes(size, "big")


def _map(**fields: bytes) -> bytes:
    return _head(MAP, len(fields)) + b"".join(_string(k) + v for k, v in fields.items())

"""Writes a world into a folder: the zones, the scanner's input, and the truth."""

import ipaddress
import json
import zlib
from dataclasses import replace
from pathlib import Path

from . import hosts, mmdb, records, registrars
from .domains import FAULTS, Domain, operator_count, population
from .hosts import HOSTING_TLD, TLD, Host
from .records import Record
from .signing import Key, Policy, sign

AS_ZONE = "asnlookup.zonemaster.net."  # where a scan with no --asn-db asks
SERIAL = 2000
# Shared evenly among the numbered domains, so that a survey has something to count.
DMARC_POLICIES = ("reject", "quarantine", "none", None, None)
# On 127/8 every domain would fail ADDRESS01, which says nothing about the sample.
LOOPBACK_PROFILE = {"test_levels": {"ADDRESS": {"A01_LOCAL_USE_ADDR": "INFO",
                                                "A01_NO_GLOBALLY_REACHABLE_ADDR": "INFO"}}}


class Generator:
    def __init__(self, folder: Path, size: int, night: int, loopback: bool) -> None:
        self.folder = folder
        self.loopback = loopback
        self.domains = population(size, night)
        self.hosts = hosts.FIXED + [host for index in range(operator_count(size))
                                    for host in hosts.operator(index)]
        # For each process, the zones that it serves: origin, file, and whether AXFR is open.
        self.zones: dict[str, list[tuple[str, str, bool]]] = {name: [] for name in hosts.VERSIONS}

    def write(self) -> None:
        (self.folder / "zones").mkdir(parents=True, exist_ok=True)
        self._tld([record for domain in self.domains for record in self._domain(domain)])
        self._infrastructure()
        self._text("root.hints", records.zone_text(_ns(".", hosts.ROOT) + self._glue(hosts.ROOT)))
        names = [domain.name[:-1] for domain in self.domains]
        self._text("domains.txt", "".join(f"{name}\n" for name in names))
        self._text("registrars.csv", registrars.registrars_csv(names))
        self._text("contacts.csv", registrars.contacts_csv())
        self._truth()
        networks = sorted({host.network for host in self.hosts}, key=lambda net: net.number)
        (self.folder / "asn.mmdb").write_bytes(mmdb.database(networks, self.loopback))
        if self.loopback:
            self._text("profile.json", json.dumps(LOOPBACK_PROFILE))
        self._text("world.json", json.dumps({"loopback": self.loopback, "processes": {
            name: {"version": version, "zones": self.zones[name],
                   "addresses": [address for host in self.hosts if host.process == name
                                 for address in host.addresses(self.loopback)]}
            for name, version in hosts.VERSIONS.items()}}))

    def _text(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text, encoding="utf-8")

    def _truth(self) -> None:
        planted = [(domain.name[:-1], FAULTS[domain.fault]) for domain in self.domains
                   if domain.fault]
        self._text("truth.tsv", "".join(
            f"{name}\t{fault.testcase}\t{fault.tag}\n" for name, fault in planted
            if not (self.loopback and fault.testcase == "ADDRESS01")))

    def _glue(self, servers: list[Host]) -> list[Record]:
        return [records.address(host.name, address)
                for host in servers for address in host.addresses(self.loopback)]

    def _publish(self, file: str, zone: list[Record], servers: list[Host],
                 open_transfer: bool = False) -> None:
        self._text(file, records.zone_text(zone))
        for process in {host.process for host in servers if host.process}:
            self.zones[process].append((zone[0].owner, file, open_transfer))

    def _domain(self, domain: Domain) -> list[Record]:
        """Publishes the domain's zone, and returns what its parent has of it."""
        name, setup = domain.name, domain.setup
        servers = [*(setup.servers or hosts.operator(domain.operator)), *setup.added_servers]
        if setup.own_names:
            servers = [replace(host, name=f"ns{i}.{name}") for i, host in enumerate(servers, 1)]
        key = Key(name) if setup.signing or setup.ds != "none" else None
        serving = [host for i, host in enumerate(servers) if i not in setup.lame]
        editions = ({SERIAL: serving[:-1], SERIAL - 1: serving[-1:]} if setup.lagging
                    else {SERIAL: serving})
        for serial, holders in editions.items():
            zone = self._content(domain, servers, serial)
            if key and setup.signing:
                zone = sign(zone, key, setup.signing)
            self._publish(f"zones/{name}{serial}", zone, holders, setup.open_transfer)
        if setup.stale_glue:
            servers[-1] = replace(hosts.SPARE, name=servers[-1].name)
        delegation = _ns(name, [*servers, *setup.parent_only])
        if key and setup.ds != "none":
            delegation.append(key.ds(1 if setup.ds == "sha1" else 2, setup.ds == "wrong"))
        return delegation + (self._glue(servers) if setup.own_names else [])

    def _content(self, domain: Domain, servers: list[Host], serial: int) -> list[Record]:
        name, setup = domain.name, domain.setup
        zone = [records.soa(name, servers[0].name, f"{setup.mailbox}mail.{HOSTING_TLD}", serial,
                            setup.expire),
                *_ns(name, servers),
                *self._glue([replace(hosts.WEB, name=owner) for owner in (name, f"www.{name}")]),
                *(records.txt(name, policy) for policy in setup.spf)]
        if setup.own_names:
            zone += self._glue(servers)
        dmarc = DMARC_POLICIES[zlib.crc32(name.encode()) % len(DMARC_POLICIES)]
        if dmarc and name.startswith("site"):
            zone.append(records.txt(f"_dmarc.{name}", f"v=DMARC1; p={dmarc}"))
        if setup.spf_type:
            zone.append(records.txt(name, setup.spf[0], "SPF"))
        if setup.mail == "alias":
            zone += [records.mx(name, f"mail.{name}"),
                     records.pointer(f"mail.{name}", "CNAME", hosts.MAIL.name)]
        elif setup.mail == "host":
            zone.append(records.mx(name, hosts.MAIL.name))
        return zone

    def _tld(self, delegations: list[Record]) -> None:
        zone = sign(_apex(TLD, hosts.REGISTRY) + delegations, Key(TLD), Policy())
        self._publish(f"{TLD}zone", zone, hosts.REGISTRY)

    def _infrastructure(self) -> None:
        """The root, and the zones with the hosts' addresses, names and networks."""
        contents: dict[str, list[Record]] = {
            HOSTING_TLD: [*self._glue(self.hosts), records.mx(f"mail.{HOSTING_TLD}",
                                                              hosts.MAIL.name)],
            "arpa.": [], AS_ZONE: []}
        for host in self.hosts:
            network = host.network
            for address, prefix in zip(host.addresses(self.loopback),
                                       network.prefixes(self.loopback or host.private)):
                reverse = ipaddress.ip_address(address).reverse_pointer
                if host.has_reverse:
                    contents["arpa."].append(records.pointer(f"{reverse}.", "PTR", host.name))
                origin = reverse.replace("in-addr.arpa", "origin").replace("ip6.arpa", "origin6")
                contents[AS_ZONE].append(
                    records.txt(f"{origin}.{AS_ZONE}", f"{network.asn} | {prefix} | ZZ | sample |"))
        root = _apex(".", hosts.ROOT) + _ns(TLD, hosts.REGISTRY) + [Key(TLD).ds()]
        for origin, content in contents.items():
            self._publish(f"zones/{origin}zone", _apex(origin, hosts.REGISTRY) + content,
                          hosts.REGISTRY)
            root += _ns(origin, hosts.REGISTRY)
        self._publish("zones/root.zone",
                      sign(root, Key("."), Policy()) + self._glue(hosts.ROOT + hosts.REGISTRY),
                      hosts.ROOT)


def _ns(owner: str, servers: list[Host]) -> list[Record]:
    return [records.pointer(owner, "NS", host.name) for host in servers]


def _apex(origin: str, servers: list[Host]) -> list[Record]:
    return [records.soa(origin, servers[0].name, f"hostmaster.mail.{HOSTING_TLD}", SERIAL),
            *_ns(origin, servers)]

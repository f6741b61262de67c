"""The domains of the sample TLD, and the faults that are planted in them."""

import random
from dataclasses import dataclass, replace
from typing import NamedTuple

from . import hosts
from .hosts import TLD, Host
from .signing import Policy

SIGNED_SHARE = 0.3
FAULTY_SHARE = 0.08
SPF = "v=spf1 mx -all"


@dataclass(frozen=True)
class Setup:
    """How a domain is set up. The defaults have no fault."""

    servers: tuple[Host, ...] = ()  # empty: those of its operator
    added_servers: tuple[Host, ...] = ()
    parent_only: tuple[Host, ...] = ()
    own_names: bool = False  # the servers are called ns1.DOMAIN and ns2.DOMAIN
    stale_glue: bool = False
    lame: tuple[int, ...] = ()  # the servers, by position, that do not have the zone
    lagging: bool = False  # the last server has an older serial
    open_transfer: bool = False
    mailbox: str = "hostmaster."
    expire: int = 1209600
    mail: str = "host"  # or "alias", or "none"
    spf: tuple[str, ...] = (SPF,)
    spf_type: bool = False
    signing: Policy | None = Policy()
    ds: str = "right"  # or "none", "wrong", "sha1"


class Fault(NamedTuple):
    testcase: str
    tag: str
    setup: Setup


class Domain(NamedTuple):
    name: str
    operator: int
    setup: Setup
    fault: str | None


UNSIGNED = Setup(signing=None, ds="none")
HEALTHY = {
    "healthy": Setup(),
    "healthy-nsec3": Setup(signing=Policy(nsec3_iterations=0)),
    "own-servers": Setup(own_names=True),
    "xn--bcher-kva": Setup(),
    "unsigned": UNSIGNED,
}
FAULTS = {
    "lame": Fault("BASIC02", "B02_NO_WORKING_NS", replace(UNSIGNED, lame=(0, 1))),
    "private-address": Fault("ADDRESS01", "A01_LOCAL_USE_ADDR",
                             Setup(added_servers=(hosts.PRIVATE,))),
    "no-reverse": Fault("ADDRESS02", "NAMESERVER_IP_WITHOUT_REVERSE",
                        Setup(added_servers=(hosts.NAMELESS,))),
    "dead-server": Fault("CONNECTIVITY01", "CN01_NO_RESPONSE_UDP",
                         Setup(added_servers=(hosts.DEAD,))),
    "half-lame": Fault("CONNECTIVITY01", "CN01_UNEXPECTED_RCODE_SOA_QUERY_UDP", Setup(lame=(1,))),
    "one-network": Fault("CONNECTIVITY03", "IPV4_ONE_ASN",
                         Setup(servers=(hosts.BUDGET[0], hosts.NEIGHBOUR))),
    "serials-differ": Fault("CONSISTENCY01", "MULTIPLE_SOA_SERIALS", Setup(lagging=True)),
    "stale-glue": Fault("CONSISTENCY05", "IN_BAILIWICK_ADDR_MISMATCH",
                        Setup(own_names=True, stale_glue=True)),
    "one-server": Fault("DELEGATION01", "NOT_ENOUGH_NS_DEL", Setup(servers=(hosts.BUDGET[0],))),
    "forgotten-server": Fault("DELEGATION07", "EXTRA_NAME_PARENT",
                              Setup(parent_only=(hosts.SPARE,))),
    "sha1-ds": Fault("DNSSEC01", "DS01_DS_ALGO_DEPRECATED", Setup(ds="sha1")),
    "wrong-ds": Fault("DNSSEC02", "DS02_NO_MATCH_DS_DNSKEY", Setup(ds="wrong")),
    "nsec3-iterations": Fault("DNSSEC03", "DS03_ILLEGAL_ITERATION_VALUE",
                              Setup(signing=Policy(nsec3_iterations=10))),
    "no-ds": Fault("DNSSEC07", "DS07_NO_DS_FOR_SIGNED_ZONE", Setup(ds="none")),
    "expired": Fault("DNSSEC08", "DS08_DNSKEY_RRSIG_EXPIRED",
                     Setup(signing=Policy(first_day=-30, last_day=-2))),
    "ds-but-unsigned": Fault("DNSSEC11", "DS11_DS_BUT_UNSIGNED_ZONE", Setup(signing=None)),
    "open-transfer": Fault("NAMESERVER03", "AXFR_AVAILABLE", Setup(open_transfer=True)),
    "script-version": Fault("NAMESERVER15", "N15_SOFTWARE_VERSION",
                            Setup(added_servers=(hosts.HOSTILE,))),
    "at-sign": Fault("SYNTAX05", "RNAME_MISUSED_AT_SIGN", Setup(mailbox="hostmaster@")),
    "short-expire": Fault("ZONE05", "EXPIRE_MINIMUM_VALUE_LOWER", Setup(expire=86400)),
    "mx-alias": Fault("ZONE08", "MX_RECORD_IS_CNAME", Setup(mail="alias")),
    "no-mail": Fault("ZONE09", "Z09_MISSING_MAIL_TARGET", Setup(mail="none")),
    "bad-spf": Fault("ZONE11", "Z11_SPF_SYNTAX_ERROR", Setup(spf=("v=spf1 ip4:mail -all",))),
    "two-spf": Fault("ZONE11", "Z11_SPF_MULTIPLE_RECORDS", Setup(spf=(SPF, "v=spf1 -all"))),
    "spf-type": Fault("ZONE12", "Z12_SPF_RECORD_FOUND", Setup(spf_type=True)),
}
# A dead server costs a scan its time-outs, which would hide what a benchmark is there to show.
COMMON_FAULTS = sorted(set(FAULTS) - {"dead-server"})
# The domains that change, with their fault (None) or absence (no entry) on each night.
CHANGING: dict[int, dict[str, str | None]] = {
    1: {"repaired": "expired", "breaks": None, "leaves": None},
    2: {"repaired": None, "breaks": "mx-alias", "arrives": None},
}
# Numbered domains, in a TLD large enough to have them, that are sound until night 2. Then their
# operator's signer has stopped, and it has lost a zone.
UNLUCKY_OPERATOR = 3
UNLUCKY: dict[int, str | None] = {41: "expired", 42: "expired", 43: "expired", 44: "lame", 45: None}
EXPIRING = Setup(signing=Policy(first_day=-28, last_day=2))
SMALLEST = len(HEALTHY) + len(FAULTS) + len(CHANGING[1])


def operator_count(size: int) -> int:
    return min(4 + size // 500, 60)


def population(size: int, night: int) -> list[Domain]:
    """The named domains, then numbered ones up to `size`."""
    domains = [Domain(f"{label}.{TLD}", 0, setup, None) for label, setup in HEALTHY.items()]
    named: dict[str, str | None] = {**{fault: fault for fault in FAULTS}, **CHANGING[night]}
    domains += [_domain(label, i % 2, fault, Setup())
                for i, (label, fault) in enumerate(named.items())]
    chance = random.Random(0)
    operators = range(operator_count(size))
    market_shares = [1 / (rank + 1) for rank in operators]
    for number in range(1, size - SMALLEST + 1):
        operator = chance.choices(operators, market_shares)[0]
        fault = chance.choice(COMMON_FAULTS) if chance.random() < FAULTY_SHARE else None
        signed = HEALTHY[chance.choice(["healthy", "healthy-nsec3"])]
        healthy = signed if chance.random() < SIGNED_SHARE else UNSIGNED
        if number in UNLUCKY:
            operator = UNLUCKY_OPERATOR
            fault, healthy = (UNLUCKY[number], EXPIRING) if night == 2 else (None, signed)
        domains.append(_domain(f"site{number}", operator, fault, healthy))
    return domains


def _domain(label: str, operator: int, fault: str | None, healthy: Setup) -> Domain:
    return Domain(f"{label}.{TLD}", operator, FAULTS[fault].setup if fault else healthy, fault)

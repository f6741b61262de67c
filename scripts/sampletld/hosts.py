"""The machines of the world: their names, addresses and networks."""

from dataclasses import dataclass

TLD = "example."
HOSTING_TLD = "test."
SCRIPT_VERSION = "<script>alert(1)</script>"

# The NSD processes, and what each says to version.bind. Two hosts can disagree about a zone only
# if they belong to different processes.
VERSIONS = {"root": None, "registry": None, "first": None, "second": None,
            "candid": "SampleDNS 1.2.3", "hostile": SCRIPT_VERSION}


@dataclass(frozen=True)
class Network:
    """One autonomous system, with one prefix of each family."""

    number: int

    @property
    def asn(self) -> int:
        return 64512 + self.number

    @property
    def organisation(self) -> str:
        return f"Sample Network {self.number}"

    def prefixes(self, loopback: bool) -> list[str]:
        """Outside a namespace, 127/8 is all there is: IPv6 has just one loopback address."""
        if loopback:
            return [f"127.{self.number}.0.0/16"]
        return [f"11.{self.number}.0.0/16", f"2e00:{self.number}::/32"]


@dataclass(frozen=True)
class Host:
    name: str
    network: Network
    number: int
    process: str | None  # a key of VERSIONS, or None where nothing listens
    has_reverse: bool = True
    private: bool = False

    def addresses(self, loopback: bool) -> list[str]:
        prefixes = self.network.prefixes(loopback or self.private)
        starts = [prefix.split("/")[0] for prefix in prefixes]
        return [start.removesuffix("0") + str(self.number) for start in starts]


def _pair(domain: str, network: int, first: str, second: str) -> list[Host]:
    return [Host(f"ns1.{domain}.{HOSTING_TLD}", Network(network), 1, first),
            Host(f"ns2.{domain}.{HOSTING_TLD}", Network(network + 1), 1, second)]


def operator(index: int) -> list[Host]:
    """The two name servers of a well-run DNS operator."""
    return _pair(f"operator{index + 1}", 20 + 2 * index, "first",
                 "candid" if index == 2 else "second")


def _odd(label: str) -> str:
    return f"{label}.budget.{HOSTING_TLD}"


ROOT = _pair("root", 1, "root", "root")
REGISTRY = _pair("registry", 3, "registry", "registry")
MAIL = Host(f"mx.mail.{HOSTING_TLD}", Network(5), 25, None)
WEB = Host(f"www.mail.{HOSTING_TLD}", Network(5), 80, None)
BUDGET = _pair("budget", 6, "first", "second")
NEIGHBOUR = Host(_odd("neighbour"), Network(6), 2, "second")
DEAD = Host(_odd("dead"), Network(8), 1, None)
NAMELESS = Host(_odd("nameless"), Network(9), 1, "second", has_reverse=False)
PRIVATE = Host(_odd("private"), Network(10), 1, "second", private=True)
HOSTILE = Host(_odd("hostile"), Network(11), 1, "hostile")
SPARE = Host(_odd("spare"), Network(12), 1, "second")
FIXED = [*ROOT, *REGISTRY, MAIL, WEB, *BUDGET, NEIGHBOUR, DEAD, NAMELESS, PRIVATE, HOSTILE, SPARE]

"""The registry's tables: each domain's registrar, and where the registrars are written to."""

import zlib

# The registrar, its address, and its language.
CONTACTS = [
    ("Alpha Names", "noc@alpha-names.test", "en"),
    ("Bêta Domaines", "dns@beta-domaines.test", "fr"),
    ("Gamma Domains GmbH", "technik@gamma-domains.test", "de"),
    ("Delta Registrar", "hostmaster@delta-registrar.test", "en"),
]


def registrar_of(domain: str) -> str:
    """It follows from the name, so it is the same every night."""
    return CONTACTS[zlib.crc32(domain.encode()) % len(CONTACTS)][0]


def registrars_csv(domains: list[str]) -> str:
    return "domain,registrar\n" + "".join(f"{name},{registrar_of(name)}\n" for name in domains)


def contacts_csv() -> str:
    return "registrar,email,language\n" + "".join(",".join(row) + "\n" for row in CONTACTS)

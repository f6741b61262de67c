"""Holds the survey's SPF and DMARC facts against pyspf and OpenDMARC, on generated policies.

Where they differ, the policy must have a feature that is listed here with its reason.
"""

import collections
import ctypes
import random
import re
import selectors
import socket
import threading

import dns.flags
import dns.message
import dns.rdatatype
import dns.rrset
import pytest
import spf

from records import read, run

COUNT = 400
SPF_TERMS = [
    "a", "mx", "A/24", "mx:m.xa//64", "a:h.xa/8//48", "ptr", "exists:%{ir}.void.xa", "-a", "?mx",
    "ip4:192.0.2.0/24", "ip6:2001:db8::/32", "include:one.inc.xa", "include:three.inc.xa",
    "include:deep.inc.xa.", "~include:three.inc.xa", "redirect=one.inc.xa", "exp=why.xa",
    "redirect=hop.inc.xa", "later=%{d}", "include:loop.inc.xa"]
SPF_ODD = ["ip4:192.0.2.256", "a/33", "include:", "include:nodot", "all:x", "wrong", "ip6:x",
           "a:%{z}.xa", "mx:a.123", "include:void.xa", "redirect=void.xa", "+all", "ip4:1.2.3"]
INCLUDED = {"one.inc.xa.": "v=spf1 a ~all", "three.inc.xa.": "v=spf1 a mx ptr -all",
            "deep.inc.xa.": "v=spf1 include:three.inc.xa mx ?all",
            "hop.inc.xa.": "v=spf1 mx redirect=three.inc.xa",
            "loop.inc.xa.": "v=spf1 include:loop.inc.xa -all"}
DMARC_TAGS = ["sp=none", "sp=reject", "pct=50", "adkim=s", "aspf=r", "fo=1", "ri=3600", "later=x",
              "rua=mailto:a@b.xa", "rua=mailto:a@b.xa!10m,mailto:c@d.xa", "ruf=mailto:a@b.xa"]
DMARC_ODD = ["sp=wrong", "pct=200", "adkim=x", "rua=nothing", "p=none", "stray"]


def spf_policy(chance):
    terms = chance.choices(SPF_TERMS, k=chance.randrange(6))
    terms += chance.choices(SPF_ODD, k=chance.random() < 0.2)
    chance.shuffle(terms)
    terms += chance.choice([[], ["-all"], ["~ALL"], ["?all"], ["all"], ["-all", "mx"]])
    return " ".join([chance.choice(["v=spf1"] * 9 + ["V=SPF1"]), *terms])


def dmarc_policy(chance):
    version = chance.choice(["v=DMARC1"] * 20 + ["V = DMARC1", "v=dmarc1", "v=DMARC2"])
    request = chance.choice([["p=none"], ["p=quarantine"], ["p=reject"], ["P = Reject"]] * 4
                            + [[], ["p=wrong"], ["p=rej"]])
    tags = list({tag.split("=")[0]: tag for tag in chance.choices(DMARC_TAGS, k=3)
                 + chance.choices(DMARC_ODD, k=chance.random() < 0.2)}.values())
    return chance.choice([";", "; ", " ; "]).join([version, *request, *tags])


def answer(query, texts, at_root):
    """A root that delegates each name under xa, and a server that has all those zones."""
    reply = dns.message.make_response(query)
    name, kind = query.question[0].name, query.question[0].rdtype
    zone = name.split(3)[1] if len(name) > 2 else name
    if at_root and str(zone).endswith(".xa."):
        reply.authority.append(dns.rrset.from_text(zone, 60, "IN", "NS", f"ns.{zone}"))
        reply.additional.append(dns.rrset.from_text(f"ns.{zone}", 60, "IN", "A", "127.0.0.2"))
        return reply
    reply.flags |= dns.flags.AA
    soa = dns.rrset.from_text("." if at_root else zone, 60, "IN", "SOA", "a. b. 1 1 1 1 1")
    if kind == dns.rdatatype.SOA and name == soa.name:
        reply.answer.append(soa)
    elif kind == dns.rdatatype.NS and name == soa.name:
        reply.answer.append(dns.rrset.from_text(name, 60, "IN", "NS", "a."))
        reply.additional.append(dns.rrset.from_text("a.", 60, "IN", "A", "127.0.0.1"))
    elif kind == dns.rdatatype.TXT and str(name) in texts:
        reply.answer.append(dns.rrset.from_text(name, 60, "IN", "TXT", f'"{texts[str(name)]}"'))
    else:
        reply.authority.append(soa)
    return reply


@pytest.fixture(scope="module")
def surveyed(zonesweep, tmp_path_factory):
    """Each domain's SPF policy, its DMARC record, and our facts."""
    chance = random.Random(7208)
    domains = {f"d{i}.xa": (spf_policy(chance), dmarc_policy(chance)) for i in range(COUNT)}
    texts = dict(INCLUDED)
    for name, (policy, record) in domains.items():
        texts |= {f"{name}.": policy, f"_dmarc.{name}.": record}
    hints = tmp_path_factory.mktemp("peers") / "root.hints"
    hints.write_text(". 60 NS a.\na. 60 A 127.0.0.1\n")
    done = threading.Event()
    with socket.socket(type=socket.SOCK_DGRAM) as root, \
            socket.socket(type=socket.SOCK_DGRAM) as host, selectors.DefaultSelector() as ready:
        root.bind(("127.0.0.1", 0))
        port = root.getsockname()[1]
        host.bind(("127.0.0.2", port))
        for each in root, host:
            ready.register(each, selectors.EVENT_READ)

        def serve():
            while not done.is_set():
                for key, _ in ready.select(0.05):
                    wire, peer = key.fileobj.recvfrom(512)
                    reply = answer(dns.message.from_wire(wire), texts, key.fileobj is root)
                    key.fileobj.sendto(reply.to_wire(), peer)

        thread = threading.Thread(target=serve)
        thread.start()
        try:
            records = read(run(zonesweep, "scan", "-", "--survey-only", "--hints", hints,
                               "--port", str(port), "--allow-private", "--server-rate", "2000",
                               "--timeout", "10", input="\n".join(domains)).stdout)
        finally:
            done.set()
            thread.join()
    assert len(records) == COUNT and not any(each["survey"]["unknown"] for each in records)
    return [(*domains[each["domain"]], each["survey"]) for each in records]


def pyspf_verdict(policy, monkeypatch):
    """For a sender whom only `all` matches."""
    def lookup(name, kind, *_):
        text = {**INCLUDED, "d.xa.": policy}.get(name.rstrip(".") + ".")
        data = {"TXT": text and [text.encode()], "A": "198.51.100.1", "MX": (1, "h.xa")}.get(kind)
        return [((name, kind), data)] if data and "void" not in name else []

    monkeypatch.setattr(spf, "DNSLookup", lookup)
    monkeypatch.setattr(spf, "MAX_VOID_LOOKUPS", 100)
    query = spf.query("203.0.113.1", "someone@d.xa", "d.xa")
    result = query.check()[0]
    return result if result == "permerror" else (result, query.lookups)


def our_spf_verdict(facts):
    if facts["spf"] == "invalid" or facts["spf_lookups"] > 10:
        return "permerror"
    results = {"+": "pass", "-": "fail", "~": "softfail", "?": "neutral", None: "neutral"}
    return results[facts["spf_all"]], facts["spf_lookups"]


# A pattern in the policy, and their verdict with ours as a pattern.
SPF_DIFFERENCES = {
    "a target without a policy is an error for a receiver; we describe the domain's own policy":
        (r"(include:|redirect=)void\.xa", r"permerror \("),
    "a redirect is ignored where there is an all (RFC 7208 section 6.1); pyspf counts it":
        (r"redirect=.* [-~?+]?(all|ALL)|all .*redirect=", r"(\('\w+',) \d+\) \1|permerror .* 10\)"),
    "only redirect and exp may not come twice (section 6); pyspf bars it for any modifier":
        (r"later=.*later=", r"permerror \("),
}


def opendmarc_verdict(library, record):
    context = ctypes.c_void_p(library.opendmarc_policy_connect_init(b"203.0.113.1", 0))
    policy = ctypes.c_int()
    failed = library.opendmarc_policy_parse_dmarc(context, b"d.xa", record.encode())
    library.opendmarc_policy_fetch_p(context, ctypes.byref(policy))
    library.opendmarc_policy_connect_shutdown(context)
    names = {"n": "none", "q": "quarantine", "r": "reject"}
    return "invalid" if failed else names.get(chr(policy.value), "invalid")


DMARC_DIFFERENCES = {
    "a record of another version is discarded (RFC 7489 section 6.6.3), so there is none":
        (r"^v=DMARC2", r"invalid absent"),
    "the version is in capitals (section 6.4); OpenDMARC takes any case":
        (r"^v=dmarc1", r"\w+ absent"),
    "OpenDMARC takes the beginning of a word for the word":
        (r"p=rej\b", r"reject (none|invalid)"),
    "with a bad p or sp, a valid rua makes the policy none (section 6.6.3, step 6)":
        (r"(?=.*rua=mailto)(.*p=(wrong|rej\b)|(?!.*\b[pP] ?=))", r"invalid none"),
    "errors in other tags are ignored (section 6.3); OpenDMARC drops the record":
        (r"pct=200|adkim=x", r"invalid (none|quarantine|reject)"),
    "a tag may not come twice (RFC 6376 section 3.2); OpenDMARC takes the last":
        (r"\b[pP] ?=.*\bp=", r"none invalid"),
}


def explain(cases, differences):
    """Each difference has a reason, and each reason is needed."""
    counts = collections.Counter()
    for policy, theirs, ours in cases:
        reasons = ["agreed"] if theirs == ours else [
            reason for reason, (feature, verdicts) in differences.items()
            if re.search(feature, policy) and re.match(verdicts, f"{theirs} {ours}")]
        counts[reasons[0] if reasons else f"{policy}: they say {theirs}, we say {ours}"] += 1
    assert set(counts) == {"agreed", *differences}, sorted(set(counts) - set(differences))
    assert counts["agreed"] > COUNT * 2 / 3


def test_spf_against_pyspf(surveyed, monkeypatch):
    explain([(policy, pyspf_verdict(policy, monkeypatch), our_spf_verdict(facts))
             for policy, _, facts in surveyed], SPF_DIFFERENCES)
    assert {facts["spf_lookups"] for _, _, facts in surveyed} == {None, *range(12)}


def test_dmarc_against_opendmarc(surveyed):
    library = ctypes.CDLL("libopendmarc.so.2")
    library.opendmarc_policy_connect_init.restype = ctypes.c_void_p
    explain([(record, opendmarc_verdict(library, record), facts["dmarc"])
             for _, record, facts in surveyed], DMARC_DIFFERENCES)

"""A root, the registry `xa` and an operator, each a Knot DNS that signs for itself, and Unbound."""

import subprocess
import time

import dns.exception
import dns.flags
import dns.message
import dns.query
import dns.rcode
import dns.rdatatype

ROOT, REGISTRY, RESOLVER = "21.0.0.1", "21.0.1.1", "21.0.9.1"
OPERATOR = ("21.1.0.1", "21.2.0.1")
PATIENCE_S = 60

# Times are as short as Knot takes them, so that a rollover passes in seconds.
CONFIGURATION = """
server:
  listen: [{addresses}]
  rundir: {folder}
  udp-workers: 1
  tcp-workers: 1
  background-workers: 1
log:
  - target: stderr
    any: info
database:
  storage: {folder}
remote:
  - id: registry
    address: {registry}
acl:
  - id: updates
    address: 0.0.0.0/0
    action: [update, transfer]
submission:
  - id: registry
    parent: registry
    check-interval: 1
policy:
  - id: fixed
    manual: on
    single-type-signing: on
    cds-cdnskey-publish: always
  - id: rolling
    propagation-delay: 1
    dnskey-ttl: 1
    zone-max-ttl: 1
    ksk-submission: registry
    cds-cdnskey-publish: {publish}
template:
  - id: default
    storage: {folder}
    zonefile-sync: -1
    journal-content: none
    acl: updates
zone:
"""

UNBOUND = """
server:
  interface: {address}
  access-control: 0.0.0.0/0 allow
  do-ip6: no
  do-daemonize: no
  username: ""
  chroot: ""
  pidfile: ""
  use-syslog: no
  directory: "{folder}"
  root-hints: "{folder}/root.hints"
  trust-anchor: ". DS {anchor}"
  cache-max-ttl: 1
  val-log-level: 2
"""


def ask(address, name, rdtype):
    query = dns.message.make_query(name, rdtype, want_dnssec=True)
    return dns.query.tcp(query, address, timeout=PATIENCE_S)


def records(address, name, rdtype):
    """As sorted text. A DS or CDS record is spelt as in a record's `cds`."""
    texts = [rdata.to_text(chunksize=0) for rrset in ask(address, name, rdtype).answer
             if dns.rdatatype.to_text(rrset.rdtype) == rdtype for rdata in rrset]
    return sorted(text.upper() if rdtype.endswith("DS") else text for text in texts)


def wait_for(what, condition):
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            if condition():
                return
        except (OSError, EOFError, dns.exception.Timeout):
            pass
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.2)


class Server:
    def __init__(self, folder):
        self.folder, self.process = folder, None
        folder.mkdir()

    def launch(self, *command):
        self.stop()
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log)

    def stop(self):
        if self.process:
            self.process.terminate()
            self.process.wait()


class Knot(Server):
    def __init__(self, folder, *addresses):
        super().__init__(folder)
        self.addresses, self.policies, self.publish = addresses, {}, "rollover"
        self.configuration = folder / "knot.conf"

    def configure(self):
        text = CONFIGURATION.format(addresses=", ".join(self.addresses), folder=self.folder,
                                    registry=REGISTRY, publish=self.publish)
        for zone, policy in self.policies.items():
            text += f"  - domain: {zone}\n    file: {zone}zone\n"
            if policy:
                text += f"    dnssec-signing: on\n    dnssec-policy: {policy}\n"
        self.configuration.write_text(text)

    def run(self, program, *arguments):
        return subprocess.run([program, "-c", self.configuration, *arguments], check=True,
                              capture_output=True, text=True).stdout

    def add(self, zone, text, signed=True):
        """Returns the DS record of the key that it makes for a signed zone."""
        (self.folder / f"{zone}zone").write_text(
            f"$TTL 1\n@ SOA ns1.host.xa. admin.host.xa. 1 14400 3600 1209600 1\n{text}")
        self.policies[zone] = "fixed" if signed else None
        self.configure()
        if not signed:
            return None
        self.run("keymgr", zone, "generate", "algorithm=13", "ksk=yes", "zsk=yes")
        return self.run("keymgr", zone, "ds").splitlines()[0].split(" DS ")[1].upper()

    def start(self):
        self.configure()
        self.launch("knotd", "-c", self.configuration)
        for zone in self.policies:
            wait_for(zone, lambda: records(self.addresses[0], zone, "SOA"))


class Internet:
    """child.xa starts unsigned. signalled.xa is signed, has no DS record, and its operator
    publishes the signals of RFC 9615. The servers' addresses need the sealed namespace."""

    def __init__(self, folder):
        self.folder = folder
        self.root = Knot(folder / "root", ROOT)
        self.registry = Knot(folder / "registry", REGISTRY)
        self.operator = Knot(folder / "operator", *OPERATOR)
        self.unbound = Server(folder / "unbound")
        self.hints = self.unbound.folder / "root.hints"

    def start(self):
        servers = "".join(f"@ NS ns{i}.host.xa.\n" for i in (1, 2))
        hosts = "".join(f"ns{i}.host.xa. A {address}\n" for i, address in enumerate(OPERATOR, 1))
        self.operator.add("child.xa.", f"{servers}www A 21.3.0.1\n", signed=False)
        ds = self.operator.add("signalled.xa.", f"{servers}www A 21.3.0.1\n")
        key = self.operator.run("keymgr", "signalled.xa.", "dnskey").split(" DNSKEY ")[1].strip()
        signals = "".join(f"_dsboot.signalled.xa._signal.ns{i} {data}\n"
                          for i in (1, 2) for data in (f"CDS {ds}", f"CDNSKEY {key}"))
        ds = self.operator.add("host.xa.", servers + hosts + signals)
        cuts = "".join(servers.replace("@", name) for name in ("host", "child", "signalled"))
        nic = f"xa. NS a.nic.xa.\na.nic.xa. A {REGISTRY}\n"
        ds = self.registry.add("xa.", f"{nic}{cuts}{hosts}host DS {ds}\n")
        hints = f". 1 NS a.root.\na.root. 1 A {ROOT}\n"
        anchor = self.root.add(".", f"{hints}{nic}xa. DS {ds}\n")
        for server in (self.root, self.registry, self.operator):
            server.start()

        self.hints.write_text(hints)
        configuration = self.unbound.folder / "unbound.conf"
        configuration.write_text(
            UNBOUND.format(address=RESOLVER, folder=self.unbound.folder, anchor=anchor))
        self.unbound.launch("unbound", "-c", configuration)
        wait_for("Unbound", lambda: records(RESOLVER, "xa.", "SOA"))

    def stop(self):
        for server in (self.unbound, self.operator, self.registry, self.root):
            server.stop()


def resolves_securely(domain):
    """Whether Unbound has validated its answer. To have none fails the test."""
    reply = ask(RESOLVER, f"www.{domain}", "A")
    assert reply.rcode() == dns.rcode.NOERROR and reply.answer, reply
    return bool(reply.flags & dns.flags.AD)

"""A generated world: its files, the options to scan it with, and the NSD processes serving it."""

import json
import socket
import struct
import subprocess
import time
from pathlib import Path
from typing import NamedTuple, TypedDict

from .generate import Generator
from .hosts import TLD
from .records import TYPES, name_wire

START_SECONDS = 300  # tens of thousands of zones, on a busy machine


class Finding(NamedTuple):
    domain: str
    testcase: str
    tag: str


class _Process(TypedDict):
    version: str | None
    addresses: list[str]
    zones: list[tuple[str, str, bool]]


class World:
    """Use it in a `with` statement to serve it. Unless `sealed`, it keeps to 127/8."""

    def __init__(self, folder: Path, sealed: bool, size: int, night: int = 1) -> None:
        self.folder = folder.resolve()
        self.sealed = sealed
        self.size = size
        Generator(self.folder, size, night, loopback=not sealed).write()
        self.zone = self.folder / f"{TLD}zone"
        self.hints = self.folder / "root.hints"
        self.asn_db = self.folder / "asn.mmdb"
        self.registrars = self.folder / "registrars.csv"
        self.contacts = self.folder / "contacts.csv"
        self.domains = (self.folder / "domains.txt").read_text().split()
        self.truth = [Finding(*line.split("\t"))
                      for line in (self.folder / "truth.tsv").read_text().splitlines()]
        self.port = 53 if sealed else _free_port()
        self._running: list[subprocess.Popen[bytes]] = []

    @property
    def reach(self) -> list[str]:
        """The options without which a scan cannot find the world."""
        options = ["--hints", str(self.hints)]
        if not self.sealed:
            options += ["--port", str(self.port), "--allow-private", "--no-ipv6",
                        "--profile", str(self.folder / "profile.json")]
        return options

    @property
    def options(self) -> list[str]:
        """The options for a quick scan. The servers are ours, so they need no sparing."""
        return [*self.reach, "--asn-db", str(self.asn_db), "--timeout", "0.5", "--patience", "0",
                "--rate", "0", "--server-rate", "0"]

    def __enter__(self) -> "World":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        manifest = json.loads((self.folder / "world.json").read_text())
        processes: dict[str, _Process] = manifest["processes"]
        try:
            for name, process in processes.items():
                self._running.append(self._launch(name, process))
            for (name, process), nsd in zip(processes.items(), self._running):
                self._await_answer(name, nsd, process["addresses"][0])
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        for nsd in self._running:
            nsd.terminate()
        for nsd in self._running:
            # NSD's children share the pipe, so its end means that the ports are free again.
            nsd.communicate()
        self._running = []

    def _launch(self, name: str, process: _Process) -> "subprocess.Popen[bytes]":
        configuration = self.folder / f"{name}.conf"
        configuration.write_text(self._configuration(process))
        with open(self.folder / f"{name}.log", "wb") as log:
            return subprocess.Popen(["nsd", "-d", "-c", configuration], stdin=subprocess.DEVNULL,
                                    stdout=subprocess.PIPE, stderr=log)

    def _configuration(self, process: _Process) -> str:
        version = process["version"]
        lines = ["remote-control:", "control-enable: no", "server:", f"port: {self.port}",
                 *(f"ip-address: {address}" for address in process["addresses"]),
                 "ip-freebind: yes", 'username: ""', 'database: ""', 'pidfile: ""',
                 'xfrdfile: ""', 'zonelistfile: "zone.list"', f'zonesdir: "{self.folder}"',
                 f'xfrdir: "{self.folder}"', "rrl-ratelimit: 0", "rrl-whitelist-ratelimit: 0",
                 "tcp-count: 1000", "receive-buffer-size: 8388608",
                 f'version: "{version}"' if version else "hide-version: yes"]
        for origin, file, open_transfer in process["zones"]:
            lines += ["zone:", f'name: "{origin}"', f'zonefile: "{file}"']
            if open_transfer:
                lines += ["provide-xfr: 0.0.0.0/0 NOKEY", "provide-xfr: ::/0 NOKEY"]
        return "\n".join(lines) + "\n"

    def _await_answer(self, name: str, nsd: "subprocess.Popen[bytes]", address: str) -> None:
        query = (struct.pack("!6H", 1, 0, 1, 0, 0, 0) + name_wire(TLD)
                 + struct.pack("!2H", TYPES["SOA"], 1))
        deadline = time.monotonic() + START_SECONDS
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.settimeout(0.05)
            while nsd.poll() is None and time.monotonic() < deadline:
                probe.sendto(query, (address, self.port))
                try:
                    probe.recv(512)
                    return
                except TimeoutError:
                    continue
        raise RuntimeError(f"NSD did not start:\n{(self.folder / f'{name}.log').read_text()}")


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port: int = probe.getsockname()[1]
        return port

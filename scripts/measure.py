"""The measurements of scripts/benchmark."""

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from sampletld import hosts, namespace
from sampletld.domains import SMALLEST, Domain, population
from sampletld.world import Finding, World

DNSPERF_SECONDS = 5
DNSPERF_IN_FLIGHT = 100
DNSPERF_TYPES = ("SOA", "NS", "MX", "TXT", "A", "AAAA")
# It waits for time-outs, which would be all that a run's wall time showed.
LEFT_OUT = "dead-server.example"
REFRESH_DAYS = 30
DAY_S = 86400
FROM_INPUT = "--parent-from-input"

Figures = dict[str, float]


class Usage(NamedTuple):
    wall_s: float
    user_s: float
    system_s: float
    peak_kib: float
    output: str

    @property
    def cpu_s(self) -> float:
        return self.user_s + self.system_s


def timed(*command: str | Path) -> Usage:
    """GNU time starts the command, or its peak memory would include that of this process."""
    with tempfile.NamedTemporaryFile("r") as report:
        done = subprocess.run(["/usr/bin/time", "-o", report.name, "-f", "%e %U %S %M", *command],
                              capture_output=True, text=True, errors="replace")
        if done.returncode != 0:
            sys.exit(f"benchmark: {command[0]} failed:\n{done.stderr}")
        wall_s, user_s, system_s, peak_kib = map(float, report.read().split())
    if user_s + system_s == 0:
        sys.exit(f"benchmark: {command[0]} ended too soon to be measured; use more domains")
    return Usage(wall_s, user_s, system_s, peak_kib, done.stdout)


def per_domain(usages: list[Usage], count: int) -> Figures:
    return {"domains": count,
            "domains_per_s": count / sum(usage.wall_s for usage in usages),
            "cpu_ms_per_domain": 1000 * sum(usage.cpu_s for usage in usages) / count,
            "user_ms_per_domain": 1000 * sum(usage.user_s for usage in usages) / count,
            "peak_mib": max(usage.peak_kib for usage in usages) / 1024}


def verify(world: World, results: Path) -> None:
    """A wrong scan has no speed worth reporting."""
    tested, missed = [], {finding for finding in world.truth if finding.domain != LEFT_OUT}
    faulty = {finding.domain for finding in missed}
    wrong = []
    with subprocess.Popen(["zstd", "-dcq", results], stdout=subprocess.PIPE) as reader:
        for record in map(json.loads, reader.stdout or ()):
            name = record["domain"]
            tested.append(name)
            missed -= {Finding(name, m["testcase"], m["tag"]) for m in record["messages"]}
            if record["outcome"] == "unknown" or record["outcome"] == "fail" and name not in faulty:
                wrong.append(name)
    if sorted(tested) != sorted(set(world.domains) - {LEFT_OUT}):
        sys.exit("benchmark: the scan did not give each domain one record")
    if missed or wrong:
        sys.exit(f"benchmark: faults missed: {sorted(missed)[:5]}; wrong outcomes: {wrong[:5]}")


def measure_zonesweep(world: World, program: Path, results: Path, options: list[str]) -> Figures:
    summary, exclude = world.folder / "out.json", world.folder / "exclude"
    exclude.write_text(f"{LEFT_OUT}\n")
    usage = timed(program, "scan", world.zone, *world.reach, "--asn-db", world.asn_db,
                  "--rate", "0", "--server-rate", "0", "--exclude", exclude, "--force",
                  "-o", results, "--summary", summary, *options)
    verify(world, results)
    totals = json.loads(summary.read_text())
    count = totals["domains"]
    return {**per_domain([usage], count),
            "udp_queries_per_domain": totals["queries_udp"] / count,
            "tcp_queries_per_domain": totals["queries_tcp"] / count,
            "tcp_connections_per_domain": totals["tcp_connections"] / count,
            "output_bytes_per_domain": results.stat().st_size / count}


def measure_dnsperf(world: World, domains: list[Domain]) -> Figures:
    """What a bare UDP question and its reply cost, against the largest operator."""
    questions = world.folder / "questions"
    questions.write_text("".join(f"{domain.name} {type_}\n" for domain in domains
                                 for type_ in DNSPERF_TYPES
                                 if domain.operator == 0 and not domain.fault))
    usage = timed("dnsperf", "-s", hosts.operator(0)[0].addresses(False)[0], "-d", questions,
                  "-l", str(DNSPERF_SECONDS), "-q", str(DNSPERF_IN_FLIGHT))
    completed = int(re.findall(r"Queries completed:\s*(\d+)", usage.output)[0])
    return {"queries_per_s": completed / usage.wall_s,
            "cpu_us_per_query": 1e6 * usage.cpu_s / completed}


def measure_zonemaster(world: World, domains: list[Domain], count: int) -> Figures:
    """One process a domain, as it is used. Its start-up is measured too, to show that share."""
    names = [domain.name[:-1] for domain in domains if domain.name[:-1] != LEFT_OUT]
    usages = []
    for name in random.Random(0).sample(names, min(count, len(names))):
        usages.append(timed("zonemaster-cli", "--hints", world.hints, "--raw", "--level", "INFO",
                            "--no-progress", name))
        if "PARENT" not in usages[-1].output:
            sys.exit(f"benchmark: zonemaster-cli did not test {name}:\n{usages[-1].output}")
    return {**per_domain(usages, len(usages)),
            "start_up_cpu_ms": 1000 * timed("zonemaster-cli", "--version").cpu_s}


def median(runs: list[Figures], key: str) -> Figures:
    return sorted(runs, key=lambda run: run[key])[len(runs) // 2]


def ratios(figures: dict[str, Figures]) -> Figures:
    cpu_ms, from_input_ms, steady_ms = (figures[kind]["cpu_ms_per_domain"] for kind in
                                        ("zonesweep", "parent-from-input", "steady"))
    query_ms = figures["dnsperf"]["cpu_us_per_query"] / 1000
    result = {"dnsperf_queries_per_domain": cpu_ms / query_ms,
              "steady_dnsperf_queries": steady_ms / query_ms,
              "steady_share_of_cpu": steady_ms / from_input_ms}
    if other := figures.get("zonemaster-cli"):
        result["zonemaster_cpu"] = other["cpu_ms_per_domain"] / cpu_ms
        result["zonemaster_cpu_less_start_up"] = (
            other["cpu_ms_per_domain"] - other["start_up_cpu_ms"]) / cpu_ms
    return result


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benchmark", allow_abbrev=False)
    parser.add_argument("--program", type=Path, required=True)
    parser.add_argument("--domains", type=int, default=20000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--sample", type=int, default=10)
    parser.add_argument("scan_options", nargs="*")
    options = parser.parse_args()
    if options.domains < SMALLEST or options.runs < 1 or options.sample < 0:
        parser.error(f"it takes at least {SMALLEST} domains and one run")
    return options


def measure_nights(folder: Path, options: argparse.Namespace) -> dict[str, Figures]:
    """All is measured on the TLD's second night. The first only gives the records for --since."""
    program, first = options.program.resolve(), folder / "first.zst"
    print(f"== the first night of {options.domains} domains", file=sys.stderr)
    with World(folder / "night-1", True, options.domains) as world:
        measure_zonesweep(world, program, first, [FROM_INPUT, *options.scan_options])
    tomorrow = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() + DAY_S))
    kinds: dict[str, list[str]] = {
        "zonesweep": [], "parent-from-input": [FROM_INPUT],
        "steady": [FROM_INPUT, "--since", str(first), "--refresh", str(REFRESH_DAYS)]}
    scans: dict[str, list[Figures]] = {kind: [] for kind in kinds}
    wires = []
    domains = population(options.domains, 2)
    with World(folder / "night-2", True, options.domains, 2) as world:
        for run in range(options.runs):
            print(f"== the second night, run {run + 1} of {options.runs}", file=sys.stderr)
            for kind, more in kinds.items():
                scans[kind].append(measure_zonesweep(
                    world, program, folder / "second.zst",
                    ["--now", tomorrow, *more, *options.scan_options]))
            wires.append(measure_dnsperf(world, domains))
        figures = {kind: median(runs, "cpu_ms_per_domain") for kind, runs in scans.items()}
        figures["dnsperf"] = median(wires, "cpu_us_per_query")
        if options.sample:
            print(f"== zonemaster-cli on {options.sample} domains", file=sys.stderr)
            figures["zonemaster-cli"] = measure_zonemaster(world, domains, options.sample)
    return figures


def main() -> None:
    options = arguments()
    if not namespace.seal():
        sys.exit("benchmark: it needs a network namespace, as root or through user namespaces")
    with tempfile.TemporaryDirectory(prefix="benchmark-") as folder:
        figures = measure_nights(Path(folder), options)
    figures["ratios"] = ratios(figures)

    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    machine = f"{(models or [os.uname().machine])[0]}, {len(os.sched_getaffinity(0))} cores"
    print(machine)
    for section, values in figures.items():
        print(section, *(f"  {name:30}{value:12.3f}" for name, value in values.items()), sep="\n")
    print(json.dumps({"machine": machine, **figures}))


if __name__ == "__main__":
    main()

"""Shards under a real Slurm with one node, and under GNU parallel."""

import getpass
import os
import re
import shlex
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from operations import ROOT, findings, read_records, run, wait_until, whole_records

SLURM_CONF = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket,cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
ReturnToService=2
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=4
PartitionName=scan Nodes=node Default=YES State=UP
"""


class Slurm:
    def __init__(self, environment):
        self.environment = environment

    def run(self, *command, **options):
        return run(*command, env=self.environment, **options)

    def submit(self, *arguments):
        return self.run(ROOT / "scripts/zonesweep-slurm", "--sbatch", "--partition=scan",
                        *arguments).stdout.split()

    def show(self, job, field):
        return re.search(rf"\b{field}=(\S+)", self.run("scontrol", "show", "job", job).stdout)[1]

    def finish(self, job):
        wait_until(lambda: self.show(job, "JobState") in ("COMPLETED", "FAILED"), "the job ends")
        return self.show(job, "JobState")

    def scan_of(self, job):
        """The ID of the job's zonesweep process, as Slurm tracks it."""
        lines = self.run("scontrol", "listpids", self.show(job, "JobId")).stdout.splitlines()[1:]
        pids = {int(line.split()[0]) for line in lines}
        (pid,) = [p for p in pids if Path(f"/proc/{p}/comm").read_text() == "zonesweep\n"]
        return pid


@pytest.fixture(scope="module")
def slurm(zonesweep, tmp_path_factory):
    folder = tmp_path_factory.mktemp("slurm")
    (folder / "slurm.conf").write_text(SLURM_CONF.format(
        folder=folder, user=getpass.getuser(), host=socket.gethostname().split(".")[0]))
    (folder / "spool").mkdir()
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    cluster = Slurm({**os.environ, "SLURM_CONF": str(folder / "slurm.conf"),
                     "ZONESWEEP": zonesweep})
    daemons = []

    def start(*command):
        daemons.append(subprocess.Popen(command, env=cluster.environment, cwd=folder))

    # Slurm resolves with AI_ADDRCONFIG, which wants an address besides 127.0.0.1.
    run("ip", "address", "add", "192.0.2.1/32", "dev", "lo")
    try:
        start("munged", "--foreground", "--force", f"--socket={folder}/munge.socket",
              f"--key-file={folder}/munge.key", f"--pid-file={folder}/munge.pid",
              f"--seed-file={folder}/munge.seed")
        wait_until((folder / "munge.socket").exists, "munge listens")
        start("slurmctld", "-D")
        start("slurmd", "-D", "-N", "node")
        wait_until(lambda: cluster.run("sinfo", "-ho%T").stdout == "idle\n", "the node is up", 30)
        yield cluster
        cluster.run("scancel", "--partition=scan")
        wait_until(lambda: not cluster.run("squeue", "-h").stdout, "the queue is empty")
    finally:
        for daemon in reversed(daemons):
            daemon.terminate()
            daemon.wait()
        run("ip", "address", "del", "192.0.2.1/32", "dev", "lo")


@pytest.mark.system
@pytest.mark.namespace
def test_four_shards_of_which_one_is_killed(slurm, zonesweep, large_tld, tmp_path):
    with large_tld(240) as tld:
        run(zonesweep, "scan", tld.zone, *tld.options, "-o", tmp_path / "whole.zst")
        array, merge = slurm.submit("4", tmp_path, tld.zone, *tld.options, "--rate", "500")
        shard = tmp_path / "shard-2.ndjson.zst"
        wait_until(lambda: whole_records(shard), "shard 2 has records")
        os.kill(slurm.scan_of(f"{array}_2"), signal.SIGKILL)
        kept = whole_records(shard)
        assert slurm.finish(merge) == "COMPLETED", (tmp_path / "merge.log").read_text()

    assert slurm.show(f"{array}_2", "Restarts") == "1"
    assert read_records(shard)[:len(kept)] == kept
    assert len(read_records(shard)) > len(kept)
    assert findings(tmp_path / "results.ndjson.zst") == findings(tmp_path / "whole.zst")


@pytest.mark.system
@pytest.mark.namespace
def test_a_failed_shard_is_named_and_made_up_for(slurm, tld, results, tmp_path):
    obstacle = tmp_path / "shard-3.ndjson.zst"
    obstacle.mkdir()
    arguments = "4", tmp_path, tld.zone, *tld.options
    assert slurm.finish(slurm.submit(*arguments)[1]) == "FAILED"
    assert "incomplete: shard 3/4;" in (tmp_path / "merge.log").read_text()
    assert not (tmp_path / "results.ndjson.zst").exists()

    obstacle.rmdir()
    assert slurm.finish(slurm.submit(*arguments)[1]) == "COMPLETED"
    assert findings(tmp_path / "results.ndjson.zst") == findings(results)
    again = slurm.run(ROOT / "scripts/zonesweep-slurm", *arguments, status=3)
    assert "already holds" in again.stderr


def test_the_parallel_lines_of_the_manual(zonesweep, tld, results, tmp_path):
    lines = re.search(r"```sh\n(parallel .*?)```", (ROOT / "docs/cluster.md").read_text(), re.S)[1]
    run("bash", "-ec", lines.replace("example.zone", shlex.join([str(tld.zone), *tld.options])),
        cwd=tmp_path, env={**os.environ, "HOME": str(tmp_path),
                           "PATH": f"{Path(zonesweep).parent}:{os.environ['PATH']}"})
    assert findings(tmp_path / "results.ndjson.zst") == findings(results)

    for shards, named in ("124", "3/4"), ("12234", "2/4"):
        files = [f"shard-{shard}.ndjson.zst" for shard in shards]
        done = run(zonesweep, "merge", "-o", f"{shards}.zst", *files, cwd=tmp_path, status=3)
        assert named in done.stderr

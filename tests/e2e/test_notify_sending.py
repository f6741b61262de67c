"""`zonesweep notify --sendmail`, and that nothing goes out twice wherever a run is killed."""

import itertools
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

import records
from notices import Registry, body, domain, listed, problem, read_mail, table

BOTH = {"noc@alpha.test": ["a.example"], "noc@beta.test": ["b.example"]}
EXIM = "/usr/sbin/exim4"
# One file for both ends. What is handed in goes by SMTP to the port; what comes from there is kept.
EXIM_CONFIGURATION = """
primary_hostname = mail.test
spool_directory = {folder}/spool
log_file_path = {folder}/spool/%slog
local_interfaces = 127.0.0.1.{port}
exim_user = {user}
exim_group = {group}
keep_environment =
tls_advertise_hosts =
untrusted_set_sender = *
local_from_check = false
acl_smtp_rcpt = accept
acl_smtp_data = accept verify = header_syntax
begin routers
handed_in:
  driver = manualroute
  condition = ${{if !def:sender_host_address}}
  route_list = * 127.0.0.1
  self = send
  transport = smtp
received:
  driver = accept
  transport = maildir
begin transports
smtp:
  driver = smtp
  port = {port}
  allow_localhost
maildir:
  driver = appendfile
  directory = {folder}/inbox
  maildir_format
  user = {user}
  group = {group}
  envelope_to_add
  return_path_add
"""


def two_registrars(zonesweep, folder):
    folder.mkdir(exist_ok=True)
    registry = Registry(zonesweep, folder)
    return registry, registry.night(4, domain("a.example", problem()),
                                    domain("b.example", problem(), registrar="Beta"))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def exim():
    """A mail server on loopback: its sendmail command, and the folder of what it has delivered."""
    if not os.path.exists(EXIM):
        pytest.skip("another mail server is installed in place of Exim")
    with tempfile.TemporaryDirectory(prefix="exim-") as folder, socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        user, group = (os.geteuid(), os.getegid()) if os.geteuid() else ("Debian-exim",) * 2
        shutil.chown(folder, user, group)
        configuration = Path(folder, "exim.conf")
        configuration.write_text(
            EXIM_CONFIGURATION.format(folder=folder, port=port, user=user, group=group))
        configuration.chmod(0o644)
        # Debian's file is setuid root, which a server that keeps to one folder has no need of.
        command = [shutil.copy(EXIM, folder), "-C", str(configuration), "-odi"]
        os.chmod(command[0], 0o755)
        as_user = {} if os.geteuid() else {"user": user, "group": group}
        server = subprocess.Popen([*command, "-bdf"], **as_user)

        def listens():
            assert server.poll() is None
            with socket.socket() as client:
                return client.connect_ex(("127.0.0.1", port)) == 0

        try:
            wait_for(listens)
            yield " ".join(command), Path(folder, "inbox/new")
        finally:
            server.terminate()
            server.wait()


def test_a_real_mail_server_delivers_the_mails(zonesweep, tmp_path, exim):
    sendmail, inbox = exim
    registry, night = two_registrars(zonesweep, tmp_path)
    written = registry.notify(night, "--sendmail", sendmail, "--language", "fr")
    assert listed(written) == BOTH
    wait_for(lambda: len(list(inbox.glob("*"))) == 2)
    received = sorted(map(read_mail, inbox.glob("*")), key=lambda mail: str(mail["To"]))
    for ours, theirs in zip(written, received):
        assert (theirs["Envelope-to"], theirs["Return-path"]) == (ours["To"], "<dns@registry.test>")
        assert "with esmtp" in theirs["Received"]
        assert (theirs["Subject"], body(theirs), table(theirs)) == (
            ours["Subject"], body(ours), table(ours))
    assert registry.notify(night, "--sendmail", sendmail) == []


@pytest.mark.sanitize
def test_a_refused_mail_stays_due_and_the_others_go(zonesweep, tmp_path):
    registry, night = two_registrars(zonesweep, tmp_path)
    assert registry.notify(night, "--sendmail", tmp_path / "missing", status=3) == []
    picky = registry.program('echo "$@" | tee -a calls; case "$*" in *alpha*) exit 75; esac')
    mails = registry.notify(night, "--sendmail", picky, "--json", status=3)
    assert list(listed(mails)) == ["noc@beta.test"]
    assert [ticket["state"] for ticket in records.read(registry.done.stdout)] == ["sent"]
    assert (tmp_path / "calls").read_text().splitlines() == [
        f"-oi -f dns@registry.test -- {address}" for address in BOTH]
    mails = registry.notify(night, "--sendmail", registry.program("cat >got"))
    assert listed(mails) == listed([read_mail(tmp_path / "got")]) == {
        "noc@alpha.test": ["a.example"]}
    assert set(registry.out.iterdir()) == registry.seen


@pytest.mark.sanitize
def test_a_mail_in_doubt_is_named_and_not_repeated(zonesweep, tmp_path):
    registry, night = two_registrars(zonesweep, tmp_path)
    registry.notify(night, "--sendmail", registry.program("cat >1; kill -9 $PPID"), status=-9)
    registry.notify(night, "--sendmail", registry.program("cat >>2"))
    assert "-alpha-" in registry.done.stderr and "may not have gone out" in registry.done.stderr
    assert listed([read_mail(tmp_path / name) for name in "12"]) == BOTH


def test_a_second_run_finds_the_ledger_in_use(zonesweep, tmp_path):
    registry, night = two_registrars(zonesweep, tmp_path)
    again = " ".join(f"'{word}'" for word in [zonesweep, *registry.arguments(night)])
    mails = registry.notify(night, "--sendmail", registry.program(f"! {again} 2>second"))
    assert listed(mails) == BOTH
    assert "in use by another run" in (tmp_path / "second").read_text()


@pytest.mark.parametrize("call", ["fsync", "fdatasync", "rename,renameat,renameat2"])
@pytest.mark.parametrize("sending", [False, True])
def test_nothing_goes_out_twice_after_kill_9(zonesweep, tmp_path, call, sending):
    """Kills the run at each step that puts something on the disk. SQLite syncs thrice a commit."""
    for nth in itertools.count(1, 3 if call == "fdatasync" else 1):
        registry, night = two_registrars(zonesweep, tmp_path / str(nth))
        options = ["--sendmail", registry.program("cat >sent-$$")] if sending else []
        calls = ",".join(f"?{name}" for name in call.split(","))
        killed = subprocess.run(
            ["strace", "-o", os.devnull, "-e", f"inject={calls}:signal=KILL:when={nth}", zonesweep,
             *registry.arguments(night, *options)], capture_output=True).returncode
        if not killed:
            break
        assert killed == -9
        assert listed(registry.notify(night, *options)) == BOTH
        assert set(registry.out.iterdir()) == registry.seen
        if sending:
            sent = listed([read_mail(path) for path in registry.folder.glob("sent-*")])
            assert len(sent) == 2 or (len(sent) == 1 and "may not have" in registry.done.stderr)
    assert nth > 2

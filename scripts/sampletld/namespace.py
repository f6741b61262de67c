"""Moves this process into a network namespace that no packet can leave."""

import ctypes
import os
import resource
import subprocess
from pathlib import Path

CLONE_NEWUSER, CLONE_NEWNET = 0x10000000, 0x40000000
PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE = 47, 2
CAPABILITY_VERSION = 0x20080522
NETWORK_CAPABILITIES = {"NET_BIND_SERVICE": 10, "NET_ADMIN": 12, "NET_RAW": 13}


def seal() -> bool:
    """Enters a new namespace, in which `lo` is the only link and has every address.

    Returns False, with nothing changed, where the system allows none or ZONESWEEP_NO_NAMESPACE
    is set. Call it before any thread starts.
    """
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    if os.environ.get("ZONESWEEP_NO_NAMESPACE") or not _possible():
        return False
    _unshare()
    if _ip("route show table all").strip():
        raise RuntimeError("the new network namespace has routes")
    _ip("link set lo up")
    _ip("route add local 0.0.0.0/0 dev lo")
    _ip("-6 route add local ::/0 dev lo")
    return True


def _possible() -> bool:
    """Tries it in a child, as some systems grant the namespace and then deny all use of it."""
    child = os.fork()
    if child == 0:
        status = 1
        try:
            _unshare()
            _ip("link set lo up")
            _ip("-6 route add local ::/0 dev lo")
            status = 0
        finally:
            os._exit(status)
    return os.waitpid(child, 0)[1] == 0


def _unshare() -> None:
    libc = ctypes.CDLL(None, use_errno=True)
    uid, gid = os.geteuid(), os.getegid()
    if uid == 0:
        _check(libc.unshare(CLONE_NEWNET))
        return
    # The user stays who they are, since some servers refuse to run as root. Their programs
    # inherit the right to manage the new network.
    _check(libc.unshare(CLONE_NEWUSER | CLONE_NEWNET))
    Path("/proc/self/setgroups").write_text("deny")
    Path("/proc/self/uid_map").write_text(f"{uid} {uid} 1")
    Path("/proc/self/gid_map").write_text(f"{gid} {gid} 1")
    mask = sum(1 << bit for bit in NETWORK_CAPABILITIES.values())
    _check(libc.capset((ctypes.c_uint32 * 2)(CAPABILITY_VERSION, 0),
                       (ctypes.c_uint32 * 6)(mask, mask, mask, 0, 0, 0)))
    for bit in NETWORK_CAPABILITIES.values():
        _check(libc.prctl(PR_CAP_AMBIENT, *map(ctypes.c_ulong, (PR_CAP_AMBIENT_RAISE, bit, 0, 0))))


def _check(result: int) -> None:
    if result != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def _ip(command: str) -> bytes:
    return subprocess.run(["ip", *command.split()], check=True, capture_output=True).stdout

"""Paths, users, ports and waiting."""

import os
import pwd
import socket
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
BUILD = ROOT / os.environ.get("SUBREMOVE_BUILD", "build")

# Neither httpd's children nor PostgreSQL will run as root.
SERVICE_USER = pwd.getpwnam("nobody") if os.geteuid() == 0 else None


def hand_over(path):
    """Gives a path to the user that servers run as."""
    if SERVICE_USER:
        os.chown(path, SERVICE_USER.pw_uid, SERVICE_USER.pw_gid)


def scratch_folder(parent=None):
    """A new folder that servers can reach, as they may not a private home or pytest's own."""
    folder = Path(tempfile.mkdtemp(prefix="subremove-test-", dir=parent))
    hand_over(folder)
    return folder


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def reserve_port():
    """While this socket lives, its port is given to no other, but a server may listen on it."""
    reservation = socket.socket()
    reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    reservation.bind(("127.0.0.1", 0))
    return reservation


def wait_until(condition, what="the condition", timeout=20):
    """Returns the condition's first true value. The timeout only stops a hang."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what} after {timeout} s"
        time.sleep(0.02)
    return value

"""Steers tests/faults/shim.c."""

import contextlib
import ctypes
import mmap
import subprocess

import pytest

from .system import ROOT

# One process, so that every request meets the same connections and the same write queue.
ONE_CHILD = ("StartServers 1\nServerLimit 1\nThreadsPerChild 32\nMaxRequestWorkers 32\n"
             "MinSpareThreads 1\nMaxSpareThreads 64")

# The second statement of a list of activity, which by then has its snapshot.
INSIDE_A_LIST = "SELECT*FROM activity*OFFSET*"


class Controls(ctypes.Structure):
    _fields_ = [*((name, ctypes.c_int) for name in [
        "first_failing", "last_failing", "matched", "write_errno", "sync_errno", "lock_errno",
        "unlocked_commits", "closed_connections", "fired", "holds_transactions", "holds_pattern",
        "held", "commits", "next_child_signal", "next_child_status"]),
        ("pattern", ctypes.c_char * 64)]

    @contextlib.contextmanager
    def failing(self, number, pattern="*", keeps_failing=False):
        """Fails that statement among those that match. Afterwards `fired` says whether it came."""
        self.matched = self.fired = 0
        self.pattern = pattern.encode()
        self.last_failing = 2**31 - 1 if keeps_failing else number
        self.first_failing = number
        try:
            yield
        finally:
            self.first_failing = 0

    @contextlib.contextmanager
    def holding(self, pattern):
        """Statements that match wait, and are counted in `held`."""
        self.pattern = pattern.encode()
        self.holds_pattern = True
        try:
            yield
        finally:
            self.holds_pattern = False


@pytest.fixture(scope="session")
def shim_library(tmp_path_factory):
    library = tmp_path_factory.mktemp("shim") / "shim.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-Wall", "-Werror", "-o", library,
                    ROOT / "tests/faults/shim.c", "-lsqlite3", "-ldl"], check=True)
    return library


@pytest.fixture
def shim(shim_library, folder):
    """Give its `environment` to the server."""
    with (folder / "controls").open("w+b") as file:
        file.truncate(ctypes.sizeof(Controls))
        controls = Controls.from_buffer(mmap.mmap(file.fileno(), 0))
    controls.environment = {"LD_PRELOAD": str(shim_library), "FAULT_CONTROL": file.name}
    return controls

"""Another commit, such as a release, built from git to be measured beside this one."""

import os
import subprocess

from bench.stock import Stock
from harness.system import ROOT, hand_over


def _git(*arguments):
    return subprocess.run(["git", "-C", ROOT, *arguments], check=True,
                          stdout=subprocess.PIPE).stdout


def stock_of(commit, shelf):
    """The source, its build and its databases stay in a folder on the shelf."""
    digest = _git("rev-parse", "--verify", f"{commit}^{{commit}}").decode().strip()
    folder = shelf.resolve() / digest
    source = folder / "source"
    if not source.exists():
        unpacking = folder / "unpacking"
        unpacking.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", unpacking], input=_git("archive", digest), check=True)
        unpacking.rename(source)
    hand_over(folder)
    # It gets the CFLAGS of the make that runs us, which exports them, but not its job server.
    subprocess.run(["make", "-C", source, f"-j{os.cpu_count()}", "BUILD=build", "WERROR="],
                   env={**os.environ, "MAKEFLAGS": ""}, check=True, stdout=subprocess.DEVNULL)
    return Stock(folder, source / "build")

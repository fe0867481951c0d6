"""A copy of the sources as an ordinary user has them: in a private home, under a name with a space,
and with no sbin folder on the PATH. Its builds never disturb the one that other tests are using."""

import os
import shutil
import subprocess

from .system import ROOT, SERVICE_USER, hand_over, scratch_folder

SOURCES = ["README.md", "Makefile", "mod_subremove.c", "modules", "conf", "htdocs", "docs"]


class Checkout:
    def __enter__(self):
        self.home = scratch_folder()
        self.path = self.home / "my checkout"
        self.path.mkdir()
        subprocess.run(["cp", "-R", *SOURCES, self.path], cwd=ROOT, check=True)
        for path in self.home.rglob("*"):
            hand_over(path)
        return self

    def __exit__(self, *_):
        shutil.rmtree(self.home)

    def options(self, as_root=False):
        """For subprocess. Nothing is optimised, to save time."""
        environment = {"PATH": "/usr/bin:/bin", "HOME": str(self.home), "CFLAGS": "-O0",
                       "APXS": os.environ.get("APXS", "apxs"), "DEB_BUILD_OPTIONS": "noopt"}
        options = {"cwd": self.path, "env": environment, "text": True, "stdin": subprocess.DEVNULL}
        if SERVICE_USER and not as_root:
            options.update(user=SERVICE_USER.pw_uid, group=SERVICE_USER.pw_gid, extra_groups=[])
        return options

    def run(self, *command, check=True):
        result = subprocess.run(command, capture_output=True, timeout=900, **self.options())
        assert not check or result.returncode == 0, result.stdout + result.stderr
        return result

    def make(self, *arguments, check=True):
        return self.run("make", "-j2", *arguments, check=check)

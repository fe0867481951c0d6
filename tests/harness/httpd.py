"""A private httpd on 127.0.0.1 with the module loaded."""

import collections
import contextlib
import functools
import os
import re
import signal
import socket
import subprocess
import time
from pathlib import Path

from .system import BUILD, SERVICE_USER, hand_over, reserve_port, wait_until

MPM_SETTINGS = {
    "threaded": "StartServers 2\nServerLimit 16\nThreadsPerChild 16\nMaxRequestWorkers 64\n"
                "MinSpareThreads 17\nMaxSpareThreads 64",
    "prefork": "StartServers 4\nMinSpareServers 4\nMaxSpareServers 32\nMaxRequestWorkers 32",
}

# What httpd itself says about starting, stopping and being busy.
ROUTINE_LOG_LINES = re.compile(
    r":(notice|info|debug|trace\d)\] (?!.*exit signal)"
    r"|AH00(161|162|286|287|288|484)|AH10159|AH03490")


@functools.cache
def apxs(variable):
    return subprocess.run([os.environ.get("APXS", "apxs"), "-q", variable], check=True,
                          capture_output=True, text=True).stdout.strip()


@functools.cache
def program():
    return Path(apxs("SBINDIR")) / apxs("TARGET")


@functools.cache
def sanitizer_runtime():
    """The library that a module built with ASan needs loaded first, or None."""
    libraries = subprocess.run(["ldd", BUILD / "mod_subremove.so"], check=True,
                               capture_output=True, text=True).stdout
    found = re.search(r"=> (\S*libasan\S*)", libraries)
    return found and found[1]


def preloading(additions):
    """An environment in which ASan, if the build has it, comes before any other library."""
    environment = {**os.environ, **additions}
    if sanitizer_runtime():
        # httpd never frees its own pools, so leaks are looked for in subremovectl instead.
        environment["ASAN_OPTIONS"] = "detect_leaks=0:malloc_context_size=8:quarantine_size_mb=32"
        environment["LD_PRELOAD"] = f"{sanitizer_runtime()} {environment.get('LD_PRELOAD', '')}"
    return environment


class Httpd:
    def __init__(self, folder, mpm, config, modules=(), mpm_settings=None, environment=None,
                 build=BUILD):
        """`config` follows the basics. In it, {port} and {folder} are replaced."""
        self._build = build
        self.folder = folder
        self.mpm = mpm
        self._reservation = reserve_port()
        self.port = self._reservation.getsockname()[1]
        self.error_log = folder / "error.log"
        self.access_log = folder / "access.log"
        self.environment = environment or {}
        self._modules = [f"mpm_{mpm}", "authz_core", *modules]
        self._mpm_settings = mpm_settings or MPM_SETTINGS.get(mpm, MPM_SETTINGS["threaded"])
        self._expected = []
        self._process = None
        folder.mkdir(exist_ok=True)
        hand_over(folder)
        self.configure(config)

    def configure(self, config):
        loads = [f"LoadModule {name}_module {apxs('LIBEXECDIR')}/mod_{name}.so"
                 for name in self._modules]
        user = SERVICE_USER and f"User #{SERVICE_USER.pw_uid}\nGroup #{SERVICE_USER.pw_gid}"
        (self.folder / "httpd.conf").write_text("\n".join([
            f"ServerRoot {self.folder}", "DefaultRuntimeDir .", "PidFile httpd.pid",
            f"DocumentRoot {self.folder}", "ServerName 127.0.0.1", f"Listen 127.0.0.1:{self.port}",
            *loads, f'LoadModule subremove_module "{self._build}/mod_subremove.so"', user or "",
            "ErrorLog error.log", self._mpm_settings,
            config.replace("{port}", str(self.port)).replace("{folder}", str(self.folder)), ""]))

    def command(self, *arguments):
        return {"args": [program(), "-f", self.folder / "httpd.conf", *arguments],
                "env": preloading(self.environment)}

    def configtest(self):
        return subprocess.run(**self.command("-t"), capture_output=True, text=True)

    def _is_listening(self):
        assert self._process.poll() is None, f"httpd did not start:\n{self.log_text()}"
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.port), 1):
            return "resuming normal operations" in self.log_text()[self._log_start:]
        return False

    def start(self):
        (self.folder / "httpd.pid").unlink(missing_ok=True)
        with self.error_log.open("a") as log:
            self._log_start = len(self.log_text())
            # Its own process group, because httpd signals the whole of it.
            self._process = subprocess.Popen(**self.command("-DFOREGROUND"), stdout=log,
                                             stderr=log, start_new_session=True)
        wait_until(self._is_listening, "httpd to listen")
        return self

    def _let_threads_finish(self):
        """A thread is still busy with a connection just after its reply. httpd 2.4.68 logs an
        error or crashes if it is stopped then, with or without the module."""
        children = self.children()
        deadline = time.monotonic() + 2
        quiet_looks = 0  # One look can miss work that passes from thread to thread.
        while quiet_looks < 2 and time.monotonic() < deadline:
            time.sleep(0.002)
            quiet_looks = 0 if any(map(_is_busy, children)) else quiet_looks + 1

    def _excuse_a_last_child(self):
        """prefork may fork as it stops. If the signal finds that child inside malloc, httpd's own
        handler frees memory and glibc aborts, before any hook has run. The other children's aborts
        still show, by their ids."""
        started = "|".join(map(str, children_of(self._process.pid, with_zombies=True)))
        self.expect_log(rf"^(corrupted|free\(\):|malloc\w*\(\):|double free) "
                        rf"|child pid (?!({started}) )\d+ exit signal", from_now=True)

    def stop(self):
        if self._process:
            self._let_threads_finish()
            if self.mpm == "prefork":
                self._excuse_a_last_child()
            self._process.terminate()
            try:
                self._process.wait(30)
            finally:
                self.kill()

    def kill(self):
        """SIGKILL for the parent and every child at once."""
        group = self._process.pid
        with contextlib.suppress(ProcessLookupError):
            os.killpg(group, signal.SIGKILL)
        self._process.wait()
        self._process = None
        wait_until(lambda: not _has_threads(group), "the children to die")

    def graceful(self):
        restarts = self.log_text().count("resuming normal operations")
        self._process.send_signal(signal.SIGUSR1)
        wait_until(lambda: self.log_text().count("resuming normal operations") > restarts,
                   "the restart")

    def children(self):
        return children_of(self._process.pid)

    def log_text(self):
        return self.error_log.read_text(errors="replace")

    def expect_log(self, pattern, from_now=False):
        """Lets error-log lines that match pass. Any other fails the test when it ends."""
        first_line = self.log_text().count("\n") if from_now and self.error_log.exists() else 0
        self._expected.append((first_line, re.compile(pattern)))

    def unexpected_log_lines(self):
        allowed = [(0, ROUTINE_LOG_LINES), *self._expected]
        return [line for number, line in enumerate(self.log_text().split("\n")) if line
                and not any(number >= first and known.search(line) for first, known in allowed)]


_Stat = collections.namedtuple("_Stat", "state parent group")


def _stat(folder):
    """Of a process or thread in /proc. One that has gone counts as a zombie."""
    with contextlib.suppress(OSError):
        state, parent, group = (folder / "stat").read_text().rpartition(")")[2].split()[:3]
        return _Stat(state, int(parent), int(group))
    return _Stat("Z", None, None)


def children_of(parent, with_zombies=False):
    stats = {int(folder.name): _stat(folder) for folder in Path("/proc").glob("[0-9]*")}
    return [pid for pid, stat in stats.items()
            if stat.parent == parent and (with_zombies or stat.state != "Z")]


def _has_threads(group):
    """A process shows as a zombie while its other threads still hold its sockets and locks."""
    for folder in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if _stat(folder).group == group and any(
                    _stat(thread).state != "Z" for thread in (folder / "task").iterdir()):
                return True
    return False


def _is_busy(pid):
    with contextlib.suppress(OSError):
        return any(_stat(thread).state in "RD" for thread in Path(f"/proc/{pid}/task").iterdir())
    return False

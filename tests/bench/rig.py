"""An httpd set up for the benchmark, and wrk against it."""

import contextlib
import json
import socket
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from bench import dataset
from harness.client import Client
from harness.httpd import Httpd
from harness.shops import SHOP
from harness.system import wait_until

KEY = "benchmark-key"
CONNECTIONS = 64
CLOSE_WAIT = "08"
SECRET = "whsec_" + "A" * 32
# Or httpd looks for .htaccess in every folder above a file.
NO_OVERRIDES = "<Directory />\nAllowOverride None\n</Directory>"
LINES_PER_REQUEST = {"single": 1, "keyed": 1, "batch": 5, "lower": 1, "skip": 1, "shopper": 1}


def mpm_settings(threads):
    """One child. Event closes idle connections when it has no thread to spare, so give plenty."""
    return (f"StartServers 1\nServerLimit 1\nThreadLimit {threads}\nThreadsPerChild {threads}\n"
            f"MaxRequestWorkers {threads}\nMinSpareThreads {threads}\n"
            f"MaxSpareThreads {threads * 2}")


@contextlib.contextmanager
def quick_receiver(folder):
    """The port of a second httpd, which answers webhooks with a small file."""
    receiver = Httpd(folder, "event", f"MaxKeepAliveRequests 0\nEnableMMAP Off\n{NO_OVERRIDES}",
                     mpm_settings=mpm_settings(32))
    (folder / "hook").write_text("ok")
    receiver.start()
    try:
        yield receiver.port
    finally:
        receiver.stop()


def spread(values, form):
    """The median, and the range if there is one: spread([1, 2, 4], "d") is "2 (1 to 4)"."""
    low, middle, high = (format(pick(values), form) for pick in (min, statistics.median, max))
    return middle if low == high else f"{middle} ({low} to {high})"


@dataclass
class Figures:
    rate: float
    p50_ms: float
    p99_ms: float
    requests: int
    errors: int
    longest_ms: float
    runs: tuple = ()  # those that it is the median of

    def __str__(self):
        runs = self.runs or (self,)
        return (f"{spread([run.rate for run in runs], ',.0f')} a second, "
                f"p99 {spread([run.p99_ms for run in runs], '.1f')} ms")

    def over(self, other, name="rate"):
        """The ratio to figures that were measured in the same rounds, taken round by round."""
        return spread([getattr(ours, name) / getattr(theirs, name)
                       for ours, theirs in zip(self.runs, other.runs)], ".2f")

    @classmethod
    def median(cls, runs):
        return cls(*(statistics.median(getattr(run, name) for run in runs)
                     for name in ("rate", "p50_ms", "p99_ms")),
                   sum(run.requests for run in runs), sum(run.errors for run in runs),
                   max(run.longest_ms for run in runs), tuple(runs))


class Rig:
    """A context manager. Each removal queues a mail and a webhook. The worker runs, but without
    `receiver_port` both receivers refuse connections, so that the removals are measured alone."""

    def __init__(self, folder, database, contracts, receiver_port=None, directives=""):
        self.database = database
        self.contracts = contracts
        self._sent = {"read": 0, "removal": 0}
        # Bound and not listening: it refuses connections, and nobody else can take the port.
        self._refusing = socket.socket()
        self._refusing.bind(("127.0.0.1", 0))
        dead = f"127.0.0.1:{self._refusing.getsockname()[1]}"
        receiver = f"127.0.0.1:{receiver_port}" if receiver_port else dead
        self.httpd = Httpd(folder, "event", f"""
            MaxKeepAliveRequests 0
            {NO_OVERRIDES}
            <Files sendfile>
                EnableSendfile On
            </Files>
            SubRemoveEngine On
            SubRemoveDatabase "{database.spec}"
            SubRemoveAPIKey bench {SHOP} {KEY} read write admin
            SubRemoveMail smtp://{dead} shop@example.com
            SubRemoveWebhook {SHOP} http://{receiver}/hook {SECRET}
            {directives}""",
                           mpm_settings=mpm_settings(2 * CONNECTIONS), build=database.build)
        self.api = Client(self.httpd.port, KEY, validate=False)

    def __enter__(self):
        self.httpd.start()
        last = dataset.FIRST_ID + self.contracts - 1
        reply = self.api.remove(last, dataset.line_id(last, 0), dryRun="true")
        (self.httpd.folder / "sendfile").write_bytes(reply.body)
        return self

    def __exit__(self, *_):
        self.httpd.stop()

    def activity_rows(self):
        return int(self.database.sql("SELECT COALESCE(MAX(id), 0) FROM activity")[0][0])

    def _serves_a_gone_client(self):
        sockets = map(str.split, Path("/proc/net/tcp").read_text().splitlines())
        return any(local.endswith(f":{self.httpd.port:04X}") and state == CLOSE_WAIT
                   for _, local, _, state, *_ in sockets)

    def run(self, kind, seconds, connections=CONNECTIONS, key=KEY):
        """One wrk run. Removals are checked against the activity log."""
        counter = "removal" if kind in LINES_PER_REQUEST else "read"
        rows_before = self.activity_rows()
        output = subprocess.run(
            ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout=10s", "-s",
             Path(__file__).with_name("requests.lua"), f"http://127.0.0.1:{self.httpd.port}/{kind}",
             "--", kind, key, *map(str, (dataset.FIRST_ID, self.contracts, self._sent[counter]))],
            check=True, stdout=subprocess.PIPE, text=True).stdout
        run = json.loads(output.splitlines()[-1])
        # Or this run's last requests and the next one's first could take all threads.
        wait_until(lambda: not self._serves_a_gone_client(), "wrk's last requests")
        # Requests that were under way at the end may or may not have been served. The next run
        # starts beyond them.
        self._sent[counter] += run["requests"] + 2 * CONNECTIONS
        logged = self.activity_rows() - rows_before
        missing = max(0, run["requests"] * LINES_PER_REQUEST.get(kind, 0) - logged)
        if missing:
            print(f"{missing} answered changes have no log row", file=sys.stderr)
        return Figures(run["requests"] * 1e6 / run["microseconds"], run["p50"] / 1000,
                       run["p99"] / 1000, run["requests"], run["errors"] + missing,
                       run["longest"] / 1000)

    def megabytes(self, field="VmRSS"):
        """Of the largest child."""
        return max(int(line.split()[1]) / 1024 for child in self.httpd.children()
                   for line in Path(f"/proc/{child}/status").read_text().splitlines()
                   if line.startswith(field))

"""An httpd set up for the benchmark, and wrk against it."""

import json
import socket
import statistics
import subprocess
from dataclasses import dataclass
from pathlib import Path

from bench import dataset
from harness.client import Client
from harness.httpd import Httpd
from harness.shops import SHOP

KEY = "benchmark-key"
CONNECTIONS = 64
SECRET = "whsec_" + "A" * 32
# The same file as httpd serves it by default, and as fast as it can.
FILES = ("static", "sendfile")
LINES_PER_REQUEST = {"single": 1, "batch": 5}


def mpm_settings(children, threads):
    """Event closes idle connections when a child has no thread to spare, so it needs plenty."""
    total = children * threads
    return (f"StartServers {children}\nServerLimit {children}\nThreadLimit {threads}\n"
            f"ThreadsPerChild {threads}\nMaxRequestWorkers {total}\nMinSpareThreads {total}\n"
            f"MaxSpareThreads {total * 2}")


@dataclass
class Figures:
    rate: float
    p50_ms: float
    p99_ms: float
    requests: int
    errors: int
    longest_ms: float

    @classmethod
    def median(cls, runs):
        return cls(*(statistics.median(getattr(run, name) for run in runs)
                     for name in ("rate", "p50_ms", "p99_ms")),
                   sum(run.requests for run in runs), sum(run.errors for run in runs),
                   max(run.longest_ms for run in runs))


class Rig:
    """A context manager. Each removal queues a mail and a webhook. The worker runs, but unless
    `delivers`, both receivers refuse connections, so that it is the removals that are measured."""

    def __init__(self, folder, database, contracts, children=1, threads=96, delivers=False,
                 directives=""):
        self.database = database
        self.contracts = contracts
        self._sent = {"read": 0, "removal": 0}
        # Bound and not listening: it refuses connections, and nobody else can take the port.
        self._refusing = socket.socket()
        self._refusing.bind(("127.0.0.1", 0))
        dead = f"127.0.0.1:{self._refusing.getsockname()[1]}"
        receiver = "127.0.0.1:{port}/receiver" if delivers else dead
        self.httpd = Httpd(folder, "event", f"""
            MaxKeepAliveRequests 0
            <Files sendfile>
                EnableSendfile On
            </Files>
            SubRemoveEngine On
            SubRemoveDatabase "{database.spec}"
            SubRemoveAPIKey bench {SHOP} {KEY} read write admin
            SubRemoveMail smtp://{dead} shop@example.com
            SubRemoveWebhook {SHOP} http://{receiver} {SECRET}
            {directives}""",
                           mpm_settings=mpm_settings(children, threads))
        self.api = Client(self.httpd.port, KEY, validate=False)

    def __enter__(self):
        self.httpd.start()
        last = dataset.FIRST_ID + self.contracts - 1
        (self.httpd.folder / "receiver").write_text("ok")
        reply = self.api.remove(last, dataset.line_id(last, 0), dryRun="true")
        for name in FILES:
            (self.httpd.folder / name).write_bytes(reply.body)
        return self

    def __exit__(self, *_):
        self.httpd.stop()

    def activity_rows(self):
        return int(self.database.sql("SELECT COALESCE(MAX(id), 0) FROM activity")[0][0])

    def run(self, kind, seconds):
        """One wrk run. Removals are checked against the activity log."""
        counter = "removal" if kind in LINES_PER_REQUEST else "read"
        rows_before = self.activity_rows()
        output = subprocess.run(
            ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "--timeout=10s", "-s",
             Path(__file__).with_name("requests.lua"), f"http://127.0.0.1:{self.httpd.port}/{kind}",
             "--", kind, KEY, *map(str, (dataset.FIRST_ID, self.contracts, self._sent[counter]))],
            check=True, capture_output=True, text=True).stdout
        run = json.loads(output.splitlines()[-1])
        # Requests that were under way at the end may or may not have been served. The next run
        # starts beyond them.
        self._sent[counter] += run["requests"] + 2 * CONNECTIONS
        logged = self.activity_rows() - rows_before
        missing = max(0, run["requests"] * LINES_PER_REQUEST.get(kind, 0) - logged)
        return Figures(run["requests"] * 1e6 / run["microseconds"], run["p50"] / 1000,
                       run["p99"] / 1000, run["requests"], run["errors"] + missing,
                       run["longest"] / 1000)

    def megabytes(self, field="VmRSS"):
        """Of the largest child."""
        return max(int(line.split()[1]) / 1024 for child in self.httpd.children()
                   for line in Path(f"/proc/{child}/status").read_text().splitlines()
                   if line.startswith(field))

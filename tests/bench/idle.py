"""What quiet shops cost. Half are at Appstle and share a database, and half have one each. All have
mail and a webhook, and those with a database have been used before they fall idle."""

import contextlib
import os
import shutil
import statistics
import time
from pathlib import Path

from bench.rig import mpm_settings, spread
from harness.database import SqliteDatabase
from harness.hosting import background_threads, client_of, virtual_host
from harness.httpd import Httpd
from harness.receivers import SmtpReceiver, WebhookReceiver
from harness.shops import made_contract, made_line_id
from harness.system import hand_over, reserve_port, wait_until

SHOPS = 300
# Idle connections have closed by then.
SETTLING_SECONDS = 30
# At a time. The receivers could not take them all.
WOKEN = 10
FORMS = {"CPU, in % of a core": ".2f", "Background threads": ".0f",
         "MB for each shop with a database": ".3f", "MB of the child": ".0f",
         "Seconds until a webhook, median": ".2f", "Seconds until a webhook, longest": ".2f"}


def _cpu_seconds(server):
    """The kernel's own total, which counts the threads that have ended too."""
    ticks = [Path(f"/proc/{child}/stat").read_text().rpartition(")")[2].split()[11:13]
             for child in server.children()]
    return sum(int(count) for pair in ticks for count in pair) / os.sysconf("SC_CLK_TCK")


def _megabytes(server):
    """Resident in the children, with what they share with the parent."""
    return sum(int(line.split()[1]) / 1024 for child in server.children()
               for line in Path(f"/proc/{child}/status").read_text().splitlines()
               if line.startswith("VmRSS"))


class _MailCounter(SmtpReceiver):
    """aiosmtpd reads every property at each connection, and this one would parse all mail."""

    messages = ()


class _Host:
    """The shops of one build, for one round."""

    def __init__(self, stack, folder, stock, count):
        self.folder = folder
        self.stock = stock
        self.webhooks = stack.enter_context(contextlib.closing(WebhookReceiver().start()))
        self.smtp = stack.enter_context(contextlib.closing(_MailCounter().start()))
        # No idle shop calls it.
        appstle = f"http://127.0.0.1:{stack.enter_context(reserve_port()).getsockname()[1]}"
        folder.mkdir()
        stack.callback(shutil.rmtree, folder)
        hand_over(folder)
        shared = self._database("appstle")
        shared.ctl("migrate")
        self.remote = [self._host(shop, shared, f"SubRemoveAppstle {shop} key=k url={appstle}")
                       for shop in (f"remote{number}.myshopify.com" for number in range(count))]
        self.shops = [f"own{number}.myshopify.com" for number in range(count)]
        self.own = []
        for shop in self.shops:
            database = self._database(shop)
            database.load(made_contract(1, 4), "--shop", shop)
            self.own.append(self._host(shop, database))

    def _database(self, name):
        return self.stock.adopt(SqliteDatabase(self.folder / f"{name}.db"))

    def _host(self, shop, database, directives=""):
        return virtual_host(shop, shop, database, f"""{directives}
            {self.smtp.directive()}
            SubRemoveWebhook {shop} {self.webhooks.url} {self.webhooks.secret}""")

    @contextlib.contextmanager
    def serving(self, name, hosts):
        server = Httpd(self.folder / name, "event", "\n".join(hosts), build=self.stock.build,
                       mpm_settings=mpm_settings(32)).start()
        try:
            yield server
        finally:
            server.stop()

    def remove(self, server, shops, index):
        """Returns the seconds from the last answer until all their webhooks have come."""
        expected = len(self.webhooks.hooks) + len(shops)
        for shop in shops:
            client_of(server, shop).remove(1, made_line_id(1, index)).ok()
        answered = time.monotonic()
        wait_until(lambda: len(self.webhooks.hooks) >= expected, "the webhooks", 120)
        seconds = time.monotonic() - answered
        self.smtp.wait(expected)
        return seconds

    def measure(self, seconds, settling):
        """The figures that FORMS names. The first shop stands for what any number of them need."""
        with self.serving("base", self.own[:1] + self.remote) as server:
            self.remove(server, self.shops[:1], 0)
            time.sleep(settling)
            base = _megabytes(server)
        with self.serving("all", self.own + self.remote) as server:
            for first in range(0, len(self.shops), WOKEN):
                self.remove(server, self.shops[first:first + WOKEN], 1)
            time.sleep(settling)
            before, started = _cpu_seconds(server), time.monotonic()
            threads = 0
            while time.monotonic() < started + seconds:
                threads = max(threads, len(background_threads(server)))
                time.sleep(1)
            share = (_cpu_seconds(server) - before) / (time.monotonic() - started)
            megabytes = _megabytes(server)
            with self.serving("other", ["SubRemoveWorker Off", *self.own[:WOKEN]]) as other:
                delays = []
                for shop in self.shops[:WOKEN]:
                    delays.append(self.remove(other, [shop], 2))
                    # Or each would fall at the same point between two looks of the worker.
                    time.sleep(0.07 * len(delays))
        return (100 * share, threads, (megabytes - base) / (len(self.shops) - 1), megabytes,
                statistics.median(delays), max(delays))


def measure(folder, stocks, seconds, rounds, shops=SHOPS, settling=SETTLING_SECONDS):
    """Yields a measure and its result. `stocks` has each build's by its name, and they take turns.
    CPU is counted for twelve times `seconds`, which by default takes in a round of pruning."""
    runs = {name: [] for name in stocks}
    for turn in range(rounds):
        for name in list(stocks)[::-1 if turn % 2 else 1]:
            with contextlib.ExitStack() as stack:
                host = _Host(stack, folder / "idle", stocks[name], shops // 2)
                runs[name].append(host.measure(12 * seconds, settling))
    for place, (title, form) in enumerate(FORMS.items()):
        yield f"{shops} idle shops: {title}", "; ".join(
            f"{name} {spread([run[place] for run in found], form)}" for name, found in runs.items())

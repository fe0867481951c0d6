"""make bench: prints the table of docs/performance.md. Fails only if a request does."""

import argparse
import contextlib
import os
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench import (bulk, dataset, gateway, history, idle, nightly, privacy, release, rows, scaling,
                   searches, shoppers, storage)
from bench.rig import CONNECTIONS, Figures, Rig, quick_receiver
from bench.stock import CONTRACTS, LARGE, Stock
from harness.database import PostgresServer, SqliteDatabase
from harness.shops import SHOP, example_shop
from harness.system import hand_over, scratch_folder, wait_until

IMPORTED = 20_000
FEW_CONNECTIONS = 4
MAIN = {"read": "Reads", "single": "Single removals", "keyed": "With a key each"}
PARTS = ("main", "batches", "edits", "delivering", "postgres", "storing", "importing", "erasing",
         "rows", "orders", "history", "scaling", "gateway", "shoppers", "idle", "nightly",
         "privacy", "large")


def row(measure, result):
    print(f"| {measure} | {result} |")


class Benchmark:
    def __init__(self, folder, stock, rivals, seconds, rounds):
        """`rivals` has the stock of each other build, by its name."""
        self.folder = folder
        self.stock = stock
        self.rivals = rivals
        self.seconds = seconds
        self.rounds = rounds
        self.errors = 0

    def _rig(self, database, contracts=CONTRACTS, **options):
        os.sync()
        return Rig(self.folder / "httpd", database, contracts, **options)

    def _run(self, rig, kind):
        self.errors += rig.run(kind, 1).errors
        figures = rig.run(kind, self.seconds)
        self.errors += figures.errors
        return figures

    def _take_turns(self, kinds, *makers):
        """Each round starts a new httpd on each maker's database, and runs each kind in turn.
        Returns the medians and the child's megabytes for each maker."""
        runs = [{kind: [] for kind in kinds} for _ in makers]
        megabytes = [0] * len(makers)
        for turn in range(self.rounds):
            for place in range(len(makers))[::-1 if turn % 2 else 1]:
                with self._rig(makers[place]()) as rig:
                    for kind, figures in runs[place].items():
                        figures.append(self._run(rig, kind))
                    megabytes[place] = max(megabytes[place], rig.megabytes("VmHWM"))
        return [({kind: Figures.median(figures) for kind, figures in found.items()}, size)
                for found, size in zip(runs, megabytes)]

    def _measure(self, store, titles, maker_of):
        """Returns this build's maker of databases."""
        makers = [maker_of(stock) for stock in (self.stock, *self.rivals.values())]
        results = self._take_turns(("sendfile", *titles), *makers)
        ours = results[0][0]
        for kind, title in titles.items():
            for name, (medians, megabytes) in zip(("", *self.rivals), results):
                found, limit = medians[kind], medians["sendfile"]
                row(f"{title}, {store}{name and f', at {name}'}", f"{found.over(limit)} of "
                    f"sendfile: {found}; sendfile {limit}; child {megabytes:.0f} MB")
                if name:
                    row(f"Now, of {name}", f"rate {ours[kind].over(found)}; "
                        f"p99 {ours[kind].over(found, 'p99_ms')}")
        return makers[0]

    def main(self):
        self._measure("SQLite", MAIN, lambda stock: stock.fresh)

    def batches(self):
        self._measure("SQLite", {"batch": "Batches of five"}, lambda stock: stock.fresh)

    def edits(self):
        """The reads come last, so that many contracts have a skip."""
        def allowing_skips():
            database = self.stock.fresh()
            database.load({"shop": SHOP, "settings": {**example_shop()["settings"], "skips": True}})
            return database

        (medians, _), = self._take_turns(("keyed", "lower", "skip", "read", "order"),
                                         allowing_skips)
        for title, kind, base in [("Lowerings, of keyed removals", "lower", "keyed"),
                                  ("Skips, of keyed removals", "skip", "keyed"),
                                  ("next-order, of reads", "order", "read")]:
            row(title, f"{medians[kind].over(medians[base])}: {medians[kind]}; "
                f"beside {medians[base]}")

    def delivering(self):
        with quick_receiver(self.folder / "receiver") as port:
            self._deliver(port)

    def _deliver(self, port):
        with self._rig(self.stock.fresh(), receiver_port=port) as rig:
            webhooks = "outbox WHERE destination <> 'mail'"
            found = rig.run("single", self.seconds * self.rounds)
            queued, left = map(rig.database.count, [webhooks, f"{webhooks} AND status = 'pending'"])
            self.errors += found.errors
            row("Webhooks delivered, of those queued at full load",
                f"{1 - left / queued:.2f}; removals {found}; child {rig.megabytes('VmHWM'):.0f} MB")
        database = self.stock.fresh()
        with self._rig(database, receiver_port=port, directives="SubRemoveWorker Off") as rig:
            filling = rig.run("single", self.seconds * self.rounds)
        queued = database.count(webhooks)
        with self._rig(database, receiver_port=port):
            destination, = database.sql(f"SELECT destination FROM {webhooks} LIMIT 1")[0]
            wait_until(lambda: not database.sql(
                f"SELECT 1 FROM outbox WHERE shop = '{SHOP}' AND destination = '{destination}' "
                "AND status = 'pending' LIMIT 1"), "the backlog to drain", 600)
        (span,), = database.sql(f"SELECT MAX(finished_at) - MIN(finished_at) FROM {webhooks}")
        row("A backlog drains with no load",
            f"{queued * 1e6 / int(span):,.0f} a second; it filled at {filling.rate:,.0f}")

    def postgres(self):
        with PostgresServer(self.folder.parent) as server:
            fresh = self._measure("PostgreSQL", MAIN, lambda stock: stock.fill_template(server))
            self._remove_while_importing("PostgreSQL", fresh())

    def storing(self):
        for measure, result in storage.measure(self.folder, IMPORTED):
            row(measure, result)

    def _remove_during(self, title, database, task, *arguments):
        def timed():
            started = time.monotonic()
            task(*arguments)
            return time.monotonic() - started

        with self._rig(database) as rig, ThreadPoolExecutor(1) as thread:
            running = thread.submit(timed)
            runs = []
            while not running.done():
                runs.append(rig.run("single", self.seconds))
            found = Figures.median(runs)
            self.errors += found.errors
            row(f"{title}, at full load", f"{running.result():.1f} s; removals {found.rate:,.0f} "
                f"a second, and none waits over {found.longest_ms / 1000:.2f} s")

    def _remove_while_importing(self, store, database):
        source = self.folder / "contracts.jsonl"
        dataset.write_contracts(source, IMPORTED, first_id=dataset.FIRST_ID + CONTRACTS)
        self._remove_during(f"Importing {IMPORTED:,} contracts into {store}", database,
                            database.load, source, "--shop", SHOP)
        source.unlink()

    def importing(self):
        self._remove_while_importing("SQLite", self.stock.fresh())

    def rows(self):
        for count in IMPORTED // 4, IMPORTED:
            for measure, result in rows.importing(self.folder, count):
                row(measure, result)

    def orders(self):
        with PostgresServer(self.folder.parent) as server:
            postgres = server.create()
            self.stock.fill(postgres)
            postgres.sql("VACUUM ANALYZE")
            for store, database in ("SQLite", self.stock.fresh()), ("PostgreSQL", postgres):
                with self._rig(database) as rig:
                    for measure, result in rows.streaming(rig, store, self.seconds):
                        row(measure, result)

    def erasing(self):
        database = self.stock.fresh()
        self._remove_during("Erasing one customer", database, database.ctl, "erase", "--shop", SHOP,
                            "--yes", "--customer", dataset.FIRST_ID)

    def scaling(self):
        for what, small, small_ms, large, large_ms in scaling.measure(self.folder):
            row(f"{large:,} {what}", f"{large_ms:,.1f} ms, {large_ms / small_ms:.1f} times the "
                f"time for {small:,}")

    def history(self):
        database = SqliteDatabase(self.folder / "history.db")
        for measure, result in history.measure(self.folder, database, "SQLite"):
            row(measure, result)
        database.path.unlink()
        with PostgresServer(self.folder.parent) as server:
            for measure, result in history.measure(self.folder, server.create(), "PostgreSQL"):
                row(measure, result)

    def gateway(self):
        for call, proxied, forwarded in gateway.measure(self.folder):
            row(f"The gateway adds to {call}", f"{forwarded:.1f} ms; mod_proxy {proxied:.1f} ms")

    def shoppers(self):
        with self._rig(self.stock.fresh(), directives=shoppers.DIRECTIVE) as rig:
            keyed, theirs = shoppers.beside_keyed_removals(rig, self.seconds, self.rounds)
        self.errors += keyed.errors + theirs.errors
        row("Shoppers' edits, of keyed removals",
            f"{theirs.rate / keyed.rate:.2f}: {theirs}; beside {keyed}")
        waits, calls = shoppers.waits_at_appstle(self.folder)
        row("Ten shoppers at once draw the page at Appstle",
            f"after {waits[0]:.1f} to {waits[-1]:.1f} s, in {calls} calls")

    def idle(self):
        for measure, result in idle.measure(self.folder, {"now": self.stock, **self.rivals},
                                            self.seconds, self.rounds):
            row(measure, result)

    def nightly(self):
        for measure, result in nightly.measure(self.folder, {"": self.stock, **self.rivals},
                                               CONTRACTS, self.rounds):
            row(measure, result)

    def privacy(self):
        for measure, result in privacy.measure(self.folder, {"": self.stock, **self.rivals},
                                               CONTRACTS, self.rounds):
            row(measure, result)

    def large(self):
        """The two sizes take turns, since the machine's speed drifts."""
        with contextlib.ExitStack() as stack:
            rigs = [stack.enter_context(Rig(self.folder / f"httpd-{count}", self.stock.fresh(count),
                                            count)) for count in (CONTRACTS, LARGE)]
            os.sync()
            rounds = [[self._run(rig, "single") for rig in rigs] for _ in range(self.rounds)]
            small, large = map(Figures.median, zip(*rounds))
            row(f"Single removals at {LARGE:,} contracts",
                f"{large.rate / small.rate:.2f} of the rate at {CONTRACTS:,}: {large}")
            self._remove_in_bulk(*rigs)
        self._search([rig.database for rig in rigs])

    def _remove_in_bulk(self, small_rig, rig):
        megabytes = rig.megabytes()
        small_rate = bulk.preview(small_rig)[1]
        job, rate = bulk.preview(rig)
        row(f"A job previews {LARGE // 10:,} of {LARGE:,}", f"{rate:,.0f} a second; "
            f"{small_rate:,.0f} for {CONTRACTS // 10:,} of {CONTRACTS:,}")
        for connections in CONNECTIONS, FEW_CONNECTIONS:
            alone, beside, rate = bulk.beside_removals(rig, job, connections, self.seconds,
                                                       self.rounds)
            self.errors += alone.errors + beside.errors
            row(f"Removals beside it, {connections} connections",
                f"p99 {beside.p99_ms / alone.p99_ms:.2f} of the usual: {beside}; usually {alone}; "
                f"the job {rate:,.0f} a second")
        rate, single = bulk.finish(rig, job, self.seconds, self.rounds)
        self.errors += single.errors
        row("It runs with no load", f"{rate:,.0f} a second, {rate / single.rate:.2f} of single "
            f"removals; child {megabytes:.0f} MB before, {rig.megabytes('VmHWM'):.0f} MB at most")

    def _search(self, databases):
        times = []
        for database in databases:
            with self._rig(database, directives=f"SubRemoveWorker Off\n{scaling.TIMING}") as rig:
                times.append(searches.milliseconds(rig))
        for name, small_ms in times[0].items():
            row(f"List by {name} at {LARGE:,}", f"{times[1][name]:.1f} ms, "
                f"{times[1][name] / small_ms:.1f} times the time at {CONTRACTS:,}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seconds", type=int, default=5, help="of each run")
    parser.add_argument("--rounds", type=int, default=3, help="to take the median of")
    parser.add_argument("--folder", default="/var/tmp", help="on a real disk, with 15 GB free")
    parser.add_argument("--keep", type=Path, help="a folder for the filled databases, to use again")
    parser.add_argument("--against", nargs="+", default=(), metavar="COMMIT",
                        help="built from git, to take turns in main, batches, postgres, idle, "
                             "nightly and privacy")
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    folder = scratch_folder(options.folder)
    shelf = options.keep or folder
    try:
        shelf.mkdir(exist_ok=True)
        hand_over(shelf)
        rivals = {commit: release.stock_of(commit, shelf) for commit in options.against}
        benchmark = Benchmark(folder, Stock(shelf), rivals, options.seconds, options.rounds)
        for part in options.only:
            errors_before = benchmark.errors
            getattr(benchmark, part)()
            if benchmark.errors > errors_before:
                row(f"Failed requests in {part}", benchmark.errors - errors_before)
    finally:
        shutil.rmtree(folder)
    return f"{benchmark.errors} requests failed" if benchmark.errors else 0


if __name__ == "__main__":
    sys.exit(main())

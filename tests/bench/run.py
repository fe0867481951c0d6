"""make bench: prints the figures of docs/performance.md. Fails only if a request does."""

import argparse
import os
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from bench import dataset, gateway, scaling
from bench.rig import Figures, Rig
from harness.database import PostgresServer, SqliteDatabase
from harness.shops import SHOP
from harness.system import hand_over, scratch_folder

CONTRACTS = 100_000
MEMORY_REQUESTS = 1_000_000
PARTS = ("main", "variants", "scaling", "importing", "erasing", "postgres", "gateway", "large")


class Benchmark:
    def __init__(self, folder, seconds, rounds):
        self.folder = folder
        self.seconds = seconds
        self.rounds = rounds
        self.errors = 0
        self._seed = SqliteDatabase(folder / "seed.db")

    def _fill(self, database, first_id=dataset.FIRST_ID):
        source = self.folder / "contracts.jsonl"
        dataset.write_contracts(source, CONTRACTS, first_id=first_id)
        database.load(source, "--shop", SHOP)
        source.unlink()

    def _fresh_database(self):
        if not self._seed.path.exists():
            self._fill(self._seed)
        for old in self.folder.glob("work.db*"):
            old.unlink()
        hand_over(shutil.copy(self._seed.path, self.folder / "work.db"))
        return SqliteDatabase(self.folder / "work.db")

    def _rig(self, database, contracts=CONTRACTS, **options):
        os.sync()
        return Rig(self.folder / "httpd", database, contracts, **options)

    def _measure(self, title, kinds, make_rig):
        """Each round starts a new httpd, and runs the static file and then each kind in turn."""
        runs = {kind: [] for kind in ("static", *kinds)}
        megabytes = 0
        for _ in range(self.rounds):
            with make_rig() as rig:
                for kind, figures in runs.items():
                    self.errors += rig.run(kind, 1).errors
                    figures.append(rig.run(kind, self.seconds))
                megabytes = max(megabytes, rig.megabytes("VmHWM"))
                delivered = rig.database.count("outbox WHERE status = 'delivered'")
        medians = {kind: Figures.median(figures) for kind, figures in runs.items()}
        static = medians["static"]
        print(f"\n{title}; at most {megabytes:.0f} MB a child"
              + f"; {delivered} webhooks delivered in the last round" * (delivered > 0))
        print("  kind        per s  of static  p50 ms  p99 ms  p99 of static  errors")
        for kind, found in medians.items():
            self.errors += found.errors
            print(f"  {kind:8} {found.rate:8.0f} {found.rate / static.rate:10.2f} "
                  f"{found.p50_ms:7.1f} {found.p99_ms:7.1f} {found.p99_ms / static.p99_ms:14.2f} "
                  f"{found.errors:7}")
        return medians

    def _measure_sqlite(self, title, kinds, **options):
        return self._measure(f"SQLite, {CONTRACTS:,} contracts{title}", kinds,
                             lambda: self._rig(self._fresh_database(), **options))

    def main(self):
        single = self._measure_sqlite("", ["sendfile", "read", "single"])["single"]
        batch = self._measure_sqlite(", batches of five", ["batch"])["batch"]
        print(f"  lines per second: {5 * batch.rate:.0f}, "
              f"{5 * batch.rate / single.rate:.2f} times the single rate")

    def variants(self):
        self._measure_sqlite(", four children", ["read", "single"], children=4, threads=80)
        self._measure_sqlite(", webhooks being delivered", ["single"], delivers=True)

    def scaling(self):
        print("\nTen times the size")
        for what, small, small_ms, large, large_ms in scaling.measure(self.folder):
            print(f"  {what:25} {small:5}: {small_ms:7.2f} ms {large:6}: {large_ms:8.2f} ms  "
                  f"{large_ms / small_ms:4.1f} times")

    def _remove_during(self, title, database, task, *arguments):
        def timed():
            started = time.monotonic()
            task(*arguments)
            return time.monotonic() - started

        # One run's last requests overlap the next one's first.
        with self._rig(database, threads=160) as rig, ThreadPoolExecutor(1) as thread:
            running = thread.submit(timed)
            runs = []
            while not running.done():
                runs.append(rig.run("single", self.seconds))
            found = Figures.median(runs)
            self.errors += found.errors
            print(f"  {title:32} {running.result():8.1f} {found.rate:6.0f} "
                  f"{found.longest_ms:16.0f} {found.errors:7}")

    def _remove_while_importing(self, title, database, first_id, *options):
        source = self.folder / "contracts.jsonl"
        dataset.write_contracts(source, CONTRACTS, first_id=first_id)
        self._remove_during(title, database, database.load, source, "--shop", SHOP, *options)
        source.unlink()

    def importing(self):
        print(f"\nRemovals while {CONTRACTS:,} contracts are imported into their shop")
        print(f"  {'':32} import s  per s  longest wait ms  errors")
        later = dataset.FIRST_ID + CONTRACTS
        self._remove_while_importing("SQLite, new contracts", self._fresh_database(), later)
        self._remove_while_importing("SQLite, the same ones, forced", self._fresh_database(),
                                     dataset.FIRST_ID, "--force")
        with PostgresServer(self.folder.parent) as server:
            database = server.create()
            self._fill(database)
            database.sql("ANALYZE")
            self._remove_while_importing("PostgreSQL, new contracts", database, later)

    def erasing(self):
        print(f"\nRemovals during an erasure in a SQLite shop of {CONTRACTS:,} contracts")
        print(f"  {'':32}  erase s  per s  longest wait ms  errors")
        for title, whom in [("One customer", ["--customer", dataset.FIRST_ID]), ("All", ["--all"])]:
            database = self._fresh_database()
            self._remove_during(title, database, database.ctl, "erase", "--shop", SHOP, "--yes",
                                *whom)
            database.ctl("check")

    def postgres(self):
        with PostgresServer(self.folder.parent) as server:
            seed = server.create()
            self._fill(seed)
            seed.sql("ANALYZE")
            self._measure(f"PostgreSQL on the same cores, {CONTRACTS:,} contracts",
                          ["read", "single"], lambda: self._rig(server.create(template=seed)))

    def gateway(self):
        gateway.report(self.folder)

    def large(self):
        small = self._measure_sqlite(", for comparison", ["single"])["single"]
        database = self._fresh_database()
        for part in range(1, 10):
            self._fill(database, dataset.FIRST_ID + part * CONTRACTS)
        rig = self._rig(database, 10 * CONTRACTS)
        large = self._measure(f"SQLite, {10 * CONTRACTS:,} contracts", ["single"],
                              lambda: rig)["single"]
        print(f"  {large.rate / small.rate:.2f} of the rate with {CONTRACTS:,}")

        print("\nResident memory of the child over a long run of removals")
        with rig:
            requests = 0
            while requests < MEMORY_REQUESTS:
                figures = rig.run("single", 15)
                self.errors += figures.errors
                requests += figures.requests
                print(f"  {requests:9,} requests: {rig.megabytes():.1f} MB, "
                      f"{figures.rate:.0f} per s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seconds", type=int, default=5, help="of each run")
    parser.add_argument("--rounds", type=int, default=3, help="to take the median of")
    parser.add_argument("--folder", default="/var/tmp", help="on a real disk, with 20 GB free")
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    benchmark = Benchmark(scratch_folder(options.folder), options.seconds, options.rounds)
    try:
        for part in options.only:
            getattr(benchmark, part)()
    finally:
        shutil.rmtree(benchmark.folder)
    return f"{benchmark.errors} requests failed" if benchmark.errors else 0


if __name__ == "__main__":
    sys.exit(main())

"""What an import costs in space and time, and what importing the same again writes."""

import resource
import statistics
import subprocess
import time

from bench import dataset
from harness.database import SqliteDatabase
from harness.shops import SHOP

REPEATS = 3
BLOCK_BYTES = 512


def _cost(action):
    """Seconds, seconds of CPU, and bytes written to any file, of the programs that it runs."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic()
    action()
    seconds, after = time.monotonic() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    return (seconds, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime,
            (after.ru_oublock - before.ru_oublock) * BLOCK_BYTES)


def _one_round(source, database):
    def load():
        database.load(source, "--shop", SHOP)

    jq = _cost(lambda: subprocess.run(["jq", "-c", ".id", source], stdout=subprocess.DEVNULL,
                                      check=True))
    first = _cost(load)
    stored = database.path.stat()
    again = _cost(load)
    is_untouched = database.path.stat().st_mtime_ns == stored.st_mtime_ns
    database.path.unlink()
    return (jq, first, again), stored.st_size, is_untouched


def report(folder, count):
    source = folder / "storage.jsonl"
    dataset.write_contracts(source, count)
    costs, sizes, untouched = zip(*(
        _one_round(source, SqliteDatabase(folder / f"storage-{attempt}.db"))
        for attempt in range(REPEATS)))
    jq, first, again = ([statistics.median(figures) for figures in zip(*runs)]
                        for runs in zip(*costs))
    size, json_size = max(sizes), source.stat().st_size
    source.unlink()
    print(f"\nStoring {count:,} contracts in SQLite, median of {REPEATS}")
    print(f"  Database    {size / 1e6:,.1f} MB, {size / json_size:.2f} of the JSON's "
          f"{json_size / 1e6:,.1f} MB")
    print(f"  jq -c .id   {jq[0]:.2f} s, CPU {jq[1]:.2f} s")
    for name, (seconds, cpu, written) in ("Import", first), ("Re-import", again):
        print(f"  {name:11} {seconds:.2f} s ({seconds / jq[0]:.2f} of jq), CPU {cpu:.2f} s "
              f"({cpu / jq[1]:.2f} of jq), {written / 1e6:,.1f} MB written to any file")
    print(f"  The re-import {'did not write' if all(untouched) else 'WROTE'} the database's file")

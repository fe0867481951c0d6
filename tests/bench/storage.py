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


def measure(folder, count):
    """Yields (measure, result)."""
    source = folder / "storage.jsonl"
    dataset.write_contracts(source, count)
    costs, sizes, untouched = zip(*(
        _one_round(source, SqliteDatabase(folder / f"storage-{attempt}.db"))
        for attempt in range(REPEATS)))
    jq, first, again = ([statistics.median(figures) for figures in zip(*runs)]
                        for runs in zip(*costs))
    size, json_size = max(sizes), source.stat().st_size
    source.unlink()
    yield "Database size", f"{size / json_size:.2f} of the JSON's {json_size / 1e6:,.0f} MB"
    yield f"Import of {count:,} contracts", (
        f"{first[0] / jq[0]:.1f} of jq: {first[0]:.1f} s; CPU {first[1] / jq[1]:.1f} of jq's")
    yield "The same again", (
        f"{again[0]:.1f} s; the database is {'not ' * all(untouched)}written, and other files get "
        f"{again[2] / 1e6:,.0f} MB")

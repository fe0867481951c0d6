"""What a nightly push writes when one contract in a hundred differs, and whether lists wait."""

import collections
import csv
import json
import os
import re
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench import dataset
from bench.rig import Rig, spread
from bench.rows import rows_of
from harness.database import SqliteDatabase
from harness.shops import SHOP
from harness.system import hand_over

# After every contract's time, and before every removal's.
TONIGHT = '"updatedAt":"2026-01-01T00:00:00Z"'
FULL = {"JSON": "A full import", "rows": "A full import of rows"}
NIGHTS = {"some differ": ("JSON", "1% differ"),
          "all newer": ("JSON", "1% differ, and all are newer"),
          "rows newer": ("rows", "Rows: 1% differ, and all are newer")}

Cost = collections.namedtuple("Cost", "seconds database all_files")


def _write_files(folder, count):
    """The contracts that differ have a new billing date, and are evenly spread."""
    paths = {name: folder / f"{name}.txt" for name in (*FULL, *NIGHTS)}
    dataset.write_contracts(paths["JSON"], count)
    files = {name: path.open("r" if name == "JSON" else "w", newline="")
             for name, path in paths.items()}
    rules = files["JSON"].readline()
    tables = {}
    for name in "some differ", "all newer":
        files[name].write(rules)
    for index, text in enumerate(files["JSON"]):
        newer = re.sub(r'"updatedAt":"[^"]*"', TONIGHT, text, count=1)
        if index % 100 == 0:
            newer = newer.replace('"nextBillingDate":"2030-03', '"nextBillingDate":"2030-05')
        files["some differ"].write(text if index % 100 else newer)
        files["all newer"].write(newer)
        for name, source in ("rows", text), ("rows newer", newer):
            rows = rows_of(json.loads(source))
            if name not in tables:
                tables[name] = csv.DictWriter(files[name], rows[0])
                tables[name].writeheader()
            tables[name].writerows(rows)
    for file in files.values():
        file.close()
    return paths


def _written():
    """By this process and its finished children: (bytes bound for a disk, bytes given to any
    file)."""
    counts = dict(line.split(": ") for line in Path("/proc/self/io").read_text().splitlines())
    return int(counts["write_bytes"]), int(counts["wchar"])


def _load(database, path):
    """Temporary files are put in memory, so that only the database's reach a disk."""
    os.sync()
    before, start = _written(), time.monotonic()
    database.ctl("import", "--shop", SHOP, path, env={**os.environ, "TMPDIR": "/dev/shm"})
    seconds = time.monotonic() - start
    return Cost(seconds, *(later - earlier for earlier, later in zip(before, _written())))


def _copy(source, target):
    """Page by page. Linux would cache a larger piece as one, and count it all for each page that
    is then written."""
    with source.open("rb") as old, target.open("wb", buffering=0) as new:
        shutil.copyfileobj(old, new, 4096)
    hand_over(target)


def _remove_some(folder, database, count):
    """From one contract in fifty. The pushes still have those lines."""
    with Rig(folder / "httpd", database, count, directives="SubRemoveWorker Off") as rig:
        numbers = range(dataset.FIRST_ID + 1, dataset.FIRST_ID + count, 50)
        with ThreadPoolExecutor(8) as threads:
            list(threads.map(lambda number: rig.api.remove(number, dataset.line_id(number, 1)).ok(),
                             numbers))


def _longest_list(folder, database, count, path):
    """Seconds, among those asked one after another during the push. One may end with a 503."""
    times = []
    with Rig(folder / "httpd", database, count, directives="SubRemoveWorker Off") as rig, \
            ThreadPoolExecutor(1) as threads:
        pushing = threads.submit(database.load, path, "--shop", SHOP)
        while not pushing.done():
            start = time.monotonic()
            rig.api.get("subscription-contract-details", size=1)
            times.append(time.monotonic() - start)
            time.sleep(0.01)
        pushing.result()
    return max(times)


def _one_round(folder, stock, paths, count, forms):
    """{name: Cost}, and the longest list."""
    def database_at(name, copied=None):
        for old in folder.glob(f"{name}.db*"):
            old.unlink()
        if copied:
            _copy(copied.path, folder / f"{name}.db")
        return stock.adopt(SqliteDatabase(folder / f"{name}.db"))

    costs = {}
    for form in reversed(forms):
        stored = database_at("stored")
        costs[form] = _load(stored, paths[form])
        _remove_some(folder, stored, count)
        stored.sql("PRAGMA wal_checkpoint(TRUNCATE)")
        costs.update({name: _load(database_at("pushed", stored), paths[name])
                      for name, (its_form, _) in NIGHTS.items() if its_form == form})
    longest = _longest_list(folder, database_at("pushed", stored), count, paths["all newer"])
    for name in "stored", "pushed":
        database_at(name)
    return costs, longest


def _describe(rounds):
    for name in rounds[0][0]:
        costs = [found[name] for found, _ in rounds]
        form, title = NIGHTS.get(name, (None, FULL.get(name)))
        parts = [f"{spread([cost.seconds for cost in costs], '.1f')} s"]
        for field, where in ("database", "to the database"), ("all_files", "with temporary files"):
            shares = [100 * getattr(found[name], field) / getattr(found[form], field)
                      for found, _ in rounds if form]
            parts.append(f"{spread([getattr(cost, field) / 1e6 for cost in costs], ',.0f')} MB "
                         + where + (f", {spread(shares, '.1f')}% of a full import" if form else ""))
        yield title, "; ".join(parts)
    yield "The longest list beside a push", \
        f"{spread([longest * 1000 for _, longest in rounds], ',.0f')} ms"


def measure(folder, stocks, count, rounds):
    """Yields (measure, result). `stocks` has each build's by its name, which for this one is empty.
    Only this one gets rows, which an earlier release may not read."""
    paths = _write_files(folder, count)
    found = {name: [] for name in stocks}
    for turn in range(rounds):
        for name in list(stocks)[::-1 if turn % 2 else 1]:
            forms = ["JSON"] if name else list(FULL)
            found[name].append(_one_round(folder, stocks[name], paths, count, forms))
    for path in paths.values():
        path.unlink()
    for name, its_rounds in found.items():
        for title, result in _describe(its_rounds):
            yield f"{title}, {count:,} contracts{name and f', at {name}'}", result

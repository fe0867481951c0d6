"""What ten times the size costs. Requests are timed by httpd, so the client adds nothing."""

import statistics
import time

from bench import dataset
from bench.rig import Rig
from harness.database import SqliteDatabase
from harness.shops import SHOP
from harness.system import wait_until

REPEATS = 21
TIMING = "CustomLog access.log %D"


def served_milliseconds(rig, requests):
    log = rig.httpd.access_log
    before = len(log.read_text().split())
    for send in requests:
        send().ok()
    wait_until(lambda: len(log.read_text().split()) >= before + len(requests), "the access log")
    return statistics.median(map(int, log.read_text().split()[-len(requests):])) / 1000


def _batch(rig, folder, size):
    first = dataset.FIRST_ID + size * 1000
    dataset.write_contracts(folder / "wide.jsonl", REPEATS, size + 1, first)
    rig.database.load(folder / "wide.jsonl", "--shop", SHOP)
    return served_milliseconds(rig, [
        lambda contract=contract: rig.api.remove_many(
            contract, [dataset.line_id(contract, line) for line in range(size)])
        for contract in range(first, first + REPEATS)])


def _collection(rig, _, size):
    products = [{"id": 7_000_000 + index, "title": f"Product {index}"} for index in range(size)]
    groups = range(size * 100, size * 100 + REPEATS)
    rig.database.load({"shop": SHOP, "collections": [{"id": size, "productIds": products}],
                       "groups": [{"id": group, "productIds": products} for group in groups]})
    return served_milliseconds(rig, [
        lambda group=group: rig.api.remove_from_group(group, collectionId=size)
        for group in groups])


def _import(_, folder, size):
    dataset.write_contracts(folder / "import.jsonl", size)
    times = []
    for attempt in range(3):
        database = SqliteDatabase(folder / f"import-{size}-{attempt}.db")
        start = time.monotonic()
        database.load(folder / "import.jsonl", "--shop", SHOP)
        times.append((time.monotonic() - start) * 1000)
        database.path.unlink()
    return statistics.median(times)


def measure(folder):
    """Yields (what, small size, its milliseconds, large size, its milliseconds)."""
    database = SqliteDatabase(folder / "scaling.db")
    dataset.write_contracts(folder / "one.jsonl", 1)
    database.load(folder / "one.jsonl", "--shop", SHOP)
    with Rig(folder / "scaling", database, 1, directives=TIMING) as rig:
        for what, timer, size in [("lines in a batch", _batch, 25),
                                  ("products in a collection", _collection, 500),
                                  ("contracts in an import", _import, 1000)]:
            yield what, size, timer(rig, folder, size), size * 10, timer(rig, folder, size * 10)

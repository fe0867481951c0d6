"""Disclosing and erasing one customer, beside few of others' rows and beside ten times as many."""

import contextlib
import statistics
import time

from bench import bulk, dataset
from bench.rig import Rig, spread
from harness.database import SqliteDatabase
from harness.privacy import data_of, erase
from harness.shops import SHOP

CALLS = {"Disclosing": data_of, "Erasing": erase}
CUSTOMERS_A_ROUND = 3


def _start(stack, folder, stock, name, count, removals):
    """Each keyed removal leaves an answer, an activity row, a change and two messages."""
    source = folder / "privacy.jsonl"
    dataset.write_contracts(source, count)
    database = stock.adopt(SqliteDatabase(folder / f"privacy-{name}-{count}.db"))
    database.load(source, "--shop", SHOP)
    source.unlink()
    stack.callback(lambda: [path.unlink() for path in folder.glob(f"{database.path.name}*")])
    # An earlier release may lack the directive, and then has no vacuum to leave out.
    has_vacuum = b"SubRemoveMaxVacuumBytes" in (stock.build / "mod_subremove.so").read_bytes()
    rig = stack.enter_context(Rig(folder / f"httpd-{name}-{count}", database, count,
                                  directives="SubRemoveMaxVacuumBytes 1" * has_vacuum))
    bulk.preview(rig)
    while rig.activity_rows() < removals:
        assert rig.run("keyed", 1, connections=4 if removals < 10_000 else 16).errors == 0
    return rig


def _milliseconds(call, rig, turn):
    """The median for a few customers, each with one contract, which the job has found too."""
    times = []
    for index in range(turn * CUSTOMERS_A_ROUND, (turn + 1) * CUSTOMERS_A_ROUND):
        start = time.monotonic()
        call(rig.api, dataset.FIRST_ID + 10 * index).ok()
        times.append((time.monotonic() - start) * 1000)
    return statistics.median(times)


def measure(folder, stocks, count, rounds):
    """Yields (measure, result). `stocks` is as in nightly.py, and `count` the larger size."""
    with contextlib.ExitStack() as stack:
        rigs = {}
        for name, stock in stocks.items():
            few = _start(stack, folder, stock, name, count // 10, count // 5)
            rigs[name] = few, _start(stack, folder, stock, name, count, 10 * few.activity_rows())
        sizes = {name: [rig.database.count("answers") for rig in pair]
                 for name, pair in rigs.items()}
        for title, call in CALLS.items():
            times = {name: [] for name in stocks}
            for turn in range(rounds):
                for name, pair in rigs.items():
                    times[name].append([_milliseconds(call, rig, turn) for rig in pair])
            for name, pairs in times.items():
                few, many = zip(*pairs)
                yield (f"{title} one customer{name and f', at {name}'}",
                       f"{spread([large / small for small, large in pairs], '.2f')} times as long "
                       f"beside {sizes[name][1]:,} kept answers as beside {sizes[name][0]:,}: "
                       f"{spread(many, ',.1f')} ms against {spread(few, ',.1f')} ms")

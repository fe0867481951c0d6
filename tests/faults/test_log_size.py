"""Lists that overlap cannot make SQLite's write-ahead log outgrow its limit."""

import contextlib
import random
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness.client import OWN
from harness.load import STORE_TROUBLE
from harness.shim import INSIDE_A_LIST
from harness.shops import line_id, made_contract
from harness.stalls import held_lock_file
from harness.system import wait_until

pytestmark = pytest.mark.only(store="sqlite")

LIMIT = 32 << 20


def log_size(db):
    return Path(f"{db.path}-wal").stat().st_size


def fill_log(api, db, size):
    """With pushes that do not compress, and are too small to be staged."""
    dice = random.Random(log_size(db))
    for _ in range(2000):
        if log_size(db) > size:
            return
        record = made_contract(1, 2, note=dice.randbytes(60_000).hex())
        api.post(f"{OWN}import", record, force=True).ok()
    raise AssertionError("the log does not grow")


@pytest.fixture
def server(serve, shim):
    server = serve("SubRemoveWorker Off", environment=shim.environment)
    server.api.remove(1003, line_id("Java")).ok()
    return server


def test_new_lists_wait_until_the_running_ones_have_ended(server, db, shim):
    api = server.api
    server.expect_log("cannot be emptied until running list requests have ended")
    with ThreadPoolExecutor() as threads:
        with shim.holding(INSIDE_A_LIST):
            running = threads.submit(api.activity)
            wait_until(lambda: shim.held, "the first list")
            fill_log(api, db, LIMIT)
            waiting = [threads.submit(api.get, "subscription-contract-details") for _ in range(3)]
            api.remove(1001, line_id("Decaf")).ok()
            assert api.contract(1001)
            assert not any(future.done() and future.result().status == 200 for future in waiting)
        assert len(running.result()) == 1
    api.get("subscription-contract-details").ok()
    assert log_size(db) < LIMIT


@pytest.mark.once
def test_lists_go_on_beside_another_programs_reader(server, db):
    with contextlib.closing(sqlite3.connect(db.path)) as reader:
        reader.executescript("BEGIN; SELECT COUNT(*) FROM contracts")
        fill_log(server.api, db, LIMIT)
        with ThreadPoolExecutor() as threads:
            assert all(threads.map(lambda _: server.api.activity(), range(20)))
    for title in ("Descaler", "Ethiopia", "Decaf"):
        server.api.remove(1001 if title == "Decaf" else 1003, line_id(title)).ok()
    assert log_size(db) < LIMIT


@pytest.mark.once
def test_lists_go_on_while_nothing_can_be_written(server, db):
    server.expect_log(STORE_TROUBLE)
    with held_lock_file(db):
        db.sql(f"CREATE TABLE filler AS SELECT zeroblob({LIMIT})")
        assert log_size(db) > LIMIT
        assert server.api.activity()

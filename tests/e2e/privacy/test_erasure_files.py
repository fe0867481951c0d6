"""After an erasure the text is nowhere in SQLite's files, and the database is sound."""

import contextlib
import random
import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.builders import gid, stock
from harness.documents import stored_bodies
from harness.old_databases import restore
from harness.privacy import (all_text, erase, is_held, mark, marks_in, personal_contract,
                             pieces_left)
from harness.shops import SHOP
from harness.system import DATA, wait_until

pytestmark = pytest.mark.only(store="sqlite")

AWAITS = "until subremovectl vacuum"


def churn(db, dice, count):
    """Rows that grow and shrink make SQLite move their neighbours from page to page. Returns
    every document that was stored."""
    bodies = []
    for _ in range(3):
        contracts = [personal_contract(number, number, dice.choice([1, 30, 900]))
                     for number in dice.sample(range(1, count + 1), count)]
        for record in contracts:
            record["customer"]["displayName"] += " x" * dice.choice([0, 20, 100])
        stock(db, *contracts)
        bodies += stored_bodies(db).values()
    return bodies


@pytest.mark.once
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_no_stale_copy_of_a_row_stays(empty_db, seed):
    """With secure_delete alone, each of these leaves a customer or two in the file."""
    bodies = churn(empty_db, random.Random(seed), 400)
    assert marks_in(all_text(empty_db)) >= set(range(1, 401))
    empty_db.ctl("erase", "--shop", SHOP, "--all", "--yes")
    assert not marks_in(all_text(empty_db)) and not pieces_left(empty_db, bodies)
    empty_db.ctl("check")


def test_while_others_write(serve, db, load, webhooks):
    churn(db, random.Random(2), 100)
    noise = random.Random(3).randbytes(700_000).hex()
    stock(db, *[{**personal_contract(number, 999), "note": noise} for number in range(2000, 2030)])
    api = serve(webhooks.start().directive).api
    load.start(api)
    for number in range(1, 6):
        erase(api, number).ok()
        load.advance()
    load.stop()
    assert db.path.stat().st_size > 20 << 20
    assert [number for number in range(1, 7) if is_held(db, mark(number))] == [6]
    db.sql("DELETE FROM activity WHERE entity_type = 'CUSTOMER'")
    load.audit(webhooks)


@pytest.mark.once
def test_a_long_read_is_no_false_success(serve, db):
    stock(db, personal_contract(1, 1))
    bodies = stored_bodies(db).values()
    server = serve()
    server.expect_log("STORE_UNAVAILABLE")
    keyed = {"headers": {"Idempotency-Key": "first"}}
    with contextlib.closing(sqlite3.connect(db.path)) as reader:
        reader.executescript("BEGIN; SELECT COUNT(*) FROM contracts")
        reply = erase(server.api, 1, **keyed)
        assert reply.outcome == (503, "STORE_UNAVAILABLE")
        assert "Erase again" in reply.json["message"]
    assert is_held(db, f"12 {mark(1)} Street") and pieces_left(db, bodies)
    erase(server.api, 1, **keyed).ok()
    assert not is_held(db, mark(1)) and not pieces_left(db, bodies)
    assert len(server.api.activity(1, "CUSTOMER_ERASED")) == 1


@pytest.mark.once
@pytest.mark.parametrize("statement", ["PRAGMA user_version = 0", "PRAGMA auto_vacuum = 1; VACUUM"])
def test_a_file_of_unknown_make_is_rebuilt(db, statement):
    stock(db, personal_contract(1, 1))
    with contextlib.closing(sqlite3.connect(db.path)) as connection:
        connection.executescript(f"""{statement}; PRAGMA secure_delete = OFF;
            CREATE TABLE old AS SELECT body FROM documents; DROP TABLE old""")
    db.ctl("erase", "--shop", SHOP, "--customer", 1, "--yes")
    assert not is_held(db, mark(1))
    db.ctl("check")


@pytest.mark.once
def test_data_that_the_first_release_stored(empty_db):
    restore(empty_db, DATA / "format-1.sql")
    empty_db.ctl("migrate")
    assert empty_db.sql("PRAGMA user_version") == [("1",)] and is_held(empty_db, "c1001@")
    empty_db.ctl("erase", "--shop", SHOP, "--all", "--yes")
    assert not is_held(empty_db, "@example.com")
    empty_db.ctl("check")


@pytest.mark.once
def test_a_large_file_awaits_the_vacuum_command(serve, db):
    bodies = churn(db, random.Random(1), 100)
    server = serve("SubRemoveMaxVacuumBytes 100000")
    before = db.vacuums()
    assert "awaitsVacuum" not in erase(server.api, 1, dryRun="true").ok()
    assert AWAITS not in db.ctl("check").stdout
    assert erase(server.api, 1).ok()["awaitsVacuum"] is True
    assert server.api.contract(1)["customer"] is None
    erasing = ("erase", "--shop", SHOP, "--all", "--max-vacuum-bytes", 100000)
    for command in [("check",), (*erasing, "--yes"), erasing]:
        assert AWAITS in db.ctl(*command).stdout
    assert db.vacuums() == before
    db.ctl("vacuum")
    assert AWAITS not in db.ctl("check").stdout
    assert not is_held(db, mark(1)) and not pieces_left(db, bodies)
    server.api.remove(2, gid("a")).ok()


@pytest.mark.once
@pytest.mark.parametrize("statement", ["VACUUM", "PRAGMA user_version = 1"])
def test_a_kill_does_not_hide_that_a_vacuum_is_due(serve, db, shim, statement):
    stock(db, personal_contract(1, 1))
    server = serve(environment=shim.environment)
    with shim.holding(statement), ThreadPoolExecutor() as threads:
        threads.submit(erase, server.api, 1)
        wait_until(lambda: shim.held, "the vacuum")
        server.kill()
    assert AWAITS in db.ctl("check").stdout
    assert AWAITS not in db.ctl("erase", "--shop", SHOP, "--customer", 1).stdout
    assert AWAITS not in db.ctl("check").stdout and not is_held(db, mark(1))


@pytest.mark.once
def test_a_vacuum_that_fails_is_no_false_success(serve, db, shim):
    stock(db, personal_contract(1, 1))
    server = serve(environment=shim.environment)
    server.expect_log("STORE_UNAVAILABLE")
    with shim.failing(1, "VACUUM"):
        assert erase(server.api, 1).outcome == (503, "STORE_UNAVAILABLE")
    assert AWAITS in db.ctl("check").stdout
    assert "awaitsVacuum" not in erase(server.api, 1).ok()
    assert AWAITS not in db.ctl("check").stdout and not is_held(db, mark(1))


def test_erasures_that_come_together_share_a_vacuum(serve, db):
    customers = range(1, 13)
    stock(db, *[personal_contract(number, number) for number in customers])
    api = serve().api
    before = db.vacuums()
    with ThreadPoolExecutor(len(customers)) as threads:
        for reply in threads.map(lambda number: erase(api, number), customers):
            reply.ok()
    assert 0 < db.vacuums() - before < len(customers)
    assert not any(is_held(db, mark(number)) for number in customers)


@pytest.mark.once
@pytest.mark.parametrize("size", ["0", "1M", str((64 << 30) + 1)])
def test_a_bad_size_is_refused(db, size):
    result = db.ctl("erase", "--shop", SHOP, "--all", "--max-vacuum-bytes", size, check=False)
    assert result.returncode == 2 and "from 1 to 68719476736" in result.stderr

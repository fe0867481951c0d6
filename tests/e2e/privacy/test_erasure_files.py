"""After an erasure the text is nowhere in SQLite's files, and the database is sound."""

import contextlib
import random
import sqlite3

import pytest

from harness.builders import stock
from harness.documents import stored_bodies
from harness.old_databases import restore
from harness.privacy import erase, is_held, mark, personal_contract, pieces_left
from harness.shops import SHOP
from harness.system import DATA

pytestmark = pytest.mark.only(store="sqlite")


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
    assert is_held(empty_db, f"12 {mark(1)} Street")
    empty_db.ctl("erase", "--shop", SHOP, "--all", "--yes")
    assert not is_held(empty_db, "zq") and not pieces_left(empty_db, bodies)
    empty_db.ctl("check")


def test_while_others_write_to_a_file_that_takes_several_steps(serve, db, load, webhooks):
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

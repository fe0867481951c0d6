"""SubRemoveActivityRetention."""

import time

import pytest

from harness.builders import contract, gid, line, stock
from harness.client import Client
from harness.shops import SHOP, line_id
from harness.system import wait_until

pytestmark = pytest.mark.per_store

OTHER_SHOP = "other.example.com"
SHORT_WINDOW = "SubRemoveRestoreWindow 1d"


def days_ago(days):
    return int(time.time() - days * 86400) * 10**6


@pytest.fixture
def aged(serve, db, folder):
    """Removals of 40, 40 and 20 days ago, whose mails failed then. The newest row is another
    shop's, and there is an answer to be pruned, which shows that a round has run."""
    stock(db, contract(1, [line("a"), line("b")]), shop=OTHER_SHOP)
    server = serve(f"""
        SubRemoveWorker Off
        SubRemoveMail maildir:{folder}/mail shop@example.com
        SubRemoveAPIKey other {OTHER_SHOP} other-key""")
    for number, title in [(1001, "Decaf"), (1003, "Java"), (1004, "Espresso")]:
        server.api.remove(number, line_id(title)).ok()
    Client(server.port, "other-key").remove(1, gid("a"), headers={"Idempotency-Key": "a"}).ok()
    server.stop()
    age = f"CASE WHEN id = 3 THEN {days_ago(20)} ELSE {days_ago(40)} END"
    db.sql(f"UPDATE activity SET created_at = {age}")
    db.sql(f"UPDATE outbox SET status = 'failed', finished_at = {age}")
    db.sql(f"UPDATE changes SET created_at = {age.replace('id', 'seq')}")
    db.sql("UPDATE answers SET created_at = 1")


def left_after_a_round(server, db):
    wait_until(lambda: db.count("answers") == 0, "a round of pruning")
    left = [row["id"] for row in server.api.activity()]
    changes = db.sql(f"SELECT seq FROM changes WHERE shop = '{SHOP}' ORDER BY seq")
    assert [int(seq) for seq, in changes] == left
    return left, [row["id"] for row in server.api.outbox("failed")]


@pytest.mark.parametrize("directives, left", [
    ("", [1, 2, 3]), ("SubRemoveActivityRetention 30d", [3]),
    ("SubRemoveActivityRetention 1h\n<VirtualHost *:1>\nSubRemoveActivityRetention 30d\n"
     "</VirtualHost>", [3]),
    ("SubRemoveActivityRetention 1h\n<VirtualHost *:1>\nSubRemoveActivityRetention off\n"
     "</VirtualHost>", [1, 2, 3])], ids=["default", "set", "longest", "off"])
def test_what_is_pruned(aged, serve, db, directives, left):
    assert left_after_a_round(serve(f"{SHORT_WINDOW}\n{directives}"), db) == (left, left)
    for table in ("activity", "outbox"):
        assert db.count(f"{table} WHERE shop = '{OTHER_SHOP}'") == 1
    db.ctl("check")


def test_an_id_is_never_used_twice(aged, serve, db):
    server = serve(f"""{SHORT_WINDOW}
        SubRemoveActivityRetention 1d
        SubRemoveAPIKey other {OTHER_SHOP} other-key""")
    assert left_after_a_round(server, db) == ([], [])
    assert db.count("activity WHERE info <> ''") == 0
    server.api.remove(1003, line_id("Descaler")).ok()
    assert [(row["shop"], row["id"]) for row in server.api.activity()] == [(SHOP, 5)]

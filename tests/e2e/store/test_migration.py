"""From storage format 1. data/migration/shop.sql is a dump that release 1.0.0 made, and shop.json
is what that release answered for each of its contracts."""

import json
import os
import pty
import re
import select
import subprocess

import pytest

from harness.builders import contract, discount, gid, gids, percent, prices, stated, stock
from harness.client import Client
from harness.old_databases import restore
from harness.receivers import await_empty_outbox
from harness.shops import SHOP
from harness.system import BUILD, DATA

pytestmark = pytest.mark.per_store

DUMP = DATA / "migration" / "shop.sql"
READS = json.loads((DATA / "migration" / "shop.json").read_text())
COPIES = """
    CREATE TEMP TABLE numbers AS WITH RECURSIVE counting(n) AS
        (SELECT 100 UNION ALL SELECT n + 1 FROM counting WHERE n < 5099) SELECT n FROM counting;
    INSERT INTO contracts SELECT n, shop, n, revision, billed, updated_at, source_revision, status,
        customer_id, search_text, created_at, next_billing_at, state FROM contracts, numbers
        WHERE id = 2;
    INSERT INTO documents SELECT n, n || substr(body, 2) FROM documents, numbers WHERE pk = 2;"""


@pytest.fixture
def db(empty_db):
    restore(empty_db, DUMP)
    empty_db.said = empty_db.ctl("migrate")
    return empty_db


@pytest.fixture
def api(serve):
    return serve("SubRemoveWorker Off").api


def test_every_contract_reads_as_before(api, db):
    for number, before in READS.items():
        reply = api.get(f"subscription-contracts/contract-external/{number}")
        assert {"etag": reply.headers["ETag"], "contract": reply.ok()} == before
    assert re.fullmatch(
        "note: the shop's rules do not give the imported prices of 2 contracts. "
        "Those prices stand.\n"
        r"ok: schema version \d+, 1 shop, 7 contracts\n", db.ctl("check").stdout)


def test_the_next_removal_goes_by_todays_rules(api):
    after = {number: api.remove(number, gid("b")).ok() for number in (1, 2, 3, 6, 7)}
    assert {number: prices(answer)["a"] for number, answer in after.items()} == {
        1: "36.00", 2: "52.46", 3: "32.00", 6: "35.00", 7: "30.00"}
    assert (after[2]["totalPrice"]["amount"], after[2]["lineCount"]) == ("53.46", 1)
    assert after[7]["deliveryPrice"]["amount"] == "23.85"


def test_importing_again_makes_a_full_price_a_fact(api, db):
    stock(db, READS["1"]["contract"])
    assert prices(api.remove(1, gid("b")).ok()) == {"a": "40.00"}


def test_the_remaining_lines_are_indexed(api):
    def found(**filters):
        return [row["id"] for row in api.get("subscription-contract-details", **filters).ok()]

    assert found(variantId=21) == found(sku="tea-1") == found(orderName="#2") == [2]
    assert (found(variantId=40), found(variantId=42)) == ([], [4])
    assert found(billingPolicyInterval="MONTH", billingPolicyIntervalCount=3) == [7]


def test_a_kept_answer_and_an_undo_point_still_work(api):
    replay = api.remove_many(4, gids("ab"), headers={"Idempotency-Key": "batch"})
    assert replay.headers["Idempotent-Replayed"] == "true"
    assert prices(api.undo(replay.ok()["removal"]["id"]).ok()) == dict.fromkeys("abcd", "10.00")
    assert prices(api.remove(4, gid("a")).ok()) == {"b": "8.33", "c": "8.33", "d": "8.34"}
    overtaken = api.activity(5)[0]["info"]["removalId"]
    assert api.undo(overtaken).outcome == (409, "UNDO_UNAVAILABLE")


def test_a_removal_from_before_is_held_against_a_push(api, db):
    pushed = contract(4, [stated(name, "10", "10") for name in "acd"],
                      [discount("none", percent(0))], updatedAt="2099-01-01T00:00:00Z")
    assert 'the line "a"' in stock(db, pushed).stderr


def test_pending_webhooks_show_each_moment(serve, db, webhooks):
    [(destination,)] = db.sql("SELECT DISTINCT destination FROM outbox WHERE destination <> 'mail'")
    db.ctl("outbox", "redirect", destination, webhooks.start().url)
    serve(f"{webhooks.directive}SubRemoveMail maildir:mail orders@example.com")
    await_empty_outbox(db)
    assert sorted((prices(hook.json["data"]) for hook in webhooks.hooks), key=str) == [
        {"b": "10.00", "c": "10.00"}, {"b": "8.33", "c": "8.33", "d": "8.34"},
        {"c": "7.50", "d": "7.50"}]
    assert db.count("outbox WHERE destination = 'mail' AND status = 'delivered'") == 3


def test_a_setting_that_had_no_effect_and_would_now_be_refused_is_set_aside(db):
    assert "settings.timeZone must be" in db.said.stderr and "keep_removed" in db.said.stderr
    assert db.export(SHOP)["settings"] == {
        "name": "Demo", "unused.timeZone": "Mars/Olympus", "unused.keep_removed": True}


def test_a_damaged_contract_holds_up_no_other(empty_db):
    restore(empty_db, DUMP, "UPDATE contracts SET state = 'x' WHERE id = 3")
    assert f"contract 3 of {SHOP} is left as it was" in empty_db.ctl("migrate").stderr
    found = empty_db.ctl("check", check=False)
    assert found.stdout.startswith("contract 3 of") and "found 1 problem" in found.stderr
    stock(empty_db, READS["3"]["contract"])
    empty_db.ctl("check")


def test_the_api_waits_for_the_migration_and_then_resumes(make_httpd, empty_db):
    restore(empty_db, DUMP)
    server = make_httpd(f"""
        SubRemoveEngine On
        SubRemoveWorker Off
        SubRemoveDatabase "{empty_db.spec}"
        SubRemoveAPIKey tester {SHOP} key""").start()
    server.expect_log("run subremovectl migrate")
    api = Client(server.port, "key")
    assert api.remove(2, gid("b")).outcome == (503, "STORE_UNAVAILABLE")
    empty_db.ctl("migrate")
    api.remove(2, gid("b")).ok()


def first_progress(terminal):
    shown = b""
    while b"%" not in shown:
        assert select.select([terminal], [], [], 120)[0], "no progress was shown"
        shown += os.read(terminal, 1000)
    return shown.decode()


def test_it_shows_progress_and_survives_a_kill(empty_db):
    restore(empty_db, DUMP, COPIES)
    before = empty_db.sql("SELECT pk, state FROM contracts ORDER BY pk")
    ours, theirs = pty.openpty()
    with subprocess.Popen([BUILD / "subremovectl", "--db", empty_db.spec, "migrate"],
                          stderr=theirs) as migrating:
        shown = first_progress(ours)
        migrating.kill()
    os.close(ours)
    os.close(theirs)
    assert re.search(r"Migrating: 1 of \d{4,} records, 0%", shown)
    if empty_db.sql("SELECT version FROM subremove_schema") == [("1",)]:
        assert empty_db.sql("SELECT pk, state FROM contracts ORDER BY pk") == before
    empty_db.ctl("migrate")
    assert empty_db.ctl("check").stdout.endswith("1 shop, 5007 contracts\n")

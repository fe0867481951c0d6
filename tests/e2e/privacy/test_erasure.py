"""Handing a customer's data out, and erasing it."""

import json
import random
import re

import pytest

from harness import random_shops
from harness.builders import gid, stock, without
from harness.client import OWN, Client
from harness.documents import replace_in_documents
from harness.privacy import (data_of, email, erase, is_held, mark, personal_contract,
                             personal_orders)
from harness.receivers import await_empty_outbox
from harness.shops import SHOP, line_ids
from harness.system import DATA, wait_until

pytestmark = pytest.mark.per_store

ZOE, OTHER = 71, 711
KEYED = {"headers": {"Idempotency-Key": "first"}}
ALL_OF_ZOE = {"contracts": 2, "activity": 2, "undoPoints": 1, "keptAnswers": 2, "deliveries": 2,
              "bulkRows": 0}


@pytest.fixture
def db(db):
    stock(db, personal_contract(1, ZOE, 2000), personal_contract(2, ZOE), **personal_orders(1, ZOE))
    stock(db, personal_contract(11, OTHER), **personal_orders(11, OTHER))
    return db


@pytest.fixture
def used(serve, db, webhooks, folder):
    """A server after changes that have left the customers' data in every table."""
    server = serve(f"""
        SubRemoveWorker Off
        SubRemoveMail maildir:{folder}/mail shop@example.com
        {webhooks.directive}""")
    for number in (1, 11):
        server.api.remove(number, gid("a"), headers={"Idempotency-Key": f"line {number}"}).ok()
        server.api.remove_one_off(number, number, 1,
                                  headers={"Idempotency-Key": f"one-off {number}"}).ok()
    return server


def test_everything_is_handed_out_and_nothing_of_others(used):
    held = data_of(used.api, ZOE)
    data = held.ok()
    assert {name: len(data[name]) for name in ALL_OF_ZOE} == {**ALL_OF_ZOE, "deliveries": 3}
    first = data["contracts"][0]
    assert first["current"] == used.api.contract(1)
    assert line_ids(first["imported"]) == [gid(name) for name in "abcd"]
    assert [one_off["engraving"] for one_off in first["oneOffs"]] == [mark(ZOE)] * 2
    assert first["billingAttempts"][0]["orderNote"] == mark(ZOE)
    assert data["activity"][0]["clientIp"] == "127.0.0.1"
    assert mark(OTHER).encode() not in held.body
    assert data_of(used.api, 5).outcome == (404, "CUSTOMER_NOT_FOUND")


def test_a_dry_run_counts_what_then_goes(used, db):
    before, others = data_of(used.api, ZOE).ok(), data_of(used.api, OTHER).ok()
    preview = erase(used.api, ZOE, dryRun=True).ok()
    assert preview == {"dryRun": True, "contractIds": [1, 2], "erased": ALL_OF_ZOE}
    assert data_of(used.api, ZOE).ok() == before and is_held(db, mark(ZOE))

    assert erase(used.api, ZOE).ok() == {**preview, "dryRun": False}
    assert not is_held(db, mark(ZOE)) and not is_held(db, f'Customer/{ZOE}"')
    assert data_of(used.api, OTHER).ok() == others
    assert [row["clientIp"] for row in used.api.activity(1)] == [None, None]
    [row] = used.api.activity(ZOE)
    assert (row["entityType"], row["eventType"], row["activityBy"], row["info"]) == \
        ("CUSTOMER", "CUSTOMER_ERASED", "tester", ALL_OF_ZOE)
    for query in ({"customerName": mark(ZOE)}, {"customerId": ZOE}, {"orderName": mark(ZOE)}):
        assert used.api.get("subscription-contract-details", **query).ok() == []
    db.ctl("check")


def test_a_repeated_key_neither_reveals_nor_repeats(used):
    removal = used.api.activity(1)[0]["info"]["removalId"]
    first = erase(used.api, ZOE, **KEYED).ok()
    repeat = used.api.remove(1, gid("a"), headers={"Idempotency-Key": "line 1"})
    assert repeat.outcome == (410, "ANSWER_ERASED") and "status 200" in repeat.json["message"]
    assert used.api.remove(11, gid("a"), headers={"Idempotency-Key": "line 11"}).status == 200
    assert used.api.undo(removal).outcome == (409, "UNDO_UNAVAILABLE")
    assert set(erase(used.api, ZOE).ok()["erased"].values()) == {0}
    assert erase(used.api, ZOE, **KEYED).ok() == first
    assert [row["eventType"] for row in used.api.activity() if row["entityId"] != 11] == \
        ["LINE_ITEM_REMOVED", "ONE_OFF_REMOVED", "CUSTOMER_ERASED"]
    assert erase(used.api, 5).outcome == (404, "CUSTOMER_NOT_FOUND")


def test_mail_is_dropped_and_webhooks_go_without_the_customer(used, db, serve, webhooks, folder):
    """The push gives the waiting messages a copy of the old document."""
    stock(db, {**used.api.contract(1), "note": "Pushed"})
    erase(used.api, ZOE).ok()
    assert not is_held(db, mark(ZOE))
    serve(f"SubRemoveMail maildir:{folder}/mail shop@example.com\n{webhooks.start().directive}")
    await_empty_outbox(db)
    hooks = [hook.json["data"] for hook in webhooks.wait(4)]
    [contract] = [data for data in hooks if str(data["id"]).endswith("Contract/1")]
    assert (line_ids(contract), contract["customer"]) == ([gid(name) for name in "bcd"], None)
    assert mark(ZOE) not in str(hooks).lower() and mark(OTHER) in str(hooks)
    [mail] = (folder / "mail").glob("new/*")
    assert mark(OTHER) in mail.read_text()


def test_what_is_left_from_when_a_contract_was_theirs(used, db):
    stock(db, {**personal_contract(1, OTHER), "updatedAt": "2040-01-01T00:00:00Z"})
    assert erase(used.api, ZOE).ok()["contractIds"] == [2]
    assert not is_held(db, email(ZOE))
    assert used.api.contract(1)["customer"]["firstName"] == mark(OTHER)


def test_a_mail_servers_words_about_the_address(serve, db, smtp):
    server = serve(smtp.start().directive())
    server.api.remove(1, gid("a")).ok()
    await_empty_outbox(db)
    db.sql(f"UPDATE outbox SET last_error = '450 <{email(ZOE)}> is greylisted'")
    assert erase(server.api, ZOE).ok()["erased"]["deliveries"] == 1
    assert not is_held(db, mark(ZOE))


def test_removals_and_their_mail_go_on_during_an_erasure(serve, db, smtp, load):
    load.start(serve(smtp.start().directive()).api)
    db.ctl("erase", "--shop", SHOP, "--all", "--yes")
    load.advance()
    load.stop()
    await_empty_outbox(db)
    assert not load.failures and not is_held(db, "@example.com")
    assert db.count("outbox WHERE status = 'failed'") == 0
    assert load.removed_lines(db) == {line for _, lines in load.acknowledged for line in lines}
    db.ctl("check")


def test_a_mail_that_has_lost_its_address_fails(used, db, serve, smtp):
    replace_in_documents(db, email(ZOE).upper(), "")
    server = serve(smtp.start().directive())
    server.expect_log("no longer has an e-mail address")
    wait_until(lambda: any("no longer has" in str(row["lastError"]) for row in server.api.outbox()))
    assert len(smtp.wait(1)) == 1


def test_a_later_push_brings_the_data_back_but_not_a_removed_line(used, db):
    db.load({"shop": SHOP, "settings": {"keepRemoved": True}})
    pushed = {**personal_contract(1, ZOE), "updatedAt": "2040-01-01T00:00:00Z"}
    stock(db, {**pushed, "lines": pushed["lines"]["nodes"][1:], "discounts": []})
    erase(used.api, ZOE).ok()
    stock(db, {**pushed, "updatedAt": "2041-01-01T00:00:00Z"})
    assert used.api.contract(1)["customer"]["firstName"] == mark(ZOE)
    assert gid("a") not in line_ids(used.api.contract(1))


def test_another_shops_key_reaches_nothing(serve, db):
    stock(db, personal_contract(1, OTHER), shop="other.example.com")
    port = serve("SubRemoveAPIKey other other.example.com other-key admin").port
    other = Client(port, "other-key")
    assert [data_of(other, ZOE).status, erase(other, ZOE).status] == [404, 404]
    erase(other, OTHER).ok()
    assert db.export(SHOP)["contracts"][2]["customer"]["firstName"] == mark(OTHER)


def outcomes(api, contracts):
    """Of removing each line, in all that bears on what is charged."""
    def outcome(reply):
        removal = reply.json.get("removal", {})
        return reply.outcome, removal.get("totals"), removal.get("results"), [
            node["lineDiscountedPrice"] for node in reply.json.get("lines", {}).get("nodes", [])]

    return [outcome(api.remove(record["id"].rpartition("/")[2], identifier, dryRun=True))
            for record in contracts for identifier in line_ids(record)]


@pytest.mark.once
def test_every_removal_has_the_same_outcome_afterwards(serve, db):
    shop = random_shops.SHOP
    db.load(random_shops.random_shop(random.Random(5), 60, True))
    api = Client(serve(f"SubRemoveAPIKey random {shop} {random_shops.KEY}").port, random_shops.KEY,
                 validate=False)
    for record in db.export(shop)["contracts"][::2]:
        api.remove(record["id"].rpartition("/")[2], gid("b"))
    contracts = db.export(shop)["contracts"]
    before = outcomes(api, contracts)
    db.ctl("erase", "--shop", shop, "--all", "--yes")
    assert outcomes(api, contracts) == before and len({each[0] for each in before}) > 3
    db.ctl("check")


@pytest.mark.once
@pytest.mark.parametrize("name", [
    "all-lines-target", "attempts-cut-short", "derived-fields", "discount-without-scope",
    "other-delivery-methods", "prepaid-shipping", "price-without-discount", "quantity-zero"])
def test_so_it_has_for_contracts_as_other_systems_make_them(serve, db, name):
    file = DATA / "real" / f"{name}.json"
    given = json.loads(file.read_text())
    shop = given.get("shop", "real.example.com")
    db.load(file, "--shop", shop)
    api = Client(serve(f"SubRemoveAPIKey real {shop} real-key").port, "real-key", validate=False)
    contracts = db.export(shop)["contracts"]
    before = outcomes(api, contracts)
    db.ctl("erase", "--shop", shop, "--all", "--yes")
    assert outcomes(api, contracts) == before != []
    assert {record["customer"] for record in db.export(shop)["contracts"]} == {None}
    db.ctl("check")


def test_an_import_under_way_blocks_it(api, db):
    db.sql("INSERT INTO staged_imports VALUES (1, 'staging', 4000000000000000, '', 0, '', '', '', "
           "'', '', -1)")
    db.sql("INSERT INTO staged_records (import_id, shop, contract_id, customer_id, kind, if_match, "
           f"has_more_attempts, body) VALUES (1, '{SHOP}', 1, {ZOE}, 0, '', 0, '{mark(ZOE)}')")
    assert erase(api, ZOE, **KEYED).outcome == (409, "ERASURE_BLOCKED")
    assert api.contract(1)["customer"]
    db.sql("UPDATE staged_imports SET touched_at = 1")
    db.ctl("erase", "--shop", SHOP, "--customer", ZOE, "--yes")
    assert not is_held(db, mark(ZOE))


@pytest.mark.once
def test_too_much_to_hand_out(api, db):
    stock(db, *[personal_contract(number, ZOE, 100_000) for number in range(20, 35)])
    assert data_of(api, ZOE).outcome == (422, "CUSTOMER_DATA_TOO_LARGE")
    assert len(erase(api, ZOE).ok()["contractIds"]) == 17


def test_the_command_shows_and_asks(used, db):
    words = ["erase", "--shop", SHOP, "--email", f" {email(ZOE).title()}"]
    for answer in ("", "n\n", "yesterday\n"):
        refused = db.ctl(*words, input=answer, check=False)
        assert refused.returncode == 1 and "--yes" in refused.stderr
        assert f"Customers: {ZOE}\nContracts: 1, 2\n" in refused.stdout
        assert re.search(r"deliveries +2\n", refused.stdout) and is_held(db, mark(ZOE))
    assert "Erased" in db.ctl(*words, input="y\n").stdout
    assert not is_held(db, mark(ZOE)) and is_held(db, mark(OTHER))
    assert "nothing to erase" in db.ctl(*words, input="").stdout


def test_an_address_finds_the_customers_other_contracts_and_no_longer_address(db):
    def with_customer(number, **customer):
        return {**personal_contract(number, ZOE), "customer": customer}

    stock(db, with_customer(3, id=ZOE, email="old@example.com"), with_customer(4, email=email(ZOE)),
          with_customer(5, id=9, email=f"a{email(ZOE)}", displayName=email(ZOE)))
    assert "Contracts: 1, 2, 3, 4\n" in \
        db.ctl("erase", "--shop", SHOP, "--email", email(ZOE), "--yes").stdout


def test_a_whole_shop(used, db):
    stock(db, *[personal_contract(number, OTHER) for number in range(100, 350)])
    stock(db, personal_contract(1, 5), shop="other.example.com")
    used.api.remove_from_group(301, productIds=11).ok()
    rules = without(db.export(SHOP), "contracts", "billingAttempts", "oneOffs")
    said = db.ctl("erase", "--shop", SHOP, "--all", "--yes").stdout
    assert re.search(r"contracts, with their orders +259\n", said)
    assert [is_held(db, text) for text in (mark(ZOE), mark(OTHER), "c1001@", mark(5))] == \
        [False, False, False, True]
    assert without(db.export(SHOP), "contracts", "billingAttempts", "oneOffs") == rules
    assert used.api.activity()[-1]["eventType"] == "ALL_CUSTOMERS_ERASED"
    assert {row["clientIp"] for row in used.api.get(f"{OWN}activity").ok()} == {None}
    db.ctl("check")


@pytest.mark.once
@pytest.mark.parametrize("words", [[], ["--all", "--customer", "1"], ["--customer", "x"],
                                   ["--email", "nobody"], ["--email", ""], ["71"]], ids=str)
def test_the_command_needs_to_know_whom(db, words):
    assert db.ctl("erase", "--shop", SHOP, "--yes", *words, check=False).returncode == 2
    assert is_held(db, mark(ZOE))

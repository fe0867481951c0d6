"""Removing lines from contracts in Shopify, when nothing goes wrong."""

import copy
from decimal import Decimal
from urllib.parse import parse_qs

import pytest

from harness.shops import (CASES, SHOP, assert_case, example_shop, line_id, line_ids,
                           made_contract, made_line_id)
from live_shop import COLOMBIA, DECAF, ROAST, TITLES, discount_titles, keyed, statuses, titles

# The cases that keep a discount which covers no line, and its place among their discounts.
EMPTIED_DISCOUNTS = {
    "removeDiscount=false keeps it, covering nothing": 0,
    "the batch keeps discounts by default": 1,
    "second of three fails, third not attempted": 0,
    "a repeated id": 0,
    "the batch stops at the last recurring line": 1,
}


def import_orders(live):
    """An import needs the contract in the mirror, and reading it puts it there."""
    live.api.contract(1004)
    live.db.load({name: example_shop()[name] for name in ("shop", "billingAttempts", "oneOffs")})


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(live, shopify, case):
    case = copy.deepcopy(case)
    if case["name"] in EMPTIED_DISCOUNTS:
        del case["contractAfter"]["discounts"][EMPTIED_DISCOUNTS[case["name"]]]
    if case["method"] == "DELETE":
        import_orders(live)
    assert_case(live.api, case)

    if expected := case.get("contractAfter"):
        contract = shopify.contract(parse_qs(case["path"].partition("?")[2])["contractId"][0])
        assert [(line["id"], Decimal(line["lineDiscountedPrice"]["amount"]))
                for line in contract["lines"]["nodes"]] == \
            [(identifier, Decimal(price)) for identifier, price in expected["lines"]]
        assert [[discount["id"], discount["value"].get("percentage")]
                for discount in contract["discounts"]["nodes"]] == expected["discounts"]
        assert Decimal(contract["deliveryPrice"]["amount"]) == Decimal(expected["deliveryPrice"])
    for name in {"productIds", "variantIds"} & case.keys():
        assert list(map(int, shopify.group(301)[name])) == case[name]
    if case["status"] >= 400 or case["method"] == "DELETE":
        assert set(shopify.operations()) <= {"Contract", "Group", "CollectionProducts"}


def test_a_removal_is_one_read_and_one_draft(live, shopify):
    live.remove(DECAF).ok()
    assert shopify.operations() == [
        "Contract", "DraftOpen", "DraftLineRemove", "DraftDiscountRemove", "DraftCommit"]
    live.assert_removed(DECAF)
    assert live.db.count("shopify_turns") == 0


@pytest.mark.per_store
@pytest.mark.parametrize("atomic, drafts", [(False, 2), (True, 1)])
def test_drafts_of_a_batch(live, shopify, atomic, drafts):
    reply = live.remove_many(ROAST, DECAF, atomic=atomic)
    assert statuses(reply) == ["REMOVED", "REMOVED"]
    assert (shopify.status()["drafts"], shopify.status()["commits"]) == (drafts, drafts)
    totals = reply.json["removal"]["totals"]
    assert [Decimal(totals[when]["subtotal"]) for when in ("before", "after")] == \
        [Decimal("69.50"), Decimal("13.50")]
    live.assert_removed(ROAST, DECAF)


@pytest.mark.per_store
def test_a_dry_run_opens_no_draft_and_stores_nothing(live, shopify):
    before = live.db.export(SHOP)
    preview = live.remove_many(ROAST, DECAF, dryRun=True, **keyed()).ok()
    assert shopify.operations() == ["Contract"]
    assert live.db.export(SHOP) == before
    assert [live.db.count(table) for table in ("answers", "outbox", "shopify_turns")] == [0, 0, 0]
    real = live.remove_many(ROAST, DECAF, **keyed()).ok()
    for part in ("results", "totals"):
        assert preview["removal"][part] == real["removal"][part]


@pytest.mark.once
def test_the_result_says_that_a_discount_could_not_be_kept(live):
    [result] = live.remove(DECAF, removeDiscount=False).ok()["removal"]["results"]
    assert len(result["discountsRemoved"]) == 1
    assert "covers no line" in result["note"]


@pytest.mark.per_store
def test_a_long_batch_ends_with_the_state_that_its_last_commit_left(live, shopify):
    shopify.load({"contracts": [made_contract(7, 9)]})
    shopify.edit(7, before="DraftCommit", skip=3)
    gone = [made_line_id(7, index) for index in range(7)]
    reply = live.api.remove_many(7, [*gone, gone[0]])
    assert reply.outcome == (207, "LINE_NOT_FOUND")
    assert [result["lineId"] for result in reply.json["removal"]["results"]] == [*gone, gone[0]]
    assert titles(reply.json) == titles(shopify.contract(7)) == ["Item 7", "Item 8"]
    assert live.logged(7) == [f"Item {index}" for index in range(7)]


@pytest.mark.once
def test_every_connection_is_paged(live, shopify):
    ids = [made_line_id(7, index) for index in range(5)]
    contract = made_contract(7, 5, discounts=[
        {"id": name, "title": name, "value": {"percentage": 10},
         "entitledLines": {"lines": [{"id": line} for line in lines]}}
        for name, lines in [("a", ids[:3]), ("b", ids[:1]), ("own", ids[4:]), ("wide", ids)]])
    contract["lines"]["nodes"][4]["customAttributes"] = [{"key": "_min-cycles", "value": "6"}]
    shopify.load({"contracts": [contract], "billingAttempts": [
        {"id": number, "contractId": 7, "status": "SUCCESS"} for number in range(1, 6)]})
    shopify.page_size(2)
    after = live.api.remove(7, ids[4]).ok()
    assert [Decimal(line["lineDiscountedPrice"]["amount"]) for line in after["lines"]["nodes"]] == \
        [Decimal(price) for price in ("7.29", "8.10", "8.10", "9.00")]
    assert discount_titles(after) == ["a", "b", "wide"]
    assert line_ids(after["discounts"]["nodes"][2]["entitledLines"]) == ids[:4]
    assert after["lines"]["pageInfo"]["hasNextPage"] is False
    assert live.api.get("subscription-contract-details/current-cycle/7").ok() == 6


@pytest.mark.once
def test_a_change_between_pages_starts_the_read_again(live, shopify):
    shopify.page_size(2)
    shopify.edit(1001, remove_line=line_id(ROAST), before="ContractLines")
    assert titles(live.api.contract(1001)) == [COLOMBIA, DECAF]


@pytest.mark.per_store
def test_if_match(live, shopify):
    def tag():
        return live.api.get("subscription-contracts/contract-external/1001").headers["ETag"]

    stale = tag()
    shopify.edit(1001)
    assert live.remove(DECAF, headers={"If-Match": stale}).outcome == (412, "REVISION_MISMATCH")
    assert shopify.status()["drafts"] == 0
    first = live.remove(DECAF, headers={"If-Match": tag()})
    assert (first.status, first.headers["ETag"]) == (200, tag())
    live.remove(ROAST, headers={"If-Match": first.headers["ETag"]}).ok()


@pytest.mark.per_store
@pytest.mark.parametrize("names, status", [([DECAF], 200), (TITLES, 207), (["Kenya"], 400)])
def test_a_repeated_key_gets_the_first_answer_without_a_call(live, shopify, names, status):
    first = live.remove_many(*names, **keyed())
    shopify.calls(clear=True)
    second = live.remove_many(*names, **keyed())
    assert (first.status, second.status, second.body) == (status, status, first.body)
    assert second.headers["Idempotent-Replayed"] == "true"
    assert live.remove(ROAST, **keyed()).outcome == (422, "IDEMPOTENCY_KEY_REUSED")
    assert shopify.calls() == []


@pytest.mark.per_store
@pytest.mark.parametrize("names, status", [([ROAST, COLOMBIA], 200), (TITLES, 207)])
def test_one_mail_for_a_sequential_batch(live, names, status):
    live.db.load({"shop": SHOP, "settings": {"mail": "perRequest"}})
    assert live.remove_many(*names).status == status
    assert live.mailed() == [[ROAST, COLOMBIA]]


@pytest.mark.per_store
def test_one_offs_stay_in_our_store(live, shopify):
    import_orders(live)
    shopify.calls(clear=True)
    live.api.put("subscription-contract-one-offs-by-contractId-and-billing-attempt-id",
                 contractId=1004, billingAttemptId=505, variantId=9009, variantHandle="cup").ok()
    live.api.remove_one_off(1004, 504, 9001).ok()
    assert shopify.calls() == []
    live.api.remove(1004, line_id("Espresso")).ok()
    assert [one_off["variantId"] for one_off in live.db.export(SHOP)["oneOffs"]] == \
        [9002, 9001, 9003, 9009]
    queued = live.api.get("subscription-billing-attempts/top-orders", contractId=1004).ok()
    assert [attempt["id"] for attempt in queued] == [504, 505]


@pytest.mark.once
def test_a_tier_that_is_not_a_whole_percentage_is_refused(live, shopify):
    live.db.load({"shop": SHOP, "boxes": [
        {"ref": "tasting-box", "tiers": [{"minQuantity": 4, "percentage": "12.5"}]}]})
    reply = live.api.remove(1003, line_id("Java"))
    assert reply.outcome == (422, "SHOPIFY_REFUSED")
    assert "12.5%" in reply.json["message"]
    assert shopify.status()["commits"] == 0

"""Undo in Shopify: a compensating draft, made once."""

from decimal import Decimal

import pytest

from harness.builders import contract, discount, gid, line, percent
from harness.changes import SHARED_DISCOUNT
from harness.shops import line_id
from live_shop import COLOMBIA, DECAF, ROAST, TITLES, discount_titles, keyed, titles

pytestmark = pytest.mark.per_store


def substance(record):
    """What the customer gets and pays, whatever the ids and the order."""
    names = {node["id"]: node["title"] for node in record["lines"]["nodes"]}
    return (
        {node["title"]: [Decimal(node["lineDiscountedPrice"]["amount"])] + [
            node.get(name) for name in ("quantity", "variantId", "sellingPlanId", "sellingPlanName",
                                        "customAttributes", "pricingPolicy")]
         for node in record["lines"]["nodes"]},
        {node["title"]: (node["value"], node["entitledLines"]["all"], sorted(
            names[covered["id"]] for covered in node["entitledLines"]["lines"]["nodes"]))
         for node in record["discounts"]["nodes"]},
        Decimal(record["deliveryPrice"]["amount"]))


def removal_id(reply):
    return reply.ok()["removal"]["id"]


def assert_undone_once(live):
    assert sorted(titles(live.shopify.contract(1001))) == sorted(TITLES)
    assert sorted(titles(live.api.contract(1001))) == sorted(TITLES)
    [row] = live.api.activity(1001, "REMOVAL_UNDONE")
    assert [node["title"] for node in row["info"]["lines"]] == [DECAF]


@pytest.mark.once
@pytest.mark.parametrize("line_ids", ["kept", "renewed"])
@pytest.mark.parametrize("contract_id, names, atomic", [
    (1001, [DECAF], False), (1001, [ROAST, DECAF], False), (1001, [COLOMBIA, DECAF], True),
    (1003, ["Kenya"], False), (1003, ["Kenya", "Java"], False),
    (9007199254740993, ["抹茶"], False)], ids=str)
def test_everything_is_as_it_was(live, shopify, contract_id, names, atomic, line_ids):
    shopify.switches(line_ids=line_ids)
    before = substance(shopify.contract(contract_id))
    lines = list(map(line_id, names))
    removal = removal_id(live.api.remove_many(contract_id, lines, atomic=atomic))
    shopify.calls(clear=True)
    preview = live.api.undo(removal, dryRun=True).ok()
    assert (sorted(titles(preview)), shopify.operations()) == (sorted(before[0]), ["Contract"])
    assert live.api.undo(removal).ok() == live.api.contract(contract_id)
    assert substance(shopify.contract(contract_id)) == before
    assert live.api.undo(removal).outcome == (409, "UNDO_UNAVAILABLE")
    live.db.ctl("check")


def test_a_discount_comes_back(live, shopify):
    before = substance(shopify.contract(1001))
    after = live.api.undo(removal_id(live.api.remove_discount(1001, SHARED_DISCOUNT))).ok()
    assert substance(shopify.contract(1001)) == before
    new_id = after["discounts"]["nodes"][-1]["id"]
    assert live.api.activity(1001)[-1]["info"]["discountId"] == new_id != SHARED_DISCOUNT


@pytest.mark.once
def test_a_plans_prices_and_what_is_left_of_a_limit(live, shopify):
    policy = {"basePrice": "12.00", "cycleDiscounts": [
        {"afterCycle": 0, "adjustmentType": "PERCENTAGE", "adjustmentValue": {"percentage": 12.5},
         "computedPrice": "10.50"},
        {"afterCycle": 3, "adjustmentType": "FIXED_AMOUNT", "adjustmentValue": {"amount": "2.25"},
         "computedPrice": "9.75"}]}
    planned = {**line("b", "10.50", attributes={"grind": "fine"}), "pricingPolicy": policy,
               "variantId": "gid://shopify/ProductVariant/2"}
    shopify.load({"contracts": [contract(1, [line("a"), planned], [
        discount("spent", percent(5), ["b"], usageCount=2, recurringCycleLimit=2),
        discount("code", percent(10), ["b"], type="CODE_DISCOUNT", recurringCycleLimit=3)])]})
    before = substance(shopify.contract(1))
    live.api.undo(removal_id(live.api.remove(1, gid("b")))).ok()
    [back] = shopify.contract(1)["discounts"]["nodes"]
    assert (back["title"], back["type"], back["recurringCycleLimit"]) == ("code", "MANUAL", 2)
    assert substance(shopify.contract(1))[0] == before[0]


@pytest.mark.once
def test_what_shopify_cannot_add_again_is_refused_whole(live, shopify):
    shopify.load({"contracts": [contract(1, [line("a"), line("b")])]})
    shipping = shopify.contract(1001)["discounts"]["nodes"][2]["id"]
    for removal, reason in [(live.api.remove(1, gid("b")), "has no variant"),
                            (live.api.remove_discount(1001, shipping), "shipping discount")]:
        reply = live.api.undo(removal_id(removal))
        assert reply.outcome == (409, "UNDO_UNAVAILABLE") and reason in reply.json["message"]
    assert shopify.status()["commits"] == 2


@pytest.mark.once
@pytest.mark.parametrize("moment", [None, "DraftOpen", "DraftCommit"])
def test_someone_elses_change_ends_it(live, shopify, moment):
    removal = removal_id(live.remove(DECAF))
    shopify.edit(1001, before=moment)
    assert live.api.undo(removal).outcome == (409, "UNDO_UNAVAILABLE")
    live.assert_removed(DECAF)


def test_a_billing_ends_it(live, shopify):
    removal = removal_id(live.remove(DECAF))
    shopify.load({"billingAttempts": [{"id": 9, "contractId": 1001, "status": "SUCCESS"}]})
    assert live.api.undo(removal).outcome == (409, "UNDO_UNAVAILABLE")


def test_a_customer_who_was_mailed_is_mailed_again(live):
    removal = removal_id(live.remove(DECAF))
    live.wait_outbox()
    live.api.undo(removal).ok()
    assert live.api.activity(1001)[-1]["info"]["mail"] == "QUEUED"
    assert len(live.mailed()) == 2


@pytest.mark.once
@pytest.mark.parametrize("step", ["DraftLineAdd", "DraftDiscountAdd", "DraftCommit"])
@pytest.mark.parametrize("fault", [{"drop": "before"}, {"drop": "after"},
                                   {"status": 502, "apply": True}], ids=str)
def test_a_lost_reply(live, shopify, step, fault):
    removal = removal_id(live.remove(DECAF))
    shopify.fault(step, **fault)
    after = live.api.undo(removal).ok()
    assert discount_titles(after).count("Decaf welcome") == 1
    assert_undone_once(live)


@pytest.mark.parametrize("moment", ["before", "after"])
def test_a_crash_in_the_commit(live, shopify, moment):
    removal = removal_id(live.remove(DECAF))
    live.wait_outbox()
    live.hold("DraftCommit", moment, live.api.undo, removal, **keyed())
    live.crash()
    live.end_turns()
    repeat = live.api.undo(removal, **keyed())
    shopify.release()
    assert (repeat.status, "Idempotent-Replayed" in repeat.headers) == (200, moment == "after")
    live.wait_settled()
    assert_undone_once(live)


def test_an_unknown_outcome_is_recorded_in_the_background(live, shopify):
    removal = removal_id(live.remove(DECAF))
    live.server.expect_log("SHOPIFY_OUTCOME_UNKNOWN")
    shopify.fault("DraftCommit", drop="after")
    shopify.fault("Contract", status=402, skip=1)
    assert live.api.undo(removal).outcome == (504, "SHOPIFY_OUTCOME_UNKNOWN")
    live.wait_settled()
    assert live.api.undo(removal).outcome == (409, "UNDO_UNAVAILABLE")
    assert_undone_once(live)


def test_a_removal_cannot_be_undone_where_it_was_not_made(live, serve):
    local = serve().api
    assert local.undo(removal_id(live.remove(DECAF))).outcome == (409, "UNDO_UNAVAILABLE")
    assert live.api.undo(removal_id(local.remove(1001, line_id(ROAST)))).outcome == \
        (409, "UNDO_UNAVAILABLE")

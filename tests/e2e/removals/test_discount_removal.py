"""Removing a discount by its id."""

import pytest

from harness.builders import (contract, discount, discount_id, discount_values, fixed, line,
                              percent, prices, stated, stock, without)
from harness.changes import QUEUEING, SHARED_DISCOUNT
from harness.client import OWN
from harness.shops import money

pytestmark = pytest.mark.per_store


def test_it_is_dropped_logged_and_announced_and_can_be_undone(serve):
    api = serve(QUEUEING).api
    before = api.contract(1001)
    after = api.remove_discount(1001, SHARED_DISCOUNT).ok()
    assert list(prices(after).values()) == ["48.00", "18.50", "8.00"]
    assert [each["title"] for each in after["discounts"]["nodes"]] == \
        ["Decaf welcome", "Free shipping"]
    assert after["removal"]["results"] == [
        {"discountId": SHARED_DISCOUNT, "status": "REMOVED", "discountsRemoved": [SHARED_DISCOUNT]}]
    assert [after["removal"]["totals"][when]["total"] for when in ("before", "after")] == \
        ["69.50", "74.50"]
    assert api.contract(1001) == without(after, "removal")
    assert [item["eventType"] for item in api.outbox()] == ["subscription.updated"]
    assert b'removed_lines_total{shop="demo-coffee.myshopify.com"} 0' in \
        api.get(f"{OWN}metrics").body

    restored = api.undo(after["removal"]["id"]).ok()
    assert without(restored, "updatedAt") == without(before, "updatedAt")
    assert [(row["eventType"], row["info"]["discountId"]) for row in api.activity(1001)] == [
        ("DISCOUNT_REMOVED", SHARED_DISCOUNT), ("REMOVAL_UNDONE", SHARED_DISCOUNT)]
    assert [item["kind"] for item in api.outbox()] == ["webhook"] * 2


def test_refusals(api):
    api.remove_discount(1001, SHARED_DISCOUNT).ok()
    for unknown in [SHARED_DISCOUNT, "gid://shopify/SubscriptionAppliedCodeDiscount/1"]:
        assert api.remove_discount(1001, unknown).outcome == (400, "DISCOUNT_NOT_FOUND")
    for malformed in ["", "7"]:
        assert api.remove_discount(1001, malformed).outcome == (400, "INVALID_PARAMETER")
    assert api.remove_discount(9, SHARED_DISCOUNT).outcome == (404, "CONTRACT_NOT_FOUND")
    assert len(api.activity()) == 1


def test_it_gives_back_only_what_it_had_and_no_other_discount_goes(api, db):
    lines = [stated("a", "40", allocations=[("d", "4.01"), ("gone", "5")]), stated("b", "10", "10")]
    stock(db, contract(1, lines, [discount("dead", percent(5), rejectionReason="NOT_FOUND"),
                                  discount("d", percent(10))]))
    after = api.remove_discount(1, discount_id("d")).ok()
    assert (prices(after), list(discount_values(after))) == ({"a": "35.00", "b": "10.00"}, ["dead"])


def test_shipping_follows(api, db):
    stock(db, contract(1, [line("a", "60")], [
        discount("d", fixed("1")), discount("ship", percent(100), targetType="SHIPPING_LINE")],
        deliveryPrice=money("4.95")))
    assert api.remove_discount(1, discount_id("ship")).ok()["removal"]["totals"]["after"] == {
        "subtotal": "59.00", "deliveryPrice": "4.95", "shippingDiscount": "0.00", "total": "63.95"}
    assert api.remove_discount(1, discount_id("d")).ok()["deliveryPrice"] == money("0.00")

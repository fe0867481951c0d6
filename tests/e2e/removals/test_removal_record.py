"""What a removal answers, logs and leaves alone."""

from datetime import datetime, timezone
from decimal import Decimal

import pytest

from harness.builders import contract, discount, gid, line, percent, stock, without
from harness.changes import DARK_ROAST, DECAF, QUEUEING
from harness.shops import SHOP, line_id

pytestmark = pytest.mark.per_store


def test_untouched_fields_come_back_as_imported(api, db):
    extra = {"futureField": {"big": 2 ** 63 - 1, "price": 19.99, "list": [None, True, {}],
                             "text": 'a "quoted" \\ <b>\n\u2028 抹茶 🍵'}}
    stock(db, contract(1, [line("x"), {**line("a", "9.0"), **extra}],
                       [discount("d", percent(10), "xa", **extra)], **extra))
    before = api.contract(1)
    after = api.remove(1, gid("x")).ok()
    changed = ("lines", "discounts", "deliveryPrice", "updatedAt", "removal")
    assert without(after, *changed) == without(before, *changed)
    assert without(after, "removal") == api.contract(1)
    for record in (after, after["lines"]["nodes"][0], after["discounts"]["nodes"][0]):
        assert record["futureField"] == {**extra["futureField"], "price": Decimal("19.99")}


def test_edges_are_added_where_the_shop_asks(api, db):
    assert "edges" not in api.contract(1001)["lines"]
    stock(db, settings={"emitEdges": True})
    answer = api.remove(1001, DECAF).ok()
    customer = api.get("subscription-customers/6001").ok()["subscriptionContracts"]
    for connection, count in [(answer["lines"], 2), (answer["discounts"], 2), (customer, 1),
                              (customer["nodes"][0]["lines"], 2)]:
        assert len(connection["nodes"]) == count
        assert connection["edges"] == [{"node": node} for node in connection["nodes"]]


def test_updated_at_advances_with_every_removal(api):
    started = datetime.now(timezone.utc).replace(microsecond=0)
    first, second = [datetime.fromisoformat(api.remove(1001, each).ok()["updatedAt"])
                     for each in (DECAF, DARK_ROAST)]
    assert started <= first < second


def test_the_totals_before_and_after(api):
    assert api.remove(1001, DARK_ROAST).ok()["removal"]["totals"] == {
        "before": {"subtotal": "69.50", "deliveryPrice": "0.00", "shippingDiscount": "0.00",
                   "total": "69.50"},
        "after": {"subtotal": "21.50", "deliveryPrice": "7.95", "shippingDiscount": "7.95",
                  "total": "21.50"}}


def test_the_activity_row(api):
    before = api.contract(1005)
    multibuy, _, _, dead_code = before["discounts"]["nodes"]
    answer = api.remove(1005, line_id("Basket filters")).ok()
    [row] = api.activity()
    assert without(row, "id", "createAt", "additionalInfo", "info") == {
        "shop": SHOP, "entityId": 1005, "entityType": "SUBSCRIPTION_CONTRACT_DETAILS",
        "eventType": "LINE_ITEM_REMOVED", "eventSource": "MERCHANT_EXTERNAL_API",
        "status": "SUCCESS", "activityBy": "tester", "clientIp": "127.0.0.1"}
    assert row["createAt"] == answer["updatedAt"]
    assert row["info"] == {
        "removalId": answer["removal"]["id"], "mail": "NOT_SENT_NOT_CONFIGURED",
        "line": before["lines"]["nodes"][1],
        "discountsRemoved": [{"id": dead_code["id"], "title": "OLDCODE", "reason": "REJECTED",
                              "oldValue": percent(5)}],
        "discountsChanged": [{"id": multibuy["id"], "title": "Filter multibuy",
                              "reason": "TIER_CHANGED", "oldValue": percent(12),
                              "newValue": percent(5)}],
        "currencyCode": "USD", "oldDeliveryPrice": "0.00", "newDeliveryPrice": "0.00",
        "recurringTotal": {"before": "67.28", "after": "67.01", "currencyCode": "USD"}}


def test_a_batch_logs_each_line_against_the_state_before_it(api):
    assert api.remove_many(1001, [DECAF, DARK_ROAST, DECAF]).status == 207
    assert [(row["info"]["line"]["id"], row["info"]["oldDeliveryPrice"],
             row["info"]["newDeliveryPrice"]) for row in api.activity()] == \
        [(DECAF, "0.00", "0.00"), (DARK_ROAST, "0.00", "7.95")]


def test_a_one_time_line_queues_a_webhook_and_no_mail(serve):
    api = serve(QUEUEING).api
    api.remove_many(1002, [line_id("Travel mug"), line_id("Sample")]).ok()
    assert [entry["kind"] for entry in api.outbox()] == ["webhook", "mail", "webhook"]
    assert [row["info"]["mail"] for row in api.activity()] == ["NOT_SENT_ONE_TIME_LINE", "QUEUED"]

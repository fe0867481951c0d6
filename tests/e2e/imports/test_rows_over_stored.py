"""Rows replace a contract's lines and the columns that they have. All else stays."""

import random

import pytest

from harness.builders import (attempt, committed, contract, discount, discount_values, fixed,
                              line, percent, prices, stated, stock, without)
from harness.imports import upload
from harness.orders import moment, next_order
from harness.rows import REQUIRED, push_rows, row, table, warnings_of
from harness.shops import SHOP, money

pytestmark = pytest.mark.per_store
EARLIER = "2026-03-01T00:00:00Z"


def test_what_the_rows_lack_stays(api, db):
    customer = {"id": 5, "firstName": "Ann", "lastName": "Lee", "displayName": "Ann Lee",
                "email": "ann@example.com"}
    policy = {"interval": "MONTH", "intervalCount": 1}
    method = {"__typename": "SubscriptionDeliveryMethodShipping", "address": {"city": "Leeds"}}
    stock(db, contract(1, [line("a", "30.00", attributes={"grind": "fine", **committed(3)}),
                           line("b", "10.00"), line("c", "20.00")],
                       [discount("off", fixed("6.00")), discount("ten", percent(10), "c")],
                       status="PAUSED", note="Ring twice", customer=customer, deliveryMethod=method,
                       billingPolicy={**policy, "minCycles": 2}, deliveryPolicy=policy),
          billingAttempts=[attempt(11, 1, "QUEUED")],
          oneOffs=[{"id": 91, "contractId": 1, "billingAttemptId": 11, "variantId": 9}])
    before = api.contract(1)

    same = {"status": "paused", "customerId": 5, "firstName": "Ann", "interval": "monthly",
            "deliveryMethod": "shipping", "deliveryPrice": "1"}
    push_rows(api, row(1, "c", 1, "20", **same), row(1, "a", 1, "30", **same), row(1, "b", **same),
              asOf=EARLIER)
    assert without(api.contract(1), "updatedAt") == without(before, "updatedAt")

    news = {"status": "", "firstName": "Anna", "intervalCount": 2}
    push_rows(api, row(1, "d", 1, "30.00", minCycles=4, **news),
              row(1, "a", 3, "30.00", minCycles="", **news), asOf=EARLIER)
    after = api.contract(1)
    assert prices(after) == {"a": "85.50", "d": "28.50"}
    assert [(each["title"], each["customAttributes"]) for each in after["lines"]["nodes"]] == [
        ("a", [{"key": "grind", "value": "fine"}]), (None, [{"key": "_min-cycles", "value": "4"}])]
    assert after["customer"] == {**without(customer, "displayName"), "firstName": "Anna"}
    assert (after["billingPolicy"]["minCycles"], after["deliveryPolicy"]["intervalCount"]) == (2, 2)
    kept = ["status", "note", "deliveryPrice", "deliveryMethod", "nextBillingDate"]
    assert [after.get(name) for name in kept] == [before.get(name) for name in kept]
    assert discount_values(after) == discount_values(before)
    assert len(next_order(api, 1)["oneOffs"]) == 1

    push_rows(api, row(1, "a", 3, "30.00", discountedPrice="80.01", customerId=6), asOf=EARLIER)
    after = api.contract(1)
    assert prices(after) == {"a": "80.01"}
    assert after["customer"] == {"id": "gid://shopify/Customer/6"}
    assert "address" not in after["deliveryMethod"]

    reply = upload(api, table([row(1, "a", currency="EUR")]), asOf=EARLIER)
    assert reply.outcome == (400, "INVALID_BODY") and "is in USD" in reply.json["message"]

    stock(db, contract(2, [stated("a", "10.00", "7.77"), line("b")], totalPrice=money("18.77")))
    push_rows(api, row(2, "a"), row(2, "b", 2), asOf=EARLIER)
    assert prices(api.contract(2)) == {"a": "7.77", "b": "20.00"}
    assert api.contract(2)["totalPrice"] == money("28.77")


def test_rows_from_before_a_removal_change_nothing(api, db):
    rates = [{"currencyCode": "USD", "price": "4.95"},
             {"currencyCode": "USD", "minSubtotal": "60", "price": "0"}]
    stock(db, contract(1, [line("a", "40.00"), line("b", "40.00", attributes={"grind": "fine"})],
                       [discount("own", percent(10), "b"), discount("off", fixed("4.00"))],
                       deliveryPrice=money("0")),
          shippingRates=rates, settings={"keepRemoved": True})
    rows = [row(1, "a", 1, "40.00"), row(1, "b", 1, "40.00")]
    whole = next_order(api, 1)
    removal = api.remove(1, "b").ok()["removal"]
    less = next_order(api, 1)
    assert (whole["totals"]["total"], less["totals"]["total"]) == ("72.00", "40.95")
    for hours in 1, 2:
        push_rows(api, *rows, asOf=moment(hours=hours))
        assert next_order(api, 1) == less
    api.restore(removal["id"]).ok()
    assert next_order(api, 1) == whole


def test_rows_without_a_time(api):
    report = push_rows(api, row(1001, "a"), row(71, "a"))
    assert (report["imported"]["contracts"], report["skippedCount"]) == (1, 1)
    assert "--as-of" in warnings_of(report, "NO_TIME")[0]
    report = push_rows(api, row(1001, "a", updatedAt=""), row(1002, "a", updatedAt="2001-01-01"),
                       asOf=moment())
    assert (prices(api.contract(1001)), report["skippedCount"]) == ({"a": "10.00"}, 1)
    assert warnings_of(report, "NO_TIME") == []


def test_a_row_never_reverses_a_success_without_force(api, db):
    stock(db, contract(1, [line("a")]),
          billingAttempts=[{**attempt(11, 1, "REQUESTING"), "orderName": "#7"}])

    def pushed(status, time, **options):
        report = push_rows(api, {"attemptId": 11, "contractId": 1, "status": status,
                                 "billingDate": "2030-01-02", "updatedAt": time}, **options)
        return report["skippedCount"], next_order(api, 1)["cycle"]

    assert pushed("success", "2026-03-01") == (0, 2)
    assert db.export(SHOP)["billingAttempts"][0] == {
        **attempt(11, 1, "SUCCESS", "2030-01-02T00:00:00Z"), "orderName": "#7", "shop": SHOP,
        "updatedAt": EARLIER}
    assert [pushed("FAILURE", time) for time in ("", "2026-04-01")] == [(1, 2)] * 2
    assert pushed("FAILURE", "2026-04-01", force=True) == (0, 1)
    assert [pushed(status, "2026-05-01")[0] for status in ("REFUNDED", "REFUNDED", "QUEUED")] == \
        [0, 0, 1]


def test_a_large_file_in_no_order(api, db):
    """More rows than are sorted in memory, of which some are laid over stored contracts."""
    count, lines = 170, 200
    stock(db, contract(1, [line("0")], [discount("half", percent(50))]),
          billingAttempts=[attempt(11, 1, "SUCCESS")])
    rows = [f"{number},{index},1,{number}.00,USD\n"
            for number in range(1, count + 1) for index in range(lines)]
    random.Random(1).shuffle(rows)
    assert upload(api, f"{REQUIRED}\n{''.join(rows)}", asOf=EARLIER).ok()["imported"][
        "contracts"] == count
    sample = range(1, count + 1, 13)
    assert [next_order(api, number)["totals"]["subtotal"] for number in sample] == \
        ["100.00", *(f"{number * lines}.00" for number in sample[1:])]

    failures = [without({**attempt(number, 1, "FAILURE"), "attemptId": number}, "id")
                for number in range(11, 40)]
    report = push_rows(api, *({**each, "log": "x" * 5000} for each in failures))
    assert (report["imported"]["billingAttempts"], report["skippedCount"]) == (28, 1)
    assert "__" not in str(db.export(SHOP)["billingAttempts"])

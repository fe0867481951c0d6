"""What next-order says to charge and pack, and for how long its key lasts."""

import pytest

from harness.builders import attempt, contract, discount, gid, line, percent, stock
from harness.bulk import product_line
from harness.client import OWN
from harness.orders import moment, next_order, push, push_attempt

pytestmark = pytest.mark.per_store
MARCH, APRIL = "2030-03-07T09:00:00Z", "2030-04-07T09:00:00Z"


def one_off(number, attempt_id, **fields):
    return {"id": 100 + number, "contractId": 1, "billingAttemptId": attempt_id,
            "variantId": number, **fields}


def test_the_order_is_the_contract_and_the_one_offs_of_its_attempt(api, db):
    stock(db, contract(1, [product_line("a", "9.99", quantity=3), line("b"), line("c", "5")],
                       [discount("ten", percent(10), "a")]),
          billingAttempts=[attempt(12, 1, "QUEUED", APRIL), attempt(11, 1, "QUEUED", MARCH),
                           attempt(10, 1, "SUCCESS", "2026-01-01")],
          oneOffs=[one_off(1, 11, price="2.50", quantity=3), one_off(2, 12), one_off(3, 11)])
    api.remove(1, gid("b")).ok()
    totals = {"subtotal": "31.98", "deliveryPrice": "1.00", "shippingDiscount": "0.00"}
    order = next_order(api, 1)
    assert [each["id"] for each in order["oneOffs"]] == [101, 103]
    assert order["totals"] == {**totals, "oneOffs": None, "total": None}

    api.remove_one_off(1, 11, 3).ok()
    reply = api.get(f"{OWN}contracts/1/next-order")
    assert reply.headers["ETag"] == api.get(f"{OWN}contracts/1/summary").headers["ETag"]
    assert reply.json == {
        "contractId": 1, "cycle": 2, "orderKey": order["orderKey"], "billingDate": MARCH,
        "currencyCode": "USD", "oneOffs": order["oneOffs"][:1],
        "lines": [{"lineId": gid("a"), "title": "a", "sku": "SKU-7001", "quantity": 3,
                   "variantId": "gid://shopify/ProductVariant/7001", "contractQuantity": 3,
                   "price": "26.98"},
                  {"lineId": gid("c"), "title": "c", "sku": None, "quantity": 1, "variantId": None,
                   "contractQuantity": 1, "price": "5.00"}],
        "totals": {**totals, "oneOffs": "7.50", "total": "40.48"}}

    for status in ("REQUESTING", "PROGRESS"):
        push_attempt(api, 11, 1, status, MARCH)
        assert next_order(api, 1) == reply.json
    push_attempt(api, 11, 1, "SUCCESS", MARCH)
    order = next_order(api, 1)
    assert (order["cycle"], order["billingDate"], [each["id"] for each in order["oneOffs"]]) == \
        (3, APRIL, [102])


def test_the_date_is_the_contracts_own_without_an_attempt_and_none_unless_it_runs(api, db):
    statuses = ["ACTIVE", "FAILED", "PAUSED", "CANCELLED", "EXPIRED"]
    stock(db, *[contract(number, [line("a")], status=status,
                         nextBillingDate="2020-03-05T10:00:00+01:00")
                for number, status in enumerate(statuses, 1)],
          contract(6, [line("a")], nextBillingDate=None))
    assert [next_order(api, number)["billingDate"] for number in range(1, 7)] == \
        ["2020-03-05T09:00:00Z"] * 2 + [None] * 4
    assert api.get(f"{OWN}contracts/7/next-order").outcome == (404, "CONTRACT_NOT_FOUND")
    assert api.get(f"{OWN}contracts/x/next-order").outcome == (400, "INVALID_PARAMETER")


def test_the_key_changes_when_the_order_succeeds_and_only_then(api, db):
    stock(db, contract(1, [line("a"), line("b")]), contract(2, [line("a")]),
          billingAttempts=[attempt(10, 1, "SUCCESS", "2026-02-01")])
    keys = [next_order(api, 2)["orderKey"]]

    def is_new():
        key = next_order(api, 1)["orderKey"]
        assert key == keys[-1] or key not in keys
        keys.append(key)
        return key != keys[-2]

    assert is_new()
    api.remove(1, gid("b")).ok()
    push(api, contract(1, [line("z")], updatedAt=moment(seconds=5), nextBillingDate=APRIL))
    for number, status in [(11, "REQUESTING"), (11, "FAILURE"), (12, "QUEUED")]:
        push_attempt(api, number, 1, status, MARCH)
    push_attempt(api, 9, 1, "SUCCESS", "2026-01-01")
    assert not is_new() and next_order(api, 1)["cycle"] == 3

    push_attempt(api, 12, 1, "SUCCESS", MARCH)
    assert is_new()
    push_attempt(api, 12, 1, "SUCCESS", MARCH, orderName="#2")
    assert not is_new()
    # An order that is charged early can be dated before the last.
    for status in ("REQUESTING", "SUCCESS"):
        push_attempt(api, 13, 1, status, moment())
    assert is_new()
    push(api, contract(1, [line("z")], updatedAt=moment(seconds=6),
                       billingAttempts=[{"order": {"id": 1}}] * 5))
    assert is_new()

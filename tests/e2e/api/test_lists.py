"""Filters, paging, sorting and links of the contract list and the activity log."""

import json
import re

import pytest

from harness.builders import contract, line, stock
from harness.changes import DARK_ROAST, DECAF
from harness.shops import made_contract

pytestmark = pytest.mark.per_store
DETAILS = "subscription-contract-details"
BIG_ID = 9007199254740993


def ids(reply):
    return [row["id"] for row in reply.ok()]


def links(reply):
    return {relation: address
            for address, relation in re.findall(r'<(.*?)>; rel="(\w+)"', reply.headers["Link"])}


def test_a_row(api):
    updated_at = api.remove_many(1001, [DECAF]).ok()["updatedAt"]
    [row] = api.get(DETAILS, subscriptionContractId=1001).ok()
    details = json.loads(row.pop("contractDetailsJSON"))
    assert row == {
        "id": 1001, "subscriptionContractId": 1001, "status": "active", "customerId": 6001,
        "graphSubscriptionContractId": "gid://shopify/SubscriptionContract/1001",
        "customerName": "Customer 1001", "customerEmail": "c1001@example.com", "orderName": "#1001",
        "nextBillingDate": "2030-03-05T09:00:00Z", "currencyCode": "USD",
        "billingPolicyInterval": "MONTH", "billingPolicyIntervalCount": 1,
        "createdAt": "2026-01-05T09:00:00Z", "updatedAt": updated_at}
    assert [each["title"] for each in details] == ["Dark roast", "Café de Colombia"]
    assert details[0] == {
        "lineId": DARK_ROAST, "productId": "gid://shopify/Product/7000000719504", "quantity": 2,
        "variantId": "gid://shopify/ProductVariant/42000000719504", "title": "Dark roast",
        "sku": "SKU-719504", "currentPrice": "24.00"}


def test_filters(api, db):
    stock(db, contract(1, [line("a")], status="PAUSED",
                       customer={"id": 6001, "displayName": "CAFÉ 100%", "email": "a_b@x.example"}))
    for filters, expected in [
            ({"subscriptionContractId": BIG_ID}, [BIG_ID]),
            ({"subscriptionContractId": BIG_ID - 1}, []),
            ({"customerId": 6001}, [1, 1001]),
            ({"customerId": 6001, "status": "Active"}, [1001]),
            ({"status": "paused"}, [1]),
            ({"status": "nonsense"}, []),
            ({"customerName": "TOMER 1002"}, [1002]),
            ({"customerName": "c1003@"}, [1003]),
            ({"customerName": "café"}, [1]),
            ({"customerName": "%"}, [1]),
            ({"customerName": "_"}, [1]),
            ({"customerName": "' OR 1=1 --\\"}, []),
            ({"customerName": "", "status": "", "customerId": "", "size": 2}, [1, 1001])]:
        assert ids(api.get(DETAILS, **filters)) == expected, filters


def test_following_the_links_visits_every_match_once(api, db):
    stock(db, *[made_contract(number, 1, status="PAUSED") for number in range(1, 46)])
    reply = api.get(DETAILS, status="paused", customerName="customer ", sort="id,desc",
                    api_key=api.key)
    assert set(links(reply)) == {"next", "last", "first"}
    assert api.key not in reply.headers["Link"]
    pages = [ids(reply)]
    while "next" in links(reply):
        reply = api.get(links(reply)["next"])
        pages.append(ids(reply))
        assert reply.headers["X-Total-Count"] == "45"
    assert pages == [list(range(45, 25, -1)), list(range(25, 5, -1)), [5, 4, 3, 2, 1]]
    assert [ids(api.get(links(reply)[name])) for name in ("first", "prev", "last")] == pages


def test_a_page_past_the_end_is_empty(api):
    reply = api.get(DETAILS, page=10 ** 9, size=2000)
    assert (reply.ok(), reply.headers["X-Total-Count"]) == ([], "6")
    assert "next" not in links(reply)


def test_a_size_above_the_most_gives_the_most(serve, db):
    stock(db, *[made_contract(number, 1) for number in range(2000, 4000)])
    api = serve().api
    api.validate = False
    first = api.get(DETAILS, size=5000)
    assert (len(first.ok()), len(api.get(links(first)["next"]).ok())) == (2000, 6)


def test_sorting(api, db):
    def paused(number, customer, name, created, updated, billed):
        return made_contract(
            number, 1, status="PAUSED", customer={"id": customer, "displayName": name},
            **{field: f"2026-01-0{day}T00:00:00Z" for field, day in
               [("createdAt", created), ("updatedAt", updated), ("nextBillingDate", billed)]})

    stock(db, paused(9, 30, "b", 1, 2, 3), paused(10, 4, "C", 3, 3, 2), paused(11, 5, "a", 2, 1, 1))
    for field, order in [("id", [9, 10, 11]), ("subscriptionContractId", [9, 10, 11]),
                         ("customerId", [10, 11, 9]), ("customerName", [11, 9, 10]),
                         ("createdAt", [9, 11, 10]), ("updatedAt", [11, 9, 10]),
                         ("next_billing_date", [11, 10, 9])]:
        assert ids(api.get(DETAILS, status="paused", sort=field)) == order, field
        assert ids(api.get(DETAILS, status="paused", sort=f"{field},DESC")) == order[::-1], field
    assert ids(api.get(DETAILS, sort="status,desc", size=4)) == [11, 10, 9, BIG_ID]


@pytest.mark.parametrize("path", [DETAILS, "activity-logs"])
def test_bad_paging_is_refused_by_name(api, path):
    for name, value in [("page", -1), ("page", 10 ** 19), ("size", 0), ("size", "x"),
                        ("sort", "price"), ("sort", "id,sideways"), ("sort", "id;DROP TABLE x")]:
        reply = api.get(path, **{name: value})
        assert reply.outcome == (400, "INVALID_PARAMETER"), (name, value)
        assert f"parameter {name} " in reply.json["message"]


def test_the_activity_log_is_newest_first_and_filtered(api):
    api.remove(1001, DECAF).ok()
    api.remove_one_off(1004, 504, 9001).ok()
    api.remove_from_group(301, productIds=11).ok()
    api.remove(1001, DARK_ROAST).ok()

    def entities(**parameters):
        return [row["entityId"] for row in api.get("activity-logs", **parameters).ok()]

    assert entities() == [1001, 301, 1004, 1001]
    assert entities(sort="createAt,asc") == [1001, 1004, 301, 1001]
    assert entities(size=1, page=1) == [301]
    assert entities(**{"entityId.equals": 1001}) == [1001, 1001]
    assert entities(**{"entityType.equals": "SUBSCRIPTION_GROUP"}) == [301]
    assert entities(**{"eventType.equals": "ONE_OFF_REMOVED"}) == [1004]
    assert entities(**{"eventType.equals": "ONE_OFF_REMOVED", "entityId.equals": 1001}) == []
    reply = api.get("activity-logs", size=1, **{"entityId.equals": 1001})
    assert reply.headers["X-Total-Count"] == "2"
    assert api.get(links(reply)["next"]).ok()[0]["entityId"] == 1001

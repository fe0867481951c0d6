"""The routes that read one thing."""

import json

import pytest

from harness.builders import attempt, contract, line, stock, without
from harness.changes import DECAF
from harness.client import OWN
from harness.openapi import DOCUMENT
from harness.shops import SHOP, example_shop, line_id

CYCLE = "subscription-contract-details/current-cycle/"
TOP_ORDERS = "subscription-billing-attempts/top-orders"
PAGE_INFO = {"hasPreviousPage": False, "hasNextPage": False, "startCursor": None, "endCursor": None}


def paged(connection, start="first", end="last"):
    cursors = {"startCursor": start, "endCursor": end} if connection["nodes"] else {}
    return {**connection, "pageInfo": {**PAGE_INFO, **cursors}}


def test_a_contract_comes_back_as_imported(api):
    for imported in example_shop()["contracts"]:
        answer = api.contract(imported["id"].rpartition("/")[2])
        assert answer == {
            **imported, "get__typename": "SubscriptionContract", "billingAttempts": {"nodes": []},
            **{name: paged(imported[name]) for name in ("lines", "discounts")}}


def test_head_has_the_headers_of_get(api):
    path = "subscription-contracts/contract-external/1001"
    head, get = api.request("HEAD", path), api.get(path)
    assert (head.status, head.body) == (200, b"")
    assert head.headers["ETag"] == get.headers["ETag"]
    assert int(head.headers["Content-Length"]) == len(get.body)


@pytest.mark.per_store
def test_the_cycle_counts_successful_attempts_only(api, db):
    assert [api.get(f"{CYCLE}{number}").body for number in (1001, 1004)] == [b"1", b"3"]
    stock(db, billingAttempts=[attempt(504, 1004, "SUCCESS")])
    assert api.get(f"{CYCLE}1004").ok() == 4


@pytest.mark.per_store
def test_a_customer_has_all_their_contracts(api, db):
    stock(db, contract(7, [line("a")], customer={"id": "gid://shopify/Customer/6001"}))
    api.remove(1001, DECAF).ok()
    assert api.get("subscription-customers/6001").ok() == {
        "id": "gid://shopify/Customer/6001",
        "subscriptionContracts": paged({"nodes": [api.contract(7), api.contract(1001)]},
                                       "7", "1001")}


@pytest.mark.once
def test_a_customer_with_too_many_contracts_says_so(serve, db):
    stock(db, *[contract(number, [line("a")], customer={"id": 5}) for number in range(1, 252)])
    api = serve().api
    connection = api.get("subscription-customers/5").ok()["subscriptionContracts"]
    assert (len(connection["nodes"]), connection["pageInfo"]["hasNextPage"]) == (250, True)
    rest = api.get("subscription-customers/5", cursor=connection["pageInfo"]["endCursor"]).ok()
    assert rest["subscriptionContracts"]["nodes"] == [api.contract(251)]
    assert not rest["subscriptionContracts"]["pageInfo"]["hasNextPage"]
    assert api.get("subscription-customers/5", cursor="x").outcome == (400, "INVALID_PARAMETER")


@pytest.mark.per_store
def test_top_orders_are_the_queued_attempts_earliest_first(api, db):
    stock(db, billingAttempts=[attempt(900, 1004, "QUEUED", "2030-05-20T00:00:00Z"),
                               attempt(901, 1004, "SKIPPED"), attempt(902, 1003, "QUEUED")])
    orders = api.get(TOP_ORDERS, contractId=1004).ok()
    assert [order["id"] for order in orders] == [504, 900, 505]
    assert orders[0] == {**attempt(504, 1004, "QUEUED", "2030-05-05T09:00:00Z"), "shop": SHOP}
    assert api.get(TOP_ORDERS, contractId=1001).ok() == []


@pytest.mark.per_store
def test_top_orders_of_a_customer(api, db):
    stock(db, contract(7, [line("a")], customer={"id": 6004}),
          billingAttempts=[attempt(900, 7, "QUEUED", "2030-05-20T00:00:00Z"),
                           attempt(901, 7, "SKIPPED"), attempt(902, 1003, "QUEUED")])

    def ids(**filters):
        return [order["id"] for order in api.get(TOP_ORDERS, **filters).ok()]

    assert ids(customerId=6004) == [504, 900, 505]
    assert ids(customerId=6004, contractId=7) == [900]
    assert ids(customerId=6004, contractId=1003) == ids(customerId=1) == []


@pytest.mark.per_store
def test_upcoming_one_offs_are_those_of_queued_attempts(api):
    upcoming = "upcoming-subscription-contract-one-offs-by-contractId"
    assert [each["billingAttemptId"] for each in api.get(upcoming, contractId=1004).ok()] == \
        [504, 504, 505]
    assert api.get(upcoming, contractId=9).outcome == (404, "CONTRACT_NOT_FOUND")


@pytest.mark.once
def test_appstles_other_routes_are_not_taken_for_bad_ids(api):
    api.validate = False
    assert api.get("subscription-groups/all-selling-plans").outcome == (404, "ROUTE_NOT_FOUND")
    assert api.get("subscription-groups/remove-products").outcome == (405, "METHOD_NOT_ALLOWED")
    assert api.get("subscription-groups/-1").outcome == (400, "INVALID_PARAMETER")


@pytest.mark.per_store
def test_groups(api, db):
    stock(db, groups=[{"id": 5, "groupName": "Empty"}])
    imported = example_shop()["groups"][0]
    group = api.get("subscription-groups/301").ok()
    assert without(group, "productIds", "variantIds") == {
        **without(imported, "productIds", "variantIds"), "productCount": 4,
        "productVariantCount": 2}
    assert json.loads(group["productIds"]) == json.loads(imported["productIds"])
    assert api.get("subscription-groups").ok() == [api.get("subscription-groups/5").ok(), group]


@pytest.mark.once
def test_the_summary_shows_what_the_rules_see(api):
    def summary(number):
        return api.get(f"{OWN}contracts/{number}/summary").ok()

    assert summary(1002)["lines"][1] == {
        "lineId": line_id("Travel mug"), "recurring": False, "oneTime": True, "free": False,
        "box": None, "committedUntilCycle": None}
    assert summary(1002)["totals"] == {"subtotal": "36.00", "deliveryPrice": "7.95",
                                       "shippingDiscount": "0.00", "total": "43.95"}
    assert summary(1003)["boxes"] == [
        {"ref": "tasting-box", "total": 6, "minProductCount": 3, "maxProductCount": 8}]
    assert [each["committedUntilCycle"] for each in summary(1004)["lines"]] == [4, None, None]


def test_health_and_the_description_need_no_key(api):
    api.key = None
    assert api.get(f"{OWN}health").ok() == {"status": "ok"}
    assert api.get(f"{OWN}openapi.json").ok() == DOCUMENT

"""Each of Appstle's list filters is served or refused."""

import pytest

from harness.builders import contract, gid, line, stock
from harness.changes import DECAF
from harness.client import OWN
from harness.imports import upload

pytestmark = pytest.mark.per_store

CONTRACTS = "subscription-contract-details"
REFUSED = (400, "INVALID_PARAMETER")
LONG_SKU = "".join(map(str, range(1500)))


def product(name, number, **fields):
    return {**line(name), "productId": f"gid://shopify/Product/{number}", "variantId": number * 10,
            "sellingPlanId": f"gid://shopify/SellingPlan/{number * 100}", "sku": f"Sku-{number}",
            **fields}


def dated(day, interval, count):
    return {"createdAt": f"2020-01-{day}T12:00:00Z", "updatedAt": f"2021-01-{day}T12:00:00.5Z",
            "nextBillingDate": f"2022-01-{day}T23:00:00+11:00", "originOrder": {"name": f"#A{day}"},
            "billingPolicy": {"interval": interval, "intervalCount": count}}


@pytest.fixture
def found(api, db):
    stock(db,
          contract(1, [product("a", 1), product("b", 2), product("c", 2)], **dated(10, "WEEK", 2)),
          contract(2, [product("a", 2), product("b", 3, sku=LONG_SKU)], **dated(20, "WEEK", 1),
                   status="PAUSED"),
          contract(3, [line("a")], nextBillingDate=None))
    stock(db, contract(4, [product("a", 1)], **dated(10, "WEEK", 2)), shop="other.example")

    def ids(query="", **filters):
        reply = api.get(CONTRACTS + query, **filters)
        assert int(reply.headers["X-Total-Count"]) == len(reply.ok())
        return [row["id"] for row in reply.json]

    return ids


def test_each_filter(found):
    for filters, expected in [
            ({"variantId": 1}, []), ({"variantId": 20}, [1, 2]), ({"productId": 20}, []),
            ({"productId": "gid://shopify/Product/1"}, [1]), ({"sellingPlanId": 300}, [2]),
            ({"sku": " SKU-1"}, [1]), ({"productId": 2, "variantId": 30}, [2]),
            ({"productId": 2, "status": "paused"}, [2]), ({"productId": 2, "customerId": 1}, [1]),
            ({"orderName": "#A10"}, [1]), ({"orderName": "a20"}, [2]), ({"orderName": "A1"}, []),
            ({"toCreatedDate": "2020-01-10"}, [1]), ({"toCreatedDate": "2020-01-10T11:59:59Z"}, []),
            ({"fromCreatedDate": "2020-01-20T12:00:00Z", "toCreatedDate": "2021-01-01"}, [2]),
            ({"toUpdatedDate": "2021-01-10T12:00:00Z"}, [1]),
            ({"fromUpdatedDate": "2021-01-11", "toUpdatedDate": "2022-01-01"}, [2]),
            ({"toNextDate": "2022-01-20T12:00:00Z"}, [1, 2]),
            ({"fromNextDate": "2022-01-11", "toNextDate": "2023-01-01"}, [2]),
            ({"billingPolicyInterval": "week"}, [1, 2]), ({"billingPolicyIntervalCount": 2}, [1])]:
        assert found(**filters) == expected, filters
    assert (found(sku=LONG_SKU), found(sku=LONG_SKU[:-1])) == ([2], [])
    assert found("?toNextDate=2022-01-10T23:00:00+11:00") == [1]
    assert found("?toNextDate=2022-01-10T22:59:59+11:00") == []


def test_the_index_follows_removals_undos_and_pushes(api, db, found):
    api.remove(1, gid("b")).ok()
    assert found(productId=2) == [1, 2]
    removal = api.remove(1, gid("c")).ok()["removal"]["id"]
    assert found(productId=2) == found(variantId=20) == found(sku="sku-2") == [2]
    assert found(orderName="A10") == [1]
    api.undo(removal).ok()
    assert found(sellingPlanId=200) == [1, 2]
    upload(api, contract(2, [product("b", 1), product("n", 4)], updatedAt="2099-01-01")).ok()
    assert [found(productId=number) for number in (1, 2, 3, 4)] == [[1, 2], [1], [], [2]]
    assert found(orderName="A20") == []
    db.ctl("check")


def test_links_keep_the_filter(api, found):
    links = api.get(CONTRACTS, variantId=20, size=1).headers["Link"]
    assert [row["id"] for row in api.get(links[1:links.index(">")]).ok()] == [2]


@pytest.mark.once
def test_what_is_not_served_is_refused(api):
    for name, value in [("planType", "prepaid"), ("minOrderAmount", 1), ("maxOrderAmount", 1),
                        ("variantIds", 1), ("variant_id", 1), ("variantId", "1,2"),
                        ("productId", "gid://shopify/ProductVariant/1"),
                        ("fromNextDate", "2026-01-01T00:00:00"), ("toCreatedDate", "1/2/2026")]:
        reply = api.get(CONTRACTS, **{name: value})
        assert reply.outcome == REFUSED and name in reply.json["message"]
    for name in ["createAt.greaterThan", "eventType.in", "shop.equals", "entityId.notEquals"]:
        assert api.get("activity-logs", **{name: 1}).outcome == REFUSED
    api.get(CONTRACTS, planType="", cacheBuster=1).ok()


@pytest.mark.once
def test_a_contracts_id_is_never_ignored_under_either_name(api, db):
    stock(db, contract(1, [line("a")], customer=api.contract(1004)["customer"]))
    customer = api.contract(1004)["customer"]["id"].rpartition("/")[2]
    orders = "subscription-billing-attempts/top-orders"
    assert api.get(orders, customerId=customer).ok() == \
        api.get(orders, subscriptionContractId=1004).ok() != []
    for name in ("contractId", "subscriptionContractId"):
        assert [row["id"] for row in api.get(CONTRACTS, **{name: 1002}).ok()] == [1002]
        assert api.get(orders, customerId=customer, **{name: 1}).ok() == []
        for path in ("activity-logs", f"{OWN}activity", f"{OWN}outbox", f"{OWN}bulk-removals",
                     f"{OWN}bulk-removals/1/rows"):
            reply = api.get(path, **{name: 1002})
            assert reply.outcome == REFUSED and name in reply.json["message"]
    assert len(api.get(CONTRACTS, contractId=1002, subscriptionContractId=1002).ok()) == 1
    for query in ("contractId=1&subscriptionContractId=2", "contract_id=1", "contractIds=1,2"):
        assert api.get(f"{CONTRACTS}?{query}").outcome == REFUSED


def test_activity_filters(api, db):
    copy = api.contract(1001)
    api.remove(1001, DECAF).ok()
    stock(db, {**copy, "updatedAt": "2099-01-01"})
    first, second = api.activity()

    def ids(name, value):
        return [row["id"] for row in api.get("activity-logs", sort="id", **{name: value}).ok()]

    both = [first["id"], second["id"]]
    assert ids("eventSource.equals", "MERCHANT_EXTERNAL_API") == both[:1]
    assert ids("eventSource.equals", "SYSTEM_EVENT") == both[1:]
    assert ids("status.equals", "SUCCESS") == both
    assert ids("createAt.greaterThanOrEqual", first["createAt"]) == both
    assert ids("createAt.lessThanOrEqual", second["createAt"]) == both
    assert ids("eventSource.equals", "CUSTOMER_PORTAL") == ids("status.equals", "FAILURE") == []
    assert ids("createAt.greaterThanOrEqual", "2099-01-01") == []
    assert ids("createAt.lessThanOrEqual", "2020-01-01") == []

"""The example shop, and made-up contracts."""

import json
from decimal import Decimal

from .system import DATA

SHOP = "demo-coffee.myshopify.com"
SHOP_FILE = DATA / "shop.json"
CASES = json.loads((DATA / "cases.json").read_text())["cases"]


def example_shop():
    return json.loads(SHOP_FILE.read_text(), parse_float=Decimal)


def line_ids(contract):
    return [line["id"] for line in contract["lines"]["nodes"]]


def line_id(title):
    """The id of the example shop's line with that title."""
    return next(line["id"] for contract in example_shop()["contracts"]
                for line in contract["lines"]["nodes"] if line["title"] == title)


def money(amount, currency="USD"):
    return {"amount": str(amount), "currencyCode": currency}


def made_line_id(contract_id, index):
    return f"gid://shopify/SubscriptionLine/{contract_id}-{index}"


def made_contract(contract_id, line_count, **fields):
    """Plain recurring lines at 10.00 each, with the ids that made_line_id() gives."""
    lines = [{"id": made_line_id(contract_id, index), "title": f"Item {index}", "quantity": 1,
              "currentPrice": money("10.00")} for index in range(line_count)]
    return {"id": f"gid://shopify/SubscriptionContract/{contract_id}", "status": "ACTIVE",
            "updatedAt": "2026-02-05T09:00:00Z", "nextBillingDate": "2030-03-05T09:00:00Z",
            "deliveryPrice": money("0"), "deliveryMethod": None, "lines": {"nodes": lines},
            "customer": {"id": f"gid://shopify/Customer/{contract_id}",
                         "displayName": f"Customer {contract_id}",
                         "email": f"c{contract_id}@example.com"}, **fields}


def assert_case(api, case):
    """Sends one of CASES, and checks the answer and the state that it leaves."""
    reply = api.request(case["method"], case["path"], case["body"])
    assert reply.outcome == (case["status"], case["code"])
    if "contractAfter" in case:
        expected = case["contractAfter"]
        contract_id = case["path"].partition("contractId=")[2].partition("&")[0]
        for contract in [api.contract(contract_id)] + [reply.json] * (reply.status < 300):
            assert [(line["id"], Decimal(line["lineDiscountedPrice"]["amount"]))
                    for line in contract["lines"]["nodes"]] == \
                [(identifier, Decimal(price)) for identifier, price in expected["lines"]]
            assert [[discount["id"], discount["value"].get("percentage")]
                    for discount in contract["discounts"]["nodes"]] == expected["discounts"]
            assert Decimal(contract["deliveryPrice"]["amount"]) == \
                Decimal(expected["deliveryPrice"])
    if "oneOffIds" in case:
        stored = api.get("subscription-contract-one-offs-by-contractId", contractId=1004).ok()
        assert [one_off["id"] for one_off in reply.json] == case["oneOffIds"]
        assert stored == reply.json
    if "productIds" in case:
        assert api.get("subscription-groups/301").ok() == reply.json
        for name in ("productIds", "variantIds"):
            assert [member["id"] for member in json.loads(reply.json[name])] == case[name]

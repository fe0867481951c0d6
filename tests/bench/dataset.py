"""The benchmark's shop: contracts of eight lines and three discounts."""

import json
from decimal import Decimal

from harness.shops import SHOP, example_shop, money

FIRST_ID = 1_000_000
LINES = 8
# Stands for the contract's id in the template. Line ids are as long as Shopify's UUIDs.
MARK = "@ID@"
LINE_ID = "gid://shopify/SubscriptionLine/2a9a504f-8861-aeafd0b2ae-{}-{:04}"
DISCOUNT_ID = "gid://shopify/SubscriptionManualDiscount/f3905093-af2e-3685be593a-{}-{:04}"


def _discount(index, title, value, lines):
    return {"id": DISCOUNT_ID.format(MARK, index), "title": title, "type": "MANUAL",
            "targetType": "LINE_ITEM", "value": value, "usageCount": 1,
            "recurringCycleLimit": None, "rejectionReason": None,
            "entitledLines": {"all": lines is None, "lines": {"nodes": [
                {"id": LINE_ID.format(MARK, line)} for line in lines or []]}}}


def _line(model, index):
    """Priced as the discounts of template() give: half off line 0, 5.00 over lines 5 and 6."""
    price = Decimal("20.00")
    allocations = {0: [(0, "10.00")], 5: [(1, "2.50")], 6: [(1, "2.50")]}.get(index, [])
    left = price - sum(Decimal(amount) for _, amount in allocations)
    allocations.append((2, left / 10))
    return {**model, "id": LINE_ID.format(MARK, index), "title": f"Coffee number {index}",
            "quantity": 1, "currentPrice": money(price),
            "lineDiscountedPrice": money(left - left / 10),
            "discountAllocations": [
                {"amount": money(amount), "discount": {"id": DISCOUNT_ID.format(MARK, discount)}}
                for discount, amount in allocations]}


def template(line_count=LINES):
    model = example_shop()["contracts"][0]
    contract = {
        **model, "id": f"gid://shopify/SubscriptionContract/{MARK}",
        "customer": {**model["customer"], "id": f"gid://shopify/Customer/{MARK}",
                     "displayName": f"Customer {MARK}", "email": f"c{MARK}@example.com"},
        "lines": {"nodes": [_line(model["lines"]["nodes"][0], i) for i in range(line_count)]},
        "discounts": {"nodes": [
            _discount(0, "Welcome", {"percentage": 50}, [0]),
            _discount(1, "Pair offer", {"amount": money("5.00"), "appliesOnEachItem": False},
                      [5, 6]),
            _discount(2, "Loyalty", {"percentage": 10}, None)]}}
    return json.dumps(contract, separators=(",", ":"))


def write_contracts(path, count, line_count=LINES, first_id=FIRST_ID):
    """JSON Lines, after one line with the shop's rules."""
    rules = {name: example_shop()[name] for name in ("settings", "shippingRates")}
    text = template(line_count) + "\n"
    with path.open("w") as file:
        file.write(json.dumps({"shop": SHOP, **rules}) + "\n")
        file.writelines(text.replace(MARK, str(first_id + index)) for index in range(count))

"""Billing's rows, however far behind our edits they are, never move what an order costs."""

import random

import pytest

from harness.builders import short, without
from harness.client import OWN
from harness.orders import edit, next_order
from harness.random_shops import random_shop
from harness.rows import push_rows, row
from harness.shops import SHOP

pytestmark = pytest.mark.once
SIZE = 60


def rows_of(order, unit_prices):
    number = order["contractId"]
    return [row(number, short(each["lineId"]), each["quantity"],
                unit_prices[number, each["lineId"]], currency=order["currencyCode"])
            for each in order["lines"]]


def cursor_of(api):
    return api.get(f"{OWN}changes", size=1000).ok()["cursor"]


def test_rows_at_any_stage_leave_the_order_as_it_is(api, db):
    dice = random.Random(4)
    shop = random_shop(dice, SIZE, False)
    db.load({**without(shop, "billingAttempts", "oneOffs"), "shop": SHOP})
    numbers = range(1, SIZE + 1)
    unit_prices = {(number, line["id"]): line["currentPrice"]["amount"]
                   for number, contract in zip(numbers, shop["contracts"])
                   for line in contract["lines"]["nodes"]}
    stages = []
    for _ in range(3):
        for order in stages[-1][1] if stages else []:
            line = dice.choice(order["lines"])
            quantity = dice.randrange(line["quantity"])
            edit(api, order["contractId"], {short(line["lineId"]): quantity})
        stages.append((cursor_of(api), [next_order(api, number) for number in numbers]))
    expected = stages[-1][1]
    assert sum(first != last for first, last in zip(stages[0][1], expected)) > SIZE / 3

    for day, (cursor, orders) in enumerate([stages[0], *stages], 10):
        rows = [each for order in orders for each in rows_of(order, unit_prices)]
        dice.shuffle(rows)
        report = push_rows(api, *rows, asOf=f"2026-03-{day}", changesThrough=cursor)
        assert report["skippedCount"] == 0
        assert [next_order(api, number) for number in numbers] == expected

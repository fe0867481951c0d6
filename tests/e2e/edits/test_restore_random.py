"""On seeded random shops, taking things off and putting them back gains nobody anything."""

import random
from collections import Counter

import pytest

from harness.builders import without
from harness.client import Client
from harness.edits import edit
from harness.foreign_prices import price_as_another_system
from harness.model import Model, amount_of, listed_ids
from harness.random_shops import KEY, SHOP, random_shop

pytestmark = pytest.mark.once


def substance(record):
    """A discount that can no longer be used does not come back."""
    return (sorted((node["id"], node["quantity"], amount_of(node["lineDiscountedPrice"]))
                   for node in record["lines"]["nodes"]),
            {each["id"]: (str(sorted(without(each["value"], "__typename").items())),
                          sorted(listed_ids(each)))
             for each in record["discounts"]["nodes"] if each["recurringCycleLimit"] != 1},
            amount_of(record["deliveryPrice"]))


def cost(record):
    return sum(amount_of(node["lineDiscountedPrice"]) for node in record["lines"]["nodes"]) + \
        amount_of(record["deliveryPrice"])


def take_some(dice, api, number, record):
    """Returns the ids of the edits."""
    made = []
    for _ in range(dice.randint(1, 4)):
        nodes = record["lines"]["nodes"]
        wanted = {node["id"]: dice.randint(0, node["quantity"] - 1)
                  for node in dice.sample(nodes, min(len(nodes), dice.choice([1, 1, 2])))}
        reply = edit(api, number, wanted, overrideRules=True)
        if reply.status == 200:
            record = reply.json
            made.append(record["removal"]["id"])
    return made


def put_all_back(api, order):
    """One that has to wait for another, or for room in its box, goes to the end of the queue."""
    for _ in range(len(order) ** 2):
        if order and (reply := api.restore(removal := order.pop(0))).status != 200:
            assert reply.outcome[1].startswith(("QUANTITY_CHANGED", "BOX_"))
            order.append(removal)
    return not order


@pytest.mark.parametrize("is_foreign", [False, True], ids=["our prices", "foreign prices"])
def test_putting_everything_back_returns_to_the_start(request, serve, db, is_foreign):
    dice = random.Random(int(is_foreign))
    shop = random_shop(dice, 500 if request.config.getoption("long") else 50, not is_foreign)
    for record in shop["contracts"] * is_foreign:
        price_as_another_system(dice, record, Model(shop, record, 9), misrounds=True)
    db.load(shop)
    api = Client(serve(f"SubRemoveAPIKey random {SHOP} {KEY} read write admin").port, KEY,
                 validate=False)
    seen = Counter()
    for number in range(1, len(shop["contracts"]) + 1):
        start = record = api.contract(number)
        for last_first in dice.sample([True, False, False], 3):
            made = take_some(dice, api, number, record)
            order = made[::-1] if last_first else dice.sample(made, len(made))
            print(f"contract {number}: {[made.index(each) for each in order]}")
            if not put_all_back(api, order):
                assert not last_first
                break
            record = api.contract(number)
            assert cost(record) >= cost(start)
            if "NOT_FOUND" not in str(start["discounts"]):
                assert substance(record) == substance(start)
                seen[last_first] += len(made) > 1
    assert min(seen[True], seen[False]) > 20
    db.ctl("check")

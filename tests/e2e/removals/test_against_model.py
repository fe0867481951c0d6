"""Seeded random shops and removals, each answer compared with harness/model.py."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from harness.builders import gids, result_statuses
from harness.client import Client
from harness.model import Model, amount_of, listed_ids
from harness.random_shops import KEY, SHOP, random_shop


def terms(discounts):
    return [(each["id"], each["value"].get("percentage"), listed_ids(each)) for each in discounts]


def assert_same_state(answer, model):
    priced = [(node["id"], (amount_of(node["lineDiscountedPrice"]),
                            [(part["discount"]["id"], amount_of(part["amount"]))
                             for part in node["discountAllocations"] if amount_of(part["amount"])]))
              for node in answer["lines"]["nodes"]]
    assert terms(answer["discounts"]["nodes"]) == terms(model.discounts)
    assert priced == list(model.priced().items())
    assert Fraction(answer["deliveryPrice"]["amount"]) == model.delivery_price


def remove_and_compare(dice, api, contract_id, model):
    """Returns the refusal's code, or None."""
    present = [each["id"] for each in model.lines]
    wanted = dice.sample(present, dice.randint(1, min(3, len(present))))
    wanted += gids("a") * (dice.random() < 0.1)
    drops = dice.random() < 0.5
    way = dice.choice(["single", "in turn", "atomic"])
    if way == "single":
        wanted = wanted[:1]
        reply = api.remove(contract_id, wanted[0], removeDiscount=drops)
    else:
        reply = api.remove_many(contract_id, wanted, removeDiscount=drops, atomic=way == "atomic")
    remove = model.remove_atomically if way == "atomic" else model.remove_in_turn
    count, codes = remove(wanted, drops)
    print(f"contract {contract_id}, {way}, removeDiscount={drops}: {wanted}")
    assert reply.outcome[1] in codes
    assert (reply.status < 300) == (count > 0)
    if count:
        assert result_statuses(reply).count("REMOVED") == count
        assert_same_state(reply.json, model)
        assert_same_state(api.contract(contract_id), model)
    return reply.outcome[1]


@pytest.mark.per_store
@pytest.mark.parametrize("seed", [1, 2])
def test_the_module_agrees_with_the_model(request, serve, db, seed):
    dice = random.Random(seed)
    shop = random_shop(dice, 4000 if request.config.getoption("long") else 200, seed == 2)
    db.load(shop)
    api = Client(serve(f"SubRemoveAPIKey random {SHOP} {KEY}").port, KEY, validate=False)
    codes = Counter()
    models = [Model(shop, record, cycle=1 + number % 4)
              for number, record in enumerate(shop["contracts"], 1)]
    for lowest_band in ("7.95", "7.95", "8.95"):
        shop["shippingRates"][1]["price"] = lowest_band
        db.load({"shop": SHOP, "shippingRates": shop["shippingRates"]})
        codes.update(remove_and_compare(dice, api, number, model)
                     for number, model in enumerate(models, 1))
    assert set(codes) == {None, "LINE_NOT_FOUND", "LAST_RECURRING_LINE", "MIN_CYCLES_NOT_MET",
                          "BOX_BELOW_MINIMUM", "BOX_ABOVE_MAXIMUM"}
    assert codes[None] > len(shop["contracts"])

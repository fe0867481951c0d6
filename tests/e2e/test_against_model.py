"""Seeded random shops and removals, each answer compared with harness/model.py."""

import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest

from harness.builders import (FREE, ONE_TIME, attempt, committed, contract, discount, fixed, gids,
                              in_box, line, percent, result_statuses, tiers)
from harness.client import Client
from harness.model import MINOR_DIGITS, Model, amount_of, listed_ids

SHOP = "random.example.com"
KEY = "key-of-the-random-shop"
METHODS = [{"__typename": f"SubscriptionDeliveryMethod{kind}"}
           for kind in ("Shipping", "Shipping", "LocalDelivery", "Pickup")] + [None]


def random_amount(dice, digits, below):
    return str(Decimal(dice.randrange(below * 10 ** digits)).scaleb(-digits))


def random_line(dice, name, digits):
    attributes = {}
    for chance, more in [(0.1, ONE_TIME), (0.1, FREE), (0.1, committed(dice.randint(1, 4))),
                         (0.5, in_box(dice.choice(["big", "BIG", "plain", "undefined"])))]:
        attributes.update(more if dice.random() < chance else {})
    price = dice.choice(["0", "10", "10"] + [random_amount(dice, digits + more, 40)
                                             for more in (0, 0, 0, 1, 2)])
    return line(name, price, dice.randint(1, 4), attributes)


def random_discount(dice, name, line_names, digits):
    value = dice.choice([percent(dice.choice([5, 12, 33, 100, 12.5])),
                         fixed(random_amount(dice, digits + dice.choice([0, 0, 1]), 50)),
                         fixed(random_amount(dice, digits + dice.choice([0, 0, 1]), 12), True)])
    covered = dice.sample(line_names, min(len(line_names), dice.choice([1, 1, 2, 3, 8])))
    is_shipping = dice.random() < 0.1
    title = name if is_shipping else dice.choice([name, name, "Multibuy", "BUILD_A_BOX_DISCOUNT_1"])
    return discount(name, value, covered if dice.random() < 0.8 else None, title=title,
                    targetType="SHIPPING_LINE" if is_shipping else "LINE_ITEM",
                    recurringCycleLimit=dice.choice([None, None, None, 1, 2]),
                    rejectionReason=dice.choice([None] * 12 + ["INTERNAL_ERROR", "NOT_FOUND"]))


def random_contract(dice, contract_id):
    currency, digits = dice.choice(list(MINOR_DIGITS.items()))
    names = list("abcdefgh"[:dice.randint(2, 8)])
    return contract(
        contract_id, [random_line(dice, name, digits) for name in names],
        [random_discount(dice, f"d{index}", names, digits) for index in range(dice.randint(0, 5))],
        currency, deliveryMethod=dice.choice(METHODS),
        billingPolicy={"minCycles": dice.choice([None, None, 2, 3])})


def random_shop(dice, size, is_frozen):
    return {
        "shop": SHOP, "settings": {"freezeUntilMinCycles": is_frozen},
        "boxes": [{"ref": "big", "minProductCount": 2, "maxProductCount": 7,
                   "tiers": tiers((5, 15), (3, 10))},
                  {"ref": "plain", "minProductCount": 3, "maxProductCount": 4, "tiers": []}],
        "productDiscounts": [{"title": "Multibuy", "tiers": tiers((2, 7.5), (4, 20), (9, 11))}],
        "shippingRates": [{"currencyCode": currency, "minSubtotal": least, "price": price}
                          for currency, least, price in [("USD", "60", "0"), ("USD", "0", "7.95"),
                                                         ("USD", "30", "4.95"),
                                                         ("JPY", "40", "6")]],
        "contracts": [random_contract(dice, number) for number in range(1, size + 1)],
        "billingAttempts": [attempt(number * 10 + index, number, "SUCCESS")
                            for number in range(1, size + 1) for index in range(number % 4)]}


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
    for number, record in enumerate(shop["contracts"], 1):
        model = Model(shop, record, cycle=1 + number % 4)
        codes.update(remove_and_compare(dice, api, number, model) for _ in range(3))
    assert set(codes) == {None, "LINE_NOT_FOUND", "LAST_RECURRING_LINE", "MIN_CYCLES_NOT_MET",
                          "BOX_BELOW_MINIMUM", "BOX_ABOVE_MAXIMUM"}
    assert codes[None] > len(shop["contracts"])

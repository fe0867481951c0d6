"""Seeded shops whose contracts have every kind of line and discount, and state no prices."""

from decimal import Decimal

from .builders import (FREE, ONE_TIME, attempt, committed, contract, discount, fixed, in_box, line,
                       percent, tiers)
from .model import MINOR_DIGITS
from .shops import money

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
    return {**line(name, price, dice.randint(1, 4), attributes), "productId": ord(name)}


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
        deliveryPrice=money(dice.choice(["0", "1", "4.95", "6", "7.95"]), currency),
        billingPolicy={"minCycles": dice.choice([None, None, 2, 3])})


def random_shop(dice, size, is_frozen):
    return {
        "shop": SHOP, "settings": {"freezeUntilMinCycles": is_frozen, "addOnProductIds": [ord("c")],
                                   "shipping": "always" if is_frozen else "explained"},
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

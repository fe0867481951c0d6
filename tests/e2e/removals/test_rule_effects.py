"""What a removal does to discounts, prices and shipping. Line x is the one that goes."""

import pytest

from harness.builders import (FREE, ONE_TIME, contract, discount, discount_values, fixed, gid,
                              in_box, line, percent, prices, stock)

pytestmark = pytest.mark.once


@pytest.fixture
def after_removal(api, db):
    def remove(lines, discounts=(), currency="USD", x=None, drops=True, **fields):
        stock(db, contract(1, [x or line("x"), *lines], discounts, currency, **fields))
        return api.remove(1, gid("x"), removeDiscount=drops).ok()

    return remove


PRICINGS = {
    "percentages apply in turn, each cut":
        ("USD", [line("a", "79.95")], [percent(25), percent(12)], ["52.78"]),
    "an amount, then a percentage":
        ("USD", [line("a", "20.00")], [fixed("5"), percent(50)], ["7.50"]),
    "a percentage, then an amount":
        ("USD", [line("a", "20.00")], [percent(50), fixed("5")], ["5.00"]),
    "an amount on each item stops at the line's price":
        ("USD", [line("a", "4.00", 3), line("b", "1.00", 2)], [fixed("1.50", each=True)],
         ["7.50", "0.00"]),
    "a tied cent goes to the earlier line":
        ("USD", [line(name) for name in "abc"], [fixed("1.00")], ["9.66", "9.67", "9.67"]),
    "the largest remainder gets the cent":
        ("USD", [line("a", "10.00"), line("b", "20.00")], [fixed("1.00")], ["9.67", "19.33"]),
    "an amount above the total":
        ("USD", [line("a"), line("b")], [fixed("500"), fixed("1")], ["0.00", "0.00"]),
    "dinars have three digits":
        ("KWD", [line("a", "1.999")], [percent(15)], ["1.700"]),
    "yen have none":
        ("JPY", [line("a", "999")], [percent(15)], ["850"]),
    "a price finer than the currency keeps its digits":
        ("USD", [line("a", "59.963", 2)], [percent(10)], ["107.936"]),
    "no discount takes a fraction of a cent":
        ("USD", [line("a", "59.963")], [percent(100)], ["0.003"]),
    "amounts written as numbers are exact":
        ("USD", [line("a", 0.29, 100), line("b", 1.1, 3)], [percent(10)], ["26.10", "2.97"]),
    "amounts beyond a double":
        ("USD", [line("a", "900719925474099.93")], [fixed("0.01")], ["900719925474099.92"]),
}


@pytest.mark.parametrize("currency, lines, values, expected", PRICINGS.values(), ids=PRICINGS)
def test_pricing(after_removal, currency, lines, values, expected):
    discounts = [discount(f"d{index}", value) for index, value in enumerate(values)]
    assert list(prices(after_removal(lines, discounts, currency)).values()) == expected


def test_a_spent_discount_stays_and_takes_nothing(after_removal):
    answer = after_removal([line("a")], [
        discount("spent", percent(50), usageCount=3, recurringCycleLimit=3),
        discount("live", percent(10), usageCount=2, recurringCycleLimit=3)])
    assert (prices(answer), list(discount_values(answer))) == ({"a": "9.00"}, ["spent", "live"])


@pytest.mark.parametrize("drops", [True, False])
def test_which_discounts_stay(after_removal, drops):
    answer = after_removal([line("a"), line("b")], [
        discount("own", percent(50), "x"), discount("shared", percent(10), "xa"),
        discount("idle", percent(50), ""), discount("all", fixed("1", each=True)),
        discount("shipping", percent(100), "x", targetType="SHIPPING_LINE"),
        discount("dead", percent(50), "b", rejectionReason="USAGE_LIMIT_REACHED"),
        discount("unsure", percent(20), "b", rejectionReason="INTERNAL_ERROR")], drops=drops)
    assert list(discount_values(answer)) == \
        ["own"] * (not drops) + ["shared", "idle", "all", "shipping", "unsure"]
    assert prices(answer) == {"a": "8.00", "b": "7.20"}
    assert gid("x") not in str(answer["discounts"])


def test_a_box_tier_follows_the_box_and_keeps_its_history(after_removal):
    box = in_box("tasting-box")
    answer = after_removal(
        [line("a", quantity=4, attributes=box), line("g", quantity=9, attributes={**box, **FREE})],
        [discount("tier", fixed("9"), "xa", title="BUILD_A_BOX_DISCOUNT_7", usageCount=5)],
        x=line("x", quantity=2, attributes=box), drops=False)
    assert discount_values(answer) == {"tier": percent(10)}
    assert (answer["discounts"]["nodes"][0]["usageCount"], prices(answer)["a"]) == (5, "36.00")


def test_a_product_tier_counts_the_recurring_lines_that_it_covers(after_removal):
    answer = after_removal(
        [line("a", quantity=2), line("b", quantity=5, attributes=ONE_TIME), line("c", quantity=5)],
        [discount(name, percent(12), covers, title="Filter multibuy")
         for name, covers in [("lowered", "xab"), ("lost", "xb"), ("untouched", "a")]], drops=False)
    assert discount_values(answer) == {"lowered": percent(5), "untouched": percent(12)}


def test_reaching_a_tier_creates_no_discount(after_removal):
    box = in_box("tasting-box")
    answer = after_removal([line("a", quantity=6, attributes=box)], x=line("x", attributes=box))
    assert (discount_values(answer), prices(answer)) == ({}, {"a": "60.00"})


SHIPPING = {
    "at a threshold": ([line("a", "35.00")], {}, "4.95"),
    "a cent below it": ([line("a", "34.99")], {}, "7.95"),
    "after discounts": ([line("a", "60")], {"discounts": [discount("d", fixed("0.01"))]}, "4.95"),
    "without one-time lines": ([line("a"), line("b", "99", attributes=ONE_TIME)], {}, "7.95"),
    "no rate in the currency": ([line("a")], {"currency": "EUR"}, "1"),
    "no delivery": ([line("a")], {"deliveryMethod": None}, "1"),
    "pickup": ([line("a")], {"deliveryMethod": {"__typename": "SubscriptionDeliveryMethodPickup"}},
               "1"),
}


@pytest.mark.parametrize("lines, options, expected", SHIPPING.values(), ids=SHIPPING)
def test_shipping(after_removal, db, lines, options, expected):
    stock(db, settings={"shipping": "always"})
    assert after_removal(lines, **options)["deliveryPrice"] == {
        "amount": expected, "currencyCode": options.get("currency", "USD")}

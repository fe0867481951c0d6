"""Which delivery prices follow the shop's rates: 7.95, 4.95 from 35, and free from 60."""

from decimal import Decimal

import pytest

from harness.builders import contract, gid, line, stock, without
from harness.imports import real_file, refusal
from harness.shops import money

pytestmark = pytest.mark.once

DIGITAL = {**line("a", "20"), "requiresShipping": False}
LATER = "2099-01-01T00:00:00Z"


def prepaid(billing=("MONTH", 3), delivery=("MONTH", 1)):
    return {name: {"interval": interval, "intervalCount": count} for name, (interval, count)
            in [("billingPolicy", billing), ("deliveryPolicy", delivery)]}


def shipping(reply):
    answer = reply.ok()
    return (f'{Decimal(answer["deliveryPrice"]["amount"]):.2f}',
            answer["removal"]["totals"].get("deliveryPriceKept"))


@pytest.mark.parametrize("name, number, expected", [
    ("prepaid-shipping", 1, ("23.85", None)),
    ("other-delivery-methods", 1, ("24.00", "AGREED_PRICE")),
    ("other-delivery-methods", 2, ("2.00", "AGREED_PRICE"))])
def test_real_contracts(api, db, name, number, expected):
    db.load(real_file(name))
    assert shipping(api.remove(number, gid("tea"))) == expected
    [row] = api.activity(number)
    assert row["info"].get("deliveryPriceKept") == expected[1]


# The subtotal falls from 40 to 20, or from 70 where x costs 50.
CASES = {
    "a rate": ("explained", "4.95", {}, ("7.95", None)),
    "agreed": ("explained", "3", {}, ("3.00", "AGREED_PRICE")),
    "agreed to be free": ("explained", "0", {}, ("0.00", "AGREED_PRICE")),
    "prepaid": ("explained", "14.85", prepaid(), ("23.85", None)),
    "prepaid, paid once": ("explained", "4.95", prepaid(), ("7.95", None)),
    "prepaid and free": ("explained", "0", {**prepaid(), "x": "50"}, ("23.85", None)),
    "a year of months": ("explained", "59.40", prepaid(("YEAR", 1)), ("95.40", None)),
    "a month of weeks": ("explained", "19.80", prepaid(("MONTH", 1), ("WEEK", 1)), ("31.80", None)),
    "nothing to ship": ("explained", "4.95", {"a": DIGITAL}, ("0.00", None)),
    "nothing to ship, agreed": ("explained", "3", {"a": DIGITAL}, ("3.00", "AGREED_PRICE")),
    "no rate": ("explained", "3", {"currency": "EUR"}, ("3.00", "NO_RATE")),
    "not shipped": ("explained", "4.95", {"deliveryMethod": None}, ("4.95", "NOT_SHIPPED")),
    "always": ("always", "3", {}, ("7.95", None)),
    "always, prepaid": ("always", "3", prepaid(), ("23.85", None)),
    "always, nothing to ship": ("always", "3", {"a": DIGITAL}, ("0.00", None)),
    "never": ("never", "4.95", {}, ("4.95", "SHOP_SETTING")),
    "never, nothing to ship": ("never", "4.95", {"a": DIGITAL}, ("4.95", "SHOP_SETTING")),
}


def test_each_mode(api, db):
    outcomes = {}
    for number, (name, (mode, price, options, _)) in enumerate(CASES.items(), 1):
        fields = dict(options)
        lines = [fields.pop("a", line("a", "20")), line("x", fields.pop("x", "20"))]
        fields["deliveryPrice"] = money(price, fields.get("currency", "USD"))
        stock(db, contract(number, lines, **fields), settings={"shipping": mode})
        outcomes[name] = shipping(api.remove(number, gid("x")))
    assert outcomes == {name: case[-1] for name, case in CASES.items()}


@pytest.mark.parametrize("is_pushed", [False, True])
def test_an_agreed_price_does_not_become_a_rate_in_passing(api, db, is_pushed):
    stock(db, contract(1, [line(name, "20") for name in "abcd"], deliveryPrice=money("4.95")))
    for name in "dc":
        assert shipping(api.remove(1, gid(name))) == ("4.95", "AGREED_PRICE")
    if is_pushed:
        stock(db, {**api.contract(1), "updatedAt": LATER, "deliveryPrice": money("4.950")})
    assert shipping(api.remove(1, gid("b"))) == ("4.95", "AGREED_PRICE")


def test_a_push_with_another_price_is_judged_afresh(api, db):
    stock(db, contract(1, [line(name, "20") for name in "abc"], deliveryPrice=money("3")))
    api.remove(1, gid("c")).ok()
    stock(db, {**api.contract(1), "updatedAt": LATER, "deliveryPrice": money("4.95")})
    assert shipping(api.remove(1, gid("b"))) == ("7.95", None)


def usd_rates(*bands):
    return [{"currencyCode": "USD", "minSubtotal": least, "price": price} for least, price in bands]


def test_a_removal_does_not_pass_on_new_rates(api, db):
    stock(db, *[contract(number, [line(name) for name in names], deliveryPrice=money(price))
                for number, names, price in [(1, "abc", "7.95"), (2, "ab", "7.95"),
                                             (3, "abcde", "4.95")]])
    for number in (1, 3):
        api.remove(number, gid("c")).ok()
    stock(db, shippingRates=usd_rates((0, "9"), (35, "4.95")))
    assert [shipping(api.remove(number, gid("b"))) for number in (1, 2, 3)] == \
        [("7.95", "AGREED_PRICE"), ("7.95", "AGREED_PRICE"), ("9.00", None)]


@pytest.mark.parametrize("pushed_price", ["4.95", "7.95"])
def test_nor_does_a_push_that_still_has_the_removed_line(api, db, pushed_price):
    record = contract(1, [line(name) for name in "abcd"], deliveryPrice=money("4.95"))
    stock(db, record, settings={"keepRemoved": True})
    api.remove(1, gid("d")).ok()
    stock(db, {**record, "updatedAt": LATER, "deliveryPrice": money(pushed_price)},
          shippingRates=usd_rates((0, "9"), (35, "4.95")))
    assert api.contract(1)["deliveryPrice"] == money("7.95")


def test_import_warns_of_goods_without_a_delivery_method(empty_db):
    def lacking(number, lines, **fields):
        return without(contract(number, lines, **fields), "deliveryMethod")

    db = empty_db
    assert stock(db, lacking(1, [line("a")])).stderr == ""
    stock(db, shippingRates=usd_rates((0, "9")))
    others = [contract(2, [line("a")], deliveryMethod=None), lacking(3, [DIGITAL])]
    for note in ("", "large" * 30_000):
        [warning] = stock(db, lacking(1, [line("a")], note=note), *others).stderr.splitlines()
        assert "contract 1: it has goods to ship and no deliveryMethod" in warning


def test_an_unknown_mode_is_refused(db):
    assert 'settings.shipping must be "explained", "always" or "never"' in \
        refusal(db, {"settings": {"shipping": "sometimes"}})

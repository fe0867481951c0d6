"""An imported price is a fact: a removal moves it only by what follows from the line that went,
which is line x."""

from decimal import Decimal

import pytest

from harness.builders import (contract, discount, discount_id, fixed, gid, gids, in_box, line,
                              percent, prices, short, stated, stock, tiers, without)
from harness.imports import real_file
from harness.shops import money

pytestmark = pytest.mark.once

DEAD = {"rejectionReason": "NOT_FOUND"}
# The example shop's box has 15% off from 6 items and 10% from 4. These lines hold 4 and 2.
BOXED = {"quantity": 4, "attributes": in_box("tasting-box")}
BOXED_X = stated("x", "10", allocations=[("box", "3")], quantity=2, attributes=BOXED["attributes"])
UNNAMED_BOXED_X = stated("x", "10", "17", quantity=2, attributes=BOXED["attributes"])
BOX = discount("box", percent(15), "ax", title="BUILD_A_BOX_DISCOUNT_1")
TEN_OFF = discount("ten", fixed("10"))
X = stated("x", "40", "40")


def amounts(answer):
    return [Decimal(amount) for amount in prices(answer).values()]


@pytest.mark.parametrize("name, going, coffee", [
    ("price-without-discount", "mug", "52.46"), ("discount-without-scope", "tea", "40"),
    ("cycle-limit-zero", "tea", "32")])
def test_real_contracts(api, db, name, going, coffee):
    db.load(real_file(name))
    assert amounts(api.remove(1, gid(going)).ok()) == [Decimal(coffee)]


CASES = {
    "a dead code that was never allocated":
        ([stated("a", "40", allocations=[("gone", "10")]), X], [discount("d", percent(10), **DEAD)],
         ["30"]),
    "a dead code, and no allocations":
        ([stated("a", "40", "30"), X], [discount("d", percent(10), **DEAD)], ["30"]),
    "a dead code that the price shows":
        ([stated("a", "40", "36"), X], [discount("d", percent(10), **DEAD)], ["40"]),
    "a dead code gives back what it had, not what it says":
        ([stated("a", "40", allocations=[("d", "3"), ("gone", "2")]), X],
         [discount("d", percent(10), **DEAD)], ["38"]),
    "a live discount keeps its rounding when a dead code goes":
        ([stated("a", "40", allocations=[("live", "10.01")]), X],
         [discount("d", percent(10), **DEAD), discount("live", percent(25))], ["29.99"]),
    "an amount wholly on the line that stays":
        ([stated("a", "40", allocations=[("ten", "10")]), X], [TEN_OFF], ["30"]),
    "an amount wholly on the line that goes":
        ([stated("a", "40", "40"), stated("x", "40", allocations=[("ten", "10")])], [TEN_OFF],
         ["30"]),
    "the same without allocations":
        ([stated("a", "40", "40"), stated("x", "40", "30")], [TEN_OFF], ["30"]),
    "an amount without allocations is not given twice":
        ([stated("a", "40", "30"), stated("b", "40", "40"), X], [TEN_OFF], ["35", "35"]),
    "a part that stays leaves the rest to the others":
        ([stated("a", "100", "100"), stated("b", "1", allocations=[("ten", "1")]),
          stated("x", "1", allocations=[("ten", "1")])], [discount("ten", fixed("2"))],
         ["99", "0"]),
    "an amount that was never applied":
        ([stated("a", "40", "40"), X], [TEN_OFF], ["40"]),
    "parts that come to more than the amount":
        ([stated(name, "40", allocations=[("ten", "10")]) for name in "abx"], [TEN_OFF],
         ["30", "30"]),
    "a new tier replaces its allocation and no other":
        ([stated("a", "10", allocations=[("box", "6.01"), ("gone", "5")], **BOXED), BOXED_X], [BOX],
         ["31"]),
    "a tier that was taken after a discount without a record":
        ([stated("a", "10", allocations=[("gone", "10"), ("box", "4.50")], **BOXED), BOXED_X],
         [BOX], ["27"]),
    "a later percentage follows the tier":
        ([stated("a", "10", allocations=[("box", "6"), ("half", "17.01")], **BOXED), BOXED_X],
         [BOX, discount("half", percent(50), "a")], ["18"]),
    "a percentage of the full price does not":
        ([stated("a", "10", allocations=[("box", "6"), ("half", "20")], **BOXED), BOXED_X],
         [BOX, discount("half", percent(50), "a")], ["16"]),
    "a tier that was never applied":
        ([stated("a", "10", "40", **BOXED), BOXED_X], [BOX], ["40"]),
    "without allocations, by the difference":
        ([stated("a", "10", "30", **BOXED), UNNAMED_BOXED_X], [BOX], ["32"]),
    "unless it already is the result":
        ([stated("a", "10", "36", **BOXED), UNNAMED_BOXED_X], [BOX], ["36"]),
    "never above the full price":
        ([stated("a", "10", "39", **BOXED), UNNAMED_BOXED_X], [BOX], ["40"]),
    "never below nothing":
        ([stated("a", "12", allocations=[("gone", "9"), ("ten", "2.31")]),
          stated("x", "40", allocations=[("ten", "7.69")])], [TEN_OFF], ["0"]),
}


@pytest.mark.parametrize("lines, discounts, expected", CASES.values(), ids=CASES)
def test_what_moves(api, db, lines, discounts, expected):
    stock(db, contract(1, lines, discounts))
    answer = api.remove(1, gid("x")).ok()
    assert amounts(answer) == list(map(Decimal, expected))
    assert api.contract(1) == without(answer, "removal")
    db.ctl("check")


def test_allocations_that_name_none_of_ours_keep_their_form(api, db):
    kept = {"amount": money("5.0"), "discount": {"id": "gid://shopify/Other/1", "title": "Old"}}
    nameless = {"amount": money("6.0"), "discount": {"__typename": "SubscriptionManualDiscount"}}
    stock(db, contract(1, [{**line("a", "10", **BOXED), "discountAllocations": [kept, nameless]},
                           UNNAMED_BOXED_X], [BOX]))
    api.remove(1, gid("x")).ok()
    [after] = api.contract(1)["lines"]["nodes"]
    assert after["discountAllocations"] == [kept, {**nameless, "amount": money("4.00")}]
    assert after["lineDiscountedPrice"] == money("31.00")


def test_each_webhook_of_a_batch_has_the_stated_prices(serve, db, webhooks):
    stock(db, contract(1, [stated("a", "40", "33"), line("b"), line("c")]))
    serve(webhooks.start().directive).api.remove_many(1, gids("bc")).ok()
    assert [prices(hook.json["data"]) for hook in webhooks.wait(2)] == [
        {"a": "33.00", "c": "10.00"}, {"a": "33.00"}]


def test_a_batch_that_would_hold_too_many_prices_stops(serve, db):
    lines = [stated(number, "10", allocations=[("gone", "1"), ("all", "1")])
             for number in range(2000)]
    stock(db, contract(1, lines, [discount("all", fixed("2000"))]))
    api = serve().api
    api.validate = False
    reply = api.remove_many(1, gids(range(200)))
    assert reply.outcome == (207, "TOO_MANY_LINES")
    assert len(api.contract(1)["lines"]["nodes"]) == 2000 - 126


def test_a_line_that_states_no_price_is_priced_at_import(api, db):
    lines = [stated("a", "40", allocations=[("ten", "8")]), line("b", "40")]
    stock(db, contract(1, lines, [TEN_OFF, discount("dead", percent(50), **DEAD)]))
    assert prices(api.contract(1)) == {"a": "32.00", "b": "38.00"}


SCOPES = {
    "named": ([stated("a", "10", allocations=[("d", "1")]), stated("b", "10", "9")], ["a"]),
    "reduced": ([stated("a", "10", "9"), stated("b", "10", allocations=[("gone", "1")]),
                 stated("c", "10", allocations=[(None, "1")]), line("e")], ["a", "c"]),
    "none": ([stated("a", "10", "10"), line("b")], []),
}


@pytest.mark.parametrize("lines, covered", SCOPES.values(), ids=SCOPES)
def test_a_discount_without_a_scope_covers_what_the_prices_show(api, db, lines, covered):
    stock(db, contract(1, lines, [{"id": discount_id("d"), "value": percent(10)}]))
    entitled = api.contract(1)["discounts"]["nodes"][0]["entitledLines"]
    assert not entitled["all"]
    assert [short(node["id"]) for node in entitled["lines"]["nodes"]] == covered


def test_import_warns_of_prices_that_the_rules_cannot_reproduce_and_check_counts_them(db):
    assert "note" not in db.ctl("check").stdout
    assert ("contract 1, lines[0]: its imported price is 52.46, but the shop's rules give 59.96"
            in db.load(real_file("price-without-discount")).stderr)
    assert "prices of 1 contract. Those prices stand.\nok: " in db.ctl("check").stdout


def test_derived_fields_follow_and_come_back_with_an_undo(api, db):
    db.load(real_file("derived-fields"))
    before = api.contract(1)
    after = api.remove(1, gid("tea")).ok()
    assert (after["totalPrice"], after["lineCount"], after["linesCount"]) == \
        (money("49.98"), 1, {"count": 1})
    assert without(api.undo(after["removal"]["id"]).ok(), "updatedAt") == \
        without(before, "updatedAt")


@pytest.mark.parametrize("name, given, expected", [
    ("totalPrice", "37.95", "34.95"), ("totalPrice", 30, 27), ("totalPrice", "33", "30.00"),
    ("totalPrice", {"amount": 40.5}, {"amount": Decimal("37.5")}), ("totalPrice", "n/a", "n/a"),
    ("lineCount", 4, 3), ("linesCount", "2", "1")],
    ids=["all", "without shipping", "with tax", "a number", "unreadable", "items", "text"])
def test_a_derived_field_keeps_its_meaning_and_form(api, db, name, given, expected):
    stock(db, contract(1, [line("a", "9", 3), line("x", "3")], deliveryPrice=money("7.95"),
                       **{name: given}))
    assert api.remove(1, gid("x")).ok()[name] == expected


def test_rounding_goes_with_the_discount(api, db):
    ten = discount("d", percent(10))
    cases = [(stated("a", "19.95", "17.95"), [ten], "19.95"),
             (stated("a", "19.95", "17.97"), [ten], "19.95"),
             (stated("a", "19.95", "17.90"), [ten], "19.89"),
             (stated("a", "19.95", "53.85", quantity=3), [ten], "59.85"),
             (stated("a", "19.95", "17.95", [(None, "2")]), [ten], "19.95"),
             (stated("a", "19.95", "17.95", [("d", "1.99")]), [ten], "19.95"),
             (stated("a", "19.95", "12.95", [("d", "1.99"), ("gone", "5")]), [ten], "14.95"),
             (stated("a", "19.95", "16.95"), [ten, discount("e", fixed("1", True))], "18.95"),
             (stated("a", "39.90", "17.95"), [discount("e", percent(50)), ten], "19.95"),
             (stated("a", "19.95", "16.16"), [discount("e", percent(10)), ten], "17.95")]
    stock(db, *[contract(number, [priced], discounts)
                for number, (priced, discounts, _) in enumerate(cases, 1)])
    assert [prices(api.remove_discount(number, discount_id("d")).ok())["a"]
            for number in range(1, len(cases) + 1)] == [case[-1] for case in cases]


def test_rounding_goes_with_the_last_tier(api, db):
    lines = [stated(name, price, total, attributes=in_box("box")) for name, price, total
             in [("a", "19.95", "17.95"), ("b", "16", "14.40"), ("c", "9", "8.10")]]
    stock(db, contract(1, lines, [discount("d", percent(10), "abc", title=BOX["title"])]),
          boxes=[{"ref": "box", "tiers": tiers((2, 10))}])
    assert [prices(api.remove(1, gid(name)).ok())["a"] for name in "cb"] == ["17.95", "19.95"]


def test_an_allocation_that_was_cut_short_follows(api, db):
    first, each = discount("d", fixed("4", True)), discount("e", fixed("5.90", True))
    cases = [([("gone", "5"), ("d", "4"), ("e", "1")], [first, each], "0"),
             ([("gone", "3"), ("d", "4"), ("e", "3")], [first, each], "1.10"),
             ([("gone", "3"), ("d", "4"), ("e", "3")], [each, first], "1.10"),
             ([("gone", "6"), ("d", "4"), ("e", "0")], [first, each], "0"),
             ([("gone", "6"), ("d", "4"), ("e", "0")], [first, discount("e", percent(25))], "3"),
             ([("gone", "3"), ("d", "4"), ("e", "3")], [first, discount("e", fixed("5"))], "2"),
             ([("e", "1"), ("d", "4"), ("gone", "5")], [first, each], "4"),
             ([("gone", "3"), ("d", "4"), ("e", "3")],
              [first, {**each, "recurringCycleLimit": 1}], "4")]
    stock(db, *[contract(number, [stated("a", "10", allocations=parts)], discounts)
                for number, (parts, discounts, _) in enumerate(cases, 1)])
    assert [amounts(api.remove_discount(number, discount_id("d")).ok())
            for number in range(1, len(cases) + 1)] == [[Decimal(case[-1])] for case in cases]


def test_it_follows_through_a_batch(api, db):
    def priced(name, price, quantity, *parts):
        return stated(name, price, quantity=quantity,
                      allocations=[pair for pair in zip("pqrs", parts) if pair[1]])

    stock(db, contract(1, [priced("a", "11.04", 4, "15.52", "28.64", "0", "0"),
                           priced("b", "21.88", 4, "15.52", "32.64", "8.02", "23.60"),
                           priced("c", "15.37", 4, "15.52", "32.64", "2.71", "10.61"),
                           priced("d", "12.56", 4, "15.52", None, "7.08", "23.60"),
                           priced("e", "10.07", 1, "3.88", None, "1.26", "4.93"),
                           priced("f", "7.21", 3, "11.64", "9.99", "0", "0")],
                       [discount("p", fixed("3.88", True)),
                        discount("q", fixed("8.16", True), "abcf", **DEAD),
                        discount("r", fixed("19.07")), discount("s", fixed("5.90", True))]))
    assert prices(api.remove_many(1, gids("dcf"), removeDiscount=True).ok())["e"] == "0.00"

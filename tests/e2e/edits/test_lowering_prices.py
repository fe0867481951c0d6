"""A price that another system stated, when its line goes from three to two."""

import pytest

from harness.builders import (contract, discount, fixed, percent, prices, short, stated, stock,
                              tiers)
from harness.edits import edit

TEN = discount("d", percent(10), ["a"])
ONCE = discount("d", fixed("10.00"), ["a"])

# Unit price, stated price, allocations and discounts; then the new price and allocations.
CASES = {
    "rounded for each item": ("19.95", "53.85", [("d", "6.00")], [TEN], "35.90", ["4.00"]),
    "rounded up": ("19.95", "53.86", [("d", "5.99")], [TEN], "35.91", ["3.99"]),
    "after a lost discount": ("20.00", "45.90", [("lost", "9.00"), ("d", "5.10")], [TEN],
                              "30.60", ["6.00", "3.40"]),
    "never applied": ("20.00", "60.00", [], [TEN], "40.00", []),
    "by the rules, not itemised": ("3.35", "9.05", None, [TEN], "6.03", []),
    "more off than the rules give": ("20.00", "50.00", None, [TEN], "33.34", []),
    "once, not itemised": ("20.00", "50.00", None, [ONCE], "30.00", []),
    "once, and something else": ("20.00", "45.00", None, [ONCE], "26.67", []),
    "once, a tenth and something else": ("20.00", "42.00", None, [ONCE, {**TEN, "id": "e"}],
                                         "25.00", []),
    "once, unnamed": ("20.00", "50.00", [(None, "10.00")], [ONCE], "30.00", ["10.00"]),
    "less off than the amount": ("20.00", "57.00", None, [ONCE], "38.00", []),
    "once, up to the price": ("4.00", "2.00", [("d", "10.00")], [ONCE], "0.00", ["8.00"]),
    "free": ("10.00", "0.00", [("x", "10.00"), ("y", "20.00")], [], "0.00", ["6.66", "13.34"]),
    "above the full price": ("20.00", "63.00", None, [], "42.00", []),
    "spent, and still taken": ("20.00", "54.00", [("d", "6.00")],
                               [{**TEN, "recurringCycleLimit": 1}], "36.00", ["4.00"]),
    "a dead code": ("20.00", "54.00", [("d", "6.00")],
                    [{**TEN, "rejectionReason": "NOT_FOUND"}], "40.00", []),
    "a lower tier": ("20.00", "45.00", None, [discount("Multi", percent(15), ["a"])], "32.00", []),
}


@pytest.mark.once
def test_only_what_the_edit_explains_moves(api, db):
    other = stated("b", "9.00", "7.77", [("other", "1.23")])
    stock(db, *[contract(number, [stated("a", price, total, parts, quantity=3), other], discounts)
                for number, (price, total, parts, discounts, *_) in enumerate(CASES.values(), 1)],
          productDiscounts=[{"title": "Multi", "tiers": tiers((2, 10), (3, 15))}])
    for number, (name, case) in enumerate(CASES.items(), 1):
        untouched = api.contract(number)["lines"]["nodes"][1]
        answer = edit(api, number, {"a": 2}).ok()
        lowered, still = answer["lines"]["nodes"]
        assert (prices(answer)["a"], [part["amount"]["amount"] for part in
                                      lowered["discountAllocations"]]) == case[4:], name
        assert (still, api.contract(number)["lines"]) == (untouched, answer["lines"])
    db.ctl("check")


@pytest.mark.once
def test_an_amount_that_was_split_in_another_way_still_adds_up(api, db):
    stock(db, contract(1, [stated("a", "4.00", "2.00", [("d", "10.00")], quantity=3),
                           stated("b", "12.00", "12.00", [])], [discount("d", fixed("10.00"))]))
    answer = edit(api, 1, {"a": 1}).ok()
    assert prices(answer) == {"a": "1.50", "b": "4.50"}
    assert {short(part["discount"]["id"]) for node in answer["lines"]["nodes"]
            for part in node["discountAllocations"]} == {"d"}

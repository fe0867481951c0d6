"""The figures in docs/rules.md are those that the module gives."""

from decimal import Decimal

import pytest

from harness.builders import (contract, discount, fixed, gid, line, percent, prices, stated, stock,
                              tiers)
from harness.edits import edit
from harness.orders import boxed
from harness.restoring import every
from harness.shops import money
from harness.system import ROOT

pytestmark = pytest.mark.once
PAGE = " ".join((ROOT / "docs/rules.md").read_text().split())
BOX, PREPAID = 1, 2

# The page's words, lines, discounts, and the new quantities beside removing the line "other".
# The words are filled in with each line's price afterwards, and as NAME_off with its reduction.
EXAMPLES = [
    ("2 × 59.963 less 10% ({a_off:.2f}) is {a}.",
     [line("a", "59.963", 2)], [discount("d", percent(10))], {}),
    ("25% and then 12% off 79.95 take 19.98 and 7.19, which leaves {a}.",
     [line("a", "79.95")], [discount("d", percent(25)), discount("e", percent(12))], {}),
    ("in place of {a_off}.", [line("a", "10.05")], [discount("d", percent(10))], {}),
    ("1.50 off each of 3 × 4.00 leaves {a}.",
     [line("a", "4.00", 3)], [discount("d", fixed("1.50", each=True))], {}),
    ("1.00 off 10.00 and 20.00 takes {a_off} and {b_off}.",
     [line("a", "10.00"), line("b", "20.00")], [discount("d", fixed("1.00"))], {}),
    ("10.00 off 3 × 7.00 is still {a_off} off 2 × 7.00.",
     [line("a", "7.00", 3)], [discount("d", fixed("10.00"))], {"a": 2}),
    ("A 59.96 line stated as 52.46 stays {a}.", [stated("a", "59.96", "52.46")], [], {}),
    ("When 15% falls to 10%, a 40.00 line stated as 30.00 becomes {a}.",
     [stated("a", "40.00", "30.00")], [discount("tiered", percent(15))], {}),
    ("If {b_off} off two lines was all on the first, the remaining line gets all of it.",
     [stated("a", "30.00", "20.00", [("d", "10.00")]), stated("b", "30.00", "30.00", [])],
     [discount("d", fixed("10.00"), ["a", "b"])], {"a": 0}),
    ("19.95 less 10%, stated as 17.95, returns to {a}.", [stated("a", "19.95", "17.95")],
     [discount("for-two", percent(10))], {}),
    ("3 × 20.00 stated as 52.46 becomes {a} for two.",
     [stated("a", "20.00", "52.46", quantity=3)], [], {"a": 2})]


def box_row(change, answer, totals):
    count = sum(node["quantity"] for node in answer["lines"]["nodes"] if node["customAttributes"])
    rates = [f"{node['value']['percentage']}%" for node in answer["discounts"]["nodes"]]
    cells = [change, count, *(rates or ["none"]), totals["subtotal"], totals["deliveryPrice"]]
    return f"| {' | '.join(map(str, cells))} |"


def sentences_on_the_box_and_shipping(api):
    for change, wanted in [("Lower Kenya to 1", {"kenya": 1}),
                           ("Remove Kenya and Java", {"kenya": 0, "java": 0})]:
        answer = edit(api, BOX, wanted, dry_run=True).ok()
        yield box_row(change, answer, answer["removal"]["totals"]["after"])
    yield box_row("None", api.contract(BOX), answer["removal"]["totals"]["before"])

    coffees = [gid(name) for name in ("kenya", "peru", "java", "eth")]
    results = api.remove_many(BOX, coffees, dryRun="true").json["removal"]["results"]
    assert [result["status"] for result in results[:2]] == ["REMOVED", "FAILED"]
    api.remove_many(BOX, coffees, atomic="true").ok()

    totals = api.remove(PREPAID, gid("b")).ok()["removal"]["totals"]
    yield (f"{totals['before']['deliveryPrice']} (3 × 4.95) becomes "
           f"{totals['after']['deliveryPrice']} (3 × 7.95)")


def sentence_on_prices(api, contract_id, words, wanted):
    answer = edit(api, contract_id, {"other": 0, **wanted}).ok()
    figures = prices(answer)
    for (name, price), node in zip(prices(answer).items(), answer["lines"]["nodes"]):
        full_price = Decimal(node["currentPrice"]["amount"]) * node["quantity"]
        figures[f"{name}_off"] = full_price - Decimal(price)
    return words.format(**figures)


def test_the_worked_examples(api, db):
    examples = dict(enumerate(EXAMPLES, 10))
    stock(db, boxed(BOX),
          contract(PREPAID, [line("a", "20.00"), line("b", "20.00")],
                   deliveryPrice=money("14.85"), **every(3)),
          *(contract(number, [*lines, line("other")], discounts)
            for number, (_, lines, discounts, _) in examples.items()),
          productDiscounts=[{"title": "tiered", "tiers": tiers((1, 10), (2, 15))},
                            {"title": "for-two", "tiers": tiers((2, 10))}])
    sentences = [*sentences_on_the_box_and_shipping(api),
                 *(sentence_on_prices(api, number, words, wanted)
                   for number, (words, _, _, wanted) in examples.items())]
    assert [sentence for sentence in sentences if sentence not in PAGE] == []

"""Seeded contracts, priced by harness/model.py and then disturbed as other systems do. A removal
must move nothing but what it explains."""

import copy
import random
from collections import Counter
from fractions import Fraction

import pytest

from harness.builders import without
from harness.client import Client
from harness.imports import upload
from harness.model import MINOR_DIGITS, Model, amount_of, covers
from harness.random_shops import KEY, SHOP, random_shop

pytestmark = pytest.mark.once


def money_of(amount):
    return {"amount": f"{int(amount * 10 ** 8)}e-8"}


def unit_of(record):
    return Fraction(1, 10 ** MINOR_DIGITS[record["deliveryPrice"]["currencyCode"]])


def lines_of(record):
    return record["lines"]["nodes"]


def total_of(line):
    return amount_of(line["lineDiscountedPrice"])


def full_price(line):
    return amount_of(line["currentPrice"]) * line["quantity"]


def state_prices(record, priced):
    for line in lines_of(record):
        total, parts = priced[line["id"]]
        line["lineDiscountedPrice"] = money_of(total)
        line["discountAllocations"] = [{"amount": money_of(amount), "discount": {"id": owner}}
                                       for owner, amount in parts]


def round_otherwise(dice, record):
    percentages = [each["id"] for each in record["discounts"]["nodes"]
                   if "percentage" in each["value"]]
    for line in lines_of(record):
        for part in line["discountAllocations"]:
            if part["discount"]["id"] in percentages and total_of(line) >= unit_of(record) and \
                    dice.random() < 0.7:
                part["amount"] = money_of(amount_of(part["amount"]) + unit_of(record))
                line["lineDiscountedPrice"] = money_of(total_of(line) - unit_of(record))


def list_zeros(dice, record):
    """For the discounts that found nothing left of a line."""
    discounts = record["discounts"]["nodes"]
    ids = [each["id"] for each in discounts]
    for line in lines_of(record):
        parts = line["discountAllocations"]
        if parts and total_of(line) == 0:
            parts += [{"amount": money_of(0), "discount": {"id": each["id"]}}
                      for each in discounts[ids.index(parts[-1]["discount"]["id"]) + 1:]
                      if covers(each, line)]


def lose_ids(dice, record):
    for line in lines_of(record):
        for part in line["discountAllocations"]:
            part["discount"] = {"__typename": "SubscriptionManualDiscount"}


def lose_allocations(dice, record):
    for line in lines_of(record):
        del line["discountAllocations"]


def lose_records(dice, record):
    record["discounts"]["nodes"] = [each for each in record["discounts"]["nodes"]
                                    if dice.random() < 0.5]


def lose_scopes(dice, record):
    for each in record["discounts"]["nodes"]:
        del each["entitledLines"]


def agree_on_shipping(dice, record):
    record["deliveryPrice"]["amount"] = "13"


# These leave the discounts' terms known, so the true prices afterwards are known too.
HARMLESS = [round_otherwise, list_zeros, lose_ids, lose_allocations, agree_on_shipping]
DISTURBANCES = [round_otherwise, list_zeros, lose_records, lose_scopes, lose_ids, lose_allocations,
                agree_on_shipping]


def terms_on(line, model, priced):
    """What decides the line's price: its discounts, their values, and its parts of amounts."""
    parts = dict(priced[line["id"]][1])
    return [(each["id"], each["value"], "amount" in each["value"] and parts.get(each["id"]))
            for each in model.discounts if covers(each, line)]


def unallocated(line):
    return full_price(line) - total_of(line) - \
        sum(amount_of(part["amount"]) for part in line["discountAllocations"])


def assert_explained(old, new, before, true_total, has_discounts):
    recorded = [each["id"] for each in before["discounts"]["nodes"]]

    def foreign(line):
        return [part for part in line["discountAllocations"]
                if part["discount"].get("id") not in [None, *recorded]
                and amount_of(part["amount"])]

    assert without(new, "lineDiscountedPrice", "discountAllocations") == \
        without(old, "lineDiscountedPrice", "discountAllocations")
    assert 0 <= total_of(new) <= full_price(new)
    assert foreign(new) == foreign(old)
    if old["discountAllocations"] and all("id" in part["discount"]
                                          for part in old["discountAllocations"]):
        assert unallocated(new) == unallocated(old)
    if true_total is not None:
        assert abs(total_of(new) - true_total) <= unit_of(before) * len(recorded)
        if true_total == full_price(new) and not has_discounts:
            assert total_of(new) == true_total


def remove_and_judge(dice, api, shop, number, disturbances, seen):
    before = api.contract(number)
    model = Model(shop, before, cycle=1 + number % 4)
    old_terms = {line["id"]: copy.deepcopy(terms_on(line, model, model.priced()))
                 for line in model.lines}
    going = dice.choice(model.lines)["id"]
    count, codes = model.remove_in_turn([going], True)
    reply = api.remove(number, going)
    print(number, going, [each.__name__ for each in disturbances])
    assert reply.outcome[1] in codes
    if not count:
        return
    after, priced = reply.json, model.priced()
    for old, new in zip(model.lines, lines_of(after), strict=True):
        if terms_on(old, model, priced) == old_terms[old["id"]]:
            assert new == old
            seen["kept against the rules"] += total_of(new) != priced[old["id"]][0]
        else:
            is_known = set(disturbances) <= set(HARMLESS)
            assert_explained(old, new, before, priced[old["id"]][0] if is_known else None,
                             bool(terms_on(old, model, priced)))
            seen["moved"] += new != old
    if agree_on_shipping in disturbances:
        assert after["deliveryPrice"] == before["deliveryPrice"]
    moving = ("lines", "discounts", "deliveryPrice", "updatedAt", "removal")
    assert without(after, *moving) == without(before, *moving)

    assert upload(api, reply.body).ok()["skipped"] == []
    assert without(api.undo(after["removal"]["id"]).ok(), "updatedAt") == \
        without(before, "updatedAt")


@pytest.mark.parametrize("seed", [1, 2])
def test_nothing_moves_but_what_the_removal_explains(request, serve, db, seed):
    dice = random.Random(seed)
    shop = random_shop(dice, 6000 if request.config.getoption("long") else 300, False)
    chosen = []
    for record in shop["contracts"]:
        state_prices(record, Model(shop, record, 1).priced())
        picks = dice.sample(DISTURBANCES, dice.choice([1, 1, 2, 3]))
        chosen.append([each for each in DISTURBANCES if each in picks])
        for disturb in chosen[-1]:
            disturb(dice, record)
    db.load(shop)
    server = serve(f"SubRemoveAPIKey random {SHOP} {KEY} read write admin")
    api = Client(server.port, KEY, validate=False)
    seen = Counter()
    for number, disturbances in enumerate(chosen, 1):
        remove_and_judge(dice, api, shop, number, disturbances, seen)
    assert seen["kept against the rules"] > 30 and seen["moved"] > 30
    db.ctl("check")

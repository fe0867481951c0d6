"""Bulk removals over seeded random shops, held against single removals and harness/model.py."""

import json
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest

from harness.builders import attempt, without
from harness.bulk import Job
from harness.client import Client
from harness.model import Model, amount_of, is_dead, listed_ids
from harness.paging import every_row
from harness.random_shops import KEY, SHOP, random_shop
from harness.shops import line_ids

pytestmark = pytest.mark.per_store
TWIN = "twin.example.com"
RECALLED = [1, 2]


def shop_with_variants(request, seed):
    dice = random.Random(seed)
    shop = random_shop(dice, 3000 if request.config.getoption("long") else 250, seed % 2 == 0)
    for record in shop["contracts"]:
        for line in record["lines"]["nodes"]:
            line["variantId"] = dice.randint(1, 7)
    return dice, shop


def connect(serve):
    server = serve(f"""SubRemoveAPIKey random {SHOP} {KEY} read write admin
                       SubRemoveAPIKey twin {TWIN} twin-key read write admin""")
    return (Client(server.port, key, validate=False) for key in (KEY, "twin-key"))


def contracts_of(db, shop):
    return {number: without(record, "updatedAt")
            for number, record in enumerate(db.export(shop)["contracts"], 1)}


def logged(api):
    return sorted((row["entityId"], str(without(json.loads(row["additionalInfo"]), "removalId")))
                  for row in every_row(api, "activity-logs",
                                       **{"eventType.equals": "LINE_ITEM_REMOVED"}))


@pytest.mark.parametrize("seed", [1, 2])
def test_each_outcome_is_the_previews_and_that_of_an_atomic_removal(request, serve, db, seed):
    _, shop = shop_with_variants(request, seed)
    db.load(shop)
    db.load({**shop, "shop": TWIN})
    api, twin = connect(serve)
    job = Job(api, variantIds=RECALLED, removeDiscount=seed == 1)
    previewed = {row["contractId"]: row for row in job.csv()}
    job.run()
    rows = {int(row["contractId"]): row for row in job.csv()}
    changes = Counter()
    for number, record in enumerate(shop["contracts"], 1):
        ids = [line["id"] for line in record["lines"]["nodes"] if line["variantId"] in RECALLED]
        assert (number in rows) == bool(ids)
        if not ids:
            continue
        row = rows[number]
        reply = twin.remove_many(number, ids, atomic="true", removeDiscount=seed == 1)
        assert (row["outcome"], row["code"]) == \
            (("REMOVED", "") if reply.status == 200 else ("SKIPPED", reply.outcome[1]))
        if reply.status == 200:
            totals = reply.json["removal"]["totals"]
            assert (row["totalBefore"], row["totalAfter"]) == \
                (totals["before"]["total"], totals["after"]["total"])
        assert row["expected"] == row["outcome"]
        assert without(row, "outcome", "runOutcome", "removalId") == \
            without(previewed[str(number)], "outcome", "runOutcome", "removalId")
        changes[row["currencyCode"]] += Decimal(row["recurringAfter"]) - Decimal(
            row["recurringBefore"])
    assert contracts_of(db, SHOP) == contracts_of(db, TWIN)
    log = logged(api)
    assert log == logged(twin) and len(log) >= job.actual()["REMOVED"]
    assert {each["currencyCode"]: Decimal(each["actual"]["change"])
            for each in job.shown["money"]} == changes
    assert len(job.shown["reasons"]["actual"]) == 4 and job.actual()["REMOVED"] > 50


def priced(record):
    return {line["id"]: amount_of(line["lineDiscountedPrice"]) for line in record["lines"]["nodes"]}


def terms(record):
    return {each["id"]: ({name: str(part) for name, part in each["value"].items()},
                         sorted(listed_ids(each)))
            for each in record["discounts"]["nodes"]
            if not is_dead(each) and each["recurringCycleLimit"] != 1}


@pytest.mark.parametrize("seed", [3, 4])
def test_restoring_after_billing_and_pushes(request, serve, db, seed):
    """Every contract is billed and pushed, and every third has lost another line besides."""
    dice, shop = shop_with_variants(request, seed)
    db.load(shop)
    api, _ = connect(serve)
    before = contracts_of(db, SHOP)
    job = Job(api, variantIds=RECALLED, removeDiscount=seed == 3)
    job.run()
    removed = [int(row["contractId"]) for row in job.csv(outcome="REMOVED")]
    left = contracts_of(db, SHOP)
    others = {number: dice.choice(line_ids(left[number])) for number in removed[::3]}
    others = {
        number: line
        for number, line in others.items() if api.remove(number, line).status == 200}
    db.load({
        "shop": SHOP, "billingAttempts": [
            attempt(number * 10 + 9, number, "SUCCESS") for number in before],
        "contracts": [{**record, "updatedAt": "2031-01-01T00:00:00Z"}
                      for record in contracts_of(db, SHOP).values()]})
    job.restore()
    after = contracts_of(db, SHOP)
    exact = 0
    for number in (int(row["contractId"]) for row in job.csv(outcome="RESTORED")):
        old, new = before[number], after[number]
        lines = [
            without(line, "lineDiscountedPrice", "discountAllocations")
            for line in old["lines"]["nodes"] if line["id"] != others.get(number)
            and not (line["variantId"] in RECALLED and "one-time" in str(line["customAttributes"]))]
        assert sorted(map(str, lines)) == sorted(
            str(without(line, "lineDiscountedPrice", "discountAllocations"))
            for line in new["lines"]["nodes"])
        assert priced(new) == {
            name: price
            for name, (price, _) in Model(shop, new, 1).priced().items()}
        assert not any(map(is_dead, new["discounts"]["nodes"]))
        if len(lines) == len(line_ids(old)):
            exact += 1
            assert (line_ids(new), terms(new)) == (line_ids(old), terms(old))
            assert Fraction(new["deliveryPrice"]["amount"]) == Fraction(
                old["deliveryPrice"]["amount"])
            assert priced(new) == priced(old) or any(map(is_dead, old["discounts"]["nodes"]))
    assert exact > 30 and job.actual()["RESTORED"] > exact + 10
    skipped = [row for row in job.csv(outcome="SKIPPED") if row["runOutcome"] == "REMOVED"]
    assert {row["code"] for row in skipped} <= {"ALREADY_BILLED", "BOX_ABOVE_MAXIMUM"}
    db.ctl("check")

"""Seeded random shops and lowerings, held against harness/model.py and against removals."""

import random
import re
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest

from harness.builders import gid, result_statuses, without
from harness.client import Client
from harness.edits import edit
from harness.foreign_prices import price_as_another_system
from harness.model import MINOR_DIGITS, Model, amount_of, listed_ids
from harness.random_shops import KEY, SHOP, random_shop
from harness.receivers import SENDER, await_empty_outbox, parse_mail, part_of

pytestmark = pytest.mark.per_store


def start(request, serve, db, seed, size, directives=""):
    dice = random.Random(seed)
    shop = random_shop(dice, size * (20 if request.config.getoption("long") else 1), seed % 2 == 0)
    shop["settings"]["mail"] = "perRequest"
    for record in shop["contracts"]:
        for node in record["lines"]["nodes"]:
            node["customAttributes"] += \
                [{"key": "_min_quantity", "value": "2"}] * (dice.random() < 0.2)
    db.load(shop)
    server = serve(f"SubRemoveAPIKey random {SHOP} {KEY} read write admin\n{directives}")
    return dice, shop, server, Client(server.port, KEY, validate=False)


def state_of(answer):
    return ([(node["id"], node["quantity"], amount_of(node["lineDiscountedPrice"]),
              [(part["discount"]["id"], amount_of(part["amount"]))
               for part in node["discountAllocations"]]) for node in answer["lines"]["nodes"]],
            [(each["id"], each["value"].get("percentage"), listed_ids(each))
             for each in answer["discounts"]["nodes"]], amount_of(answer["deliveryPrice"]))


def state_in(model):
    priced = model.priced()
    return ([(node["id"], node["quantity"], *priced[node["id"]]) for node in model.lines],
            [(each["id"], each["value"].get("percentage"), listed_ids(each))
             for each in model.discounts], model.delivery_price)


def random_wish(dice, model):
    chosen = dice.sample(model.lines, dice.randint(1, min(3, len(model.lines))))
    wanted = {node["id"]: dice.randint(0, node["quantity"] + (dice.random() < 0.1))
              for node in chosen}
    return {**wanted, gid("a"): 1} if dice.random() < 0.1 else wanted


@pytest.mark.parametrize("seed", [1, 2])
def test_preview_answer_and_mail_agree_with_the_model(request, serve, db, seed):
    dice, shop, server, api = start(request, serve, db, seed, 100,
                                    f"SubRemoveMail maildir:Maildir {SENDER}")
    codes = Counter()
    totals = Counter()
    for number, record in enumerate(shop["contracts"], 1):
        model = Model(shop, record, cycle=1 + number % 4)
        for _ in range(3):
            wanted, overrides = random_wish(dice, model), dice.random() < 0.2
            print(f"contract {number}, overrideRules={overrides}: {wanted}")
            preview, reply = [edit(api, number, wanted, dry_run=is_dry, overrideRules=overrides)
                              for is_dry in (True, False)]
            assert preview.outcome == reply.outcome
            assert reply.outcome[1] in model.lower(wanted, overrides)
            codes[reply.outcome[1]] += 1
            if reply.status != 200 or not reply.json["removal"]["id"]:
                continue
            assert state_of(preview.json) == state_of(reply.json) == state_in(model)
            assert api.contract(number) == without(reply.json, "removal")
            after = reply.json["removal"]["totals"]["after"]
            assert preview.json["removal"]["totals"]["after"] == after
            if any(row["info"]["mail"] == "QUEUED" for row in api.activity(number)
                   if row["info"]["removalId"] == reply.json["removal"]["id"]):
                unit = Decimal(1).scaleb(-MINOR_DIGITS[model.currency])
                total = Decimal(after["total"]).quantize(unit, "ROUND_HALF_UP")
                totals[str(number), str(total)] += 1
    assert set(codes) == {None, "LINE_NOT_FOUND", "LAST_RECURRING_LINE", "MIN_CYCLES_NOT_MET",
                          "BOX_BELOW_MINIMUM", "BOX_ABOVE_MAXIMUM", "QUANTITY_NOT_LOWER",
                          "LINE_BELOW_MINIMUM"}
    await_empty_outbox(db)
    mailed = [re.search(r"subscription (\d+):.*New total, before tax: (\S+)",
                        part_of(parse_mail(path.read_bytes()), "plain"), re.S).groups()
              for path in server.folder.glob("Maildir/new/*")]
    assert Counter(mailed) == totals and len(totals) > 50
    db.ctl("check")


@pytest.mark.once
def test_zero_is_a_removal(request, serve, db):
    dice, shop, _, api = start(request, serve, db, 3, 150)
    made = 0
    for number, record in enumerate(shop["contracts"], 1):
        going = [node["id"] for node in dice.sample(record["lines"]["nodes"], dice.randint(1, 2))]
        removal = api.remove_many(number, going, dryRun=True, atomic=True, removeDiscount=True)
        reply = edit(api, number, dict.fromkeys(going, 0))
        assert reply.outcome == removal.outcome
        assert result_statuses(reply) == result_statuses(removal)
        if reply.status == 200:
            made += len(going)
            assert without(reply.json, "removal", "updatedAt") == \
                without(removal.json, "removal", "updatedAt")
            assert reply.json["removal"]["totals"] == removal.json["removal"]["totals"]
    assert Counter(row["eventType"] for row in api.activity()[:1000]) == \
        {"LINE_ITEM_REMOVED": min(made, 1000)}


@pytest.mark.once
def test_a_foreign_price_moves_only_as_far_as_the_edit_explains(request, serve, db):
    dice, shop, _, api = start(request, serve, db, 4, 300)
    models = [Model(shop, record, 9) for record in shop["contracts"]]
    for record, model in zip(shop["contracts"], models):
        price_as_another_system(dice, record, model)
    db.load(shop, "--force")
    seen = Counter()
    for number, model in enumerate(models, 1):
        target = dice.choice(model.lines)
        had, left = target["quantity"], dice.randint(1, target["quantity"])
        before, rules_before = api.contract(number), model.priced()
        terms = state_in(model)[1]
        if left == had or model.lower({target["id"]: left}, True) != {None}:
            continue
        after, rules_after = edit(api, number, {target["id"]: left}, overrideRules=True).ok(), \
            model.priced()
        unit = Fraction(1, 10 ** MINOR_DIGITS[model.currency])
        for old, new in zip(before["lines"]["nodes"], after["lines"]["nodes"]):
            print(f"contract {number}: {old} became {new} under {model.discounts}")
            price, name = amount_of(new["lineDiscountedPrice"]), new["id"]
            full = amount_of(new["currentPrice"]) * new["quantity"]
            extra = rules_before[name][0] - amount_of(old["lineDiscountedPrice"])
            assert 0 <= price <= full
            if name != target["id"] and rules_before[name] == rules_after[name] \
                    and terms == state_in(model)[1]:
                seen["untouched"] += 1
                assert new == old
            elif name == target["id"] and terms == state_in(model)[1]:
                seen["lowered"] += 1
                expected = max(rules_after[name][0] - extra * left / had, 0)
                assert abs(price - expected) <= unit
                if not rules_before[name][1] and not rules_after[name][1]:
                    seen["exactly"] += 1
                    assert price == full - extra * left / had // unit * unit
    assert min(seen[kind] for kind in ("untouched", "lowered", "exactly")) > 20
    db.ctl("check")

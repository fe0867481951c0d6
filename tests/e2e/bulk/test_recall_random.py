"""Recalls from seeded random shops: the last check lists just the places that an export shows."""

import json
import random

import pytest

from harness.builders import attempt, committed, contract
from harness.bulk import PRODUCT, Job, group, product_line
from harness.imports import upload
from harness.shops import SHOP

pytestmark = pytest.mark.per_store
RECALLED = [7001, 7002, 7003]
STATUSES = ["ACTIVE"] * 5 + ["PAUSED", "FAILED", "CANCELLED", "on_hold"]
ORDERS = ["QUEUED", "QUEUED", "SKIPPED", "CONTRACT_PAUSED", "PROGRESS"]


@pytest.fixture
def db(empty_db):
    empty_db.seed({"shop": SHOP})
    return empty_db


def random_contract(dice, number, year=2026):
    lines = [product_line(f"l{variant}", variant=variant,
                          attributes=committed(9) if dice.random() < 0.1 else None)
             for variant in dice.sample(RECALLED + [8001, 8002, 9001], dice.randint(1, 3))]
    for line in lines:
        if number > 10 and dice.random() < 0.15:
            line["productId"] = None
    return contract(number, lines, status=dice.choice(STATUSES), updatedAt=f"{year}-01-01",
                    nextBillingDate=f"2030-{dice.randint(1, 12):02}-01T00:00:00Z")


def random_shop(dice, size):
    attempts, one_offs = [], []
    for number in range(1, size + 1):
        for status in ["SUCCESS"] + dice.sample(ORDERS, dice.randint(0, 2)):
            date = "2026-01-01" if status == "SUCCESS" else "2030-01-01"
            attempts.append(attempt(len(attempts) + 1, number, status, date))
            for variant in dice.sample(RECALLED + [8001], dice.choice([0, 0, 1, 2])):
                one_offs.append({"id": len(one_offs) + 1, "contractId": number,
                                 "billingAttemptId": len(attempts), "variantId": variant})
    catalogue = contract(size + 1, [product_line(f"l{each}", variant=each) for each in RECALLED],
                         status="EXPIRED")
    return {"shop": SHOP, "billingAttempts": attempts, "oneOffs": one_offs,
            "contracts": [random_contract(dice, each) for each in range(1, size + 1)] + [catalogue],
            "groups": [group(each, dice.sample([PRODUCT, 800, 900], dice.randint(0, 2)),
                             dice.sample(RECALLED + [8001], dice.randint(0, 2)))
                       for each in range(1, 6)]}


def number_in(value):
    return int(str(value).rpartition("/")[2])


def holders(shop, variants):
    """By the export alone."""
    live = {number_in(record["id"]): record for record in shop["contracts"]
            if record["status"] not in ("CANCELLED", "EXPIRED")}
    billed = {each["id"] for each in shop["billingAttempts"] if each["status"] == "SUCCESS"}
    places = {number for number, record in live.items()
              if any(number_in(line["variantId"]) in variants for line in record["lines"]["nodes"])}
    places |= {(each["subscriptionContractId"], each["billingAttemptId"])
               for each in shop.get("oneOffs", []) if each["variantId"] in variants
               and each["subscriptionContractId"] in live
               and each["billingAttemptId"] not in billed}
    for each in shop["groups"]:
        products, held = ({member["id"] for member in json.loads(each[name])}
                          for name in ("productIds", "variantIds"))
        if PRODUCT in products or held & set(variants):
            places.add(f"group {each['id']}")
    return places


def random_request(dice, size):
    variants = RECALLED if dice.random() < 0.5 else dice.sample(RECALLED, dice.randint(1, 2))
    request = {"productIds": [PRODUCT]} if variants is RECALLED else {"variantIds": variants}
    options = {"lastLine": "pause", "overrideRules": True, "groups": True, "oneOffs": False,
               "statuses": ["active"], "billingBefore": "2030-09-01",
               "contractIds": dice.sample(range(1, size), size // 2)}
    return variants, {**request, **{name: value for name, value in options.items()
                                    if dice.random() < 0.35}}


@pytest.mark.parametrize("seed", range(4))
def test_every_place_that_still_holds_the_product_is_listed(request, api, db, seed):
    dice = random.Random(seed)
    size = 600 if request.config.getoption("long") else 60
    shop = random_shop(dice, size)
    for year in range(2031, 2034):
        upload(api, shop, force="true").ok()
        variants, body = random_request(dice, size)
        job, rival = Job(api, **body), Job(api, **random_request(dice, size)[1])
        job.run(limit=dice.randint(1, 10))
        rival.run(limit=dice.randint(1, 10))
        pushed = [random_contract(dice, each, year) for each in dice.sample(range(1, size), 15)]
        upload(api, {"contracts": pushed}).ok()
        if dice.random() < 0.5 and "restore" in rival.shown["actions"]:
            rival.restore()
        listed = job.remaining() if job.shown["state"] != "done" and job.run() else job.check()
        assert set(listed) == holders(db.export(SHOP), variants), body

        Job(api, followUpOf=job.id, lastLine="pause", overrideRules=True, groups=True).run()
        left = job.check()
        after = db.export(SHOP)
        assert set(left) == holders(after, variants)
        running = {number_in(each["id"]) for each in after["contracts"]
                   if each["status"] in ("ACTIVE", "FAILED")}
        assert not running & set(left), "the follow-up leaves no running contract with the product"

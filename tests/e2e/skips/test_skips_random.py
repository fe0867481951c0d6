"""Seeded shops: what a skipped order costs, and histories in which each skip meets one order."""

import copy
import itertools
import json
import random
import re
from collections import Counter
from fractions import Fraction

import pytest

from harness.builders import short
from harness.bulk import Job
from harness.client import Client
from harness.imports import upload
from harness.model import Model
from harness.orders import Mailbox, edit, moment, next_order, push_attempt, skip, skipped, total_in
from harness.random_shops import KEY, SHOP, random_shop

pytestmark = pytest.mark.per_store


def open_shop(serve, db, shop):
    shop["settings"]["skips"] = True
    db.load(shop)
    mailbox = Mailbox(serve, db, directives=f"SubRemoveAPIKey random {SHOP} {KEY} read write admin")
    return mailbox, Client(mailbox.server.port, KEY, validate=False)


def some_quantities(dice, lines):
    return {short(each["id"]): dice.randint(0, each["quantity"])
            for each in dice.sample(lines, dice.randint(1, min(3, len(lines))))}


def lowered(model, quantities):
    """The model after that edit for good, and the codes that could refuse it."""
    ids = {short(each["id"]): each["id"] for each in model.lines}
    model = copy.deepcopy(model, {id(model.shop): model.shop})
    return model, model.lower({ids.get(name, name): count for name, count in quantities.items()})


@pytest.mark.once
@pytest.mark.parametrize("seed", [1, 2])
def test_a_skipped_order_costs_what_the_edit_for_good_would(request, serve, db, seed):
    dice = random.Random(seed)
    shop = random_shop(dice, 2000 if request.config.getoption("long") else 60, seed == 2)
    mailbox, api = open_shop(serve, db, shop)
    told, codes = Counter(), Counter()
    for number, record in enumerate(shop["contracts"], 1):
        model, standing = Model(shop, record, cycle=1 + number % 4), {}
        for _ in range(2):
            wanted = some_quantities(dice, model.lines)
            expected, refusals = lowered(model, standing | wanted)
            preview, reply = (skip(api, number, wanted, dry_run=is_dry) for is_dry in (True, False))
            codes[reply.outcome[1]] += 1
            assert preview.outcome == reply.outcome and reply.outcome[1] in refusals
            if reply.status != 200:
                continue
            standing |= wanted
            order = next_order(api, number)
            assert [(each["lineId"], each["quantity"], Fraction(each["price"]))
                    for each in order["lines"] if each["quantity"]] == \
                [(each["id"], each["quantity"], expected.priced()[each["id"]][0])
                 for each in expected.lines]
            assert Fraction(order["totals"]["deliveryPrice"]) == expected.delivery_price
            for answer in (preview, reply, edit(api, number, standing, dry_run=True)):
                assert {**answer.ok()["removal"]["totals"]["after"], "oneOffs": None} == \
                    {**order["totals"], "oneOffs": None}
            if reply.json["removal"]["id"] and skipped(api, number):
                unit = Fraction(1, 10 ** len(order["totals"]["oneOffs"].partition(".")[2]))
                told[number, (Fraction(order["totals"]["total"]) + unit / 2) // unit * unit] += 1
    assert told == Counter(
        (int(re.search(r"subscription (\d+)", mail)[1]), Fraction(total_in(mail)))
        for mail in mailbox.take() if "order only" in mail)
    assert len(told) > 25
    assert set(codes) == {None, "LAST_RECURRING_LINE", "MIN_CYCLES_NOT_MET", "BOX_BELOW_MINIMUM",
                          "BOX_ABOVE_MAXIMUM"}


class History:
    """One contract, its billing system, and the skips that should stand, by their lines' titles."""
    attempt_ids = itertools.count(10 ** 6)

    def __init__(self, dice, api, shop, number, seen):
        self.dice, self.api, self.shop, self.number, self.seen = dice, api, shop, number, seen
        self.cycle = 1 + number % 4
        self.skips, self.removals, self.keys = {}, [], []
        self.flight = None
        self.endings = 0
        self.read()

    def read(self):
        self.record = self.api.contract(self.number)
        self.model = Model(self.shop, self.record, self.cycle)
        self.lines = {each["title"]: each for each in self.model.lines}

    def effective(self, skips):
        """By id, without those that are no lower than their line."""
        return {short(self.lines[title]["id"]) if title in self.lines else title: count
                for title, count in skips.items()
                if title not in self.lines or count < self.lines[title]["quantity"]}

    def passes(self, skips):
        return lowered(self.model, self.effective(skips))[1] == {None}

    def settle(self):
        """After any change: skips end only if they must, and the log names them."""
        self.read()
        rows = self.api.activity(self.number, "SKIP_ENDED")[self.endings:]
        self.endings += len(rows)
        self.seen["ended"] += len(rows)
        assert bool(rows) != self.passes(self.skips)
        for row in rows:
            del self.skips[row["info"]["title"]]
        assert self.passes(self.skips)
        assert skipped(self.api, self.number) == self.effective(self.skips)
        return [row["info"]["lineId"] for row in rows]

    def skip(self):
        wanted = some_quantities(self.dice, self.model.lines)
        skips = dict(self.skips)
        for title, each in self.lines.items():
            if short(each["id"]) in wanted:
                skips[title] = wanted[short(each["id"])]
                if skips[title] == each["quantity"]:
                    del skips[title]
        reply = skip(self.api, self.number, wanted, mail=False)
        if self.flight and skips != self.skips:
            assert reply.outcome == (409, "ORDER_CLOSED")
            self.seen["closed"] += 1
        else:
            assert (reply.status == 200) == self.passes(skips), reply.body
            self.skips = skips if reply.status == 200 else self.skips

    def edit(self):
        wanted = some_quantities(self.dice, self.model.lines)
        before, codes = dict(self.skips), lowered(self.model, wanted)[1]
        preview, reply = (edit(self.api, self.number, wanted, dry_run=is_dry, mail=False)
                          for is_dry in (True, False))
        assert reply.outcome[1] in codes
        if reply.status != 200 or not reply.json["removal"]["id"]:
            return
        assert preview.json["removal"].get("skipsEnded", []) == \
            reply.json["removal"].get("skipsEnded", []) == self.settle()
        self.removals.append(reply.json["removal"]["id"])
        if self.dice.random() < 0.3 and not self.flight:
            self.api.undo(self.removals.pop()).ok()
            self.skips = before

    def restore(self):
        if self.removals:
            reply = self.api.restore(self.dice.choice(self.removals))
            assert reply.status in ((409,) if self.flight else (200, 409, 422)), reply.body
            self.seen["restored"] += reply.status == 200

    def push(self):
        """With no prices, as at first."""
        text = json.dumps(self.record, default=float)
        if self.dice.random() < 0.4:
            text = text.replace("SubscriptionLine/", "SubscriptionLine/n")
        record = json.loads(text)
        for each in record["lines"]["nodes"]:
            del each["lineDiscountedPrice"], each["discountAllocations"]
        self.dice.choice(record["lines"]["nodes"])["quantity"] = self.dice.randint(1, 4)
        upload(self.api, record, force=True).ok()

    def late_success(self):
        push_attempt(self.api, next(self.attempt_ids), self.number, "SUCCESS", moment(days=-400))
        self.cycle += 1

    def charge(self):
        if not self.flight:
            self.flight = next(self.attempt_ids), moment(days=self.dice.choice([-2, 0, 2]))
            push_attempt(self.api, self.flight[0], self.number, "REQUESTING", self.flight[1])
            return
        key = next_order(self.api, self.number)["orderKey"]
        status = self.dice.choice(["SUCCESS", "SUCCESS", "FAILURE"])
        push_attempt(self.api, self.flight[0], self.number, status, self.flight[1])
        self.flight = None
        self.seen[status] += len(self.skips)
        assert key not in self.keys
        assert (next_order(self.api, self.number)["orderKey"] == key) == (status == "FAILURE")
        if status == "SUCCESS":
            self.keys.append(key)
            self.cycle += 1
            self.skips = {}


def test_each_skip_meets_exactly_one_order_unless_it_is_cancelled_or_ends(request, serve, db):
    dice, seen = random.Random(3), Counter()
    shop = random_shop(dice, 200 if request.config.getoption("long") else 16, False)
    _, api = open_shop(serve, db, shop)
    histories = [History(dice, api, shop, number, seen)
                 for number in range(1, len(shop["contracts"]) + 1)]
    steps = [History.skip] * 4 + [History.charge] * 3 + [
        History.edit, History.edit, History.restore, History.push, History.late_success]
    job = None
    for turn in range(24):
        if turn % 6 == 5:
            if job:
                job = job.restore() and None
            else:
                job = Job(api, productIds=[ord(dice.choice("ab"))], mail=False)
                job.run()
            for history in histories:
                history.settle()
        for history in histories:
            dice.choice(steps)(history)
            history.settle()
    assert all(seen[name] for name in ("ended", "closed", "restored", "SUCCESS", "FAILURE")), seen
    db.ctl("check")

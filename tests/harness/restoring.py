"""What a restore gives back, on any back end that has one.

A `world` has `api`, and stands for whoever else changes the contracts: `stock(*contracts)` makes
them, `change(record)` replaces one, and `bill(contract_id, times)` adds successful attempts."""

from datetime import datetime, timedelta, timezone
from decimal import Decimal

from .builders import FREE, ONE_TIME, attempt, contract, discount, fixed, gid, percent, stock
from .bulk import VARIANT, Job, holder, product_line, sole_holder
from .client import OWN
from .edits import edit
from .shops import money

PAUSING = {"variantIds": [VARIANT], "lastLine": "pause"}
WITHDRAWN = (409, "PRODUCT_WITHDRAWN")
BACK_ALREADY = (409, "ALREADY_RESTORED")


class World:
    """For contracts in the database."""

    def __init__(self, api, db):
        self.api, self.db, self.year, self.attempts = api, db, 2030, 0

    def stock(self, *records):
        stock(self.db, *records)

    def change(self, record):
        self.year += 1
        stock(self.db, {**record, "updatedAt": f"{self.year}-01-01T00:00:00Z"})

    def amend(self, contract_id, more=(), **fields):
        record = self.api.contract(contract_id)
        self.change({**record, "lines": {"nodes": [*record["lines"]["nodes"], *more]}, **fields})

    def bill(self, contract_id, times=1):
        self.attempts += times
        stock(self.db, billingAttempts=[attempt(self.attempts - i, contract_id, "SUCCESS")
                                        for i in range(times)])

    def holds(self, contract_id):
        """Sorted (title, quantity, what the line costs)."""
        return sorted((node["title"], node["quantity"],
                       f'{Decimal(node["lineDiscountedPrice"]["amount"]):.2f}')
                      for node in self.api.contract(contract_id)["lines"]["nodes"])

    def discounts(self, contract_id):
        return sorted(node["title"]
                      for node in self.api.contract(contract_id)["discounts"]["nodes"])

    def restorable(self, contract_id):
        return self.api.get(f"{OWN}contracts/{contract_id}/summary").ok().get("restorable", [])


def removal_id(reply):
    return reply.ok()["removal"]["id"]


def coffee(price="20.00", **options):
    return product_line("coffee", price, 8001, **options)


def decaf(price="16.00", name="decaf", **options):
    return {**product_line(name, price, **options), "title": "decaf"}


def tea(**options):
    return product_line("tea", "5.00", 8002, **options)


def every(billed, delivered=1, interval="MONTH"):
    return {"billingPolicy": {"interval": interval, "intervalCount": billed},
            "deliveryPolicy": {"interval": interval, "intervalCount": delivered}}


def a_later_recall_holds_a_restore_until_it_is_restored(world):
    world.stock(sole_holder(1), holder(2), holder(3))
    first = Job(world.api, **PAUSING)
    first.run()
    recall = Job(world.api, **PAUSING, overrideRules=True, contractIds=[1, 2])
    recall.run()
    Job(world.api, variantIds=[VARIANT])
    Job(world.api, variantIds=[1]).run()
    first.restore()
    assert first.outcomes() == {1: "PRODUCT_WITHDRAWN", 2: "PRODUCT_WITHDRAWN", 3: "RESTORED"}
    assert f"Bulk removal {recall.id} " in first.rows()[1]["message"]
    assert (world.api.contract(1)["status"], len(world.holds(2))) == ("PAUSED", 1)
    first.restore()
    assert first.actual() == {"SKIPPED": 2, "RESTORED": 1}
    recall.restore()
    assert (first.rest()["reasons"]["actual"], first.actual()) == ({}, {"RESTORED": 3})
    assert (world.api.contract(1)["status"], len(world.holds(2))) == ("ACTIVE", 2)


def lines_return_under_any_status_and_a_repeat_tries_again(world):
    world.stock(*map(holder, (1, 2, 3)))
    job = Job(world.api)
    job.run()
    for number, status in (1, "PAUSED"), (2, "FAILED"), (3, "CANCELLED"):
        world.amend(number, status=status)
    assert job.restore()["actions"] == ["restore"]
    assert job.outcomes() == {1: "RESTORED", 2: "RESTORED", 3: "CONTRACT_ENDED"}
    assert [world.api.contract(number)["status"] for number in (1, 2)] == ["PAUSED", "FAILED"]
    world.amend(3, status="ACTIVE")
    assert (job.restore()["actions"], job.actual()) == ([], {"RESTORED": 3})
    assert [len(world.holds(number)) for number in (1, 2, 3)] == [2, 2, 2]
    assert job.shown["money"][0]["restored"]["change"] == "30.00"


def only_a_line_of_the_same_kind_blocks_it(world):
    world.stock(*(contract(number, [coffee(), decaf(quantity=2), *[tea()] * (number == 4)])
                  for number in range(1, 7)))
    job = Job(world.api, variantIds=[VARIANT, 8002])
    job.run()
    world.amend(1, [decaf(name="once", attributes=ONE_TIME)])
    world.amend(2, [decaf("0.00", "gift", attributes=FREE)])
    for number in 3, 4, 6:
        world.amend(number, [decaf(name="again")])
    world.amend(5, [decaf(attributes=ONE_TIME)])
    world.api.remove(6, gid("again")).ok()
    job.restore()
    assert job.outcomes() == {1: "RESTORED", 2: "RESTORED", 3: "HAS_VARIANT_AGAIN", 4: "RESTORED",
                              5: "RESTORED", 6: "ALREADY_RESTORED"}
    one, two = ("decaf", 1, "16.00"), ("decaf", 2, "32.00")
    assert [world.holds(number)[1:] for number in range(1, 7)] == [
        [one, two], [("decaf", 1, "0.00"), two], [one], [one, ("tea", 1, "5.00")], [one, two], []]


def a_line_returns_at_the_price_that_is_due(world):
    def stepped(price="16.00"):
        return {**decaf(price), "pricingPolicy": {"basePrice": money("16.00"), "cycleDiscounts": [
            {"afterCycle": 2, "adjustmentType": "PERCENTAGE", "adjustmentValue": {"percentage": 25},
             "computedPrice": money("12.00")}]}}

    # The line and the schedule before; then the billings, coffee's price and the schedule since.
    cases = [(stepped(), every(1), 2, "20.00", every(1), "12.00"),
             (stepped(), every(1), 1, "20.00", every(1), "16.00"),
             (stepped("14.00"), every(1), 2, "20.00", every(1), "PRICE_UNKNOWN"),
             (decaf(), every(1), 0, "60.00", every(3), "48.00"),
             (stepped(), every(1), 2, "60.00", every(3), "36.00"),
             (decaf(), every(1), 0, "54.00", every(3), "PRICE_UNKNOWN"),
             (decaf(), every(2), 0, "10.00", every(1), "8.00"),
             (decaf("16.01"), every(2), 0, "10.00", every(1), "PRICE_UNKNOWN"),
             (decaf(), every(1), 0, "22.00", every(1), "16.00"),
             (decaf(), every(1), 0, "20.00", every(2, 2), "16.00"),
             (decaf(), every(1), 0, "19.00", every(2, 2), "PRICE_UNKNOWN")]
    world.stock(*(contract(number, [coffee(), case[0]], **case[1])
                  for number, case in enumerate(cases, 1)))
    job = Job(world.api)
    job.run()
    for number, (_, _, billings, price, schedule, _) in enumerate(cases, 1):
        world.change(contract(number, [coffee(price)], **schedule))
        if billings:
            world.bill(number, billings)
    job.restore()
    assert [world.holds(number)[-1][2] if outcome == "RESTORED" else outcome
            for number, outcome in sorted(job.outcomes().items())] == [case[-1] for case in cases]
    policy = world.api.contract(5)["lines"]["nodes"][-1]["pricingPolicy"]
    assert Decimal(policy["cycleDiscounts"][0]["computedPrice"]["amount"]) == 36


def a_resumed_contract_is_billed_ahead(world, await_mail):
    """Returns the date of contract 1."""
    past, now = "2020-01-05T09:00:00Z", datetime.now(timezone.utc)
    world.stock(sole_holder(1, nextBillingDate=past, **every(1)),
                sole_holder(2, nextBillingDate=past, **every(2, 2, "WEEK")),
                sole_holder(3, nextBillingDate="2099-01-05T09:00:00Z", **every(1)))
    job = Job(world.api, **PAUSING)
    job.run()
    await_mail()
    assert "in the past" not in str(job.restore()["warnings"])
    monthly, weekly, ahead = (datetime.fromisoformat(world.api.contract(number)["nextBillingDate"])
                              for number in (1, 2, 3))
    assert (monthly.day, monthly.hour) == (5, 9) and now < monthly < now + timedelta(32)
    assert not (weekly - datetime.fromisoformat(past)) % timedelta(14)
    assert now < weekly < now + timedelta(15) and ahead.year == 2099
    assert {world.api.contract(number)["status"] for number in (1, 2, 3)} == {"ACTIVE"}
    return monthly.date().isoformat()


def a_removal_is_put_back_once_on_the_contract_as_it_is(world):
    api = world.api
    world.stock(contract(1, [coffee(), decaf(quantity=2), tea()], [
        discount("own", fixed("3.00"), ["decaf"]),
        discount("both", percent(10), ["decaf", "tea"])]))
    before = world.holds(1)
    first, second = (removal_id(api.remove(1, gid(name))) for name in ("decaf", "tea"))
    assert (world.restorable(1), api.undo(first).status) == ([second, first], 409)
    tag = api.get(f"{OWN}contracts/1/summary").headers["ETag"]
    preview = api.restore(first, dryRun=True)
    assert '"total":"21.00"' in preview.headers["Subremove-Totals"] and len(world.holds(1)) == 1
    assert api.restore(first, headers={"If-Match": '"999"'}).status == 412
    request = {"headers": {"If-Match": tag, "Idempotency-Key": "a"}, "reason": "a mistake"}
    answer = api.restore(first, **request).ok()
    assert api.restore(first, **request).ok() == answer == api.contract(1)
    assert api.restore(first).outcome == BACK_ALREADY
    assert (world.restorable(1), world.discounts(1)) == ([second], ["both", "own"])
    api.restore(second).ok()
    assert world.holds(1) == before
    assert [(row["info"]["removalId"], row["info"].get("reason"), len(row["info"]["lines"]))
            for row in api.activity(1, "REMOVAL_UNDONE")] == \
        [(first, "a mistake", 1), (second, None, 1)]
    assert api.restore("none").outcome == (409, "UNDO_UNAVAILABLE")


def a_lowering_is_undone_and_put_back(world):
    api = world.api
    world.stock(*(contract(number, [coffee(), decaf(quantity=4), tea()]) for number in (1, 2)))
    before = world.holds(1)
    api.undo(removal_id(edit(api, 1, {"decaf": 1, "tea": 0}))).ok()
    assert world.holds(1) == before
    first, second = (removal_id(edit(api, 2, {"decaf": quantity})) for quantity in (3, 1))
    assert api.restore(first).outcome == (409, "QUANTITY_CHANGED")
    world.change(contract(2, [coffee(), decaf("17.00"), tea()]))
    api.restore(second).ok()
    assert world.holds(2)[1] == ("decaf", 3, "51.00")
    api.restore(first).ok()
    assert world.holds(2)[1] == ("decaf", 4, "68.00")
    assert api.restore(second).outcome == BACK_ALREADY
    assert [(row["info"]["lines"], each["oldQuantity"], each["newQuantity"])
            for row in api.activity(2, "REMOVAL_UNDONE") for each in row["info"]["raised"]] == \
        [([], 1, 3), ([], 3, 4)]


def a_recalled_product_returns_only_on_purpose(world):
    api = world.api
    world.stock(*(contract(number, [coffee(), decaf(quantity=2)]) for number in range(1, 6)))
    early = [removal_id(api.remove(number, gid("decaf"))) for number in (1, 2, 3)]
    job = Job(api)
    job.run()
    assert [call(early[0], dryRun=is_dry).outcome
            for call in (api.undo, api.restore) for is_dry in (True, False)] == [WITHDRAWN] * 4
    api.undo(early[0], overrideRules=True).ok()
    api.restore(early[1], overrideRules=True).ok()
    assert [api.activity(number)[-1]["info"]["overrideRules"] for number in (1, 2)] == [True] * 2
    api.undo(job.rows()[4]["removalId"]).ok()
    api.undo(removal_id(api.remove(1, api.contract(1)["lines"]["nodes"][-1]["id"]))).ok()
    job.restore()
    assert job.outcomes() == {4: "HAS_VARIANT_AGAIN", 5: "RESTORED"}
    assert api.restore(job.rows()[5]["removalId"]).outcome == BACK_ALREADY
    api.restore(early[2]).ok()
    assert [len(world.holds(number)) for number in range(1, 6)] == [2] * 5


def no_discount_returns_beside_a_new_one(world):
    api = world.api
    own, new = discount("own", fixed("3.00"), ["decaf"]), discount("new", percent(10))
    world.stock(*(contract(number, [coffee(), decaf()], [own]) for number in (1, 2, 3)))
    of_line = removal_id(api.remove(1, gid("decaf")))
    by_name = [removal_id(api.remove_discount(number, own["id"])) for number in (2, 3)]
    for number in 1, 2:
        world.amend(number, discounts={"nodes": [new]})
    api.restore(of_line).ok()
    assert api.restore(by_name[0]).outcome == (409, "UNDO_UNAVAILABLE")
    api.restore(by_name[1]).ok()
    assert [world.discounts(number) for number in (1, 2, 3)] == [["new"], ["new"], ["own"]]
    assert api.activity(3)[-1]["info"]["title"] == "own"


CASES = [a_later_recall_holds_a_restore_until_it_is_restored,
         lines_return_under_any_status_and_a_repeat_tries_again,
         only_a_line_of_the_same_kind_blocks_it, a_line_returns_at_the_price_that_is_due,
         a_removal_is_put_back_once_on_the_contract_as_it_is, a_lowering_is_undone_and_put_back,
         a_recalled_product_returns_only_on_purpose, no_discount_returns_beside_a_new_one]

"""Putting back in the database. harness/restoring.py has what holds in Shopify too."""

import time

import pytest

from harness.builders import (ONE_TIME, at_once, attempt, contract, discount, fixed, gid, in_box,
                              stated, stock)
from harness.bulk import VARIANT, Job, holder, product_line, sole_holder
from harness.client import OWN, Client
from harness.edits import edit
from harness.receivers import await_empty_outbox, part_of
from harness.restoring import (BACK_ALREADY, CASES, PAUSING, WITHDRAWN, World,
                               a_resumed_contract_is_billed_ahead, coffee, decaf, every, removal_id,
                               tea)
from harness.shops import SHOP
from harness.system import wait_until

pytestmark = pytest.mark.per_store
UNAVAILABLE = (409, "UNDO_UNAVAILABLE")


@pytest.fixture
def world(api, db):
    return World(api, db)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_what_the_customer_would_have_had(world, case):
    case(world)
    world.db.ctl("check")


def test_mail_gives_the_new_date_and_the_units_that_return(serve, db, smtp, webhooks):
    world = World(serve(smtp.start().directive() + webhooks.start().directive).api, db)
    world.stock(contract(9, [coffee(), tea(quantity=5)]))
    lowering = removal_id(edit(world.api, 9, {"tea": 2}))
    await_empty_outbox(db)
    restored = world.api.restore(lowering).ok()
    await_empty_outbox(db)
    back, holds = part_of(smtp.messages[-1], "plain").split("It now holds")
    assert "3 x tea" in back and "5 x tea" in holds
    assert [hook.json["data"] for hook in webhooks.hooks][1:] == [restored]
    date = a_resumed_contract_is_billed_ahead(world, lambda: await_empty_outbox(db))
    await_empty_outbox(db)
    resumed = [mail for mail in smtp.messages if "c1@" in mail["To"]][-1]
    assert all(f"Next billing date: {date}" in part_of(resumed, kind) for kind in ("plain", "html"))


@pytest.mark.once
def test_a_date_keeps_its_form_and_the_job_warns_of_one_that_cannot_move(world):
    world.stock(sole_holder(1, nextBillingDate="2020-01-31T23:30:00-05:00", **every(12, 12)),
                sole_holder(2, nextBillingDate="2020-02-29", **every(401, 401, "DAY")),
                sole_holder(3, nextBillingDate="2020-01-05T09:00:00Z", billingPolicy=None),
                sole_holder(4, nextBillingDate="2099-01-05T09:00:00Z"))
    stock(world.db, billingAttempts=[attempt(1, 4, "QUEUED", "2020-01-05")])
    job = Job(world.api, **PAUSING)
    job.run()
    assert "in the past" in str(job.restore()["warnings"])
    dates = [world.api.contract(number)["nextBillingDate"] for number in (1, 2)]
    assert dates[0][4:] == "-01-31T23:30:00-05:00" and len(dates[1]) == 10
    assert min(dates) >= time.strftime("%Y-%m-%d", time.gmtime(time.time() - 86400))
    assert [row["entityId"] for row in world.api.activity(None, "CONTRACT_RESUMED")
            if row["info"].get("overdue")] == [3, 4]


@pytest.mark.once
def test_a_job_that_has_changed_nothing_is_not_ended_by_a_restore(world):
    world.stock(holder(1))
    job = Job(world.api)
    job.send("start", at="2099-01-01").ok()
    assert job.send("stop").ok()["actions"] == ["start"]
    assert "never run" in job.send("restore").json["message"]
    (state,), = world.db.sql("SELECT state FROM contracts WHERE id = 1")
    world.db.sql("UPDATE contracts SET state = 'damaged' WHERE id = 1")
    job.run()
    world.db.sql(f"UPDATE contracts SET state = '{state}' WHERE id = 1")
    assert job.restore()["actions"] == ["start"]
    job.run()
    assert job.outcomes() == {1: "REMOVED"}


@pytest.mark.once
def test_a_start_in_the_past_is_refused(world):
    world.stock(holder(1))
    job = Job(world.api)

    def ago(seconds):
        return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() - seconds))

    for at in "2020-01-05", "2020-01-05T09:00+02:00", "1970-01-01", ago(3600):
        assert job.send("start", at=at).outcome == (400, "INVALID_PARAMETER")
        refused = world.db.ctl("bulk", "--shop", SHOP, "start", job.id, f"at={at}", check=False)
        assert refused.returncode != 0 and "has passed" in refused.stderr
    assert job.read()["state"] == "ready"
    assert job.run(at=ago(120))["state"] == "done"


def test_two_jobs_that_a_third_holds_come_to_rest(world):
    world.stock(holder(1), holder(2))
    jobs = [Job(world.api, variantIds=[VARIANT], contractIds=[number]) for number in (1, 2)]
    for job in jobs:
        job.run()
    recall = Job(world.api)
    recall.run()
    for job in jobs:
        job.restore()
    assert [(job.rest()["state"], job.actual()) for job in jobs] == \
        [("restored", {"SKIPPED": 1})] * 2
    recall.restore()
    assert [(job.rest()["state"], job.actual()) for job in jobs] == \
        [("restored", {"RESTORED": 1})] * 2


def test_where_a_job_would_skip_it_is_a_conflict(world):
    api, boxed = world.api, {"attributes": in_box("small")}
    stock(world.db, boxes=[{"ref": "small", "minProductCount": 2, "maxProductCount": 3}])
    world.stock(*(contract(number, [coffee(), decaf()]) for number in (1, 2, 3, 4, 5, 9, 10)),
                contract(6, [coffee(), decaf(attributes=ONE_TIME)]),
                *(contract(number, [coffee(), decaf(**boxed), tea(quantity=2, **boxed)])
                  for number in (7, 8)))
    removals = {number: removal_id(api.remove(number, gid("decaf"))) for number in range(1, 11)}
    world.amend(1, status="CANCELLED")
    world.amend(2, [decaf(name="again")])
    world.change(contract(3, [coffee()], currency="EUR"))
    world.amend(4, customer={"id": 99})
    world.amend(5, [decaf()])
    world.bill(6)
    world.amend(7, [product_line("c", variant=8003, **boxed)])
    api.remove(8, gid("tea")).ok()
    world.amend(9, [decaf()])
    world.change(contract(9, [coffee()]))
    world.change(contract(10, [coffee("54.00")], **every(3)))
    before = [api.contract(number) for number in removals]
    assert [api.restore(removal).outcome for removal in removals.values()] == [
        (409, "CONTRACT_ENDED"), (409, "HAS_VARIANT_AGAIN"), (409, "CURRENCY_CHANGED"),
        (409, "CUSTOMER_CHANGED"), (409, "ALREADY_RESTORED"), (409, "ALREADY_BILLED"),
        (409, "BOX_ABOVE_MAXIMUM"), (409, "BOX_BELOW_MINIMUM"), (409, "ALREADY_RESTORED"),
        (409, "PRICE_UNKNOWN")]
    assert [api.contract(number) for number in removals] == before
    assert [world.restorable(number) for number in (1, 4, 5)] == [[]] * 3


@pytest.mark.once
def test_twins_and_their_discounts_return_in_any_order(world):
    names = ["one", "two", "three"]
    world.stock(contract(1, [coffee(), *(decaf(name=name) for name in names)],
                         [discount(name, fixed("1.00"), [name]) for name in names]))
    before = world.holds(1)
    removals = [removal_id(world.api.remove(1, gid(name))) for name in names]
    for index in 1, 0, 2:
        world.api.restore(removals[index]).ok()
    assert world.holds(1) == before


@pytest.mark.once
def test_discounts_that_never_met_are_not_stacked(world):
    world.stock(contract(1, [coffee(), decaf(), tea()],
                         [discount("old", fixed("3.00"), ["decaf"])]))
    first = removal_id(world.api.remove(1, gid("decaf")))
    world.amend(1, discounts={"nodes": [discount("new", fixed("1.00"), ["tea"])]})
    for removal in first, removal_id(world.api.remove(1, gid("tea"))):
        world.api.restore(removal).ok()
    assert world.discounts(1) == ["new"]


def test_a_lowering_and_pushes(world):
    api = world.api
    record, other = (contract(number, [coffee(), stated("decaf", "20.00", "52.46", quantity=3)])
                     for number in (1, 2))
    stock(world.db, record, other, settings={"keepRemoved": True})
    lowering = removal_id(edit(api, 1, {"decaf": 2}))
    world.amend(1, [tea()])
    api.restore(lowering).ok()
    assert world.holds(1)[1] == ("decaf", 3, "52.46")
    world.change(record)
    assert world.holds(1)[1] == ("decaf", 3, "52.46")

    lowering = removal_id(edit(api, 2, {"decaf": 2}))
    world.change(contract(2, [coffee(), stated("decaf", "20.00", "38.00", quantity=2)]))
    assert api.restore(lowering, dryRun=True).ok()["lines"]["nodes"][1]["lineDiscountedPrice"][
        "amount"] == "57.00"
    world.change(other)
    assert (api.restore(lowering).outcome, world.restorable(2)) == (BACK_ALREADY, [])


def test_of_simultaneous_restores_on_two_hosts_one_is_made(serve, db, folder):
    stock(db, contract(1, [coffee(), decaf(quantity=3)]))
    hosts = [serve(f"SubRemoveMail maildir:{folder}/mail shop@example.com").api for _ in range(2)]
    lowering = removal_id(edit(hosts[0], 1, {"decaf": 1}))
    await_empty_outbox(db)
    outcomes = at_once(lambda number: hosts[number % 2].restore(lowering).outcome, range(8))
    assert sorted(outcomes) == [(200, None)] + [BACK_ALREADY] * 7
    await_empty_outbox(db)
    assert len(hosts[1].activity(1, "REMOVAL_UNDONE")) == 1
    assert len(list(folder.glob("mail/new/*"))) == 2


def test_the_window_and_what_was_not_kept(serve, db):
    stock(db, *map(holder, range(1, 6)))
    server = serve(f"""SubRemoveRestoreWindow 50d
                       SubRemoveAPIKey writer {SHOP} writer-key read write""")
    world = World(server.api, db)
    removals = [removal_id(world.api.remove(number, gid(f"gone{number}")))
                for number in (1, 2, 3, 4)]
    job = Job(world.api)
    job.run()
    for table, column, days, which in [
            ("changes", "created_at", 51, "subject = 1"),
            ("changes", "created_at", 49, "subject = 2"),
            ("jobs", "updated_at", 48, "id > 0"), ("activity", "created_at", 48, "id > 0")]:
        then = int(time.time() - days * 86400) * 10**6
        db.sql(f"UPDATE {table} SET {column} = {then} WHERE {which}")
    db.sql("UPDATE changes SET taken = '' WHERE subject = 3")
    db.ctl("erase", "--yes", "--shop", SHOP, "--customer",
           world.api.contract(4)["customer"]["id"].rpartition("/")[2])
    replies = [world.api.restore(removal) for removal in removals]
    assert [reply.outcome for reply in replies] == \
        [UNAVAILABLE, WITHDRAWN, UNAVAILABLE, (409, "CUSTOMER_ERASED")]
    assert "ran out" in replies[0].json["message"] and "not kept" in replies[2].json["message"]
    assert [world.restorable(number) for number in (1, 2, 3, 4)] == [[], removals[1:2], [], []]
    assert Client(server.port, "writer-key").restore(removals[1], overrideRules=True).status == 403

    server.stop()
    api = serve("SubRemoveRestoreWindow 50d\nSubRemoveActivityRetention 1d").api
    wait_until(lambda: db.count("changes WHERE subject = 1") == 0, "a round of pruning")
    assert api.restore(removals[1]).outcome == WITHDRAWN
    api.restore(removals[1], overrideRules=True).ok()
    assert api.get(f"{OWN}shop").ok()["features"]["restore"]

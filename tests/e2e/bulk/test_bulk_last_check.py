"""A job reaches every place that would ship the product, or says what it left."""

import csv
import io

import pytest

from harness.builders import committed, contract, gid, member_ids, stock
from harness.bulk import (JOBS, PRODUCT, VARIANT, Job, bystander, group, holder, orders, prepaid,
                          product_line, sole_holder, without_ids)
from harness.client import EXTERNAL, Client
from harness.imports import upload
from harness.privacy import erase, is_held
from harness.shops import SHOP

pytestmark = pytest.mark.per_store
CONFLICT = (409, "BULK_STATE_CONFLICT")
SISTER = VARIANT + 1


@pytest.fixture
def db(empty_db):
    empty_db.seed({"shop": SHOP})
    return empty_db


def push(api, *records, year=2031):
    dated = [{**record, "updatedAt": f"{year}-01-01T00:00:00Z"} for record in records]
    return upload(api, {"contracts": dated}).ok()


def one_offs_of(api, contract_id):
    return [each["id"] for each in api.get(
        f"{EXTERNAL}subscription-contract-one-offs-by-contractId", contractId=contract_id).ok()]


def members(api, group_id):
    return member_ids(api.get(f"{EXTERNAL}subscription-groups/{group_id}").ok())


def test_it_names_every_place_that_is_left_and_why(api, db):
    bound = contract(4, [product_line("a", variant=8001),
                         product_line("x", attributes=committed(9))])
    stock(db, holder(1), sole_holder(2), sole_holder(3, status="PAUSED"), bound,
          holder(5, status="on_hold"), holder(6, nextBillingDate="2031-01-01T00:00:00Z"),
          holder(7, status="FAILED"), holder(8, status="CANCELLED"), prepaid(holder(9)),
          prepaid(holder(10, status="CANCELLED")), bystander(11), bystander(12),
          **orders((4, "QUEUED"), (11, "PROGRESS"), (1, "FAILURE"), (1, "SUCCESS"), (8, "QUEUED")),
          groups=[group(1, [PRODUCT]), group(2, variants=[VARIANT, 8001]), group(3, [800])])
    job = Job(api, variantIds=[VARIANT], lastLine="pause", statuses=["active", "paused"],
              billingBefore="2030-06-01")
    assert job.shown["check"] is None
    assert api.get(f"{job.path}/remaining").outcome == job.send("check").outcome == CONFLICT
    push(api, holder(12))
    job.run()
    assert job.remaining() == {
        2: "PAUSED", 3: "ALREADY_PAUSED", 4: "MIN_CYCLES_NOT_MET", 5: "UNKNOWN_STATUS",
        6: "BILLED_LATER", 7: "STATUS_NOT_CHOSEN", 9: "PREPAID", 10: "PREPAID", 12: "ADDED_SINCE",
        (4, 1): "MIN_CYCLES_NOT_MET", (11, 2): "ORDER_LOCKED",
        "group 1": "WHOLE_PRODUCT", "group 2": "GROUPS_NOT_ASKED"}
    check = job.shown["check"]
    assert [check[name] for name in ("state", "contracts", "orders", "groups", "unchecked")] == \
        ["done", 9, 2, 2, []]
    assert job.warning("last check").endswith("9 contracts, 2 orders and 2 groups.")
    reply = api.get(f"{job.path}/remaining", reason="PREPAID", size=1, page=1)
    assert ([each["contractId"] for each in reply.ok()], reply.headers["X-Total-Count"]) == \
        ([10], "2")
    first, *_, last = job.findings()
    assert (first["customerEmail"], first["status"], first["items"][0]["title"]) == \
        ("c2@example.com", "paused", "only2")
    assert (last["groupName"], last["items"]) == \
        ("Plan 2", [{"variantId": VARIANT, "title": "Tea"}])

    follow_up = Job(api, followUpOf=job.id, overrideRules=True, groups=True)
    assert follow_up.shown["request"]["lastLine"] == "pause"
    follow_up.run()
    assert follow_up.outcomes() == {2: "ALREADY_PAUSED", 3: "ALREADY_PAUSED",
                                    **dict.fromkeys([4, 5, 6, 7, 12], "REMOVED")}
    assert follow_up.remaining()[9] == "PREPAID"
    assert job.check() == {2: "PAUSED", 3: "ALREADY_PAUSED", 9: "PREPAID", 10: "PREPAID",
                           (11, 2): "ORDER_LOCKED", "group 1": "WHOLE_PRODUCT"}
    assert erase(api, 3).ok()["erased"]["bulkFindings"] == 2 and not is_held(db, "c3@example.com")
    assert job.restore()["check"] is None
    assert api.post(JOBS, {"followUpOf": job.id}).outcome == CONFLICT
    assert api.post(JOBS, {"followUpOf": 99}).outcome == (404, "BULK_REMOVAL_NOT_FOUND")
    db.ctl("check")


def test_it_looks_beyond_the_named_contracts_and_into_a_stopped_job(serve, db):
    stock(db, holder(1), holder(2), holder(3), bystander(4), bystander(5),
          **orders((4, "QUEUED"), (5, "QUEUED")))
    server = serve("SubRemoveAPIKey other other.example.com other-key admin")
    job = Job(server.api, productIds=[PRODUCT], contractIds=[1, 2, 4, 77])
    assert job.shown["unmatchedContractIds"] == [77]
    assert job.run(limit=1)["check"] is None
    assert job.check() == {2: "NOT_REACHED", 3: "NOT_NAMED", (4, 1): "NOT_REACHED",
                           (5, 2): "NOT_NAMED"}
    assert job.shown["state"] == "stopped"
    job.run()
    assert job.remaining() == {3: "NOT_NAMED", (5, 2): "NOT_NAMED"}
    other = Client(server.port, "other-key")
    assert {other.get(f"{job.path}/remaining").status, other.post(f"{job.path}/check").status,
            other.post(JOBS, {"followUpOf": job.id}).status} == {404}


def test_a_push_that_brings_it_back_shows_at_once(api, db):
    stock(db, holder(1), holder(2), holder(3), sole_holder(4))
    job = Job(api, variantIds=[VARIANT], lastLine="pause")
    job.run()
    assert job.warning("keepRemoved") is None
    renamed = contract(2, [product_line("kept2", "20.00", 8001), product_line("again")])
    push(api, holder(1), renamed, bystander(3), sole_holder(4))
    assert "back in 2 contracts" in job.warning("keepRemoved")
    assert job.remaining() == job.check() == {1: "CAME_BACK", 2: "CAME_BACK", 4: "RESUMED"}


def test_so_does_every_other_way_back(api, db):
    sections = {**orders((1, "QUEUED")), "groups": [group(1, [PRODUCT])]}
    stock(db, holder(1), holder(2), holder(3), sole_holder(4), **sections)
    job = Job(api, productIds=[PRODUCT], groups=True, lastLine="pause")
    job.run()
    upload(api, sections, force="true").ok()
    api.undo(job.rows()[2]["removalId"]).ok()
    report = push(api, holder(3, status="CANCELLED"), sole_holder(4, status="on_hold"))
    assert "now has another status" in str(report["warnings"])
    push(api, holder(3), year=2032)
    assert job.remaining() == job.check() == \
        {**dict.fromkeys([2, 3, (1, 1), "group 1"], "CAME_BACK"), 4: "RESUMED"}
    assert "2 contracts, 1 order and 1 group" in job.warning("is back")


def test_a_sku_means_its_variants_though_no_line_is_left(api, db):
    stock(db, bystander(1), holder(2, status="CANCELLED"), **orders((1, "QUEUED")),
          groups=[group(1, variants=[VARIANT])])
    Job(api, skus=[f"sku-{VARIANT}"], groups=True).run()
    assert (one_offs_of(api, 1), members(api, 1)) == ([], ([], []))


def test_a_follow_up_for_groups_alone_holds_no_contract(api, db):
    stock(db, holder(1), groups=[group(1, [PRODUCT])])
    job = Job(api, productIds=[PRODUCT])
    job.run()
    push(api, holder(2))
    follow_up = Job(api, followUpOf=job.id, groups=True)
    follow_up.run()
    assert (follow_up.remaining(), members(api, 1)) == ({2: "NOT_NAMED"}, ([], []))
    job.restore()
    assert job.outcomes() == {1: "RESTORED"}


def test_a_trial_restore_that_was_held_does_not_go_on_by_itself(api, db):
    stock(db, holder(1), holder(2))
    job, recall = Job(api), Job(api)
    job.run()
    recall.run()
    job.restore(limit=1)
    assert job.warning("another bulk removal").startswith("For 2 contracts")
    recall.restore()
    assert (job.read()["state"], job.actual()) == ("stopped", {"SKIPPED": 2})
    assert (job.restore(limit=1)["state"], job.actual()) == \
        ("stopped", {"RESTORED": 1, "SKIPPED": 1})


@pytest.mark.once
@pytest.mark.parametrize("zone, day, start", [
    ("America/Los_Angeles", "2030-01-05", "2030-01-05T08:00:00Z"),
    ("Asia/Tokyo", "2030-01-05", "2030-01-04T15:00:00Z"),
    ("America/Santiago", "2030-09-08", "2030-09-08T04:00:00Z"),
    ("America/Santiago", "2030-04-07", "2030-04-07T04:00:00Z")])
def test_a_date_starts_when_the_shops_day_does(api, db, zone, day, start):
    stock(db, holder(1), settings={"timeZone": zone})
    job = Job(api)
    assert job.send("start", at=day).ok()["startsAt"] == start
    assert start in db.ctl("bulk", "--shop", SHOP, "start", "1", f"at={day}").stdout


def test_a_product_means_every_variant_that_the_shop_knows(api, db):
    bare = {**product_line("bare", variant=SISTER), "productId": None}
    stock(db, holder(1), bystander(2),
          contract(3, [product_line("big", variant=SISTER)], status="CANCELLED"),
          contract(4, [product_line("a", variant=8001), bare]),
          **orders((2, "QUEUED", SISTER)), groups=[group(1, [800], [VARIANT, SISTER])])
    job = Job(api, productIds=[PRODUCT], groups=True)
    job.run()
    assert job.outcomes() == dict.fromkeys([1, 2, 4], "REMOVED")
    assert (one_offs_of(api, 2), members(api, 1), job.remaining()) == ([], ([800], []), {})


def test_the_same_variant_under_another_sku_is_listed_and_followed_up(api, db):
    relabelled = {**product_line("x"), "sku": "OLD"}
    stock(db, holder(1), contract(2, [product_line("a", variant=8001), relabelled]))
    job = Job(api, skus=[f"SKU-{VARIANT}"])
    job.run()
    assert job.remaining() == {2: "NOT_MATCHED"}
    Job(api, followUpOf=job.id).run()
    assert job.check() == {}


def test_one_offs_leave_every_order_that_can_still_change(api, db):
    stock(db, holder(1, status="PAUSED"), holder(2), bystander(3),
          **orders((2, "SUCCESS"), (1, "CONTRACT_PAUSED"), (2, "SKIPPED"), (2, "QUEUED"),
                   (3, "SKIPPED")))
    kept = Job(api, variantIds=[VARIANT], oneOffs=False, contractIds=[1])
    job = Job(api)
    listed = {1: [2], 2: [3, 4], 3: [5]}
    for _ in "previewed", "run":
        assert {number: [each["billingAttemptId"] for each in row["oneOffs"]]
                for number, row in job.rows().items()} == listed
        if job.shown["state"] == "ready":
            kept.run()
            assert kept.remaining()[1, 2] == "ONE_OFFS_NOT_ASKED"
            job.run()
    assert ([one_offs_of(api, number) for number in listed], job.remaining()) == ([[], [1], []], {})


def test_a_contract_that_is_paused_already_still_loses_its_one_offs(api, db):
    stock(db, sole_holder(1, status="PAUSED"), **orders((1, "CONTRACT_PAUSED")))
    job = Job(api, variantIds=[VARIANT], lastLine="pause")
    job.run()
    assert (one_offs_of(api, 1), job.remaining()) == ([], {1: "ALREADY_PAUSED"})
    assert job.rows()[1]["oneOffs"]


def test_a_job_names_another_for_the_same_product_before_its_restore(api, db):
    stock(db, holder(1), bystander(2))
    job, other, recall = Job(api), Job(api, variantIds=[8001]), Job(api, productIds=[PRODUCT])
    job.run()
    other.send("start", at="2030-01-01").ok()
    assert job.warning("same product") is None
    recall.send("start", at="2030-01-01").ok()
    assert job.warning("same product").startswith(f"Bulk removal {recall.id} ")


@pytest.mark.parametrize("limit", [2, 10])
def test_a_trial_leaves_the_groups_to_the_next_start(api, db, limit):
    stock(db, holder(1), holder(2), groups=[group(1, [PRODUCT, 800])])
    job = Job(api, productIds=[PRODUCT], groups=True)
    assert (job.run(limit=limit)["state"], members(api, 1)[0]) == ("stopped", [PRODUCT, 800])
    assert (job.run(limit=limit)["state"], members(api, 1)[0]) == ("done", [800])


def test_a_line_is_the_products_when_its_ids_have_gone(api, db):
    same = [product_line("a", variant=8001), product_line("Decaf")]
    shared = [product_line("a", variant=8001), product_line("Tea")]
    stock(db, contract(1, same), without_ids(contract(2, same)),
          without_ids(contract(3, same), "sku"), contract(4, same),
          contract(5, shared), contract(6, [product_line("Tea", variant=9001)]),
          without_ids(contract(7, shared), "sku"), without_ids(bystander(8)))
    job = Job(api)
    assert job.warning("counts as the product").startswith("For 2 contracts")
    assert "1 contract (7)" in job.warning("may be the product")
    retitled = {**same[1], "title": "Deleted", "sku": None}
    push(api, without_ids(contract(4, [same[0], retitled])))
    job.run()
    assert job.outcomes() == dict.fromkeys([1, 2, 3, 4, 5], "REMOVED")
    assert job.remaining() == {7: "LINE_WITHOUT_IDS"}


@pytest.mark.once
def test_ids_that_no_line_has_are_not_met_with_silence(api, db):
    stock(db, without_ids(holder(1)), without_ids(holder(2, status="CANCELLED")))
    assert "1 contract (1)" in Job(api).warning("no variant id")
    assert Job(api, skus=["OTHER"]).shown["warnings"] == []


@pytest.mark.once
def test_the_command_shows_it(api, db):
    def bulk(*words, **options):
        return db.ctl("bulk", "--shop", SHOP, *words, **options)

    named = {**sole_holder(2)["customer"], "displayName": "=Ann"}
    stock(db, holder(1), sole_holder(2, customer=named), groups=[group(9, [PRODUCT])])
    ids = "ID,Subscription ID\n5,1\n6,2\n7,3\n"
    previewed = bulk("preview", f"product={PRODUCT}", "contracts=-", "column=Subscription ID",
                     input=ids)
    assert "Unknown or not matching: [3]" in previewed.stdout
    early = bulk("remaining", "1", check=False)
    assert (early.returncode, early.stdout) == (1, "") and "has no last check" in early.stderr
    said = bulk("start", "1").stdout
    assert "still in 1 contract and 1 group" in said and "followUpOf=1" in said
    assert "contract 2 (=Ann): The job left it" in said
    text = bulk("remaining", "1").stdout
    assert [(row["contractId"], row["customerName"], row["groupName"], row["items"])
            for row in csv.DictReader(io.StringIO(text))] == \
        [("2", "'=Ann", "", "1 x only2"), ("", "", "Plan 9", "Tea")]
    assert api.get(f"{JOBS}/1/remaining", format="csv").body.decode().split() == text.split()
    bulk("preview", "followUpOf=1", "groups=true")
    bulk("start", "2")
    push(api, bystander(2))
    assert "nothing holds the product" in bulk("check", "1").stdout
    assert api.remove(1, gid("gone1")).outcome == (400, "LINE_NOT_FOUND")

"""A removal is made, not made or unknown, and we say which."""

import pytest

from harness import appstle as habits
from harness.appstle import Answer, refusal, says
from harness.builders import attempt, committed, contract, gid, in_box
from harness.bulk import VARIANT, Job, holder, product_line, sole_holder
from harness.gateway import (READER_KEY, GatewayClient, await_settled, hurry_jobs, outwait_intents)
from harness.shops import SHOP, example_shop, line_id

pytestmark = pytest.mark.per_store
DECAF = line_id("Decaf")
UNKNOWN = (504, "APPSTLE_OUTCOME_UNKNOWN")
NO = says(refusal("No."))


def one_off(number):
    return {"billingAttempts": [attempt(number, number, "QUEUED")], "oneOffs": [{
        "id": number, "subscriptionContractId": number, "billingAttemptId": number,
        "variantId": VARIANT, "quantity": 1}]}


def test_a_removal_stays_unknown_for_everyone_until_it_lands(gateway, appstle, empty_db):
    server = gateway()
    server.expect_log(UNKNOWN[1])
    api, colleague = server.api, GatewayClient(server.port, READER_KEY)
    assert colleague.unknown_outcomes(1001) == []
    appstle.misbehave("PUT", appstle.lands_later, habits.KEY_REJECTED, NO, habits.KEY_REJECTED)
    for headers in {}, {"Idempotency-Key": "again"}, {}, {"If-Match": '"1"'}:
        assert api.remove(1001, DECAF, headers=headers).outcome == UNKNOWN
        assert [(each["change"], each["lineId"]) for each in colleague.unknown_outcomes(1001)] == \
            [("REMOVE_LINE", DECAF)]
    appstle.land()
    assert colleague.unknown_outcomes(1001) == []
    await_settled(empty_db)
    assert api.events() == ["CHANGE_OUTCOME_UNKNOWN", "CHANGE_REFUSED", "LINE_ITEM_REMOVED"]
    assert api.activity()[1]["info"] == {
        "method": "PUT", "path": "subscription-contracts-remove-line-item", "status": 400,
        "parameters": {"contractId": "1001", "lineId": DECAF, "removeDiscount": "true"}}


@pytest.mark.once
def test_what_was_never_taken_is_not_made(gateway, appstle):
    server = gateway()
    server.expect_log("APPSTLE_")
    appstle.misbehave("PUT", habits.KEY_REJECTED,
                      says(Answer(429, habits.TOO_FAST, {"Retry-After": "120"})))
    for outcome in (502, "APPSTLE_KEY_REJECTED"), (503, "APPSTLE_UNAVAILABLE"):
        reply = server.api.remove(1001, DECAF)
        assert reply.outcome == outcome and "nothing was changed" in reply.json["message"]
    assert server.api.events() == []


@pytest.mark.once
@pytest.mark.parametrize("is_enforced", [False, True])
def test_the_run_leaves_what_the_preview_skipped(gateway, appstle, empty_db, is_enforced):
    boxes = {name: example_shop()[name] for name in ("shop", "boxes")}
    boxed = {"attributes": in_box("tasting-box")}
    empty_db.load(boxes)
    appstle.enforces_boxes = appstle.enforces_commitments = is_enforced
    appstle.stock({**one_off(1), "contracts": [
        contract(1, [product_line("a", variant=8001, **boxed),
                     product_line("b", quantity=2, **boxed)]),
        contract(2, [product_line("a", variant=8001), product_line("b", attributes=committed(9))]),
        sole_holder(3), holder(4)]})
    api = gateway().api
    job = Job(api)
    appstle.stock({"contracts": [holder(3)]})
    job.run()
    assert job.outcomes() == {1: "BOX_BELOW_MINIMUM", 2: "MIN_CYCLES_NOT_MET",
                              3: "SKIPPED_IN_PREVIEW", 4: "REMOVED"}
    assert [call.contract for call in appstle.changes()] == [4]
    assert [api.remove(number, gid("b")).status for number in (1, 2)] == \
        [400 if is_enforced else 200] * 2


@pytest.mark.parametrize("record, route, lands, outcome", [
    (holder(1), "remove-line-item", True, "REMOVED"),
    (holder(1), "remove-line-item", False, "FAILED"),
    (sole_holder(1), "update-status", True, "PAUSED")], ids=["lands", "lost", "pause"])
def test_a_stopped_job_shows_an_unknown_row_and_mends_it(gateway, appstle, empty_db, record, route,
                                                         lands, outcome):
    appstle.stock({"contracts": [record, holder(2)]})
    server = gateway()
    server.expect_log("waits, after")
    job = Job(server.api, variantIds=[VARIANT], lastLine="pause")
    appstle.misbehave(route, appstle.lands_later, *[habits.KEY_REJECTED] * 100)
    job.send("start").ok()
    job.until(lambda shown: shown["counts"]["actual"]["UNKNOWN"], "the doubt to show")
    job.send("stop").ok()
    job.until(lambda _: empty_db.sql(
        """SELECT id FROM jobs WHERE course LIKE '%"hasRowInHand":false%'"""), "the last try")
    assert (job.actual(), job.shown["counts"]["pending"]) == ({"UNKNOWN": 1}, 1)
    assert list(job.rows(outcome="UNKNOWN")) == [1] and server.api.unknown_outcomes(1)
    assert "may or may not have changed" in job.shown["warnings"][-1]
    appstle.behave()
    sent = len(appstle.changes())
    if lands:
        appstle.land()
    outwait_intents(empty_db)
    job.until(lambda shown: not shown["counts"]["actual"]["UNKNOWN"], "the row to be mended")
    assert (job.actual(), job.shown["state"], len(appstle.changes())) == \
        ({outcome: 1}, "stopped", sent)
    assert "may or may not" not in job.shown["warnings"][-1]
    assert empty_db.sql("SELECT due_at FROM jobs") == [("0",)]
    while "start" in job.shown["actions"]:
        job.run()
    assert job.shown["counts"]["actual"] == job.shown["counts"]["expected"]
    assert job.shown["money"][0]["actual"] == job.shown["money"][0]["expected"]
    assert server.api.events().count("CONTRACT_PAUSED") == (outcome == "PAUSED")
    empty_db.ctl("check")


@pytest.mark.once
def test_a_job_goes_on_past_an_unknown_row_and_mends_it_when_done(gateway, appstle, empty_db):
    appstle.stock({"contracts": [holder(1), holder(2)]})
    server = gateway()
    server.expect_log("waits, after")
    job = Job(server.api)
    appstle.misbehave("PUT", appstle.lands_later, *[NO] * 100, contract=1)
    job.send("start").ok()
    job.until(lambda shown: hurry_jobs(empty_db) or shown["state"] == "done", "the job to end")
    assert job.actual() == {"UNKNOWN": 1, "REMOVED": 1}
    assert "UNKNOWN" in empty_db.ctl("bulk", "--shop", SHOP, "rows", str(job.id),
                                     "outcome=UNKNOWN").stdout
    appstle.land()
    outwait_intents(empty_db)
    job.until(lambda shown: shown["counts"]["actual"]["REMOVED"] == 2, "the row to be mended")
    assert job.shown["money"][0]["actual"] == job.shown["money"][0]["expected"]


def test_a_row_that_is_tried_again_keeps_what_its_first_try_did(gateway, appstle):
    appstle.stock({"contracts": [holder(1), sole_holder(2)]})
    for number in 1, 2:
        appstle.stock(one_off(number))
    api = gateway().api
    job = Job(api, variantIds=[VARIANT], lastLine="pause")
    appstle.misbehave("DELETE", NO, NO)
    job.run()
    assert job.actual() == {"FAILED": 2} and job.rows()[1]["message"].endswith("No.")
    appstle.misbehave("contract-external", NO, NO)
    assert job.run()["counts"]["actual"]["FAILED"] == 2
    job.run()
    assert [(row["outcome"], row["lines"], row["oneOffs"], row["totalBefore"], row["totalAfter"])
            for row in job.csv()] == [("REMOVED", "1 x gone1", f"1 x {VARIANT}", "31.00", "21.00"),
                                      ("PAUSED", "1 x only2", f"1 x {VARIANT}", "11.00", "11.00")]
    assert job.shown["money"][0]["actual"] == job.shown["money"][0]["expected"]
    assert (job.shown["mail"]["queued"], api.events().count("CONTRACT_PAUSED")) == (2, 1)


@pytest.mark.once
def test_many_variants_leave_the_groups_in_short_requests(gateway, appstle):
    variants = [10**18 + number for number in range(600)]
    lines = [{**product_line(f"l{each}", variant=each), "sku": "MANY"} for each in variants]
    appstle.stock({
        "contracts": [contract(1 + part, lines[part::3]) for part in range(3)],
        "groups": [{"id": 9, "productIds": [], "variantIds": [{"id": each} for each in variants]}]})
    Job(gateway().api, skus=["MANY"], groups=True).run()
    assert appstle.groups[9]["variantIds"] == []
    assert max(len(call.target) for call in appstle.calls) < 7900

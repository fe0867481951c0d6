"""Bulk removals for a shop on Appstle."""

import pytest

from harness.appstle import (BILLING_UNDER_WAY, LATE_LANDING, LOST_REPLY, Answer, refusal, says)
from harness.builders import attempt, committed, contract, gid
from harness.bulk import JOBS, PRODUCT, VARIANT, Job, holder, product_line, sole_holder
from harness.gateway import end_turns
from harness.privacy import erase, is_held
from harness.shops import SHOP

pytestmark = pytest.mark.per_store
PAUSING = {"variantIds": [VARIANT], "lastLine": "pause"}
UNSUPPORTED = (400, "NOT_SUPPORTED_BY_APPSTLE")
TWICE = contract(1, [product_line("a", variant=8001), product_line("x"), product_line("y")])


def changes_of(api):
    return [(row["entityId"], row["eventType"]) for row in api.activity() if row["entityId"]]


def test_a_run_within_the_rate(gateway, appstle, empty_db):
    appstle.stock({
        "contracts": [
            TWICE,
            sole_holder(2),
            holder(3),
            holder(4, status="CANCELLED"),
            contract(5, [product_line("x"), product_line("y")], status="PAUSED"),
            contract(6,
                     [product_line("a", variant=8001),
                      product_line("x", attributes=committed(9))])], "billingAttempts": [
                          attempt(1, 1, "QUEUED"),
                          attempt(2, 1, "SUCCESS")], "oneOffs": [{
                              "id": number, "subscriptionContractId": 1, "billingAttemptId": number,
                              "variantId": VARIANT, "quantity": 1} for number in (1, 2)],
        "groups": [{"id": 9, "productIds": [{"id": PRODUCT}], "variantIds": []}]})
    api = gateway().api
    job = Job(api, productIds=[PRODUCT], lastLine="pause", groups=True)
    assert job.shown["estimate"] and job.shown["mail"]["customers"] == 3 and not appstle.changes()
    assert job.outcomes("expected") == \
        {1: "REMOVED", 2: "PAUSED", 3: "REMOVED", 5: "ALREADY_PAUSED", 6: "MIN_CYCLES_NOT_MET"}
    api.remove(3, gid("gone3")).ok()
    appstle.lagging_reads = 1
    assert job.run(limit=1)["state"] == "stopped"
    assert job.run()["actions"] == []
    assert job.outcomes() == {
        1: "REMOVED", 2: "PAUSED", 3: "GONE", 5: "ALREADY_PAUSED", 6: "MIN_CYCLES_NOT_MET"}
    assert (appstle.titles(1), appstle.titles(5), appstle.contracts[2]["status"]) == (["a"], [
        "x", "y"], "PAUSED")
    assert [each["id"] for each in appstle.one_offs if each["variantId"] == VARIANT] == [2]
    assert (appstle.groups[9]["productIds"], appstle.most_at_once) == ([], 1)
    assert job.shown["money"][0]["actual"]["change"] == "-20.00"
    assert (2, "CONTRACT_PAUSED") in changes_of(api) and empty_db.count("outbox") == 0
    assert job.send("restore").outcome == UNSUPPORTED
    assert erase(api, 5).ok()["erased"]["bulkRows"] == 1 and not is_held(empty_db, "c5@example.com")


@pytest.mark.once
def test_candidates_are_collected_from_every_page_at_the_shops_pace(gateway, appstle):
    appstle.stock({"contracts": [holder(number, status="CANCELLED") for number in range(1, 300)] +
                   [holder(number) for number in (300, 301)]})
    api = gateway(rate=20).api
    for request in {"variantIds": [VARIANT]}, {"skus": [f"sku-{VARIANT}"]}:
        appstle.calls.clear()
        job = Job(api, **request)
        assert list(job.rows()) == [300, 301]
        assert [call.query.get("page") for call in appstle.calls] == ["0", "1", "2", None, None]
    api.get("subscription-groups").ok()
    assert appstle.calls[-1].at - appstle.calls[0].at > 0.1


@pytest.mark.once
def test_what_appstle_cannot_honour_is_refused(gateway, empty_db):
    server = gateway()
    server.expect_log("stops, after NOT_SUPPORTED_BY_APPSTLE")
    for more in {"overrideRules": True}, {"mail": False}, {"note": "Sorry."}:
        assert server.api.post(JOBS, {**PAUSING, **more}).outcome == UNSUPPORTED
    assert server.api.get(JOBS).ok() == []
    result = empty_db.ctl("bulk", "--shop", SHOP, "preview", "sku=A", "mail=false", check=False)
    assert result.returncode == 1 and "mails the customer itself" in result.stderr


def test_refusals_outages_and_lost_replies(gateway, appstle):
    appstle.stock({"contracts": [TWICE, holder(2), holder(3), sole_holder(4), holder(5)]})
    server = gateway()
    server.expect_log("waits, after BILLING_IN_PROGRESS")
    job = Job(server.api, **PAUSING)
    appstle.misbehave("PUT subscription-contracts-remove", lambda serve: serve(),
                      says(refusal("No.")), BILLING_UNDER_WAY, LOST_REPLY,
                      says(refusal("Not this one.")))
    appstle.misbehave("update-status", LATE_LANDING)
    job.run()
    assert job.outcomes() == {
        1: "APPSTLE_REFUSED", 2: "REMOVED", 3: "APPSTLE_REFUSED", 4: "PAUSED", 5: "REMOVED"}
    assert job.rows()[1]["message"] == "Only some of the lines were removed. No."
    job.run()
    assert (job.actual(), sorted(appstle.mails)) == ({"REMOVED": 4, "PAUSED": 1}, [
        1, 1, 2, 3, 4, 5])
    assert job.shown["money"][0]["actual"]["change"] == job.shown["money"][0]["expected"]["change"]


@pytest.mark.once
def test_a_contract_that_always_fails_is_given_up_only_while_appstle_answers(
        gateway, appstle, empty_db):
    appstle.stock({"contracts": [holder(1), holder(2)]})
    server = gateway()
    server.expect_log("waits, after")
    job = Job(server.api)
    page = says(Answer(200, b"<html>"))
    appstle.misbehave("contract-external/1", *[page] * 50)
    appstle.misbehave("GET subscription-contract-details", page)
    job.send("start").ok()

    def hurry(shown):
        empty_db.sql("UPDATE jobs SET due_at = 1 WHERE due_at > 0")
        return shown["state"] == "done"

    job.until(hurry, "the job to end")
    assert job.actual() == {"FAILED": 1, "REMOVED": 1}
    assert sum("contract-external/1" in call.route for call in appstle.calls) == 1 + 6


@pytest.mark.parametrize("record, route, logged", [
    (TWICE, "remove-line-item", ["LINE_ITEM_REMOVED"] * 2),
    (sole_holder(1), "update-status", ["CONTRACT_PAUSED"])], ids=["removal", "pause"])
def test_the_contract_in_hand_is_finished_after_a_stop_and_a_kill(gateway, appstle, empty_db,
                                                                  record, route, logged):
    appstle.stock({"contracts": [record, holder(2)]})
    server = gateway()
    job = Job(server.api, **PAUSING)
    appstle.misbehave(route, appstle.held(after_landing=True))
    job.send("start").ok()
    job.until(lambda _: appstle.mails, "the change to land")
    job.send("stop").ok()
    server.kill()
    end_turns(empty_db)
    server.start()
    job.until(lambda shown: shown["counts"]["pending"] == 1, "the contract in hand")
    assert (job.shown["state"], job.rows()[1]["outcome"]) == ("stopped", job.rows()[1]["expected"])
    assert (changes_of(server.api), appstle.mails) == ([
        (1, event) for event in logged], [1] * len(logged))
    assert job.shown["money"][0]["actual"]["change"] == ("-20.00" if record is TWICE else "0.00")

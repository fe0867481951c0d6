"""Bulk removals for a shop in Shopify."""

from collections import Counter

import pytest

from harness.builders import attempt, contract, discount, discount_id, fixed, gid, percent
from harness.bulk import VARIANT, Job, holder, product_line, sole_holder
from harness.shops import SHOP
from harness.system import wait_until
from live_shop import discount_titles, sync_words, titles

pytestmark = pytest.mark.per_store
PAUSING = {"variantIds": [VARIANT], "lastLine": "pause"}


def mirror(shopify, db, *records):
    shopify.reset({"contracts": list(records)})
    db.ctl(*sync_words(shopify))


def events(live, contract_id):
    return [row["eventType"] for row in live.api.activity(contract_id)]


def mails(live):
    live.wait_outbox()
    return Counter((item["contractId"], item["eventType"]) for item in live.api.outbox("delivered")
                   if item["kind"] == "mail")


@pytest.mark.parametrize("line_ids", ["kept", "renewed"])
def test_a_run_reads_each_contract_live_and_a_restore_puts_it_back(connect, shopify, db, line_ids):
    discounted = contract(
        1, [product_line("a", variant=8001),
            product_line("x", quantity=2),
            product_line("y")], [
                discount("own", fixed("3.00"), ["x"]),
                discount("shared", percent(10), ["a", "x"]),
                discount("code", percent(5))])
    mirror(shopify, db, discounted, holder(2), holder(3), holder(4), *map(sole_holder, (5, 6, 7)),
           contract(8, [product_line("a", variant=8001)]))
    db.load({
        "shop": SHOP, "billingAttempts": [attempt(1, 1, "QUEUED"),
                                          attempt(8, 8, "QUEUED")],
        "oneOffs": [{
            "id": number, "contractId": number, "billingAttemptId": number, "variantId": VARIANT}
                    for number in (1, 8)]})
    shopify.switches(line_ids=line_ids)
    live = connect()
    shopify.calls(clear=True)
    job = Job(live.api, **PAUSING, note="Back in March.")
    assert "copy of" in job.shown["warnings"][0] and not shopify.calls("Contract")
    shopify.edit(2, remove_line=gid("gone2"))
    shopify.edit(3, status="CANCELLED", before="DraftCommit", skip=1)
    shopify.future_edits(4)
    job.run()
    assert job.outcomes() == {
        1: "REMOVED", 2: "GONE", 3: "GONE", 4: "HAS_FUTURE_EDITS", 5: "PAUSED", 6: "PAUSED",
        7: "PAUSED", 8: "REMOVED"}
    assert (titles(shopify.contract(1)), shopify.contract(5)["status"]) == (["a"], "PAUSED")
    assert events(live, 1) == ["ONE_OFF_REMOVED", "LINE_ITEM_REMOVED", "LINE_ITEM_REMOVED"]
    assert events(live, 8) == ["ONE_OFF_REMOVED"]
    assert job.rows()[1]["totals"]["after"]["total"] == live.api.get(
        "/api/subremove/v1/contracts/1/summary").ok()["totals"]["total"]
    assert mails(live) == {(1, "mail.removed"): 1, **{(number, "mail.paused"): 1
                                                      for number in (5, 6, 7)}}
    assert all("Back in March." in path.read_text() for path in live._maildir.glob("new/*"))

    shopify.future_edits(4, False)
    job.run()
    shopify.edit(1, reject_discount=discount_id("code"))
    shopify.edit(4, status="PAUSED")
    shopify.edit(6, status="CANCELLED")
    for status in "ACTIVE", "PAUSED":
        shopify.edit(7, status=status)
        db.ctl(*sync_words(shopify))
    job.restore()
    assert [job.outcomes()[number] for number in (1, 4, 5, 6, 7)] == \
        ["RESTORED", "RESTORED", "RESTORED", "CONTRACT_ENDED", "STATUS_CHANGED"]
    restored = shopify.contract(1)
    assert sorted(line["quantity"] for line in restored["lines"]["nodes"]) == [1, 1, 2]
    assert sorted(discount_titles(restored)) == ["own", "shared"]
    assert job.rows()[1]["totals"]["restored"]["subtotal"] == "34.00"
    assert [shopify.contract(number)["status"] for number in (5, 7)] == ["ACTIVE", "PAUSED"]
    assert mails(live)[1, "mail.restored"] == mails(live)[5, "mail.resumed"] == 1
    db.ctl("check")


@pytest.mark.parametrize("record, operations, logged",
                         [(holder(1), ["DraftCommit"] * 2, ["LINE_ITEM_REMOVED", "REMOVAL_UNDONE"]),
                          (sole_holder(1), ["ContractPause", "ContractActivate"], [
                              "CONTRACT_PAUSED", "CONTRACT_RESUMED"])], ids=["removal", "pause"])
@pytest.mark.parametrize("when", ["before", "after"])
def test_a_kill_around_the_change(connect, shopify, db, record, operations, logged, when):
    """One that is held before it is applied lands only after our crash."""
    mirror(shopify, db, record)
    live = connect()
    job = Job(live.api, **PAUSING)
    for action, operation in zip(["start", "restore"], operations):
        shopify.fault(operation, hold=when)
        job.send(action).ok()
        shopify.wait_held(timeout=30)
        live.crash()
        shopify.release()
        live.end_turns()
        job.rest()
        assert sum(mails(live).values()) == len(events(live, 1))
    assert (job.actual(), events(live, 1)) == ({"RESTORED": 1}, logged)
    assert (len(titles(shopify.contract(1))), shopify.contract(1)["status"]) == (len(
        titles(record)), "ACTIVE")


def test_an_outage_pauses_the_job_and_lost_replies_are_looked_up(connect, shopify, db):
    mirror(shopify, db, holder(1), sole_holder(2))
    live = connect()
    live.server.expect_log("SHOPIFY_TOKEN_REJECTED|background work with Shopify")
    job = Job(live.api, **PAUSING)
    shopify.auth(tokens=[])
    job.send("start").ok()
    waiting = job.until(lambda shown: shown["problem"], "the outage to show")
    assert (waiting["state"], waiting["problem"]["code"]) == ("running", "SHOPIFY_TOKEN_REJECTED")
    for operation in "DraftCommit", "ContractPause":
        shopify.fault(operation, drop="after")
    shopify.auth(tokens=[shopify.TOKEN])
    assert (job.rest()["problem"], job.actual()) == (None, {"REMOVED": 1, "PAUSED": 1})
    assert sum(mails(live).values()) == 2


@pytest.mark.once
def test_it_leaves_the_bucket_to_others(connect, shopify, db):
    mirror(shopify, db, *map(holder, range(1, 4)))
    live = connect()
    job = Job(live.api)
    shopify.bucket(size=20000, rate=1, level=12000)
    shopify.calls(clear=True)
    job.send("start").ok()
    wait_until(lambda: shopify.calls("bucket"), "the job to look at the bucket")
    live.api.remove(1, gid("kept1")).ok()
    assert job.read()["counts"]["pending"] == 3
    shopify.bucket(size=20000, rate=100000, level=20000)
    job.rest()
    assert job.actual() == {"SKIPPED": 1, "REMOVED": 2}

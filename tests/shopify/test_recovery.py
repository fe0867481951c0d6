"""Lost replies and crashes: a removal that happened is logged and mailed once, and one that did
not is never reported as done."""

import pytest

from harness.shops import SHOP, line_id
from harness.system import wait_until
from live_shop import COLOMBIA, DECAF, ROAST, keyed, statuses, titles

UNKNOWN = "SHOPIFY_OUTCOME_UNKNOWN"


def lose_contact(live, drop, skip=0):
    """After `skip` commits, the next gets no reply, and the read after it is refused."""
    live.server.expect_log(UNKNOWN)
    live.shopify.fault("DraftCommit", drop=drop, skip=skip)
    live.shopify.fault("Contract", status=402, skip=1)


def test_a_lost_reply(live, shopify):
    shopify.fault("DraftCommit", drop="after")
    assert statuses(live.remove(DECAF)) == ["REMOVED"]
    assert len(shopify.calls("DraftCommit")) == 1
    live.assert_removed(DECAF)


@pytest.mark.once
def test_an_unfamiliar_error_does_not_prove_that_a_commit_failed(live, shopify):
    shopify.fault("DraftCommit", error="TIMEOUT", apply=True)
    live.remove(DECAF).ok()
    live.assert_removed(DECAF)


@pytest.mark.once
def test_a_second_commit_that_races_the_first(live, shopify):
    """The contract stands still, so the draft is not given up, and the intent with it."""
    shopify.fault("DraftCommit", drop="before")
    shopify.fault("DraftCommit", user_error="STALE_CONTRACT")
    live.remove(DECAF).ok()
    assert shopify.status()["drafts"] == 1
    live.assert_removed(DECAF)


@pytest.mark.once
def test_a_first_commit_that_lands_after_the_second_was_refused(live, shopify):
    shopify.fault("DraftCommit", drop="before")
    shopify.fault("DraftCommit", user_error="INVALID")
    shopify.edit(1001, remove_line=line_id(DECAF), before="DraftOpen", skip=1)
    assert statuses(live.remove(DECAF, **keyed())) == ["REMOVED"]
    live.assert_removed(DECAF)


@pytest.mark.once
def test_a_commit_sent_late_has_time_to_be_confirmed(connect, shopify):
    """Half the deadline goes on waiting, and the silent commit takes the other half."""
    live = connect(deadline="6s")
    shopify.fault("DraftOpen", status=429, retry_after=3)
    shopify.fault("DraftCommit", hold="after")
    live.remove(DECAF).ok()
    live.assert_removed(DECAF)


@pytest.mark.once
def test_a_lost_commit_and_an_outside_change_are_not_taken_for_success(live, shopify):
    shopify.fault("DraftCommit", drop="before")
    shopify.edit(1003, remove_line=line_id("Peru"), before="Contract", skip=1)
    assert live.api.remove(1003, line_id("Kenya")).outcome == (422, "BOX_BELOW_MINIMUM")
    assert "Kenya" in titles(shopify.contract(1003))
    assert (live.logged(1003), live.db.count("shopify_turns")) == ([], 0)


@pytest.mark.per_store
def test_an_unknown_outcome_that_was_applied_is_recorded_in_the_background(live):
    lose_contact(live, "after")
    assert live.remove(DECAF, **keyed()).outcome == (504, UNKNOWN)
    live.wait_settled()
    live.assert_removed(DECAF)
    repeat = live.remove(DECAF, **keyed())
    assert (statuses(repeat), repeat.headers["Idempotent-Replayed"]) == (["REMOVED"], "true")


@pytest.mark.per_store
def test_an_unknown_outcome_that_was_not_applied_is_forgotten(live, shopify):
    lose_contact(live, "before")
    assert live.remove(DECAF).outcome == (504, UNKNOWN)
    shopify.edit(1001)
    live.wait_settled()
    live.assert_removed()


@pytest.mark.per_store
def test_an_unknown_outcome_in_a_batch_is_corrected_for_a_repeat(live):
    lose_contact(live, "after", skip=1)
    reply = live.remove_many(DECAF, ROAST, **keyed())
    assert (reply.outcome, statuses(reply)) == ((207, UNKNOWN), ["REMOVED", "FAILED"])
    assert statuses(live.remove_many(DECAF, ROAST, **keyed())) == ["REMOVED", "REMOVED"]
    live.assert_removed(DECAF, ROAST)


def test_a_crash_after_the_commit_landed(live):
    live.hold("DraftCommit", "after", live.remove, DECAF)
    live.crash()
    assert live.logged() == []
    live.end_turns()
    live.wait_settled()
    live.assert_removed(DECAF)
    assert [row["activityBy"] for row in live.api.activity(1001)] == ["tester"]


@pytest.mark.per_store
def test_a_crash_before_a_commit_that_lands_late(live, shopify):
    live.hold("DraftCommit", "before", live.remove, DECAF)
    live.crash()
    live.end_turns()
    wait_until(lambda: len(shopify.calls("Contract")) > 1, "the worker to look")
    live.assert_removed()
    shopify.release()
    live.wait_settled()
    live.assert_removed(DECAF)


@pytest.mark.per_store
@pytest.mark.parametrize("step, when, replayed", [
    ("DraftLineRemove", "after", None), ("DraftCommit", "before", None),
    ("DraftCommit", "after", "true")])
def test_a_repeat_after_a_crash(live, shopify, step, when, replayed):
    live.hold(step, when, live.remove, DECAF, **keyed())
    live.crash()
    live.end_turns()
    repeat = live.remove(DECAF, **keyed())
    assert (statuses(repeat), repeat.headers["Idempotent-Replayed"]) == (["REMOVED"], replayed)
    shopify.release()
    live.wait_settled()
    assert shopify.status()["commits"] == 1
    live.assert_removed(DECAF)


@pytest.mark.per_store
def test_a_late_commit_is_recorded_though_the_next_edit_lost_contact_too(live, shopify):
    live.hold("DraftCommit", "before", live.remove, DECAF)
    live.crash()
    live.end_turns()
    live.server.expect_log(f"{UNKNOWN}|background work")
    shopify.fault("DraftCommit", drop="before")
    shopify.fault("DraftCommit", status=402)
    assert live.remove(ROAST).outcome == (504, UNKNOWN)
    shopify.release()
    live.wait_settled()
    live.assert_removed(DECAF)


@pytest.mark.per_store
def test_a_crash_in_a_batch_still_sends_its_one_mail(live):
    live.db.load({"shop": SHOP, "settings": {"mail": "perRequest"}})
    live.hold("DraftCommit", "after", live.remove_many, ROAST, COLOMBIA, DECAF, skip=1, **keyed())
    live.crash()
    live.end_turns()
    repeat = live.remove_many(ROAST, COLOMBIA, DECAF, **keyed())
    assert statuses(repeat) == ["REMOVED", "REMOVED", "FAILED"]
    assert (live.logged(), live.mailed()) == ([ROAST, COLOMBIA], [[ROAST, COLOMBIA]])


@pytest.mark.per_store
def test_a_request_that_outlives_its_turn_does_not_log_again(live, shopify):
    live.server.expect_log(UNKNOWN)
    request = live.hold("DraftCommit", "after", live.remove, DECAF)
    live.end_turns()
    live.wait_settled()
    shopify.release()
    assert request.result().outcome == (504, UNKNOWN)
    live.assert_removed(DECAF)


@pytest.mark.per_store
def test_a_request_that_has_lost_its_turn_does_not_commit(live, shopify):
    live.server.expect_log("SHOPIFY_UNAVAILABLE")
    shopify.switches(stale_draft="accepted")
    request = live.hold("DraftLineRemove", "after", live.remove, DECAF)
    live.end_turns()
    live.remove(ROAST).ok()
    shopify.release()
    assert request.result().outcome == (503, "SHOPIFY_UNAVAILABLE")
    live.assert_removed(ROAST)

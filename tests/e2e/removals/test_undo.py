"""Undoing a removal of lines."""

import pytest

from harness.builders import at_once, attempt, stock, updated_at, without
from harness.changes import DARK_ROAST, DECAF, QUEUEING
from harness.shops import CASES, SHOP, example_shop, line_ids
from harness.system import wait_until

UNAVAILABLE = (409, "UNDO_UNAVAILABLE")


def removal_id(reply):
    return reply.ok()["removal"]["id"]


def assert_refused(api, removal, words):
    before = api.contract(1001)
    reply = api.undo(removal)
    assert reply.outcome == UNAVAILABLE
    assert words in reply.json["message"]
    assert api.contract(1001) == before


def test_undo_restores_every_worked_case_exactly(api):
    cases = [case for case in CASES if "contractAfter" in case and case["status"] < 300]
    assert len(cases) > 10
    for case in cases:
        number = case["path"].partition("contractId=")[2].partition("&")[0]
        before = api.contract(number)
        removed = api.request(case["method"], case["path"], case["body"]).json
        restored = api.undo(removed["removal"]["id"]).ok()
        assert without(restored, "updatedAt") == without(before, "updatedAt"), case["name"]
        assert updated_at(restored) > updated_at(removed)
        assert api.contract(number) == restored


@pytest.mark.per_store
def test_only_the_last_removal_is_undone_and_only_once(api):
    first = removal_id(api.remove(1001, DARK_ROAST))
    between = api.contract(1001)
    second = removal_id(api.remove(1001, DECAF))
    assert_refused(api, first, "has changed")
    assert without(api.undo(second).ok(), "updatedAt") == without(between, "updatedAt")
    assert_refused(api, second, "already undone")
    assert_refused(api, first, "has changed")
    [row] = api.activity(1001, "REMOVAL_UNDONE")
    assert (row["info"]["removalId"], row["info"]["lines"]) == \
        (second, between["lines"]["nodes"][1:])


@pytest.mark.per_store
def test_an_import_since_prevents_it(api, db):
    removal = removal_id(api.remove(1001, DECAF))
    stock(db, {**example_shop()["contracts"][0], "updatedAt": "2099-01-01T00:00:00Z", "note": "x"})
    assert_refused(api, removal, "has changed")


@pytest.mark.per_store
def test_a_charge_since_prevents_it_and_a_failed_one_does_not(api, db):
    removal = removal_id(api.remove(1001, DECAF))
    stock(db, billingAttempts=[attempt(1, 1001, "FAILURE")])
    api.undo(removal, dryRun=True).ok()
    stock(db, billingAttempts=[attempt(2, 1001, "SUCCESS")])
    assert_refused(api, removal, "billed")


@pytest.mark.per_store
def test_the_window_is_a_day_by_default(serve, db):
    api = serve("SubRemoveWorker Off").api
    removal = removal_id(api.remove(1001, DECAF))
    db.sql(f"UPDATE changes SET created_at = created_at - {(24 * 60 - 10) * 60 * 10 ** 6}")
    api.undo(removal, dryRun=True).ok()
    db.sql(f"UPDATE changes SET created_at = created_at - {10 * 60 * 10 ** 6}")
    assert_refused(api, removal, "ran out")


@pytest.mark.once
def test_a_shorter_window(serve):
    api = serve("SubRemoveUndoWindow 1s").api
    removal = removal_id(api.remove(1001, DECAF))
    wait_until(lambda: api.undo(removal, dryRun=True).outcome == UNAVAILABLE, "the window to close")
    assert api.undo(removal).outcome == UNAVAILABLE


@pytest.mark.per_store
def test_unsent_mail_is_withdrawn_and_webhooks_are_told(serve):
    api = serve(QUEUEING).api
    api.undo(removal_id(api.remove(1001, DECAF))).ok()
    assert [entry["eventType"] for entry in api.outbox()] == ["subscription.updated"] * 2
    assert api.activity(1001, "REMOVAL_UNDONE")[0]["info"]["mail"] == "WITHDRAWN"


def test_of_simultaneous_undos_one_succeeds(api, db):
    removal = removal_id(api.remove(1001, DECAF))
    assert sorted(at_once(lambda _: api.undo(removal).status, range(8))) == [200] + [409] * 7
    assert len(line_ids(db.export(SHOP)["contracts"][0])) == 3
    assert len(api.activity(1001, "REMOVAL_UNDONE")) == 1

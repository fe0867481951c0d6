"""Lower quantities in Shopify: one draft, made, logged and mailed once."""

import pytest

from harness.builders import discount_values, result_statuses
from harness.edits import edit
from harness.shops import line_id
from live_shop import keyed

pytestmark = pytest.mark.per_store
KENYA, PERU, JAVA = map(line_id, ("Kenya", "Peru", "Java"))
UNKNOWN = "SHOPIFY_OUTCOME_UNKNOWN"


def kenya_in(contract):
    return next(node["quantity"] for node in contract["lines"]["nodes"] if node["title"] == "Kenya")


def assert_lowered(live, times=1):
    assert kenya_in(live.shopify.contract(1003)) == kenya_in(live.api.contract(1003)) == 2 - times
    assert [row["eventType"] for row in live.api.activity(1003)] == ["LINE_ITEM_REDUCED"] * times
    assert len(live.mailed()) == live.shopify.status()["commits"] == times


def test_a_mixed_edit_is_one_draft(live, shopify):
    wanted = {PERU: 2, KENYA: 1, JAVA: 0}
    preview = edit(live.api, 1003, wanted, dry_run=True).ok()["removal"]
    answer = edit(live.api, 1003, wanted, reason="away", mail=False).ok()
    assert answer["removal"]["results"] == preview["results"]
    assert [each["status"] for each in preview["results"]] == ["UNCHANGED", "REDUCED", "REMOVED"]
    assert answer["removal"]["totals"] == preview["totals"]
    assert [each["percentage"] for each in discount_values(shopify.contract(1003)).values()] == [10]
    assert (kenya_in(shopify.contract(1003)), shopify.status()["commits"]) == (1, 1)
    assert [(row["eventType"], row["info"]["reason"], row["info"]["recurringTotal"]["after"])
            for row in live.api.activity(1003)] == [
        (f"LINE_ITEM_{kind}", "away", preview["totals"]["after"]["total"])
        for kind in ("REDUCED", "REMOVED")]
    assert live.mailed() == []


@pytest.mark.once
def test_what_changes_nothing_opens_no_draft(live, shopify):
    first, again = [edit(live.api, 1003, {KENYA: 2}, **keyed()) for _ in range(2)]
    assert (result_statuses(first), again.headers["Idempotent-Replayed"]) == (["UNCHANGED"], "true")
    assert edit(live.api, 1003, {KENYA: 3}).outcome == (422, "QUANTITY_NOT_LOWER")
    assert shopify.status()["drafts"] == 0
    shopify.fault("DraftLineUpdate", user_error="GREATER_THAN_OR_EQUAL_TO", times=2)
    assert edit(live.api, 1003, {KENYA: 1}).outcome == (422, "SHOPIFY_REFUSED")
    assert_lowered(live, 0)


@pytest.mark.once
@pytest.mark.parametrize("operation, drop, ids", [
    ("DraftLineUpdate", "after", "kept"), ("DraftCommit", "before", "kept"),
    ("DraftCommit", "after", "kept"), ("DraftCommit", "after", "renewed")])
def test_a_lost_reply(live, shopify, operation, drop, ids):
    shopify.switches(line_ids=ids)
    shopify.fault(operation, drop=drop)
    assert result_statuses(edit(live.api, 1003, {KENYA: 1})) == ["REDUCED"]
    assert_lowered(live)


@pytest.mark.once
def test_someone_elses_change_is_not_taken_for_a_lost_commit(live, shopify):
    live.server.expect_log(UNKNOWN)
    shopify.fault("DraftCommit", drop="before")
    shopify.fault("Contract", status=402, skip=1)
    assert edit(live.api, 1003, {KENYA: 1}).outcome == (504, UNKNOWN)
    shopify.edit(1003)
    live.wait_settled()
    assert_lowered(live, 0)


def test_another_host_records_what_a_killed_one_committed(connect):
    first = connect(directives="SubRemoveWorker Off")
    first.hold("DraftCommit", "after", edit, first.api, 1003, {KENYA: 1, PERU: 2}, **keyed())
    first.server.kill()
    second = connect()
    second.end_turns()
    second.wait_settled()
    repeat = edit(second.api, 1003, {KENYA: 1, PERU: 2}, **keyed())
    assert (result_statuses(repeat), repeat.headers["Idempotent-Replayed"]) == \
        (["REDUCED", "UNCHANGED"], "true")
    assert_lowered(second)

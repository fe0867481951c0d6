"""A lower quantity at Appstle, whose route would raise one just as readily."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import appstle as habits
from harness import edits
from harness.builders import contract, gid, line, result_statuses
from harness.client import OWN, Client
from harness.edits import quantities
from harness.gateway import await_settled, end_turns
from harness.openapi import check_answer

pytestmark = pytest.mark.per_store
KEYED = {"Idempotency-Key": "k"}
UNKNOWN = (504, "APPSTLE_OUTCOME_UNKNOWN")


def edit(api, *arguments, **options):
    """A 200 has the contract in Appstle's shape, which is not that of openapi.json."""
    reply = edits.edit(Client(api.port, api.key, validate=False), *arguments, **options)
    if reply.status != 200:
        check_answer("POST", f"{OWN}contracts/1/edits", reply)
    return reply


@pytest.fixture(autouse=True)
def held(appstle):
    """Returns what Appstle holds of line a."""
    appstle.stock({"contracts": [contract(1, [
        line("a", quantity=5), line("b", quantity=4, attributes={"_min_quantity": "3"})])]})
    return lambda: quantities(appstle.contracts[1])["a"]


def test_a_lowering_is_sent_logged_and_answered(gateway, appstle, empty_db):
    api = gateway().api
    appstle.lagging_reads = 1
    preview = edit(api, 1, {"a": 3}, dry_run=True).ok()["removal"]
    answer = edit(api, 1, {"a": 3}, reason="too-much", note="Mine").ok()["removal"]
    assert (preview["estimate"], preview["totals"]["after"]) == (True, answer["totals"]["after"])
    assert preview["results"] == answer["results"] == [
        {"lineId": gid("a"), "status": "REDUCED", "from": 5, "to": 3, "discountsRemoved": []}]
    assert edit(api, 1, {"a": 4}).outcome == (422, "QUANTITY_NOT_LOWER")
    assert result_statuses(edit(api, 1, {"a": 3})) == ["UNCHANGED"]
    assert result_statuses(edit(api, 1, {"a": 0})) == ["REMOVED"]
    assert [(call.route.removeprefix("subscription-contracts-"), call.query)
            for call in appstle.changes()] == [
        ("update-line-item-quantity", {"contractId": "1", "lineId": gid("a"), "quantity": "3"}),
        ("remove-line-item", {"contractId": "1", "lineId": gid("a"), "removeDiscount": "true"})]
    assert api.events() == ["LINE_ITEM_REDUCED", "LINE_ITEM_REMOVED"]
    info = api.activity()[0]["info"]
    assert [info[name] for name in ("oldQuantity", "newQuantity", "reason", "note")] == \
        [5, 3, "too-much", "Mine"]
    assert info["recurringTotal"] == {"before": "91.00", "after": "71.00", "currencyCode": "USD"}
    assert api.get(f"{OWN}shop").ok()["features"]["lower"]


@pytest.mark.once
def test_refusals(gateway, appstle):
    api = gateway().api
    for is_dry in True, False:
        assert edit(api, 1, {"a": 1, "b": 3}, dry_run=is_dry).outcome == \
            (400, "NOT_SUPPORTED_BY_APPSTLE")
    assert edit(api, 1, {"none": 1}).outcome == (400, "LINE_NOT_FOUND")
    assert edit(api, 1, {"a": 1}, {"If-Match": '"1"'}).status == 412
    appstle.page_of_lines = 1
    assert edit(api, 1, {"b": 3}).outcome == (400, "NOT_SUPPORTED_BY_APPSTLE")
    assert appstle.changes() == []
    appstle.page_of_lines = 250
    reply = edit(api, 1, {"b": 2})
    assert reply.outcome == (400, "APPSTLE_REFUSED")
    assert reply.json["message"] == habits.OUT_OF_BOUNDS


@pytest.mark.once
def test_a_reason_on_a_released_route_stays_here(gateway, appstle):
    api = gateway().api
    why = {"reason": "Zq1 moved", "note": "Zq2"}
    api.remove(1, gid("a"), **why).ok()
    api.remove_one_off(1004, 504, 9001, **why).ok()
    api.remove_from_group(301, productIds=11, **why).ok()
    assert [{name: row["info"][name] for name in why} for row in api.activity()] == [why] * 3
    assert "Zq" not in str(appstle.calls)


@pytest.mark.once
@pytest.mark.parametrize("habit", ["LOST_REQUEST", "LOST_REPLY", "LATE_LANDING", "CONFLICT",
                                   "LANDS_THEN_CONFLICT", "THROTTLED"])
def test_it_is_made_and_logged_once(gateway, appstle, held, habit):
    api = gateway().api
    appstle.misbehave("PUT", getattr(habits, habit))
    first, again = [edit(api, 1, {"a": 2}, KEYED) for _ in range(2)]
    assert (result_statuses(first), again.body) == (["REDUCED"], first.body)
    assert (held(), appstle.mails, api.events()) == (2, [1], ["LINE_ITEM_REDUCED"])


@pytest.mark.once
def test_it_is_not_sent_again_over_someone_elses_lower_quantity(gateway, appstle, held):
    def overtaken(_):
        appstle.contracts[1]["lines"]["nodes"][0]["quantity"] = 1

    server = gateway()
    server.expect_log(UNKNOWN[1])
    appstle.misbehave("PUT", overtaken)
    assert edit(server.api, 1, {"a": 2}).outcome == UNKNOWN
    assert (held(), len(appstle.changes()), server.api.events()) == \
        (1, 1, ["CHANGE_OUTCOME_UNKNOWN"])


def test_no_other_quantity_is_sent_while_one_may_land(gateway, appstle, empty_db, held):
    server = gateway()
    server.expect_log("APPSTLE_")
    api = server.api
    appstle.misbehave("PUT", appstle.lands_later, habits.KEY_REJECTED)
    assert edit(api, 1, {"a": 3}, KEYED).outcome == UNKNOWN
    assert [each["change"] for each in api.unknown_outcomes(1)] == ["LOWER_LINE"]
    assert edit(api, 1, {"a": 1}).outcome == (503, "APPSTLE_UNAVAILABLE")
    appstle.land()
    assert result_statuses(edit(api, 1, {"a": 3}, KEYED)) == ["REDUCED"]
    edit(api, 1, {"a": 1}).ok()
    assert (held(), api.events()) == (1, ["CHANGE_OUTCOME_UNKNOWN"] + ["LINE_ITEM_REDUCED"] * 2)


def test_another_host_logs_what_a_killed_one_sent(gateway, appstle, empty_db, held):
    server = gateway(directives="SubRemoveWorker Off")
    appstle.misbehave("PUT", appstle.held(after_landing=True))
    with ThreadPoolExecutor() as threads:
        threads.submit(edit, server.api, 1, {"a": 2}, KEYED, note="Kept")
        appstle.await_changes(1)
        server.kill()
    end_turns(empty_db)
    api = gateway().api
    await_settled(empty_db)
    assert edit(api, 1, {"a": 2}, KEYED, note="Kept").headers["Idempotent-Replayed"] == "true"
    assert [(row["eventType"], row["info"]["note"]) for row in api.activity()] == \
        [("LINE_ITEM_REDUCED", "Kept")]
    assert (held(), len(appstle.changes())) == (2, 1)

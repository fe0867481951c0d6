"""Putting a lowering back at Appstle."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import appstle as habits
from harness.builders import contract, gid
from harness.bulk import Job
from harness.client import OWN, Client
from harness.edits import edit, quantities
from harness.gateway import await_settled, end_turns
from harness.openapi import check_answer
from harness.restoring import BACK_ALREADY, WITHDRAWN, coffee, decaf, removal_id, tea

pytestmark = pytest.mark.per_store
KEYED = {"headers": {"Idempotency-Key": "k"}}
UNKNOWN = (504, "APPSTLE_OUTCOME_UNKNOWN")


def unchecked(api):
    """A 200 has the contract in Appstle's shape, which is not that of openapi.json."""
    return Client(api.port, api.key, validate=False)


def lower(api, quantity=2):
    return removal_id(edit(unchecked(api), 1, {"decaf": quantity}))


def restore(api, removal, **options):
    reply = unchecked(api).restore(removal, **options)
    if reply.status != 200:
        check_answer("POST", f"{OWN}removals/{removal}/restore", reply)
    return reply


@pytest.fixture(autouse=True)
def held(appstle):
    appstle.stock({"contracts": [contract(1, [coffee(), decaf(quantity=5), tea()])]})
    return lambda: quantities(appstle.contracts[1])["decaf"]


def test_a_lowering_is_put_back_and_can_be_made_again(gateway, appstle, held):
    api = gateway().api
    appstle.lagging_reads = 1
    lowering = lower(api)
    assert api.get(f"{OWN}contracts/1/summary").ok()["restorable"] == [lowering]
    preview = restore(api, lowering, dryRun=True)
    assert '"total":"106.00"' in preview.headers["Subremove-Totals"] and held() == 2
    assert restore(api, lowering, headers={"If-Match": '"1"'}).status == 412
    answer = restore(api, lowering, reason="asked", headers={"If-Match": preview.headers["ETag"]})
    assert quantities(answer.ok())["decaf"] == held() == 5
    assert restore(api, lowering).outcome == BACK_ALREADY
    info = api.activity()[-1]["info"]
    assert (info["removalId"], info["reason"], info["raised"][0]["oldQuantity"]) == \
        (lowering, "asked", 2)
    assert info["recurringTotal"] == {"before": "58.00", "after": "106.00", "currencyCode": "USD"}
    again = lower(api)
    assert (held(), api.get(f"{OWN}contracts/1/summary").ok()["restorable"]) == (2, [again])


@pytest.mark.once
def test_refusals(gateway, appstle, held):
    api = gateway().api
    first, second = lower(api, 4), lower(api, 2)
    assert restore(api, first).outcome == (409, "QUANTITY_CHANGED")
    assert restore(api, removal_id(unchecked(api).remove(1, gid("tea")))).outcome == \
        (400, "NOT_SUPPORTED_BY_APPSTLE")
    assert api.undo(second).outcome == restore(api, "none").outcome == (409, "UNDO_UNAVAILABLE")
    appstle.contracts[1]["lines"]["nodes"][1]["customAttributes"] = [
        {"key": "_max_quantity", "value": "3"}]
    assert restore(api, second).outcome == (400, "APPSTLE_REFUSED")
    api.remove(1, gid("coffee")).ok()
    Job(api).run()
    assert (restore(api, second).outcome, held()) == (WITHDRAWN, 2)


@pytest.mark.once
@pytest.mark.parametrize("habit", ["LOST_REQUEST", "LOST_REPLY", "LANDS_THEN_CONFLICT"])
def test_it_is_made_and_logged_once(gateway, appstle, held, habit):
    api = gateway().api
    lowering = lower(api)
    appstle.misbehave("PUT", getattr(habits, habit))
    first, again = [restore(api, lowering, **KEYED) for _ in range(2)]
    assert (first.status, again.body, held(), appstle.mails) == (200, first.body, 5, [1, 1])
    assert api.events() == ["LINE_ITEM_REDUCED", "REMOVAL_UNDONE"]


@pytest.mark.once
def test_it_is_not_sent_again_over_someone_elses_quantity(gateway, appstle, held):
    def overtaken(_):
        appstle.contracts[1]["lines"]["nodes"][1]["quantity"] = 1

    server = gateway()
    server.expect_log(UNKNOWN[1])
    lowering = lower(server.api)
    appstle.misbehave("PUT", overtaken)
    assert (restore(server.api, lowering).outcome, held()) == (UNKNOWN, 1)
    assert [each["change"] for each in server.api.unknown_outcomes(1)] == ["RESTORE"]


def test_another_host_logs_what_a_killed_one_sent(gateway, appstle, empty_db, held):
    server = gateway(directives="SubRemoveWorker Off")
    lowering = lower(server.api)
    appstle.misbehave("PUT", appstle.held(after_landing=True))
    with ThreadPoolExecutor() as threads:
        threads.submit(restore, server.api, lowering, **KEYED)
        appstle.await_changes(2)
        server.kill()
    end_turns(empty_db)
    api = gateway().api
    await_settled(empty_db)
    assert restore(api, lowering, **KEYED).headers["Idempotent-Replayed"] == "true"
    assert (held(), len(appstle.changes()), api.events()) == \
        (5, 2, ["LINE_ITEM_REDUCED", "REMOVAL_UNDONE"])

"""What earlier releases left of a shop in Shopify. harness/release_dumps.py has the scenes."""

import pytest

from harness.old_databases import Recording, substance
from harness.system import wait_until
from live_shop import discount_titles, statuses

pytestmark = pytest.mark.per_store

FIRST, SECOND = (Recording(release, "shopify") for release in ("1.0.0", "1.1.0"))
every_release = pytest.mark.parametrize("old", [FIRST, SECOND], ids=lambda old: old.release)
REMOVED, UNDONE = "LINE_ITEM_REMOVED", "REMOVAL_UNDONE"
PAUSED, RESUMED = "CONTRACT_PAUSED", "CONTRACT_RESUMED"


@pytest.fixture
def old():
    return SECOND


@pytest.fixture
def db(empty_db, old):
    yield old.upgrade(empty_db)
    empty_db.ctl("check")


@pytest.fixture
def live(connect, shopify, db, old, webhooks):
    shopify.reset(old.upstream_shop())
    return connect(directives=old.redirect(db, webhooks) if old.receiver else "")


def events(live, number):
    return [row["eventType"] for row in live.api.activity(number)
            if row["eventType"] != "DELIVERY_PRICE_UPDATED"]


def mails(live, number):
    live.wait_outbox()
    return [item["eventType"] for item in live.api.outbox("delivered")
            if (item["kind"], item["contractId"]) == ("mail", number)]


def assert_as_before(live, old, *numbers):
    for number in numbers:
        assert substance(live.shopify.contract(number)) == substance(live.api.contract(number)) == \
            old.before[str(number)]


@every_release
def test_kept_answers_replay_and_pending_messages_arrive(live, old, webhooks, folder):
    old.assert_replayed(live.api)
    live.wait_outbox()
    old.assert_delivered(webhooks, folder / "mail")


@every_release
def test_a_removal_in_flight_is_made_logged_and_mailed_once(live, old):
    for key, number, replayed in [("landed", 4, "true"), ("not landed", 6, None)]:
        reply = old.repeat(live.api, key)
        assert (statuses(reply), reply.headers["Idempotent-Replayed"]) == (["REMOVED"], replayed)
        assert old.repeat(live.api, key).body == reply.body
        assert "item-c" not in substance(live.shopify.contract(number))
        assert (events(live, number), mails(live, number)) == ([REMOVED], ["mail.removed"])
        assert live.api.activity(number)[0]["activityBy"] == "tester"


def test_an_undo_in_flight_is_logged_once_and_answers_its_key(live, old):
    wait_until(lambda: UNDONE in events(live, 5), "the worker to record it")
    reply = old.repeat(live.api, "undo in flight")
    assert (substance(reply.ok()), reply.headers["Idempotent-Replayed"]) == \
        (old.before["5"], "true")
    assert events(live, 5) == [REMOVED, UNDONE]
    assert mails(live, 5) in ([], ["mail.removed", "mail.restored"])
    assert_as_before(live, old, 5)


def test_undo_points_undo(live, old):
    live.wait_outbox()
    assert live.api.undo(old.removal_id("first line")).outcome == (409, "UNDO_UNAVAILABLE")
    for key in "partial", "discount", "names a neighbour":
        live.api.undo(old.removal_id(key)).ok()
    assert_as_before(live, old, 2, 22)
    assert discount_titles(live.shopify.contract(3)) == ["own3", "all3"]
    assert mails(live, 22) == ["mail.removed", "mail.restored"]


def test_jobs_go_on_and_are_restored(live, old):
    done, stopped = old.job(live.api, "done"), old.job(live.api, "stopped")
    assert (done.outcomes(), stopped.actual()) == ({11: "REMOVED", 12: "PAUSED"}, {"REMOVED": 1})
    stopped.run()
    assert stopped.actual() == {"REMOVED": 2}
    for job in done, stopped:
        job.restore()
        assert job.actual() == {"RESTORED": 2}
    assert_as_before(live, old, 11, 12, 13, 14)
    assert [events(live, number) for number in (11, 12, 13, 14)] == \
        [[REMOVED, UNDONE], [PAUSED, RESUMED], [REMOVED, UNDONE], [REMOVED, UNDONE]]


@pytest.mark.parametrize("old, logged", [
    pytest.param(Recording("1.1.0", f"shopify-{scene}"), logged, id=scene) for scene, logged in [
        ("removing", [REMOVED, UNDONE]), ("restoring", [REMOVED, UNDONE]),
        ("pausing", [PAUSED, RESUMED]), ("resuming", [PAUSED, RESUMED])]])
def test_a_job_records_the_contract_in_hand_once(live, old, logged):
    job = old.job(live.api, "in flight")
    if job.rest()["stage"] == "run":
        assert job.shown["counts"]["actual"] == job.shown["counts"]["expected"]
        assert [(events(live, number), len(mails(live, number))) for number in (1, 2)] == \
            [(logged[:1], 1)] * 2
        job.restore()
    assert job.actual() == {"RESTORED": 2}
    assert [events(live, number) for number in (1, 2)] == [logged] * 2
    assert {len(mails(live, number)) for number in (1, 2)} <= {0, 2}
    assert_as_before(live, old, 1, 2)

"""What release 1.1.0 left of a shop on Appstle. harness/release_dumps.py has the scene."""

import pytest

from harness.old_databases import Recording
from harness.receivers import await_empty_outbox

pytestmark = pytest.mark.per_store

OLD = Recording("1.1.0", "appstle")


@pytest.fixture
def api(gateway, appstle, empty_db, webhooks):
    appstle.stock(OLD.upstream_shop())
    yield gateway(directives="SubRemoveMaxWaiting 1000\n" +
                  OLD.redirect(OLD.upgrade(empty_db), webhooks)).api
    empty_db.ctl("check")


def events(api, number):
    return [row["eventType"] for row in api.activity() if row["entityId"] == number]


def test_kept_answers_replay_and_pending_webhooks_arrive(api, empty_db, webhooks, folder):
    OLD.assert_replayed(api)
    await_empty_outbox(empty_db)
    OLD.assert_delivered(webhooks, folder / "mail")


def test_a_change_in_flight_is_made_and_logged_once(api, appstle):
    for key, number in ("landed", 4), ("not landed", 6):
        reply = OLD.repeat(api, key)
        assert [line["title"] for line in reply.ok()["lines"]["nodes"]] == \
            appstle.titles(number) == ["item-a", "item-b"]
        assert OLD.repeat(api, key).body == reply.body
        assert events(api, number) == ["LINE_ITEM_REMOVED"]
    assert OLD.repeat(api, "forwarded in flight").outcome == (504, "APPSTLE_OUTCOME_UNKNOWN")
    assert len(api.activity("CHANGE_OUTCOME_UNKNOWN")) == 1
    assert [appstle.mails.count(number) for number in (4, 5, 6)] == [0, 0, 1]


def test_jobs_go_on(api, appstle):
    in_flight, stopped = OLD.job(api, "in flight"), OLD.job(api, "stopped")
    assert (in_flight.rest()["state"], stopped.run()["state"]) == ("done", "done")
    for job in in_flight, stopped:
        assert job.actual() == {"REMOVED": 2}
        assert job.shown["money"][0]["actual"]["change"] == "-13.50"
    assert [events(api, number) for number in (13, 14, 15, 16)] == [["LINE_ITEM_REMOVED"]] * 4
    assert sorted(appstle.mails) == [14, 16]

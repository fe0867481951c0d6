"""What earlier releases left of a shop in our own database. harness/release_dumps.py has the
scenes, and says what each contract and key stands for."""

import pytest

from harness.builders import gid
from harness.old_databases import Recording, substance
from harness.receivers import await_empty_outbox
from harness.shops import SHOP
from harness.system import wait_until

pytestmark = pytest.mark.per_store

FIRST, SECOND = (Recording(release, "database") for release in ("1.0.0", "1.1.0"))
every_release = pytest.mark.parametrize("old", [FIRST, SECOND], ids=lambda old: old.release)


@pytest.fixture
def old():
    return SECOND


@pytest.fixture
def db(empty_db, old):
    yield old.upgrade(empty_db)
    empty_db.ctl("check")


def events(api, number):
    return [row["eventType"] for row in api.activity(number)]


def assert_as_before(api, old, *numbers):
    assert [substance(api.contract(number)) for number in numbers] == \
        [old.before[str(number)] for number in numbers]


@every_release
def test_kept_answers_replay_byte_for_byte_also_after_a_push(serve, db, old):
    api = serve("SubRemoveWorker Off").api
    logged = api.activity()
    old.assert_replayed(api)
    assert api.activity() == logged
    db.load([{**record, "note": "Pushed"} for record in db.export(SHOP)["contracts"]],
            "--shop", SHOP, "--force")
    old.assert_replayed(api)
    assert api.remove(3, gid("a3"), headers={"Idempotency-Key": "first line"}).outcome == \
        (422, "IDEMPOTENCY_KEY_REUSED")


@every_release
def test_only_the_latest_removal_can_be_undone_and_its_mail_is_withdrawn(serve, old):
    api = serve("SubRemoveWorker Off\nSubRemoveMail maildir:mail orders@example.com").api
    for key in "first line", "undone", "pushed over", "earlier owner":
        assert api.undo(old.removal_id(key)).outcome == (409, "UNDO_UNAVAILABLE"), key
    assert substance(api.undo(old.removal_id("second line")).ok()) == \
        substance(old.repeat(api, "first line").ok())
    api.undo(old.removal_id("with edges")).ok()
    assert_as_before(api, old, 7)
    assert api.activity(7, "REMOVAL_UNDONE")[0]["info"]["mail"] == "WITHDRAWN"
    assert [item["kind"] for item in api.outbox() if item.get("contractId") == 7] == ["webhook"]
    assert api.undo(old.removal_id("with edges")).outcome == (409, "UNDO_UNAVAILABLE")
    api.undo(old.removal_id("partial")).ok()
    assert_as_before(api, old, 2)


def test_a_discount_and_a_row_of_a_job_can_be_undone(serve, old):
    api = serve("SubRemoveWorker Off").api
    api.undo(old.removal_id("discount")).ok()
    api.undo(old.job(api, "done").rows()[11]["removalId"]).ok()
    assert_as_before(api, old, 3, 11)
    assert api.activity(3, "REMOVAL_UNDONE")[0]["info"]["discountId"].endswith("/all3")


@every_release
def test_pending_mail_and_webhooks_arrive_as_they_would_have(serve, db, old, webhooks, folder):
    serve(f"{old.redirect(db, webhooks)}SubRemoveMail maildir:{folder}/mail orders@example.com")
    await_empty_outbox(db)
    old.assert_delivered(webhooks, folder / "mail")


def test_jobs_go_on_and_are_restored(serve, old):
    api = serve().api
    done, stopped, running, restoring = (
        old.job(api, name) for name in ("done", "stopped", "running", "restoring"))
    assert (running.rest()["state"], running.actual()) == ("done", {"REMOVED": 2})
    assert (restoring.rest()["state"], restoring.actual()) == ("restored", {"RESTORED": 2})
    assert (stopped.read()["state"], stopped.actual()) == ("stopped", {"REMOVED": 1})
    assert stopped.run()["money"][0]["actual"] == stopped.shown["money"][0]["expected"]
    assert done.outcomes() == {11: "REMOVED", 12: "PAUSED"}
    for job in done, stopped, running:
        job.restore()
        assert job.actual() == {"RESTORED": 2}
    assert_as_before(api, old, *range(11, 19))
    assert events(api, 12) == ["CONTRACT_PAUSED", "CONTRACT_RESUMED"]
    for number in range(13, 19):
        assert events(api, number) == ["LINE_ITEM_REMOVED", "REMOVAL_UNDONE"]


def test_a_job_is_restored_after_its_undo_points_have_expired(serve, db, old):
    api = serve("SubRemoveUndoWindow 1s").api
    job = old.job(api, "done")
    removal = job.rows()[11]["removalId"]
    wait_until(lambda: api.undo(removal, dryRun=True).status == 409, "the window to pass")
    job.restore()
    assert_as_before(api, old, 11, 12)


@pytest.mark.parametrize("old", [Recording("1.1.0", "import")], ids=["1.1.0"])
def test_a_large_import_that_counted_is_applied_and_answers_its_key(serve, db, old):
    assert len(db.export(SHOP)["contracts"]) == 3
    api = serve().api
    replay = old.repeat(api, "import")
    assert (replay.ok()["imported"]["contracts"], replay.headers["Idempotent-Replayed"]) == \
        (3, "true")

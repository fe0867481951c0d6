"""What the activity log says of mail that was queued, and of retries and discards."""

import pytest

from harness.client import OWN
from harness.shops import line_id

pytestmark = pytest.mark.per_store


@pytest.fixture
def api(serve):
    """With a mail queued for each of two contracts, and nothing to send them."""
    api = serve("SubRemoveWorker Off\nSubRemoveMail maildir:{folder}/mail shop@example.com").api
    api.remove(1001, line_id("Decaf")).ok()
    api.remove(1003, line_id("Java")).ok()
    return api


def statuses(api):
    return [row.get("mailStatus") for row in api.activity(event_type="LINE_ITEM_REMOVED")]


def deeds(api):
    return [(row["eventType"], row["entityId"], row["info"]["outboxId"])
            for row in api.activity() if row["eventType"].startswith("MESSAGE_")]


def test_a_row_follows_its_mail(api, db):
    assert statuses(api) == ["pending", "pending"]
    db.sql("UPDATE outbox SET status = 'failed', attempts = 1, removal_id = '' WHERE id = 1")
    db.sql("UPDATE outbox SET status = 'delivered' WHERE id = 2")
    assert statuses(api) == ["failed", None]
    assert api.post(f"{OWN}outbox/1/retry").ok()["attempts"] == 1
    assert statuses(api) == ["pending", None]
    api.post(f"{OWN}outbox/1/discard", dryRun="true").ok()
    api.post(f"{OWN}outbox/1/discard").ok()
    assert api.post(f"{OWN}outbox/1/retry").status == 404
    db.sql("DELETE FROM outbox")
    assert statuses(api) == ["discarded", None]
    assert deeds(api) == [("MESSAGE_RETRIED", 1001, 1), ("MESSAGE_DISCARDED", 1001, 1)]


def test_the_command_logs_each_message(api, db):
    db.sql("UPDATE outbox SET status = 'failed' WHERE id = 2")
    db.ctl("outbox", "retry", "--failed")
    db.ctl("outbox", "discard", "mail")
    assert deeds(api) == [("MESSAGE_RETRIED", 1003, 2), ("MESSAGE_DISCARDED", 1001, 1),
                          ("MESSAGE_DISCARDED", 1003, 2)]

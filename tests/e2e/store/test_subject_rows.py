"""SQLite's one index of changes, log rows, messages and answers follows their tables."""

import pytest

from harness.shops import line_id

pytestmark = pytest.mark.once

DUE = """SELECT subject, 0, seq FROM changes UNION SELECT entity_id, 1, id FROM activity
    UNION SELECT subject, 2, id FROM outbox WHERE status <> 'delivered'
    UNION SELECT contract_id, 3, created_at FROM answers WHERE contract_id <> 0 ORDER BY 1, 2, 3"""

STEPS = [
    "UPDATE answers SET created_at = 5",
    "UPDATE answers SET contract_id = 0 WHERE idempotency_key LIKE '%Kenya'",
    "UPDATE answers SET contract_id = 1003",
    "DELETE FROM answers WHERE idempotency_key LIKE '%Kenya'",
    "UPDATE outbox SET status = 'delivered'",
    "UPDATE outbox SET status = 'pending'",
    "UPDATE outbox SET status = 'failed'",
    "UPDATE activity SET entity_id = 0",
    *(f"DELETE FROM {table}" for table in ("changes", "activity", "outbox", "answers")),
]


def test_it_has_just_the_rows_that_are_due(serve, db, folder):
    server = serve(f"SubRemoveWorker Off\nSubRemoveMail maildir:{folder}/mail shop@example.com")
    for title in "Kenya", "Descaler":
        server.api.remove(1003, line_id(title), headers={"Idempotency-Key": title}).ok()
    assert db.sql("SELECT DISTINCT kind FROM subject_rows WHERE subject = 1003") == \
        [(kind,) for kind in "0123"]
    for step in STEPS:
        db.sql(step)
        assert db.sql("SELECT * FROM subject_rows") == db.sql(DUE), step
    assert db.count("subject_rows") == 0


def test_the_check_finds_a_row_missing(api, db):
    api.remove(1001, line_id("Decaf")).ok()
    db.sql("DELETE FROM subject_rows WHERE kind = 0")
    assert "subject_rows lacks a row about 1001" in db.ctl("check", check=False).stdout

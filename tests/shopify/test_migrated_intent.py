"""data/migration/intent.sql is what release 1.0.0 left when it was killed during a commit."""

import pytest

from harness.old_databases import restore
from harness.shops import line_id
from harness.system import DATA
from live_shop import DECAF, keyed, statuses

pytestmark = pytest.mark.per_store


@pytest.fixture
def db(empty_db):
    restore(empty_db, DATA / "migration" / "intent.sql")
    empty_db.ctl("migrate")
    return empty_db


def test_the_commit_is_logged_mailed_and_answered_once(shopify, connect):
    shopify.edit(1001, remove_line=line_id(DECAF))
    live = connect()
    live.end_turns()
    live.wait_settled()
    replay = live.remove(DECAF, **keyed())
    assert (statuses(replay), replay.headers["Idempotent-Replayed"]) == (["REMOVED"], "true")
    live.assert_removed(DECAF)

"""Removing a discount from a contract in Shopify."""

import pytest

from harness.builders import prices
from harness.changes import SHARED_DISCOUNT
from live_shop import discount_titles, keyed

pytestmark = pytest.mark.per_store


def remove(live, **options):
    return live.api.remove_discount(1001, SHARED_DISCOUNT, **options)


def assert_removed_once(live):
    theirs = live.shopify.contract(1001)
    assert discount_titles(theirs) == ["Decaf welcome", "Free shipping"]
    assert len(theirs["lines"]["nodes"]) == 3
    assert discount_titles(live.api.contract(1001)) == discount_titles(theirs)
    assert [row["eventType"] for row in live.api.activity()] == ["DISCOUNT_REMOVED"]
    assert live.mailed() == []


def test_a_preview_and_then_the_removal(live, shopify):
    preview = remove(live, dryRun=True)
    assert shopify.operations() == ["Contract"]
    done = remove(live, headers={"If-Match": preview.headers["ETag"]}).ok()
    assert shopify.operations()[2:] == ["DraftOpen", "DraftDiscountRemove", "DraftCommit"]
    assert done["removal"]["totals"] == preview.ok()["removal"]["totals"]
    assert list(map(float, prices(done).values())) == [48, 18.5, 8]
    assert remove(live).outcome == (400, "DISCOUNT_NOT_FOUND")
    assert_removed_once(live)


@pytest.mark.parametrize("drop", ["before", "after"])
def test_a_lost_commit_or_reply(live, shopify, drop):
    shopify.fault("DraftCommit", drop=drop)
    remove(live).ok()
    assert_removed_once(live)


def test_a_crash_after_the_commit(live, shopify):
    live.hold("DraftCommit", "after", remove, live, **keyed())
    live.crash()
    shopify.release()
    live.end_turns()
    live.wait_settled()
    assert remove(live, **keyed()).headers["Idempotent-Replayed"] == "true"
    assert_removed_once(live)

"""The next order comes from the mirror."""

import pytest

from harness.builders import gid
from harness.bulk import holder
from harness.orders import next_order, skip

pytestmark = pytest.mark.once


def test_the_next_order_follows_a_removal(live, shopify):
    shopify.load({"contracts": [holder(1)]})
    before = next_order(live.api, 1)
    totals = live.api.remove(1, gid("gone1")).ok()["removal"]["totals"]
    after = next_order(live.api, 1)
    assert [order["totals"]["total"] for order in (before, after)] == \
        [totals[side]["total"] for side in ("before", "after")]
    assert [each["title"] for each in after["lines"]] == ["kept1"]
    assert after["orderKey"] == before["orderKey"]


def test_a_skip_is_not_offered(live, shopify):
    shopify.load({"contracts": [holder(1)]})
    assert skip(live.api, 1, {"gone1": 0}).outcome == (400, "NOT_SUPPORTED_BY_SHOPIFY")
    assert len(live.api.contract(1)["lines"]["nodes"]) == 2

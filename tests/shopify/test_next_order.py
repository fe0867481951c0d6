"""The next order comes from the mirror."""

import pytest

from harness.builders import gid
from harness.bulk import holder
from harness.orders import next_order, skip
from harness.rows import ORDERS
from harness.shops import SHOP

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


def test_neither_a_skip_nor_the_due_orders_are_offered(live, shopify, empty_db):
    shopify.load({"contracts": [holder(1)]})
    assert skip(live.api, 1, {"gone1": 0}).outcome == (400, "NOT_SUPPORTED_BY_SHOPIFY")
    assert len(live.api.contract(1)["lines"]["nodes"]) == 2
    assert live.api.get(ORDERS, dueBefore="2040-01-01").outcome == (400, "NOT_SUPPORTED_BY_SHOPIFY")
    result = empty_db.ctl("orders", "--shop", SHOP, "--due-before", "2040-01-01", check=False)
    assert (result.returncode, result.stdout) == (1, "") and "through Shopify" in result.stderr

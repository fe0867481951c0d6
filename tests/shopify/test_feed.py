"""The feed and the report of a shop in Shopify."""

import pytest

from harness import change_rows
from harness.feed import (assert_back_end_feeds_it, assert_discounts_come_back_with_their_line,
                          discounted)
from harness.ownership import push

pytestmark = pytest.mark.per_store


def test_edits_and_their_webhooks(connect, shopify, webhooks):
    shopify.load({"contracts": change_rows.shop()["contracts"]})
    live = connect(directives=webhooks.start().directive)
    push(live.db, change_rows.shop())
    assert_back_end_feeds_it(live.api, webhooks, can_undo=True)
    shopify.load({"contracts": [discounted(2)]})
    assert_discounts_come_back_with_their_line(live.api)

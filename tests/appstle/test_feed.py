"""The feed and the report of a shop on Appstle."""

import pytest

from harness import change_rows
from harness.feed import assert_back_end_feeds_it

pytestmark = pytest.mark.per_store


def test_edits_and_their_webhooks(gateway, appstle, webhooks):
    appstle.stock(change_rows.shop())
    server = gateway(directives=f"SubRemoveMaxWaiting 1000\n{webhooks.start().directive}")
    assert_back_end_feeds_it(server.api, webhooks, can_undo=False)

"""Only Appstle knows what it will charge."""

import pytest

from harness.bulk import holder
from harness.client import OWN
from harness.orders import skip

pytestmark = pytest.mark.once


def test_there_is_no_next_order_to_read_or_to_change(gateway, appstle):
    appstle.stock({"contracts": [holder(1)]})
    api = gateway().api
    for reply in (api.get(f"{OWN}contracts/1/next-order"), skip(api, 1, {"gone1": 0}),
                  api.get(f"{OWN}next-orders", dueBefore="2040-01-01")):
        assert reply.outcome == (400, "NOT_SUPPORTED_BY_APPSTLE")
    assert len(api.contract(1)["lines"]["nodes"]) == 2

"""Only Appstle knows what it will charge."""

import pytest

from harness.bulk import holder
from harness.client import OWN

pytestmark = pytest.mark.once


def test_there_is_no_next_order(gateway, appstle):
    appstle.stock({"contracts": [holder(1)]})
    assert gateway().api.get(f"{OWN}contracts/1/next-order").outcome == \
        (400, "NOT_SUPPORTED_BY_APPSTLE")

"""A request that asks for less does not get more."""

import pytest

from harness.builders import stock
from harness.extent import CONTRACTS, ORDERS, assert_nothing_more_goes

pytestmark = pytest.mark.once


def test_narrowing_parameters_are_checked_or_refused(live, shopify):
    shopify.load(CONTRACTS)
    live.api.contract(76)
    stock(live.db, **ORDERS)
    assert_nothing_more_goes(live.api)

"""A request that asks for less does not get more."""

import pytest

from harness.extent import CONTRACTS, ORDERS, assert_nothing_more_goes

pytestmark = pytest.mark.once


def test_narrowing_parameters_are_checked_or_refused(gateway, appstle):
    appstle.stock({**CONTRACTS, **ORDERS})
    assert_nothing_more_goes(gateway().api)

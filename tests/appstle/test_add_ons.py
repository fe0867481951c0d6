"""Products that never count as the remaining recurring line."""

import pytest

from harness.add_ons import CONTRACTS, assert_add_ons_do_not_count

pytestmark = pytest.mark.once


def test_an_add_on_does_not_count(gateway, appstle, empty_db):
    appstle.stock(CONTRACTS)
    assert_add_ons_do_not_count(gateway().api, empty_db)

"""One row for every removal at Appstle."""

import pytest

from harness import change_rows

pytestmark = pytest.mark.per_store


def test_every_change_to_a_contract_has_a_row(gateway, appstle, empty_db):
    appstle.stock(change_rows.shop())
    change_rows.assert_every_change_has_a_row(gateway().api, empty_db, can_undo=False)

"""One row for every change."""

import pytest

from harness import change_rows
from harness.ownership import push

pytestmark = pytest.mark.per_store


def test_every_change_to_a_contract_has_a_row(api, db):
    push(db, change_rows.shop())
    change_rows.assert_every_change_has_a_row(api, db, can_undo=True)


def test_so_has_a_change_to_a_group(api, db):
    for _ in range(2):
        api.remove_from_group(301, productIds=11).ok()
    assert db.sql("SELECT type, subject, customer_id FROM changes") == \
        [("GROUP_PRODUCTS_REMOVED", "-301", "0")]

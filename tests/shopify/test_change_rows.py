"""One row for every change in Shopify."""

import pytest

from harness import change_rows
from harness.ownership import push

pytestmark = pytest.mark.per_store


def test_every_change_to_a_contract_has_a_row(live, shopify):
    shopify.load({"contracts": change_rows.shop()["contracts"]})
    push(live.db, change_rows.shop())
    change_rows.assert_every_change_has_a_row(live.api, live.db, can_undo=True)

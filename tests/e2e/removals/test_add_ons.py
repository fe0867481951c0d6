"""Products that never count as the remaining recurring line."""

import pytest

from harness.add_ons import CONTRACTS, assert_add_ons_do_not_count
from harness.builders import stock
from harness.imports import refusal

pytestmark = pytest.mark.once


def test_an_add_on_does_not_count(api, db):
    stock(db, *CONTRACTS["contracts"])
    assert_add_ons_do_not_count(api, db)


def test_the_setting_must_list_products(db):
    for value, words in [(16, "settings.addOnProductIds must"),
                         ([16, "gid://shopify/ProductVariant/1"], "addOnProductIds[1] must")]:
        assert words in refusal(db, {"settings": {"addOnProductIds": value}})

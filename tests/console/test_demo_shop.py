"""The demo shop is one that the rules could have left."""

import json
from decimal import Decimal

import pytest

from harness.shops import SHOP, money

pytestmark = pytest.mark.once


def prices(contract):
    return ([Decimal(line["lineDiscountedPrice"]["amount"]) for line in contract["lines"]["nodes"]],
            Decimal(contract["deliveryPrice"]["amount"]))


def test_imports_without_a_warning(empty_db, demo_file):
    result = empty_db.load(demo_file)
    assert (result.stdout + result.stderr).splitlines() == \
        ["Imported 10 contracts, 12 billing attempts, 9 one-offs, 2 groups, 1 collection.",
         f"Shop: {SHOP}"]


def test_subscribers_import_without_a_warning(db, subscribers):
    result = db.load(subscribers(600))
    assert (result.stdout + result.stderr).splitlines() == \
        ["Imported 600 contracts, 600 billing attempts, 60 one-offs, 0 groups, 0 collections.",
         f"Shop: {SHOP}"]


def test_repricing_changes_no_price(api, db, demo_file):
    """Removing a line that costs nothing makes the rules price all the others, and shipping."""
    spare = "gid://shopify/SubscriptionLine/spare"
    shop = json.loads(demo_file.read_text())
    expected = [prices(contract) for contract in shop["contracts"]]
    for contract in shop["contracts"]:
        contract["lines"]["nodes"].append({
            "id": spare, "quantity": 1,
            "currentPrice": money(0, contract["deliveryPrice"]["currencyCode"])})
        # A dead code is in the prices until a removal drops it, which this one must not.
        for discount in contract["discounts"]["nodes"]:
            discount.pop("rejectionReason", None)
    db.load(shop)
    assert [prices(api.remove(contract["id"].rpartition("/")[2], spare).ok())
            for contract in shop["contracts"]] == expected

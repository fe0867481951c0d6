"""A shop in Shopify that has rates of its own."""

import pytest

from harness.builders import contract, gid, line, stock
from harness.shops import money
from live_shop import ROAST

pytestmark = pytest.mark.per_store


def test_an_agreed_price_is_remembered_across_commits(live, shopify):
    shopify.load({"contracts": [
        contract(1, [line(name, "20") for name in "abcd"], deliveryPrice=money("4.95"))]})
    live.api.remove(1, gid("d")).ok()
    totals = live.api.remove_many(1, [gid("c"), gid("b")]).ok()["removal"]["totals"]
    assert (totals["after"]["deliveryPrice"], totals["deliveryPriceKept"]) == \
        ("4.95", "AGREED_PRICE")
    assert shopify.calls("DraftUpdate") == []


def test_it_is_remembered_from_one_request_to_the_next(live, shopify):
    shopify.load({"contracts": [
        contract(1, [line(name, "30") for name in "abc"], deliveryPrice=money("4.95"))]})
    stock(live.db, shippingRates=[{"currencyCode": "USD", "minSubtotal": least, "price": price}
                                  for least, price in [(0, "7.95"), (50, "4.95"), (80, "0")]])
    for name in "cb":
        live.api.remove(1, gid(name)).ok()
    assert shopify.calls("DraftUpdate") == []


def test_new_rates_end_a_previews_tag(live):
    live.api.contract(1001)
    tag = live.remove(ROAST, dryRun=True).headers["ETag"]
    stock(live.db, shippingRates=[{"currencyCode": "USD", "price": "9"}])
    assert live.remove(ROAST, headers={"If-Match": tag}).outcome == (412, "REVISION_MISMATCH")
    tag = live.remove(ROAST, dryRun=True).headers["ETag"]
    live.remove(ROAST, headers={"If-Match": tag}).ok()

import pytest

from harness.shops import SHOP, SHOP_FILE
from standin import StandIn

pytestmark = pytest.mark.once


def test_the_line_goes_in_shopify(open_guide):
    with StandIn() as shopify:
        shopify.reset(SHOP_FILE)
        open_guide("shopify", {
            "example.myshopify.com": SHOP, "YOUR_CLIENT_SECRET": StandIn.CLIENT_SECRET,
            "YOUR_CLIENT_ID": f"{StandIn.CLIENT_ID} url={shopify.url}"}).follow()
        assert [line["title"] for line in shopify.contract(1001)["lines"]["nodes"]] == \
            ["Dark roast", "Café de Colombia"]

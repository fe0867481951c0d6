"""A shop without shipping rates of its own takes the delivery price from Shopify, afterwards."""

from decimal import Decimal

import pytest

from harness.builders import contract, gid, line, stock
from harness.shops import SHOP
from harness.system import wait_until
from live_shop import COLOMBIA, DECAF, ROAST, titles

pytestmark = pytest.mark.per_store


@pytest.fixture
def db(empty_db):
    empty_db.load({"shop": SHOP})
    return empty_db


@pytest.fixture
def live(live, shopify):
    shopify.delivery_options([{"code": "Express", "title": "Express", "price": "20.00"},
                              {"code": "Standard", "title": "Standard", "price": "6.45"}])
    return live


def settled_price(live):
    live.wait_outbox()
    theirs, ours = live.shopify.contract(1001), live.api.contract(1001)
    assert Decimal(ours["deliveryPrice"]["amount"]) == Decimal(theirs["deliveryPrice"]["amount"])
    return Decimal(theirs["deliveryPrice"]["amount"])


def price_changes(live):
    return [(row["info"]["oldDeliveryPrice"], row["info"]["newDeliveryPrice"])
            for row in live.api.activity(1001, "DELIVERY_PRICE_UPDATED")]


@pytest.mark.parametrize("switches", [{}, {"delivery_options_pending": 3},
                                      {"commit_reply": "lost"}], ids=str)
def test_the_price_follows_once_for_a_batch(live, shopify, switches):
    shopify.switches(**switches)
    after = live.remove_many(ROAST, DECAF).ok()
    assert Decimal(after["deliveryPrice"]["amount"]) == 0
    assert settled_price(live) == Decimal("6.45")
    assert price_changes(live) == [("0.00", "6.45")]
    assert len(shopify.calls("DraftDeliveryOptions")) == \
        1 + switches.get("delivery_options_pending", 0)


@pytest.mark.once
def test_an_option_of_another_kind_does_not_set_the_price(live, shopify):
    shopify.delivery_options([
        {"__typename": "SubscriptionPickupOption", "code": "Standard", "price": "0.50"},
        {"__typename": "SubscriptionLocalDeliveryOption", "code": "Standard", "price": "2.00"},
        {"code": "Standard", "price": "6.45"}])
    live.remove(ROAST).ok()
    assert settled_price(live) == Decimal("6.45")


def test_undo_takes_back_the_price_that_followed(live):
    removal = live.remove(ROAST).ok()["removal"]["id"]
    assert settled_price(live) == Decimal("6.45")
    live.api.undo(removal).ok()
    assert settled_price(live) == 0


@pytest.mark.parametrize("position", ["failure", "empty", "withoutCurrent"])
def test_without_a_rate_the_old_price_stays(live, shopify, position):
    live.server.expect_log("keeps its delivery price")
    shopify.switches(delivery_options=position)
    live.remove(ROAST).ok()
    assert (settled_price(live), price_changes(live)) == (0, [])
    assert "contract 1001 keeps its delivery price" in live.server.log_text()


def test_a_removal_does_not_wait_for_polling_and_is_not_overwritten_by_it(live, shopify):
    live.server.expect_log("background work with Shopify failed")
    shopify.switches(stale_draft="accepted")
    live.hold("DraftDeliveryOptions", "after", live.remove, ROAST).result().ok()
    live.remove(DECAF).ok()
    shopify.release()
    wait_until(lambda: "background work" in live.server.log_text(), "the first try to fail")
    assert settled_price(live) == Decimal("6.45")
    assert titles(shopify.contract(1001)) == [COLOMBIA]


@pytest.mark.once
def test_someone_elses_price_is_not_logged_as_ours(live, shopify):
    live.server.expect_log("background work with Shopify failed")
    shopify.fault("DraftCommit", drop="before", hold="before", skip=1)
    live.remove(ROAST).ok()
    shopify.wait_held(timeout=30)
    shopify.load({"contracts": [
        {**shopify.contract(1001), "revisionId": None, "deliveryPrice": "3.00"}]})
    shopify.release()
    assert settled_price(live) == Decimal("6.45")
    assert price_changes(live) == [("3.00", "6.45")]


@pytest.mark.parametrize("mode, months, reason", [
    ("explained", 1, "QUOTE_PENDING"), ("explained", 3, "PREPAID"), ("always", 3, "PREPAID"),
    ("never", 1, "SHOP_SETTING")])
def test_no_quote_for_a_prepaid_contract_or_a_shop_that_wants_none(live, mode, months, reason):
    stock(live.db, settings={"shipping": mode})
    live.shopify.load({"contracts": [contract(
        1, [line("a"), line("b")], billingPolicy={"interval": "MONTH", "intervalCount": months},
        deliveryPolicy={"interval": "MONTH", "intervalCount": 1},
        deliveryMethod=live.shopify.contract(1001)["deliveryMethod"])]})
    assert live.api.remove(1, gid("b")).ok()["removal"]["totals"]["deliveryPriceKept"] == reason
    live.wait_outbox()
    assert live.api.contract(1)["deliveryPrice"]["amount"] == \
        ("6.45" if reason == "QUOTE_PENDING" else "1.0")

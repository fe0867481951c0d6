"""A silent Shopify holds at most half of the workers, and no other shop's work."""

import pytest

from harness.client import Client
from harness.shops import SHOP, line_ids, made_contract, made_line_id
from harness.stalls import CROWD, TURNED_AWAY, WORKERS, few_workers, send_crowd, served
from harness.system import wait_until
from live_shop import DECAF, in_background

PLACES = WORKERS // 2


@pytest.mark.parametrize("step", ["Contract", pytest.param("DraftCommit", marks=pytest.mark.once)])
def test_those_turned_away_have_changed_nothing(connect, shopify, db, request, step):
    shopify.load({"contracts": [made_contract(number, 2) for number in CROWD]})
    db.load(made_contract(7, 2), "--shop", "local.example")
    live = connect(deadline="120s", directives="LogLevel subremove:warn\n"
                   "SubRemoveAPIKey local local.example local-key", **few_workers(request))
    live.server.expect_log(TURNED_AWAY)
    shopify.fault(step, hold="before", times=WORKERS)
    crowd = send_crowd(live.server, WORKERS - PLACES)
    assert len(line_ids(Client(live.server.port, "local-key").contract(7))) == 2
    if step == "Contract":
        assert TURNED_AWAY in live.remove(DECAF).json["message"]
        assert not any("/1001" in str(call["variables"]) for call in shopify.calls())
    shopify.clear_faults()
    shopify.release()
    changed = served(crowd)
    assert len(changed) == PLACES
    assert [number for number in CROWD if len(line_ids(shopify.contract(number))) == 1] == changed
    assert sorted(row["entityId"] for row in live.api.activity()) == changed


@pytest.mark.once
def test_waiting_for_a_turn_counts_too(connect, shopify):
    shopify.load({"contracts": [made_contract(7, 9)]})
    live = connect(deadline="120s", directives="SubRemoveMaxWaiting 1")
    live.server.expect_log("SHOPIFY_UNAVAILABLE")
    first = live.hold("DraftCommit", "before", live.api.remove, 7, made_line_id(7, 0))
    second = in_background(live.api.remove, 7, made_line_id(7, 1))
    assert TURNED_AWAY in second.result().json["message"]
    shopify.release()
    assert len(line_ids(first.result().ok())) == 8


@pytest.mark.once
def test_a_silent_shop_holds_back_no_other_shops_recovery(connect, shopify, db):
    def abandon_turn(shop, intent):
        db.sql(f"INSERT INTO shopify_turns VALUES ('{shop}', 1001, 'dead', 1, '{intent}')")

    shopify.fault("Contract", hold="before")
    abandon_turn(SHOP, "{}")
    live = connect(deadline="120s", directives="SubRemoveShopify other.myshopify.com "
                   f"token={shopify.TOKEN} url={shopify.url}\n"
                   "SubRemoveAPIKey other other.myshopify.com the-other-key")
    shopify.wait_held(1, timeout=30)
    abandon_turn("other.myshopify.com", "")
    wait_until(lambda: db.count("shopify_turns") == 1, "the other shop's turn to be cleared")
    live.server.stop()
    assert "still did not exit" not in live.server.log_text()

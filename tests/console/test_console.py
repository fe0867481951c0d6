"""The console in headless Chromium. What each flow does and asserts is in flows/*.js."""

import re
from pathlib import Path

import pytest

from harness.appstle import DECLINED
from harness.shops import SHOP, SHOP_FILE, line_id
from standin import StandIn

pytestmark = pytest.mark.once

FLOWS = [f"{path.stem}.{name}" for path in sorted(Path(__file__).parent.glob("flows/*.js"))
         if path.stem not in ("special", "bulk", "outcomes", "staff", "insights")
         for name in re.findall(r"^export async function (\w+)", path.read_text(), re.MULTILINE)]


@pytest.mark.parametrize("flow", FLOWS)
def test_flow(serve, run_flow, flow):
    run_flow(flow, serve(f"""
        SubRemoveAPIKey reader {SHOP} key-that-can-only-read read
        SubRemoveAPIKey clerk {SHOP} key-that-cannot-administer read write
        SubRemoveAPIKey operator {SHOP} key-that-can-only-administer admin
        SubRemoveAPIKey newcomer empty.myshopify.com key-of-an-empty-shop"""))


def test_deliveries_are_retried_and_discarded(serve, db, run_flow):
    # Without the worker, nothing is sent and the rows stay as the test leaves them.
    server = serve(f"""
        SubRemoveWorker Off
        SubRemoveMail maildir:{{folder}}/mail shop@example.com
        SubRemoveWebhook {SHOP} http://127.0.0.1:{{port}}/hook whsec_{"A" * 32}""")
    server.api.remove(1001, line_id("Decaf")).ok()
    server.api.remove(1003, line_id("Java")).ok()
    db.sql("UPDATE outbox SET status = 'failed', attempts = 9, "
           "last_error = 'The receiver answered <b>500</b>' WHERE id = 1")
    run_flow("special.retryFailedDelivery", server)
    assert [row["status"] for row in server.api.outbox()] == ["pending"] * 3
    assert [row["id"] for row in server.api.outbox("discarded")] == [2]


def test_the_status_page(serve, run_flow, webhooks, smtp):
    webhooks.answer = lambda hook: 401
    smtp.refusals["me@example.com"] = "550 <b>Relaying</b> denied"
    run_flow("special.statusSaysWhatToDo",
             serve(webhooks.start().directive + smtp.start().directive()))


def test_behind_a_compressing_proxy_with_a_prefix(serve, run_flow):
    server = serve("""
        ProxyPass /support/tools/ http://127.0.0.1:{port}/ disablereuse=On
        SetOutputFilter DEFLATE""", modules=["proxy", "proxy_http", "deflate"])
    run_flow("special.removeDecaf", server, prefix="/support/tools")
    assert [row["info"]["line"]["title"] for row in server.api.activity()] == ["Decaf"]


@pytest.mark.parametrize("flow, gone_unannounced, left", [
    ("special.removeInShopify", [], ["Dark roast", "Café de Colombia", "Decaf"]),
    ("special.lowerAndPutBackUpstream", [], ["Dark roast", "Café de Colombia", "Decaf"]),
    ("special.previewAheadOfTheMirror", ["Café de Colombia"], ["Dark roast"]),
], ids=["in step", "lowered", "webhook missed"])
def test_shop_in_shopify(serve, run_flow, flow, gone_unannounced, left):
    with StandIn() as shopify:
        shopify.reset(SHOP_FILE)
        server = serve(f"SubRemoveShopify {SHOP} token={shopify.TOKEN} url={shopify.url}")
        server.api.remove(1001, "gid://shopify/SubscriptionLine/none")  # brings the mirror in step
        for title in gone_unannounced:
            shopify.edit(1001, remove_line=line_id(title))
        run_flow(flow, server)
        server.stop()
        assert [line["title"] for line in shopify.contract(1001)["lines"]["nodes"]] == left


@pytest.mark.parametrize("lists", ["nodes", "edges"])
def test_shop_on_appstle(gateway, appstle, run_flow, lists):
    appstle.lists = lists
    appstle.shows_entitled_lines = lists == "nodes"
    appstle.lagging_reads = 2
    run_flow("special.removeAtAppstle", gateway())
    assert appstle.mails == [1001, 1004]


def test_a_lowering_at_appstle_is_put_back(gateway, run_flow):
    run_flow("special.lowerAndPutBackUpstream", gateway())


def test_appstles_words_are_folded_away(gateway, appstle, run_flow):
    appstle.misbehave("PUT", DECLINED)
    run_flow("special.appstleIsQuotedUnderADetail", gateway())


def test_a_dialog_at_appstle_confirms_what_it_showed(gateway, run_flow):
    run_flow("special.dialogsAtAppstle", gateway())

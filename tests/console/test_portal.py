"""The shoppers' page in Chromium and Firefox. What each flow does and asserts is in portal/*.js."""

import gzip
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness.portal import SECRET, portal_directive, token
from harness.shops import SHOP, made_contract, money
from harness.system import ROOT, wait_until

pytestmark = pytest.mark.once

PAGE = ROOT / "htdocs" / "portal"
# A flow is quicker than any shopper.
PORTAL = portal_directive("callsPerMinute=4000 origins=http://127.0.0.1:{port}")


@pytest.fixture
def shop(browser):
    """Runs a function of portal/*.js, named as "file.function", against a started server."""
    def run(flow, server, **given):
        print(json.dumps({
            "flow": f"portal/{flow}", "key": server.api.key, "shop": SHOP, "secret": SECRET,
            "url": f"http://console.test:{server.port}/subremove-portal/",
            "shopUrl": f"http://127.0.0.1:{server.port}/site/", **given}),
            file=browser.stdin, flush=True)
        failure = json.loads(browser.stdout.readline() or '"the browser has gone"')
        if failure:
            pytest.fail(failure, pytrace=False)

    return run


def events(server):
    return [row["eventType"] for row in server.api.activity()]


def test_all_of_it_is_under_30_kb_compressed():
    assert sum(len(gzip.compress(path.read_bytes())) for path in PAGE.iterdir()) < 30_000


def test_skip_lower_remove_and_put_back(serve, shop):
    server = serve(PORTAL)
    shop("own-page.skipLowerRemoveAndPutBack", server)
    [lowering] = [row for row in server.api.activity() if row["eventType"] == "LINE_ITEM_REDUCED"]
    assert [lowering["info"][name] for name in ("reason", "note")] == ["other", "Away in March"]


def test_keyboard_refusals_and_stale_pages(serve, shop):
    server = serve(PORTAL)
    shop("own-page.byKeyboard", server)
    shop("own-page.refusalsAndStalePages", server)


def test_surprises_are_shown_before_the_shopper_confirms(serve, db, shop):
    second = made_contract(3000, 2, deliveryMethod={"shippingOption": {}},
                           customer={"id": "gid://shopify/Customer/6003"})
    for line, price in zip(second["lines"]["nodes"], ["58.00", "3.00"]):
        line["currentPrice"] = money(price)
    db.load({"shop": SHOP, "contracts": [second]})
    server = serve(PORTAL)
    shop("own-page.surprises", server)
    assert events(server) == ["LINE_ITEM_REMOVED", "LINE_ITEM_SKIPPED"]


def test_a_change_is_made_once_through_lost_replies(serve, shop):
    server = serve(PORTAL)
    shop("own-page.lostReplies", server)
    assert events(server) == ["LINE_ITEM_REMOVED"] * 2


def test_links_and_states(serve, shop):
    server = serve(f"{PORTAL}\nSubRemoveMail maildir:{{folder}}/mail shop@example.com")
    shop("own-page.linksAndStates", server)
    wait_until(lambda: list(server.folder.glob("mail/new/*")), "the new link")
    [mail] = server.folder.glob("mail/new/*")
    assert re.search(r"^To: .*c1003@example.com", mail.read_text(), re.MULTILINE)


def test_what_the_shop_does_not_allow_is_hidden(serve, shop):
    shop("own-page.onlyWhatIsOffered", serve(portal_directive("allow=remove")))


def test_shop_on_appstle(gateway, shop):
    server = gateway(directives=f"SubRemoveMaxWaiting 1000\n{PORTAL}")
    shop("own-page.atAppstle", server)


def test_embedded_on_another_origin(serve, shop):
    server = serve(f"""{PORTAL}
        <Files *.html>
            ForceType text/html
        </Files>
        <Files *.css>
            ForceType text/css
        </Files>""")
    site = server.folder / "site"
    site.mkdir()
    shop("embedded.inAShopsPage", server, siteFolder=str(site))


def test_in_firefox(serve, folder):
    firefox = shutil.which("firefox-esr") or shutil.which("firefox")
    assert firefox, "firefox-esr is not on PATH"
    subprocess.run(["sh", ROOT / "tests" / "shopify" / "setup.sh"], check=True)
    server = serve(PORTAL)
    (folder / "firefox").mkdir()
    link = f"http://127.0.0.1:{server.port}/subremove-portal/#token={token(6003)}"
    subprocess.run(["node", Path(__file__).with_name("portal") / "in-firefox.js", firefox,
                    folder / "firefox", link], check=True, timeout=300)
    assert events(server) == \
        ["LINE_ITEM_REDUCED", "LINE_ITEM_REMOVED", "REMOVAL_UNDONE", "LINE_ITEM_SKIPPED"]

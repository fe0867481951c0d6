"""Customers' tokens: who can make one, where it works, and that no log gets it."""

import os
import re
import subprocess
import time
from urllib.parse import parse_qsl, urlencode

import pytest

from harness.client import OWN, PORTAL, Client
from harness.portal import PORTAL_API, SECRET, Shopper, mac, portal_directive, shopper, token
from harness.shops import SHOP
from harness.system import ROOT

pytestmark = pytest.mark.once
MANUAL = (ROOT / "docs/portal.md").read_text()
DAY = 86400
NOBODY = (401, "UNAUTHENTICATED")
EXPIRED = (401, "TOKEN_EXPIRED")
STOREFRONT = "https://shop.example.com"


def block(language, word):
    return next(text for text in re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)
                if word in text)


def contracts_of(server, bearer):
    return [int(each["id"]) for each in Shopper(server.port, bearer).get("subscriptions").ok()]


def signed(text, secret=SECRET):
    return f"{text}:{mac(text, secret)}"


def test_the_manuals_own_lines_make_a_token_that_opens_the_portal(serve, folder):
    subprocess.run(block("sh", "openssl rand").replace("/etc/subremove", str(folder)), shell=True,
                   check=True)
    server = serve(block("apache", "SubRemovePortal").replace("example.myshopify.com", SHOP)
                   .replace("/etc/subremove", str(folder)))
    environment = {**os.environ, "SHOP": SHOP, "CUSTOMER": "6003",
                   "SECRET": (folder / "portal.secret").read_text().strip()}
    for command in [
            ["sh", "-c", block("sh", "dgst") + 'printf %s "$token"'],
            ["php", "-r", "[$shop, $customerId, $secret] = array_map('getenv', "
             f"['SHOP', 'CUSTOMER', 'SECRET']); {block('php', 'hash_hmac')} echo $token;"]]:
        made = subprocess.run(command, env=environment, check=True, capture_output=True, text=True)
        assert contracts_of(server, made.stdout) == [1003]


def test_only_a_genuine_token_in_its_time_is_taken(serve):
    old = "the-secret-that-the-portal-had-before"
    server = serve(portal_directive(f"oldSecret={old}") + "SubRemoveAPIKey b keyed.example b\n"
                   + portal_directive(f"secret={'x' * 32}", "other.example"))
    good, soon = token(6003), int(time.time()) + 3600
    for bearer in [good, token(6003, secret=old), token(6003, 30 * DAY - 600),
                   good[:-64] + good[-64:].upper()]:
        assert contracts_of(server, bearer) == [1003]
    for bearer in [None, "", ":::", good[:-1], good + "0", good + ":", good[:-64],
                   good.replace(":6003:", ":6001:"), f"{good}, Bearer {token(6001)}", "a" * 8000,
                   good.replace(SHOP, "other.example"), token(6003, secret="x" * 32),
                   token(6003, secret=""), token(6003, shop="keyed.example"),
                   token(6003, shop="keyed.example", secret=""), token(6003, shop=SHOP.upper()),
                   token(6003, 30 * DAY + 600), token(6003, -DAY, secret="x" * 32),
                   signed(f"{SHOP}:6003:{soon}000"), signed(f"{SHOP}:6003:{2 ** 63 - 1}"),
                   signed(f"{SHOP}:6003:{2 ** 64 + soon}"), signed(f"{SHOP}:6003:"),
                   *(token(customer) for customer in [
                       "", 0, -1, "06003", "+6003", "6003 ", "6001:6003", 2 ** 64 + 6003,
                       "gid://shopify/Customer/6003"]), server.api.key]:
        reply = Shopper(server.port, bearer).get("subscriptions")
        assert (reply.outcome, reply.headers["WWW-Authenticate"]) == (NOBODY, "Bearer"), bearer
    assert Client(server.port).get(f"{PORTAL_API}subscriptions", token=good, api_key=good,
                                   headers={"Cookie": f"token={good}"}).outcome == NOBODY
    assert shopper(server, 6003, expires_in=-1).get("subscriptions").outcome == EXPIRED
    assert shopper(server, 6003, expires_in=-91 * DAY).post("link").outcome == EXPIRED
    metrics = server.api.get(f"{OWN}metrics").body.decode()
    assert 'route="portal-subscriptions",status="200",code="OK"} 4' in metrics
    assert 'route="portal-subscriptions",status="401",code="TOKEN_EXPIRED"} 1' in metrics


def test_without_the_directive_the_prefix_is_another_modules(serve):
    server = serve()
    (server.folder / "subremove-portal").mkdir()
    (server.folder / "subremove-portal/portal.js").write_text("the site's own")
    assert server.api.get(f"{PORTAL}portal.js").body == b"the site's own"
    assert shopper(server, 6003).get("subscriptions").status == 404
    assert server.api.get("/subremove/portal/portal.js").status == 404


@pytest.mark.parametrize("has_portal", [False, True])
def test_another_hosts_rules_see_its_addresses_as_they_are(serve, has_portal):
    server = serve(f"""
        CustomLog all.log %r
        <VirtualHost *>
            RewriteEngine On
            RewriteCond %{{THE_REQUEST}} " (/[^ ]+)"
            RewriteRule ^ https://new.example%1 [R]
        </VirtualHost>
        <VirtualHost *>
            ServerName portal.example
            {portal_directive() * has_portal}
        </VirtualHost>""", modules=["rewrite"])
    path = PORTAL + "ab" * 32
    assert Client(server.port, validate=False).get(path).headers["Location"].endswith(path)
    server.stop()
    assert (path in (server.folder / "all.log").read_text()) != has_portal


def test_only_the_shops_own_origins_can_use_it(serve):
    server = serve(portal_directive("url=https://public.example/base/ "
                                    "origins=HTTPS://Shop.Example.com:443/,http://localhost:81")
                   + portal_directive("origins=https://rival.example", "rival.example"))
    customer, nobody = shopper(server, 6003), Shopper(server.port, None)
    for origin, is_shared, status in [
            (STOREFRONT, True, 200), ("http://localhost:81", True, 200),
            ("https://public.example", False, 200), (f"http://127.0.0.1:{server.port}", False, 200),
            ("https://rival.example", True, 403), (f"{STOREFRONT}.evil.example", False, 403),
            ("http://shop.example.com", False, 403), ("null", False, 403)]:
        headers = {"Origin": origin}
        replies = [customer.get("subscriptions", headers=headers),
                   nobody.get("subscriptions", headers=headers),
                   nobody.request("OPTIONS", "subscriptions/1003/edits", headers=headers),
                   nobody.get(f"{PORTAL}portal.js", headers=headers)]
        assert [reply.status for reply in replies] == [status, 401, 204 if is_shared else 405, 200]
        for reply in replies:
            assert reply.headers["Access-Control-Allow-Origin"] == (origin if is_shared else None)
            assert reply.headers["Vary"] == "Origin"
            assert "Access-Control-Allow-Credentials" not in reply.headers
        assert replies[0].headers["Cache-Control"] == "no-store"
    assert "Access-Control-Allow-Origin" not in \
        server.api.get(f"{OWN}shop", headers={"Origin": STOREFRONT}).headers
    assert server.api.post(f"{OWN}customers/6003/portal-link").ok()["url"].startswith(
        f"https://public.example/base{PORTAL}#")


def test_the_manuals_rule_leaves_only_the_portal_open(serve):
    server = serve(portal_directive() + block("apache", "LocationMatch"), modules=["authz_host"])
    server.expect_log("AH01630")
    page = server.api.get(PORTAL)
    assert page.status == 200 and "default-src 'none'" in page.headers["Content-Security-Policy"]
    known = {"If-None-Match": page.headers["ETag"]}
    assert [server.api.get(PORTAL + name, headers=known).status for name in ["", "portal.js"]] == \
        [304, 200]
    assert server.api.get(PORTAL[:-1]).headers["Location"] == PORTAL[1:]
    assert contracts_of(server, token(6003)) == [1003]
    for path in ["/subremove", "/subremove/", f"{OWN}health", "subscription-groups",
                 f"{PORTAL}..{OWN}shop", f"{PORTAL_API}%2e%2e/%2e%2e{OWN}shop"]:
        assert server.api.get(path).status == 403, path
    assert [server.api.get(PORTAL + name).status for name in ["app.js", "..%2fapp.js"]] == [404] * 2


def through_proxy(own_query="", secret="hush", **given):
    """A query as Shopify signs it."""
    added = {"shop": SHOP, "logged_in_customer_id": 6003, "path_prefix": "/apps/subscriptions",
             "timestamp": int(time.time()), **given}
    pairs = parse_qsl(own_query, True) + [pair for pair in added.items() if pair[1] is not None]
    text = "".join(sorted(f"{name}={','.join(str(value) for each, value in pairs if each == name)}"
                          for name in dict(pairs)))
    return urlencode([*pairs, ("signature", mac(text, secret))])


def test_the_app_proxy_gives_a_token_to_whom_shopify_names(serve):
    server = serve(portal_directive("proxySecret=hush") + portal_directive("", "plain.example")
                   + portal_directive("proxySecret=hush", "shop-name.myshopify.com"))

    def visit(query, path="proxy"):
        reply = Client(server.port).get(f"{PORTAL}{path}?{query}")
        assert query[-64:] not in f"{reply.headers}{reply.body}"
        return reply

    for reply in [visit(through_proxy()), visit(through_proxy("b=2&b=1&a-z=x+%26&a=é"), "proxy/")]:
        assert contracts_of(server, reply.ok()["token"]) == [1003]
    for query in [through_proxy(logged_in_customer_id=""), through_proxy(secret="other"),
                  through_proxy(logged_in_customer_id=None), through_proxy(timestamp=None),
                  through_proxy().replace("=6003", "=6001"), f"extra=1&{through_proxy()}",
                  through_proxy(shop="plain.example", secret=""), through_proxy(shop="no.example"),
                  through_proxy("logged_in_customer_id=6001"), through_proxy(f"shop={SHOP}"),
                  through_proxy("logged_in_customer_id=6001", logged_in_customer_id=""),
                  f"signature={'0' * 64}&{through_proxy()}", f"x=%ff&{through_proxy('x=')}"]:
        assert visit(query).outcome == NOBODY, query
    for seconds in -600, 600:
        assert visit(through_proxy(timestamp=int(time.time()) + seconds)).outcome == EXPIRED
    # Shopify's own example is genuine, and from 2011.
    example = (ROOT / "tests/fuzz/seeds/token/proxy").read_text()
    assert (visit(example).outcome, visit(example.replace("id=1", "id=2")).outcome) == \
        (EXPIRED, NOBODY)


def test_a_signed_text_cannot_be_cut_up_to_name_another_customer(serve):
    server = serve(portal_directive("proxySecret=hush"))
    honest = through_proxy("a=logged_in_customer_id%3D6001m%3D")
    recut = honest.replace("logged_in_customer_id%3D6001m%3D&", "&logged_in_customer_id=6001&") \
        .replace("&logged_in_customer_id=6003", "&m=logged_in_customer_id%3D6003")

    def text(query):
        return "".join(sorted(f"{name}={value}" for name, value in parse_qsl(query, True)))

    assert recut != honest and text(recut) == text(honest)
    assert Client(server.port).get(f"{PORTAL}proxy?{recut}").outcome == NOBODY


def test_no_log_and_no_reply_holds_a_token_or_a_signature(serve):
    server = serve(portal_directive("proxySecret=hush") + f"""
        LogLevel warn subremove:debug
        CustomLog all.log "%r %U %q %f %{{Referer}}i %{{subremove-key}}n"
        <Location {PORTAL}closed>
            Require all denied
        </Location>
        <VirtualHost *>
        </VirtualHost>
        <VirtualHost *>
            ServerName off.example
            SubRemoveEngine Off
        </VirtualHost>""")
    server.expect_log("AH01630")
    bearer, query = token(6003), through_proxy()
    customer = Shopper(server.port, bearer, validate=False)
    paths = ["subscriptions", f"subscriptions?{urlencode({'token': bearer})}", bearer,
             f"{PORTAL}%23token={bearer}", f"{PORTAL}?{bearer}", f"{PORTAL}closed/{bearer}",
             f"{PORTAL}proxy?{query}", f"{PORTAL}proxy/more?{query}", f"{PORTAL}closed?{query}",
             f"/%73ubremove-portal/proxy?{query}", f"{PORTAL[:-1]}?{query}"]
    replies = [customer.get(path, headers={"Referer": f"{STOREFRONT}/?t={bearer}"})
               for path in paths]
    replies.append(customer.get(f"{PORTAL}proxy?{query}", headers={"Host": "off.example"}))
    server.stop()
    log = (server.folder / "all.log").read_text()
    assert log.count("\n") == len(replies) and "shopper:6003" in log
    everything = log + server.log_text() + "".join(
        f"{reply.headers}{reply.body}" for reply in replies if reply.status != 200)
    assert [line for line in everything.split("\n")
            if bearer[-64:] in line or query[-64:] in line] == []

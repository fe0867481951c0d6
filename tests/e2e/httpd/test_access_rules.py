"""What refuses or redirects another resource at our path does so to us, however it is spelled."""

import pytest

from harness.client import EXTERNAL, OWN, Client
from harness.shops import SHOP, line_id

pytestmark = pytest.mark.once

MODULES = ["rewrite", "alias", "setenvif", "proxy", "proxy_http"]
GROUP = f"{EXTERNAL}subscription-groups/301"
REWRITE = "RewriteEngine On\n"
NOT_BAD = ("<Location />\n<RequireAll>\nRequire all granted\nRequire not env bad\n</RequireAll>\n"
           "</Location>\n")

BANS = {
    "wildcard": f"<Location {EXTERNAL}*/301>\nRequire all denied\n</Location>",
    "anchored": f"<LocationMatch ^{GROUP}$>\nRequire all denied\n</LocationMatch>",
    "If": f"<If \"%{{REQUEST_URI}} == '{GROUP}'\">\nRequire all denied\n</If>",
    "RewriteRule": f"{REWRITE}RewriteRule ^{GROUP}$ - [F]",
    "RewriteRule in Location": f"<Location />\n{REWRITE}RewriteRule /301$ - [F]\n</Location>",
    "variable": f"{NOT_BAD}{REWRITE}RewriteRule /301$ - [E=bad]",
    "RedirectMatch": f"RedirectMatch 403 ^{GROUP}$",
    "Redirect in Location": f"<Location {EXTERNAL}*/301>\nRedirect 403\n</Location>",
}


@pytest.mark.parametrize("name", BANS)
def test_every_spelling_meets_the_rule(serve, db, name):
    db.load({"shop": SHOP, "groups": [{"id": 302, "groupName": "Open"}]})
    server = serve(f"AllowEncodedSlashes On\n{BANS[name]}", modules=MODULES)
    server.expect_log("AH01630")
    api = Client(server.port, server.api.key, validate=False)
    for ending in ["30{}", "30{}/", "30{}//", "30{}/.", "30{}%2F", "0030{}", "%3030{}/", "30%3{}",
                   "x/../30{}/"]:
        statuses = [api.get(f"subscription-groups/{ending.format(digit)}").status
                    for digit in (1, 2)]
        assert statuses == [403, 200], ending


def test_a_denied_undo_changes_nothing(serve):
    server = serve(f"<Location {OWN}removals/*/undo>\nRequire all denied\n</Location>")
    server.expect_log("AH01630")
    removal = server.api.remove(1001, line_id("Decaf")).ok()["removal"]["id"]
    assert server.api.post(f"{OWN}removals/{removal}/undo/").status == 403
    assert len(server.api.activity()) == 1


def test_setenvif_sees_the_one_spelling(serve):
    server = serve(f"{NOT_BAD}SetEnvIf Request_URI /301$ bad", modules=MODULES)
    server.expect_log("AH01630")
    assert [server.api.get(f"subscription-groups{ending}").status
            for ending in ("/301", "/301/", "/0301", "/")] == [403, 403, 403, 200]


@pytest.mark.parametrize("rule, status, location", [
    ("Redirect / https://shop.example/", 302, "https://shop.example{}"),
    (f"{REWRITE}RewriteRule ^ - [F]", 403, None),
    (f"{REWRITE}RewriteCond %{{SERVER_NAME}} =127.0.0.1\n"
     "RewriteRule ^ https://%{SERVER_NAME}%{REQUEST_URI} [END,NE,R=permanent]", 301,
     "https://127.0.0.1{}"),
    (f"{REWRITE}RewriteRule ^ - [R=503,L]\nProxyPass / http://127.0.0.1:{{port}}/", 503, None),
    (f"{REWRITE}RewriteRule ^ /closed [PT]\nRedirect gone /closed", 410, None),
], ids=["Redirect", "ban", "certbot", "maintenance", "by way of another path"])
def test_a_rule_of_the_host_applies_as_to_any_other_path(serve, db, rule, status, location):
    api = serve(rule, modules=MODULES).api
    for path in ("/shop", f"{OWN}health", f"{OWN}absent", "/subremove/"):
        reply = api.get(path)
        assert (reply.status, reply.headers["Location"]) == \
            (status, location and location.format(path))
    assert api.remove(1001, line_id("Decaf")).status == status
    assert db.count("activity") == 0


def test_a_rule_that_adds_a_slash_ends(serve):
    api = serve(f"{REWRITE}RewriteRule ^(.*[^/])$ $1/ [R=308,L]", modules=MODULES).api
    assert api.get(GROUP).headers["Location"].endswith(f"{GROUP}/")
    reply = api.get(f"{GROUP}/")
    assert (reply.ok()["id"], reply.headers["Location"]) == (301, None)


def test_the_rules_after_one_that_adds_a_slash_still_apply(serve):
    api = serve(f"{REWRITE}RewriteRule ^(.*[^/])$ $1/ [R=308,END]\nRewriteRule /301/$ - [F]",
                modules=MODULES).api
    assert api.get(f"{GROUP}/").status == 403


def test_a_key_in_a_refused_request_reaches_no_log(serve):
    server = serve(f"{REWRITE}RewriteRule ^ https://shop.example%{{REQUEST_URI}} [R,L]\n"
                   'CustomLog files.log "%f %q %U"', modules=MODULES)
    assert Client(server.port).get(GROUP, api_key=server.api.key).status == 302
    server.stop()
    logs = [path.read_text() for path in server.folder.glob("*.log")]
    assert len(logs) == 3 and server.api.key not in "".join(logs)


def test_hosts_with_different_windows_do_not_refill_each_other(serve):
    server = serve("""
        <VirtualHost *>
            ServerName hourly.example
            SubRemoveRateLimit 2 3600
        </VirtualHost>
        <VirtualHost *>
            ServerName twin.example
            SubRemoveRateLimit 2 3600
        </VirtualHost>
        <VirtualHost *>
            ServerName brisk.example
            SubRemoveRateLimit 3 600
        </VirtualHost>""")
    statuses = [[Client(server.port, server.api.key, f"{host}.example").get(GROUP).status
                 for host in ("hourly", "brisk", "twin")] for _ in range(4)]
    assert statuses == [[200, 200, 200], [429, 200, 429], [429, 200, 429], [429, 429, 429]]


def test_the_metrics_scope_opens_nothing_else(serve):
    server = serve(f"SubRemoveAPIKey prometheus {SHOP} scrape-key metrics\n"
                   f"SubRemoveAPIKey operator {SHOP} admin-key admin\n"
                   f"SubRemoveAPIKey storefront {SHOP} plain-key")
    scraper = Client(server.port, "scrape-key")
    assert [Client(server.port, key).get(f"{OWN}metrics").status
            for key in ("scrape-key", "admin-key", "plain-key")] == [200, 200, 403]
    assert {reply.outcome for reply in (
        scraper.get(GROUP), scraper.get(f"{OWN}outbox"), scraper.post(f"{OWN}import", b"{}"),
        scraper.remove(1001, line_id("Decaf")))} == {(403, "FORBIDDEN")}


def test_a_bearer_token_counts_only_without_another_key(serve):
    server = serve()
    key = server.api.key

    def status(authorization, header=None, **parameters):
        return Client(server.port, header).get(
            GROUP, headers={"Authorization": authorization}, **parameters).status

    assert [status(text) for text in (f"Bearer {key}", f"bearer  {key}", "Bearer other",
                                      f"Basic {key}", "Bearer", key)] == [200] * 2 + [401] * 4
    assert [status("Bearer for-a-proxy", key), status("Bearer for-a-proxy", api_key=key),
            status(f"Bearer {key}", "wrong")] == [200, 200, 401]


def test_a_key_that_is_the_word_metrics_still_serves_but_is_reported(serve):
    server = serve(f"SubRemoveAPIKey old {SHOP} metrics admin")
    server.expect_log("stands where the key belongs")
    assert Client(server.port, "metrics").get(f"{OWN}metrics").status == 200
    assert "stands where the key belongs" in server.configtest().stderr

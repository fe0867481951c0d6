"""Beside modules that claim every path, our routes stay ours and the rest stays theirs."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from harness.client import EXTERNAL, OWN, Client
from harness.shops import SHOP, line_id, line_ids

MODULES = ["proxy", "proxy_http", "rewrite", "dir", "alias", "mime"]
UNKNOWN = f"{EXTERNAL}subscription-contracts-add-line-item"

CATCH_ALLS = {
    "ProxyPass": "ProxyPass / {url}/",
    "ProxyPass nocanon": "ProxyPass / {url}/ nocanon",
    "ProxyPass servlet": "ProxyPass / {url}/ mapping=servlet",
    "ProxyPassMatch": "ProxyPassMatch ^/(.*)$ {url}/$1",
    "Location ProxyPass": "<Location />\nProxyPass {url}/\n</Location>",
    "SetHandler": "<Location />\nSetHandler proxy:{url}\n</Location>",
    "RewriteRule": "RewriteEngine On\nRewriteRule ^/(.*) {url}/$1 [P]",
    "Location RewriteRule":
        "<Location />\nRewriteEngine On\nRewriteRule ^ {url}%{{REQUEST_URI}} [P]\n</Location>",
    "front controller": "ProxyPass /app {url}/app\n<Location />\nRewriteEngine On\n"
                        "RewriteCond %{{REQUEST_URI}} !=/app\nRewriteRule ^ /app [L]\n</Location>",
    "host's front controller":
        "ProxyPass /app {url}/app\nRewriteEngine On\nRewriteRule ^/(.*) /app?page=$1 [PT]",
    "FallbackResource":
        "ProxyPass /app {url}/app\n<Location />\nFallbackResource /app\n</Location>",
}


class Application(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers["Content-Length"] or 0))
        self.server.seen.append((self.command, self.path, self.headers["X-API-Key"], body))
        self.server.marks = self.headers.get_all("X-Mark")
        self.send_response(200)
        self.send_header("Content-Length", "11")
        self.end_headers()
        self.wfile.write(b"application")

    do_PUT = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture
def backend():
    with ThreadingHTTPServer(("127.0.0.1", 0), Application) as server:
        server.seen = []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("name", [name if name == "ProxyPass"
                                  else pytest.param(name, marks=pytest.mark.once)
                                  for name in CATCH_ALLS])
def test_our_routes_need_no_exclusion(serve, backend, name):
    api = serve("TypesConfig /dev/null\n" + CATCH_ALLS[name].format(url=backend.url),
                modules=MODULES).api
    api.remove(1001, line_id("Decaf")).ok()
    api.remove_many(1001, [line_id("Dark roast")]).ok()
    assert line_ids(api.contract(1001)) == [line_id("Café de Colombia")]
    assert api.get(f"{OWN}health").ok() == {"status": "ok"}
    assert api.get(UNKNOWN).outcome == (404, "ROUTE_NOT_FOUND")
    assert api.get("/subremove").headers["Location"] == "subremove/"
    assert backend.seen == []
    for path in ("/shop", "/api/external/v1/x", "/api/external/v2x", "/subremoved"):
        assert api.get(path).body == b"application"


@pytest.mark.once
@pytest.mark.parametrize("name", ["ProxyPass", "ProxyPass nocanon", "RewriteRule"])
def test_unknown_routes_can_pass_on_unchanged(serve, backend, name):
    api = serve("TypesConfig /dev/null\nSubRemoveUnknownRoutes Pass\n"
                + CATCH_ALLS[name].format(url=backend.url), modules=MODULES).api
    assert api.put(f"{UNKNOWN}?api_key=theirs&contractId=1", b"[1]").body == b"application"
    assert backend.seen == [("PUT", f"{UNKNOWN}?api_key=theirs&contractId=1", api.key, b"[1]")]
    api.remove(1001, line_id("Decaf")).ok()
    assert api.get(f"{OWN}absent").outcome == (404, "ROUTE_NOT_FOUND")
    assert len(backend.seen) == 1


@pytest.mark.parametrize("rule", [
    CATCH_ALLS["ProxyPass nocanon"],
    *(pytest.param(rule, marks=pytest.mark.once) for rule in (
        CATCH_ALLS["Location RewriteRule"],
        "RewriteEngine On\nRewriteRule ^/(.*) /app/$1 [PT,END]\nProxyPass /app {url}"))],
    ids=["ProxyPass", "Location RewriteRule", "END"])
def test_beside_a_gateway_the_final_key_decides_what_passes_on(gateway, appstle, backend, rule):
    api = gateway(modules=[*MODULES, "headers"], directives=f"""
        TypesConfig /dev/null
        SubRemoveMaxWaiting 1000
        SubRemoveAPIKey other other.example other-key
        SubRemoveUnknownRoutes Pass
        RequestHeader add X-Mark once
        RequestHeader set X-API-Key other-key "expr=%{{QUERY_STRING}} =~ /other/"
        {rule.format(url=backend.url)}""").api
    assert api.put("echo", b"ours").body == b"ours"
    assert api.put("echo?as=other", b"[1]").body == b"application"
    assert Client(api.port, "theirs").get("echo?api_key=theirs").body == b"application"
    assert backend.seen == [("PUT", f"{EXTERNAL}echo?as=other", "other-key", b"[1]"),
                            ("GET", f"{EXTERNAL}echo?api_key=theirs", "theirs", b"")]
    assert (backend.marks, len(appstle.calls)) == (["once"], 1)


@pytest.mark.once
def test_a_path_that_a_rule_leads_to_is_ours_under_its_own_rules(serve, db, backend):
    db.load({"shop": SHOP, "groups": [{"id": 302, "groupName": "Closed"}]})
    server = serve(modules=MODULES[:3], directives=f"""
        RewriteEngine On
        RewriteRule ^/v2/(.*) {EXTERNAL}$1 [PT]
        RewriteRule ^/dots/(.*) {EXTERNAL}x/../$1 [PT]
        RewriteRule ^/drop/(.+)$ \\
            {EXTERNAL}subscription-contracts-remove-line-item?contractId=$1 [PT,QSA]
        ProxyPass / {backend.url}/
        <LocationMatch ^{EXTERNAL}subscription-groups/302$>
            Require all denied
        </LocationMatch>""")
    server.expect_log("AH01630")
    api = Client(server.port, server.api.key, validate=False)
    assert api.get("/v2/subscription-groups/301").ok()["id"] == 301
    assert api.get("/v2/absent").outcome == (404, "ROUTE_NOT_FOUND")
    assert [api.get(f"/v2/subscription-groups/{ending}").status
            for ending in ("302", "0302", "302/")] == [403, 404, 404]
    assert api.get("/dots/subscription-groups/302").status == 404
    api.put("/drop/1001", lineId=line_id("Decaf")).ok()
    assert line_id("Decaf") not in line_ids(server.api.contract(1001))
    assert backend.seen == []


@pytest.mark.once
def test_another_method_on_one_of_our_paths_passes_on_too(serve, backend):
    api = serve(f"SubRemoveUnknownRoutes Pass\nProxyPass / {backend.url}/",
                modules=MODULES[:2]).api
    assert api.put("subscription-groups", b"{}").body == b"application"
    assert api.get("subscription-groups").ok()[0]["id"] == 301

"""Beside modules that claim every path, our routes stay ours and the rest stays theirs."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from harness.client import EXTERNAL, OWN
from harness.shops import line_id, line_ids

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


@pytest.mark.once
def test_another_method_on_one_of_our_paths_passes_on_too(serve, backend):
    api = serve(f"SubRemoveUnknownRoutes Pass\nProxyPass / {backend.url}/",
                modules=MODULES[:2]).api
    assert api.put("subscription-groups", b"{}").body == b"application"
    assert api.get("subscription-groups").ok()[0]["id"] == 301

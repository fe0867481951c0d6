"""Virtual hosts, inheritance, and how the module meets httpd's own machinery."""

import json
import subprocess

import pytest

from harness.client import EXTERNAL, OWN, Client
from harness.database import SqliteDatabase
from harness.shops import SHOP, line_id, line_ids, made_contract, made_line_id
from harness.system import BUILD, wait_until

GROUPS = "subscription-groups"
REMOVAL = f"{EXTERNAL}subscription-contracts-remove-line-item?contractId=1001" \
          f"&lineId={line_id('Decaf')}"


def hosts(**bodies):
    return "\n".join(f"<VirtualHost *:{{port}}>\nServerName {name}\n{body}\n</VirtualHost>"
                     for name, body in bodies.items())


def is_plain_404(reply):
    return reply.status == 404 and reply.headers.get_content_type() == "text/html"


def test_hosts_inherit_and_override(serve, folder):
    second = SqliteDatabase(folder / "second.db")
    second.load(made_contract(1, 2), "--shop", SHOP)
    server = serve("SubRemoveMaxLinesPerRequest 1\n" + hosts(
        plain="",
        off="SubRemoveEngine Off",
        extra=f"SubRemoveAPIKey guest {SHOP} guest-key read\nSubRemoveQueryKey Off",
        rekeyed=f"SubRemoveAPIKey tester {SHOP} new-key\nSubRemoveMaxLinesPerRequest 2",
        apart=f"SubRemoveDatabase {second.spec}\nSubRemoveConsole Off"))
    key = server.api.key

    def on(host, with_key=key):
        return Client(server.port, with_key, host)

    assert [[on(host, one).get(GROUPS).status for one in (key, "guest-key", "new-key")]
            for host in ("plain", "extra", "rekeyed")] == \
        [[200, 401, 401], [200, 200, 401], [401, 401, 200]]
    assert [on(host, None).get(GROUPS, api_key=key).status for host in ("plain", "extra")] == \
        [200, 401]
    for path in (EXTERNAL + GROUPS, f"{OWN}health", "/subremove/"):
        assert is_plain_404(on("off").get(path))
    assert [on(host).get("/subremove").status for host in ("plain", "apart")] == [301, 404]

    two = [line_id("Decaf"), line_id("Dark roast")]
    assert on("extra").remove_many(1001, two).outcome == (400, "TOO_MANY_LINES")
    on("rekeyed", "new-key").remove_many(1001, two).ok()
    assert line_ids(on("plain").contract(1001)) == [line_id("Café de Colombia")]
    assert on("plain").remove(1, made_line_id(1, 0)).outcome == (404, "CONTRACT_NOT_FOUND")
    assert line_ids(on("apart").remove(1, made_line_id(1, 0)).ok()) == [made_line_id(1, 1)]


def test_the_engine_may_be_on_in_one_host_only(make_httpd, db):
    server = make_httpd(hosts(www="", api="SubRemoveEngine On") + f"""
        SubRemoveDatabase "{db.spec}"
        SubRemoveAPIKey tester {SHOP} key""").start()
    assert is_plain_404(Client(server.port, "key", "www").get(GROUPS))
    Client(server.port, "key", "api").put(REMOVAL).ok()


def test_a_module_that_is_only_loaded_does_nothing(make_httpd):
    server = make_httpd("").start()
    assert is_plain_404(Client(server.port).get(f"{OWN}health"))
    server.graceful()
    assert is_plain_404(Client(server.port).get("/subremove/"))


def test_a_reload_takes_a_changed_secret_file(serve, folder):
    (folder / "key").write_text("first\n")
    server = serve(f"SubRemoveAPIKey filed {SHOP} file:{folder}/key")
    Client(server.port, "first").get(GROUPS).ok()
    (folder / "key").write_text("second\n")
    old_children = set(server.children())
    server.graceful()
    wait_until(lambda: not old_children & set(server.children()), "the old children to end")
    assert [Client(server.port, key).get(GROUPS).status for key in ("first", "second")] == \
        [401, 200]


@pytest.mark.once
def test_location_rules_apply_and_directory_rules_do_not(serve):
    server = serve(f"""
        <Directory />
            Require all denied
        </Directory>
        <Location {EXTERNAL}subscription-contracts-remove-line-item>
            Require ip 192.0.2.1
        </Location>
        <Location /subremove>
            Require all denied
        </Location>""", modules=["authz_host"])
    server.expect_log("AH01630")
    api = server.api
    for path in (REMOVAL, REMOVAL.replace("?", "/?"), REMOVAL.replace("/v2/", "//v2/./"),
                 REMOVAL.replace("line-item", "line-ite%6d")):
        assert api.put(path).status == 403
    assert api.get("/subremove/").status == 403
    assert api.activity() == []


@pytest.mark.once
def test_no_change_comes_from_a_subrequest_or_an_internal_redirect(serve, db):
    server = serve(f"""
        ErrorDocument 404 {REMOVAL}
        <Location /rewritten>
            RewriteEngine On
            RewriteRule ^ {REMOVAL}
        </Location>
        <Location /page.shtml>
            Options +Includes
            SetOutputFilter INCLUDES
        </Location>""", modules=["rewrite", "include"])
    server.expect_log("AH00128|unable to include")
    (server.folder / "page.shtml").write_text(
        f'<!--#include virtual="{REMOVAL}" --><!--#include virtual="{OWN}health" -->')
    before = db.export(SHOP)
    assert server.api.put("/rewritten").outcome == (403, "FORBIDDEN")
    assert server.api.put("/absent").status in (404, 405)
    assert server.api.get("/absent").status in (404, 405)
    assert server.api.get("/page.shtml").body.endswith(b'{"status":"ok"}')
    assert db.export(SHOP) == before


@pytest.mark.once
def test_error_documents_do_not_replace_our_errors(serve):
    api = serve('ErrorDocument 404 "Lost"\nErrorDocument 401 "Who?"').api
    assert api.remove(1, line_id("Decaf")).outcome == (404, "CONTRACT_NOT_FOUND")
    assert Client(api.port).get(GROUPS).outcome == (401, "UNAUTHENTICATED")


@pytest.mark.only(mpm="event")
def test_http2(serve):
    server = serve("Protocols h2c http/1.1", modules=["http2"])

    def curl(method, path, *options, body=None):
        output = subprocess.run(
            ["curl", "-qsS", "--noproxy", "*", "--http2-prior-knowledge", "-X", method, "-H",
             f"X-API-Key: {server.api.key}", "-w", "\n%{http_version} %{http_code}", *options,
             f"http://127.0.0.1:{server.port}{path}"],
            input=body, check=True, stdout=subprocess.PIPE, text=True).stdout
        answer, _, status = output.rpartition("\n")
        return status, json.loads(answer)

    status, contract = curl("PUT", REMOVAL)
    assert (status, len(line_ids(contract))) == ("2 200", 2)
    # Sent as a stream, so with no Content-Length.
    status, contract = curl("PUT", f"{EXTERNAL}subscription-contracts-remove-line-items"
                            "?contractId=1001", "-T", "-", body=json.dumps([line_id("Dark roast")]))
    assert (status, line_ids(contract)) == ("2 200", [line_id("Café de Colombia")])
    status, error = curl("PUT", REMOVAL)
    assert (status, error["code"]) == ("2 400", "LINE_NOT_FOUND")


@pytest.mark.once
def test_only_the_module_record_is_exported():
    symbols = subprocess.check_output(["nm", "-D", "--defined-only", BUILD / "mod_subremove.so"],
                                      text=True)
    assert [line.split()[-1] for line in symbols.splitlines()] == ["subremove_module"]

"""What reaches httpd's logs and server-status, and what must not."""

import re
import socket

import pytest

from harness.client import EXTERNAL, Client
from harness.shops import SHOP, line_id
from harness.system import wait_until

GROUPS = f"{EXTERNAL}subscription-groups"


def logged(path, count):
    """A request is logged after it has been answered, so not always in order."""
    wait_until(lambda: path.read_text().count("\n") >= count, "the log")
    return sorted(path.read_text().splitlines())


def test_the_notes_for_log_formats(serve):
    names = ["shop", "key", "code", "request-id"]
    notes = " ".join(f"%{{subremove-{name}}}n" for name in names)
    server = serve(f'CustomLog notes.log "%>s {notes}"')
    server.api.get(GROUPS).ok()
    assert server.api.remove_many(1001, [line_id("Decaf")] * 2).status == 207
    refused = server.api.remove(1001, line_id("Decaf")).json["requestId"]
    unknown = Client(server.port, "wrong").get(GROUPS).json["requestId"]
    lines = logged(server.folder / "notes.log", 4)
    assert lines[0] == f"200 {SHOP} tester - -"
    assert lines[1].startswith(f"207 {SHOP} tester LINE_NOT_FOUND ")
    assert lines[2:] == [f"400 {SHOP} tester LINE_NOT_FOUND {refused}",
                         f"401 - - UNAUTHENTICATED {unknown}"]


@pytest.mark.once
@pytest.mark.parametrize("level, count", [("", 0), ("LogLevel warn subremove:debug", 1)])
def test_the_debug_level(serve, level, count):
    server = serve(level)
    server.api.remove(1, line_id("Decaf"))
    assert len(re.findall(rf"\[subremove:debug\].* remove-line-item for shop {SHOP} with key "
                          "tester: 404 CONTRACT_NOT_FOUND", server.log_text())) == count


def test_api_key_is_masked_everywhere(serve):
    server = serve("""
        LogLevel debug
        ExtendedStatus On
        CustomLog combined.log "%r %q %f %{Referer}i"
        ErrorDocument 403 /denied.txt
        <Location /status>
            SetHandler server-status
        </Location>
        <Location /api/external/v2/activity-logs>
            Require all denied
        </Location>""", modules=["status"])
    server.expect_log("AH01630")
    (server.folder / "denied.txt").write_text("no")
    key = server.api.key
    requests = {f"{GROUPS}?api_key={key}": 200,
                f"{GROUPS}?a=1&api_key={key}&api_key={key}&b=2": 200,
                f"{GROUPS}?api%5Fkey={key}": 200,
                f"{GROUPS}?apiKey={key}": 401,
                f"{GROUPS}?api_key={key}&Api-Key={key}": 400,
                f"{EXTERNAL}activity-logs?api_key={key}": 403}
    anonymous = Client(server.port)
    for path, status in requests.items():
        referer = {"Referer": f"http://shop.example/?api_key={key}"}
        assert anonymous.get(path, headers=referer).status == status, path
    assert anonymous.get(f"/typo?api_key={key}").status == 404
    # Without a Host, httpd refuses the request before any module sees it.
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        connection.sendall(f"GET /?api_key={key} HTTP/1.1\r\n\r\n".encode())
        assert connection.recv(12) == b"HTTP/1.1 400"

    access = "\n".join(logged(server.folder / "combined.log", len(requests) + 2))
    assert f"GET {GROUPS}?a=1&api_key=***&api_key=***&b=2 HTTP/1.1 ?a=1&api_key=***&" in access
    for text in (access, server.log_text(), anonymous.get("/status").body.decode()):
        assert key[:8] not in text


@pytest.mark.once
def test_api_key_is_masked_on_our_paths_where_the_engine_is_off(make_httpd):
    server = make_httpd('CustomLog access.log "%r"').start()
    for path in (GROUPS, "/other"):
        assert Client(server.port).get(f"{path}?api_key=secret").status == 404
    assert logged(server.access_log, 2) == [f"GET {GROUPS}?api_key=*** HTTP/1.1",
                                            "GET /other?api_key=secret HTTP/1.1"]


def test_server_status_shows_a_running_request_masked(serve):
    server = serve("ExtendedStatus On\n<Location /s>\nSetHandler server-status\n</Location>",
                   modules=["status"])
    page = Client(server.port).get("/s?api_key=secret").body.decode()
    assert "GET /s?api_key=***" in page and "secret" not in page


@pytest.mark.once
@pytest.mark.parametrize("directive, address", [("", "127.0.0.1"),
                                                ("RemoteIPHeader X-Forwarded-For", "203.0.113.9")])
def test_the_activity_log_has_the_address_that_httpd_trusts(serve, directive, address):
    api = serve(directive, modules=["remoteip"]).api
    api.remove(1001, line_id("Decaf"), headers={"X-Forwarded-For": "203.0.113.9"}).ok()
    assert [row["clientIp"] for row in api.activity()] == [address]

"""Bad input gets a 4xx, and the shop stays as it was."""

import http.client
import json
import socket

import pytest

from harness.builders import gid
from harness.changes import DECAF
from harness.client import EXTERNAL, ONE_OFF, OWN
from harness.shops import SHOP

GOOD_BODY = json.dumps([DECAF]).encode()
BAD_BODIES = [
    b"", b" ", b"[]", b"{}", b"null", b"7", b"[null]", b"[[]]", b'[""]', b"\xef\xbb\xbf", b"\0",
    GOOD_BODY[1:-1], GOOD_BODY[:-1], GOOD_BODY + b"x", GOOD_BODY + b"\0", GOOD_BODY * 2,
    b'{"lineIds":' + GOOD_BODY + b"}", GOOD_BODY.decode().encode("utf-16"),
    b"[" * 500000, b"[" * 100000 + b"]" * 100000, b'{"a":' * 100000,
    *[GOOD_BODY[:-1] + b"," + element + b"]" for element in [
        b"", b"1e999", b"9" * 400, b'"gid://shopify/Product/1"', b'"gid%3A%00"', b'"gid%3A%"',
        b'{"":"%s"}' % gid("a").encode(), *[b'"%s%s"' % (gid("").encode(), tail) for tail in [
            b"", b"\xff", b"\xc0\xaf", b"\\u0000", b"\\ud800", b"a b", b"a" * 100000]]]]]
BAD_IDS = ["0", "-1", "%2B1001", "1001.0", "1e3", "0x3e9", "1001%20x", "abc", str(2 ** 63),
           str(2 ** 64 + 1001), "9" * 500, "%ff", "%EF%BC%91"]
BAD_ESCAPES = ["1001%00", "%00", "%", "%1", "%zz", "%c0%80", "%ed%a0%80"]


@pytest.fixture
def server(serve, db):
    """Checks afterwards that nothing was changed or logged."""
    started = serve()
    before = db.export(SHOP)
    yield started
    assert (db.export(SHOP), started.api.activity()) == (before, [])


def test_batch_bodies(server):
    for body in BAD_BODIES:
        assert server.api.remove_many(1001, body).outcome == (400, "INVALID_BODY"), body[:200]


def test_ids_in_the_query(server):
    for bad in BAD_IDS + BAD_ESCAPES:
        for method, target, name in [
                ("PUT", f"subscription-contracts-remove-line-item?lineId={DECAF}&", "contractId"),
                ("PUT", "subscription-contracts-remove-line-item?contractId=1001&", "lineId"),
                ("DELETE", f"{ONE_OFF}?contractId=1004&billingAttemptId=504&", "variantId"),
                ("PUT", f"{ONE_OFF}?contractId=1004&variantId=1&", "billingAttemptId"),
                ("PUT", "subscription-groups/301/remove-products?productIds=11&", "productIds"),
                ("PUT", "subscription-groups/301/remove-products?productIds=11&", "collectionId"),
                ("GET", "subscription-contract-details?", "customerId")]:
            reply = server.api.request(method, f"{target}{name}={bad}")
            assert reply.outcome == (400, "INVALID_PARAMETER"), (name, bad)
            assert name in reply.json["message"]


def test_ids_in_the_path(server):
    for bad in BAD_IDS:
        assert server.api.remove_from_group(bad, productIds=11).outcome == \
            (400, "INVALID_PARAMETER"), bad
        assert server.api.undo(bad).outcome == (409, "UNDO_UNAVAILABLE"), bad
    # httpd refuses most of these before any module sees them.
    server.expect_log("AH10244")
    for bad in BAD_ESCAPES:
        assert server.api.remove_from_group(bad, productIds=11).status in (400, 404), bad


def test_text_that_is_not_utf8(server):
    api = server.api
    for bad in BAD_ESCAPES + ["%ff"]:
        for method, target in [
                ("GET", f"subscription-contract-details?customerName={bad}"),
                ("GET", f"activity-logs?eventType.equals={bad}"),
                ("GET", f"subscription-groups?{bad}=1"),
                ("PUT", f"{ONE_OFF}?contractId=1004&billingAttemptId=504&variantId=1"
                        f"&variantHandle={bad}")]:
            assert api.request(method, target).outcome == (400, "INVALID_PARAMETER"), target
    assert api.get("%ff%22%0a" + "%c3%a9" * 200).outcome == (404, "ROUTE_NOT_FOUND")
    for header, status in [("If-Match", 412), ("Idempotency-Key", 400), ("X-API-Key", 401)]:
        assert api.remove(1001, DECAF, headers={header: b'\xff"\\\xc3'}).status == status


def test_too_many_parameters(server):
    reply = server.api.put(f"subscription-groups/301/remove-products?productIds=11{'&a' * 1000}")
    assert reply.outcome == (400, "INVALID_PARAMETER")


def test_imports(server):
    for body in [b"{", b"[" * 100000, b'{"contracts":[' + b"[" * 100000, b'{"shop":"\xff"}', b"\0"]:
        assert server.api.post(f"{OWN}import", body).outcome == (400, "INVALID_BODY"), body[:40]


def send_and_hang_up(api, target, framing, body):
    """Returns the answer's (status, code), or "page" for a code if httpd answered."""
    with socket.create_connection(("127.0.0.1", api.port), 60) as connection:
        connection.sendall(f"PUT {EXTERNAL}{target} HTTP/1.1\r\nHost: localhost\r\n"
                           f"X-API-Key: {api.key}\r\n{framing}\r\n\r\n".encode() + body)
        connection.shutdown(socket.SHUT_WR)
        with connection.makefile("rb") as stream:
            status = int(stream.readline().split()[1])
            http.client.parse_headers(stream)
            rest = stream.read()
    return status, "page" if rest.endswith(b"</html>\n") else json.loads(rest)["code"]


@pytest.mark.parametrize("target", [
    "subscription-contracts-remove-line-items?contractId=1001",
    f"subscription-contracts-remove-line-item?contractId=1001&lineId={DECAF}"],
    ids=["read", "ignored"])
def test_a_body_cut_short_or_badly_framed(server, target):
    chunk = b"%x\r\n%s\r\n" % (len(GOOD_BODY), GOOD_BODY)
    for framing, body in [(f"Content-Length: {len(GOOD_BODY) + 1}", GOOD_BODY),
                          ("Content-Length: 10", b""), ("Transfer-Encoding: chunked", chunk),
                          ("Transfer-Encoding: chunked", chunk[:-9])]:
        assert send_and_hang_up(server.api, target, framing, body) == (400, "INVALID_BODY"), body
    assert send_and_hang_up(server.api, target, "Transfer-Encoding: chunked",
                            chunk + b"zz\r\n\r\n") == (400, "page")


def test_an_oversized_body_is_refused_before_it_is_sent(server):
    for expectation in ["", "\r\nExpect: 100-continue"]:
        assert send_and_hang_up(
            server.api, "subscription-contracts-remove-line-items?contractId=1001",
            f"Content-Length: {2 ** 40}{expectation}", b"") == (413, "BODY_TOO_LARGE")

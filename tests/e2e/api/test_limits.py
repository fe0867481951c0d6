"""The size limits, at their edges, and the rate limit."""

import json
from collections import Counter

import pytest

from harness.builders import at_once, member_ids, stock
from harness.changes import DARK_ROAST, DECAF
from harness.client import OWN, Client
from harness.processes import serve_with_many_children
from harness.shops import SHOP, line_ids, made_contract, made_line_id
from harness.system import wait_until

CYCLE = "subscription-contract-details/current-cycle/1001"
TOO_LARGE = (413, "BODY_TOO_LARGE")


@pytest.mark.per_store
@pytest.mark.parametrize("directive, limit", [("", 250), ("SubRemoveMaxLinesPerRequest 2", 2)])
def test_lines_in_a_batch(serve, db, directive, limit):
    stock(db, made_contract(1, limit + 2))
    api = serve(directive).api
    wanted = [made_line_id(1, index) for index in range(limit + 1)]
    assert api.remove_many(1, wanted).outcome == (400, "TOO_MANY_LINES")
    assert len(line_ids(api.remove_many(1, wanted[:limit]).ok())) == 2


@pytest.mark.parametrize("directive, limit", [("", 1 << 20), ("SubRemoveMaxBodyBytes 300", 300)])
@pytest.mark.parametrize("framed", [bytes, lambda body: iter([body[:99], body[99:]])],
                         ids=["with a length", "chunked"])
def test_bytes_in_a_body(serve, directive, limit, framed):
    api = serve(directive).api
    body = json.dumps([DECAF]).encode()
    assert api.remove_many(1001, framed(body.ljust(limit + 1))).outcome == TOO_LARGE
    assert api.remove(1001, DARK_ROAST, body=framed(body.ljust(limit + 1))).outcome == TOO_LARGE
    assert len(line_ids(api.remove_many(1001, framed(body.ljust(limit))).ok())) == 2


@pytest.mark.once
def test_an_import_has_its_own_limit(serve):
    api = serve("SubRemoveMaxBodyBytes 10\nSubRemoveMaxImportBytes 2000").api
    body = json.dumps(made_contract(1, 2)).encode()
    assert api.post(f"{OWN}import", iter([body.ljust(2001)])).outcome == TOO_LARGE
    assert api.post(f"{OWN}import", body.ljust(2000)).ok()["imported"]["contracts"] == 1


@pytest.mark.once
def test_httpds_own_body_limit(serve):
    server = serve("LimitRequestBody 20")
    api = server.api
    assert api.remove_many(1001, [DECAF]).outcome == TOO_LARGE
    # httpd answers for itself when chunks pass its limit. Nothing may be added to its page.
    chunked = api.remove_many(1001, iter([json.dumps([DECAF]).encode()]))
    assert chunked.status == 413 and chunked.body.endswith(b"</html>\n")
    wait_until(lambda: server.access_log.read_text().count("|BODY_TOO_LARGE") == 2, "the log")
    assert DECAF in line_ids(api.contract(1001))


@pytest.mark.per_store
@pytest.mark.parametrize("directive, limit", [("", 5000), ("SubRemoveMaxCollectionProducts 3", 3)])
def test_products_in_a_collection(serve, db, directive, limit):
    products = list(range(1, limit + 2))
    stock(db, groups=[{"id": 1, "productIds": products}],
          collections=[{"id": 1, "productIds": products}, {"id": 2, "productIds": products[1:]}])
    api = serve(directive).api
    reply = api.remove_from_group(1, collectionId=1, productIds=1)
    assert reply.outcome == (422, "COLLECTION_TOO_LARGE")
    assert f"the limit is {limit}" in reply.json["message"]
    assert member_ids(api.remove_from_group(1, collectionId=2).ok()) == ([1], [])


def test_one_budget_across_children_and_restarts(serve, request):
    server = serve_with_many_children(
        serve, request, f"SubRemoveRateLimit 100 3600\nSubRemoveAPIKey second {SHOP} second-key")

    def burst():
        rounds = at_once(lambda _: [server.api.get(CYCLE).status for _ in range(4)], range(16))
        return Counter(status for statuses in rounds for status in statuses)

    assert burst() == {200: 64}
    server.graceful()
    assert burst() == {200: 36, 429: 28}
    assert server.answering_children() > 1
    server.graceful()
    reply = server.api.remove(1001, DECAF)
    assert reply.outcome == (429, "RATE_LIMITED")
    assert 3000 < int(reply.headers["Retry-After"]) <= 3600
    assert DECAF in line_ids(Client(server.port, "second-key").contract(1001))
    assert server.api.get(f"{OWN}health").status == 200


@pytest.mark.once
def test_the_budget_comes_back_and_a_429_is_not_replayed(serve):
    api = serve("SubRemoveRateLimit 1 1").api
    keyed = {"headers": {"Idempotency-Key": "k"}}
    wait_until(lambda: api.get(CYCLE).status == 429, "the budget to run out")
    replies = []

    def is_served():
        replies.append(api.remove(1001, DECAF, **keyed))
        return replies[-1].status != 429

    wait_until(is_served, "the budget to come back")
    assert DECAF not in line_ids(replies[-1].ok())
    assert "Idempotent-Replayed" not in replies[-1].headers

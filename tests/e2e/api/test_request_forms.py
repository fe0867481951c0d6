"""The ways in which clients spell the same request."""

import json
from urllib.parse import quote

import pytest

from harness.builders import contract, gid, line, member_ids, prices, stock
from harness.changes import DARK_ROAST, DECAF, every_change
from harness.shops import SHOP, line_ids

SINGLE = "subscription-contracts-remove-line-item"


def test_spellings_of_one_removal(api):
    encoded = quote(DECAF, safe="")
    for target in [f"{SINGLE}?contractId=1001&lineId={DECAF}",
                   f"{SINGLE}/?lineId={encoded}&contractId=1001",
                   f"{SINGLE}?contractId=1001&lineId={quote(encoded)}",
                   f"{SINGLE}?contractId=1001&contractId=1001&lineId={DECAF}&lineId={encoded}",
                   f"{SINGLE}?&contractId=1001&&lineId={DECAF}&shop={SHOP}&bare&other=%ff"]:
        assert api.put(target, dryRun=True).ok()["removal"]["results"][0]["lineId"] == DECAF


@pytest.mark.once
def test_booleans(api):
    for words, count in [("true TRUE 1 yes Yes on oN", 2), ("false False 0 no NO off OFF", 3)]:
        for word in words.split():
            answer = api.remove(1001, DECAF, removeDiscount=word, dryRun=True).ok()
            assert len(answer["discounts"]["nodes"]) == count, word


@every_change
@pytest.mark.once
def test_a_doubtful_dry_run_is_never_a_real_change(api, db, change):
    before = db.export(SHOP)
    for name, value in [("dry_run", "true"), ("dry-run", "true"), ("dryrun", "true"),
                        ("DryRun", "true"), ("DRY_RUN", "1"), ("dryRun", ""), ("dryRun", "maybe")]:
        reply = change(api, **{name: value})
        assert reply.outcome == (400, "INVALID_PARAMETER")
        assert name in reply.json["message"]
    assert db.export(SHOP) == before


@pytest.mark.once
def test_near_misses_and_contradictions_are_refused(api):
    for extra, name in [("remove_discount=false", "remove_discount"), ("LineId=x", "LineId"),
                        ("contractId=1002", "contractId"), ("dryRun=1&dryRun=0", "dryRun"),
                        ("apiKey=x", "apiKey"), ("removeDiscount", "removeDiscount")]:
        reply = api.put(f"{SINGLE}?contractId=1001&lineId={DECAF}&{extra}")
        assert reply.outcome == (400, "INVALID_PARAMETER"), extra
        assert name in reply.json["message"]
    assert DECAF in line_ids(api.contract(1001))


@pytest.mark.parametrize("body", [b"{}", b"\xff not JSON"])
def test_a_route_that_takes_no_body_ignores_one(api, body):
    assert DECAF not in line_ids(api.remove(1001, DECAF, body=body).ok())


def test_the_batch_body_is_json_however_it_is_sent(api):
    text = json.dumps([DECAF, DARK_ROAST], indent=1).encode()
    for body, content_type in [(text, None), (text, "application/x-www-form-urlencoded"),
                               (text.replace(b"/", b"\\/"), "text/plain"),
                               (b"\xef\xbb\xbf" + text, "application/json; charset=utf-8"),
                               (iter([text[:1], text[1:40], text[40:]]), "application/json")]:
        reply = api.remove_many(1001, body, dryRun=True, headers={"Content-Type": content_type})
        assert len(line_ids(reply.ok())) == 1


@pytest.mark.per_store
def test_the_largest_id_is_not_its_neighbour(api, db):
    largest = 2 ** 63 - 1
    stock(db, *[contract(number, [line("a"), line("b")]) for number in (largest, largest - 1)])
    assert api.remove(largest, gid("a")).ok()["id"].endswith(f"/{largest}")
    assert list(prices(api.contract(largest - 1))) == ["a", "b"]
    assert [row["entityId"] for row in api.activity()] == [largest]


@pytest.mark.once
def test_id_lists(api):
    for query in ["productIds=11,12", "productIds=11%2C12", "productIds=+11+,%2012",
                  "productIds=11&productIds=12", "productIds=11,,12,11,&variantIds=&collectionId="]:
        group = api.put(f"subscription-groups/301/remove-products/?{query}", dryRun=True).ok()
        assert member_ids(group) == ([13, 14], [21, 22]), query

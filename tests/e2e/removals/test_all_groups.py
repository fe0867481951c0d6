"""Removing products from every group."""

import pytest

from harness.builders import member_ids, stock
from harness.changes import QUEUEING
from harness.shops import SHOP

pytestmark = pytest.mark.per_store

DONE = (200, b"Product Deleted Successfully", "text/plain")


@pytest.fixture
def api(serve, db):
    groups = [{"id": 1, "productIds": [11, 5], "variantIds": [11, 6]}, {"id": 2, "productIds": [5]}]
    stock(db, groups=groups)
    stock(db, groups=groups, shop="other.example")
    return serve(QUEUEING).api


def said(reply):
    return reply.status, reply.body, reply.headers.get_content_type()


def test_each_group_that_has_them_loses_them_and_says_so(api, db):
    before = db.export(SHOP), db.export("other.example")
    assert said(api.remove_from_all_groups(productIds="11,12", variantIds=6)) == DONE
    assert [member_ids(group)[0] for group in api.get("subscription-groups").ok()] == \
        [[5], [5], [13, 14]]
    assert [(row["entityId"], row["info"]) for row in api.activity()] == [
        (1, {"removedProductIds": [11], "removedVariantIds": [6],
             "productTitles": [None], "variantTitles": [None]}),
        (301, {"removedProductIds": [11, 12], "removedVariantIds": [],
               "productTitles": ["Item 11", "Item 12"], "variantTitles": []})]
    assert [item["groupId"] for item in api.outbox()] == [1, 301]
    assert db.export(SHOP)["contracts"] == before[0]["contracts"]
    assert db.export("other.example") == before[1]


def test_the_safe_edits(api, db):
    before = db.export(SHOP)
    preview = api.remove_from_all_groups(productIds=11, dryRun=True)
    assert (said(preview), preview.headers["Subremove-Dry-Run"]) == (DONE, "true")
    assert api.remove_from_all_groups(productIds=11, headers={"If-Match": '"1"'}).status == 412
    assert db.export(SHOP) == before

    key = {"Idempotency-Key": "once"}
    api.remove_from_all_groups(productIds=11, headers=key)
    db.load(before, "--force")
    replay = api.remove_from_all_groups(productIds=11, headers=key)
    assert (said(replay), replay.headers["Idempotent-Replayed"]) == (DONE, "true")
    assert db.export(SHOP) == before


def test_refusals(api):
    assert api.remove_from_all_groups(productIds="").outcome == (400, "NOTHING_SELECTED")
    for selector in [{"collectionId": 401}, {"deleteAllProductsAndVariants": True}]:
        assert api.remove_from_all_groups(productIds=11, **selector).outcome == \
            (400, "INVALID_PARAMETER")
    assert api.activity() == []

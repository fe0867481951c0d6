"""Removing products from groups in Shopify."""

import json

import pytest

from live_shop import keyed

pytestmark = pytest.mark.per_store

PRODUCTS = list(range(1, 601))
VARIANTS = list(range(2**53 + 1, 2**53 + 261))


@pytest.fixture
def shopify(shopify):
    shopify.load({"groups": [{"id": 5, "productIds": PRODUCTS, "variantIds": VARIANTS}],
                  "collections": [{"id": 6, "productIds": list(range(301, 901))}]})
    return shopify


def members(group):
    return [member["id"] for member in json.loads(group["productIds"])]


def removals(shopify):
    """The number of ids in each call that removed any."""
    return [len(call["variables"].get("productIds") or call["variables"]["productVariantIds"])
            for call in shopify.calls() if call["operation"].startswith("GroupRemove")]


def logged(live):
    return [row["info"]["removedProductIds"] for row in live.api.activity(5)]


def test_everything_is_collected_and_then_removed_250_at_a_time(live, shopify):
    group = live.api.remove_from_group(5, deleteAllProductsAndVariants=True).ok()
    assert (group["productCount"], group["productVariantCount"]) == (0, 0)
    assert shopify.operations()[:4] == ["Group", "GroupProducts", "GroupProducts", "GroupVariants"]
    assert removals(shopify) == [250, 250, 100, 250, 10]
    assert (shopify.group(5)["productIds"], shopify.group(5)["variantIds"]) == ([], [])
    [row] = live.api.activity(5)
    assert (row["info"]["removedProductIds"], row["info"]["removedVariantIds"]) == \
        (PRODUCTS, VARIANTS)


@pytest.mark.parametrize("limit, outcome, left", [
    (600, (200, None), 300), (599, (422, "COLLECTION_TOO_LARGE"), 600),
    (250, (422, "COLLECTION_TOO_LARGE"), 600)])
def test_a_collection_is_taken_whole_or_not_at_all(connect, shopify, limit, outcome, left):
    live = connect(directives=f"SubRemoveMaxCollectionProducts {limit}")
    assert live.api.remove_from_group(5, collectionId=6).outcome == outcome
    assert list(map(int, shopify.group(5)["productIds"])) == PRODUCTS[:left]


def test_a_dry_run(live, shopify):
    group = live.api.remove_from_group(5, collectionId=6, dryRun=True).ok()
    assert members(group) == PRODUCTS[:300]
    assert (removals(shopify), logged(live)) == ([], [])
    assert live.api.get("subscription-groups").ok() == []


def test_an_unknown_group(live):
    assert live.api.remove_from_group(9, productIds=1).outcome == (404, "GROUP_NOT_FOUND")
    assert live.api.get("subscription-groups/9").outcome == (404, "GROUP_NOT_FOUND")


def test_a_lost_reply_and_a_repeated_key(live, shopify):
    shopify.fault("GroupRemoveProducts", drop="after")
    first = live.api.remove_from_group(5, productIds="1,2", **keyed())
    shopify.calls(clear=True)
    assert live.api.remove_from_group(5, productIds="1,2", **keyed()).ok() == first.ok()
    assert (shopify.calls(), logged(live)) == ([], [[1, 2]])


def test_what_went_before_a_failure_is_logged_and_a_repeat_finishes(live, shopify):
    live.server.expect_log("SHOPIFY_SHOP_FROZEN")
    shopify.fault("GroupRemoveProducts", status=402, skip=1)
    assert live.api.remove_from_group(5, collectionId=6, **keyed()).status == 502
    assert members(live.api.get("subscription-groups/5").ok()) == PRODUCTS[:300] + PRODUCTS[550:]
    assert members(live.api.remove_from_group(5, collectionId=6, **keyed()).ok()) == PRODUCTS[:300]
    assert logged(live) == [PRODUCTS[300:550], PRODUCTS[550:]]


def test_only_what_shopify_lists_counts_as_removed(live, shopify):
    shopify.pin(2)
    reply = live.api.remove_from_group(5, productIds="1,2,3")
    assert reply.outcome == (422, "SHOPIFY_REFUSED")
    assert "left 1 of the 3 members in the group, such as 2" in reply.json["message"]
    assert logged(live) == [[1, 3]]
    assert members(live.api.get("subscription-groups/5").ok()) == [2, *PRODUCTS[3:]]


def test_removal_from_all_groups(live, shopify):
    assert live.api.remove_from_all_groups(productIds=11, dryRun=True).status == 200
    assert removals(shopify) == []
    done = live.api.remove_from_all_groups(productIds="11,600", **keyed())
    assert (done.status, done.body) == (200, b"Product Deleted Successfully")
    assert [(row["entityId"], row["info"]["removedProductIds"]) for row in live.api.activity()] in (
        [(5, [11, 600]), (301, [11])], [(301, [11]), (5, [11, 600])])
    assert shopify.group(301)["productIds"] == ["12", "13", "14"]
    assert members(live.api.get("subscription-groups/301").ok()) == [12, 13, 14]
    shopify.calls(clear=True)
    replay = live.api.remove_from_all_groups(productIds="11,600", **keyed())
    assert (replay.body, shopify.calls()) == (done.body, [])


def test_a_repeat_goes_on_with_the_groups_that_a_failure_left(live, shopify):
    live.server.expect_log("SHOPIFY_SHOP_FROZEN")
    shopify.fault("GroupRemoveProducts", status=402, skip=1)
    assert live.api.remove_from_all_groups(productIds=11, **keyed()).status == 502
    assert len(live.api.activity()) == 1
    assert live.api.remove_from_all_groups(productIds=11, **keyed()).status == 200
    assert sorted(row["entityId"] for row in live.api.activity()) == [5, 301]


@pytest.mark.parametrize("path", ["subscription-groups/5", "subscription-groups"])
def test_if_match_is_held_against_shopify_and_not_the_mirror(live, shopify, path):
    def remove(tag):
        return live.api.put(f"{path}/remove-products", productIds="1,9",
                            headers={"If-Match": tag})

    shopify.load({"groups": [{"id": 5, "productIds": [1, 2], "variantIds": []}]})
    live.api.remove_from_all_groups(productIds=777)  # brings the mirror in step
    seen = live.api.get(path).headers["ETag"]
    shopify.load({"groups": [{"id": 5, "productIds": [1, 2, 9], "variantIds": []}]})
    assert remove(seen).outcome == (412, "REVISION_MISMATCH")
    assert removals(shopify) == []
    assert remove(live.api.get(path).headers["ETag"]).status == 200
    assert shopify.group(5)["productIds"] == ["2"]

"""Removing from group 301, which has the products 11 to 14 and the variants 21 and 22."""

import json

import pytest

from harness.builders import at_once, member_ids, stock, without
from harness.shops import SHOP

pytestmark = pytest.mark.per_store
GROUP = "subscription-groups/301"


def test_the_union_of_selectors_goes_in_one_logged_change(api, db):
    before, shop_before = api.get(GROUP).ok(), db.export(SHOP)
    group = api.remove_from_group(301, productIds="11,13,98", variantIds=21, collectionId=401).ok()
    assert json.loads(group["productIds"]) == [{"id": 12, "title": "Item 12"}]
    assert json.loads(group["variantIds"]) == [{"id": 22, "title": "Item 22"}]
    lists = ("productIds", "variantIds")
    assert without(group, *lists) == {**without(before, *lists), "productCount": 1,
                                      "productVariantCount": 1}
    assert db.export(SHOP) == {**shop_before, "groups": [group]}
    assert [(row["entityId"], row["eventType"], row["info"]) for row in api.activity()] == [
        (301, "GROUP_PRODUCTS_REMOVED",
         {"removedProductIds": [11, 13, 14], "removedVariantIds": [21], "collectionId": 401,
          "productTitles": ["Item 11", "Item 13", "Item 14"], "variantTitles": ["Item 21"]})]


def test_products_and_variants_are_separate(api, db):
    big = 2 ** 53 + 1
    stock(db, groups=[{"id": 1, "productIds": [5, 6, big - 1, big], "variantIds": [5, 6, 13]}])
    group = api.remove_from_group(1, productIds=f"5,{big}", variantIds=6, collectionId=401).ok()
    assert member_ids(group) == ([6, big - 1], [5, 13])


def test_removing_only_non_members_changes_and_logs_nothing(api):
    before = api.get(GROUP).ok()
    assert api.remove_from_group(301, productIds=21, variantIds=11).ok() == before
    assert api.activity() == []


def test_an_emptied_group_remains(api):
    for _ in range(2):
        group = api.remove_from_group(301, deleteAllProductsAndVariants=True).ok()
        assert (group["productIds"], group["variantIds"], group["productCount"]) == ("[]", "[]", 0)
    assert api.get("subscription-groups").ok() == [group]


def test_empty_selectors_select_nothing(api):
    reply = api.remove_from_group(301, productIds=" , ", variantIds="", collectionId="",
                                  deleteAllProductsAndVariants=False)
    assert reply.outcome == (400, "NOTHING_SELECTED")


def test_an_unknown_collection_stops_the_other_selectors(api):
    reply = api.remove_from_group(301, deleteAllProductsAndVariants=True, collectionId=77)
    assert reply.outcome == (404, "COLLECTION_NOT_FOUND")
    assert api.get(GROUP).ok()["productCount"] == 4


def test_simultaneous_removals_all_take_effect(api, db):
    stock(db, groups=[{"id": 1, "productIds": list(range(1, 18))}])
    counts = at_once(lambda product: api.remove_from_group(1, productIds=product).ok()
                     ["productCount"], range(1, 17))
    assert sorted(counts) == list(range(1, 17))
    assert member_ids(api.get("subscription-groups/1").ok()) == ([17], [])

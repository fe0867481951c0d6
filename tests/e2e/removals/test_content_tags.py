"""If-Match on one-offs and groups, whose ETag is a hash of what they hold."""

import pytest

from harness.client import ONE_OFF, OWN

pytestmark = pytest.mark.per_store

ONE_OFFS = "subscription-contract-one-offs-by-contractId?contractId=1004"
MISMATCH = (412, "REVISION_MISMATCH")


def guard(reply):
    reply.ok()
    return {"If-Match": reply.headers["ETag"]}


def test_a_one_off_goes_only_as_it_was_seen(api):
    seen = guard(api.get(ONE_OFFS))
    assert guard(api.remove_one_off(1004, 504, 9002, dryRun="true")) == seen
    changed = guard(api.put(ONE_OFF, contractId=1004, billingAttemptId=504, variantId=9002,
                            variantHandle="tin", quantity=5))
    assert api.remove_one_off(1004, 504, 9002, headers=seen).outcome == MISMATCH
    assert guard(api.get(ONE_OFFS)) == changed
    api.remove_one_off(1004, 504, 9002, headers=changed).ok()
    assert api.remove_one_off(1004, 504, 9002, headers=changed).outcome == MISMATCH
    assert len(api.activity(1004, "ONE_OFF_REMOVED")) == 1


def test_the_summary_names_the_one_offs_that_cannot_go(api):
    locked = api.get(f"{OWN}contracts/1004/summary").ok()["lockedOneOffIds"]
    assert locked == [each["id"] for each in api.get(ONE_OFFS).ok() if api.remove_one_off(
        1004, each["billingAttemptId"], each["variantId"], dryRun="true").status == 422]


def test_a_group_loses_only_what_was_seen(api):
    everything = {"deleteAllProductsAndVariants": "true"}
    seen = guard(api.get("subscription-groups/301"))
    assert guard(api.remove_from_group(301, dryRun="true", **everything)) == seen
    changed = guard(api.remove_from_group(301, productIds=11, headers=seen))
    assert api.remove_from_group(301, headers=seen, **everything).outcome == MISMATCH
    assert guard(api.get("subscription-groups/301")) == changed
    assert api.remove_from_group(301, headers=changed, **everything).ok()["productCount"] == 0


def test_a_previews_tag_covers_the_collection(api, db):
    seen = guard(api.remove_from_group(301, collectionId=401, dryRun="true"))
    db.load({"shop": api.get(f"{OWN}shop").ok()["shop"],
             "collections": [{"id": 401, "productIds": [11, 13]}]})
    assert api.remove_from_group(301, collectionId=401, headers=seen).outcome == MISMATCH
    seen = guard(api.remove_from_group(301, collectionId=401, dryRun="true"))
    api.remove_from_group(301, collectionId=401, headers=seen).ok()


def test_the_list_of_groups_guards_a_removal_from_all(api):
    seen = guard(api.get("subscription-groups"))
    api.remove_from_group(301, productIds=12).ok()
    assert api.remove_from_all_groups(productIds=11, headers=seen).outcome == MISMATCH
    assert len(api.activity()) == 1
    seen = guard(api.get("subscription-groups"))
    assert api.remove_from_all_groups(productIds=11, headers=seen).status == 200

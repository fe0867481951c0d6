"""At Appstle, If-Match holds a removal of one-offs or from groups to what was read."""

import pytest

from harness.appstle import LOST_REPLY

pytestmark = pytest.mark.once
MISMATCH = (412, "REVISION_MISMATCH")


def raise_a_quantity(appstle):
    next(each for each in appstle.one_offs if each["billingAttemptId"] == 504)["quantity"] = 5


def add_a_product(appstle):
    appstle.groups[301]["productIds"].append({"id": 99, "title": "New"})


@pytest.mark.parametrize("read, remove, disturb", [
    ("subscription-contract-one-offs-by-contractId?contractId=1004",
     lambda api, **more: api.remove_one_off(1004, 504, 9001, **more), raise_a_quantity),
    ("subscription-groups/301",
     lambda api, **more: api.remove_from_group(301, productIds=11, **more), add_a_product),
    ("subscription-groups",
     lambda api, **more: api.remove_from_all_groups(productIds=11, **more), add_a_product),
], ids=["one-off", "group", "all groups"])
def test_a_stale_tag_sends_nothing(gateway, appstle, read, remove, disturb):
    api = gateway().api
    stale = {"If-Match": api.get(read).headers["ETag"]}
    assert remove(api, dryRun="true", headers=stale).headers["ETag"] == stale["If-Match"]
    disturb(appstle)
    assert remove(api, dryRun="true", headers=stale).outcome == MISMATCH
    assert remove(api, headers=stale).outcome == MISMATCH
    assert appstle.changes() == []

    fresh = {"If-Match": api.get(read).headers["ETag"], "Idempotency-Key": "once"}
    appstle.misbehave("remove-products" if "groups" in read else "DELETE", LOST_REPLY)
    made = remove(api, headers=fresh)
    assert (made.status, remove(api, headers=fresh).status, len(appstle.changes())) == (200, 200, 1)
    if read != "subscription-groups":
        assert made.headers["ETag"] == api.get(read).headers["ETag"] != fresh["If-Match"]


def test_a_one_off_may_name_its_contract_and_order_does_not_count(gateway, appstle):
    api = gateway().api
    tag = api.remove_one_off(1004, 504, 9001, dryRun="true").headers["ETag"]
    appstle.one_offs.reverse()
    api.remove_one_off(1004, 504, 9001, headers={"If-Match": tag}).ok()
    tag = api.get("subscription-contracts/contract-external/1004").headers["ETag"]
    api.remove_one_off(1004, 504, 9002, headers={"If-Match": tag}).ok()
    assert len(appstle.changes()) == 2

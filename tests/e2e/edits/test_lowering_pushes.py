"""A push cannot silently raise a lowered quantity."""

import json

import pytest

from harness.builders import contract, gid, line, stock, without
from harness.client import OWN
from harness.edits import edit, quantities
from harness.imports import upload
from harness.shops import SHOP, line_id

pytestmark = pytest.mark.per_store
KENYA = line_id("Kenya")


def read(api, number):
    return json.loads(api.get(f"subscription-contracts/contract-external/{number}").body)


def push(api, record, year, **options):
    return upload(api, {**record, "updatedAt": f"{year}-01-01T00:00:00Z"}, **options).ok()


def holding(**wanted):
    return contract(1, [{**line(name, quantity=count), "title": name[0], "variantId": ord(name[0])}
                        for name, count in wanted.items()])


@pytest.fixture
def keeping(db):
    stock(db, holding(a=5, b=2), settings={"keepRemoved": True})


def test_the_earlier_quantity_is_late_within_the_second_and_reported_after_it(api):
    copy = read(api, 1003)
    lowered = edit(api, 1003, {KENYA: 1}).ok()
    upload(api, {**copy, "updatedAt": lowered["updatedAt"]}).ok()
    assert api.contract(1003) == without(lowered, "removal")
    assert "had been lowered to 1 here, and is back at 2" in str(push(api, copy, 2098))
    push(api, copy, 2099)
    assert [(row["eventType"], row["info"]["oldQuantity"], row["info"]["newQuantity"])
            for row in api.activity(1003)] == \
        [("LINE_ITEM_REDUCED", 2, 1), ("LINE_RESTORED_BY_IMPORT", 1, 2)]


def test_keep_removed_lowers_again_with_every_effect(api, db, keeping):
    copy = read(api, 1003)
    lowered = edit(api, 1003, {KENYA: 1, line_id("Peru"): 0}).ok()
    for year in 2098, 2099:
        assert "stays lowered" in str(push(api, copy, year))
        assert without(api.contract(1003), "updatedAt") == without(lowered, "updatedAt", "removal")
    db.ctl("check")
    push(api, copy, 2099, force=True)
    assert read(api, 1003)["lines"] == copy["lines"]


def test_it_holds_only_until_a_push_has_carried_it(api, keeping):
    edit(api, 1, {"a": 4}).ok()
    edit(api, 1, {"a": 2}).ok()
    held = []
    for year, pushed in enumerate([5, 4, 9, 2, 5], 2090):
        push(api, holding(a=pushed, b=2), year)
        held.append(quantities(api.contract(1))["a"])
    assert held == [2, 2, 2, 2, 5]


def test_an_echo_carries_it_and_leaves_the_tag(api, keeping):
    reply = edit(api, 1, {"a": 2})
    upload(api, read(api, 1)).ok()
    assert api.get("subscription-contracts/contract-external/1").headers["ETag"] == \
        reply.headers["ETag"]
    push(api, holding(a=5, b=2), 2099)
    assert quantities(api.contract(1))["a"] == 5


@pytest.mark.parametrize("way", ["undo", "restore"])
def test_a_lowering_that_is_put_back_no_longer_holds_and_others_do(api, keeping, way):
    edit(api, 1, {"b": 1}).ok()
    before = api.contract(1)
    removal = edit(api, 1, {"a": 2}).ok()["removal"]
    api.post(f"{OWN}removals/{removal['id']}/{way}").ok()
    assert without(api.contract(1), "updatedAt") == without(before, "updatedAt")
    push(api, holding(a=6, b=2), 2099)
    assert quantities(api.contract(1)) == {"a": 6, "b": 1}


def test_it_follows_new_ids_and_tells_twins_apart(api, db, keeping):
    stock(db, holding(a1=1, a2=3, b=2))
    edit(api, 1, {"a2": 1}).ok()
    for year, expected in (2098, {"a3": 1, "a4": 1, "b3": 2}), (2099, {"a5": 1, "a6": 1, "b5": 2}):
        push(api, holding(**dict(zip(expected, (3, 1, 2)))), year)
        assert quantities(api.contract(1)) == expected


def test_a_line_that_was_lowered_and_then_removed_stays_out(api, db, keeping):
    edit(api, 1, {"a": 2}).ok()
    api.remove(1, gid("a")).ok()
    push(api, holding(a=5, b=2), 2099)
    assert quantities(api.contract(1)) == {"b": 2}
    db.ctl("check")


def test_an_export_has_the_lower_quantity_and_imports_unchanged(api, db):
    lowered = edit(api, 1003, {KENYA: 1}).ok()
    exported = db.export(SHOP)
    db.load(exported, "--force")
    assert db.export(SHOP) == exported
    assert api.contract(1003) == without(lowered, "removal")

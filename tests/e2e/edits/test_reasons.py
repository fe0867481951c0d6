"""Why a change was made."""

import pytest

from harness.builders import gid, stock
from harness.changes import CHANGES, DECAF
from harness.client import OWN
from harness.edits import edit
from harness.imports import refusal
from harness.privacy import erase, mark, marks_in, personal_contract, personal_orders

pytestmark = pytest.mark.per_store
TEXT = "<b>\"x\"</b>'); DROP TABLE changes; --\n\\ é {{total}}"


def test_every_removal_logs_them_as_text(api):
    removals = [*map(CHANGES.get, ("discount", "batch", "one-off", "group")),
                lambda api, **more: api.remove_from_all_groups(productIds=12, **more)]
    for removal in removals:
        seen = len(api.activity())
        assert removal(api, reason=TEXT, note=f" {TEXT}!").status == 200
        assert {(row["info"]["reason"], row["info"]["note"]) for row in api.activity()[seen:]} == \
            {(TEXT, f"{TEXT}!")}


@pytest.mark.once
@pytest.mark.parametrize("query, kept", [
    (f"reason={'%C3%A9' * 300}&note={'n' * 2000}", {"reason": "é" * 200, "note": "n" * 1000}),
    ("Reason=a&reason=b&NOTE=c", {"reason": "a", "note": "c"}), ("reason=%FF%00&note=", {})])
def test_a_released_route_never_refuses_them(api, query, kept):
    api.put(f"subscription-contracts-remove-line-item?{query}", contractId=1001, lineId=DECAF).ok()
    [row] = api.activity()
    assert {name: text for name, text in row["info"].items() if name in ("reason", "note")} == kept


@pytest.mark.once
def test_a_note_takes_the_place_of_a_one_offs_own(api, db):
    stock(db, personal_contract(1, 71), **personal_orders(1, 71))
    api.remove_one_off(1, 1, 1, note="Ours").ok()
    [row] = api.activity(1)
    assert (row["info"]["note"], row["additionalInfo"].count('"note"')) == ("Ours", 1)


def test_the_shop_lists_its_reasons_and_what_it_offers(api, db):
    shop = api.get(f"{OWN}shop").ok()
    assert {"code": "too-much", "label": "I have too much"} in shop["reasons"]
    assert [shop["features"][name] for name in ("lower", "skips", "restore")] == [True, False, True]
    own = [{"code": "zu-viel", "label": "Zu viel <Kaffee>"}]
    stock(db, settings={"reasons": own, "skips": True})
    shop = api.get(f"{OWN}shop").ok()
    assert (shop["reasons"], shop["features"]["skips"]) == (own, True)
    for bad, cause in [(own * 2, "reasons[1].code repeats"), ([{"code": "a"}], "reasons[0].label"),
                       ("x", "settings.reasons must be"), (own * 51, "the limit is 50")]:
        assert cause in refusal(db, {"settings": {"reasons": bad}})


def test_an_erasure_takes_own_words_and_leaves_listed_reasons(api, db):
    stock(db, personal_contract(1, 71))
    edit(api, 1, {"a": 1}, reason="too-much", note=mark(71)).ok()
    edit(api, 1, {"b": 1}, reason=f"Says {mark(71)}").ok()
    api.remove(1, gid("c"), reason=mark(71)).ok()
    before = [row["info"] for row in api.activity(1)]
    erase(api, 71).ok()
    after = [row["info"] for row in api.activity(1)]
    assert marks_in([after, db.sql("SELECT reason, taken FROM changes")]) == set()
    assert [info.get("reason") for info in after] == ["too-much", None, None]
    for name in "recurringTotal", "oldQuantity", "newQuantity":
        assert [info.get(name) for info in after] == [info.get(name) for info in before]
    assert edit(api, 1, {"d": 1}).ok()["removal"]["totals"]["before"]["total"] == \
        before[-1]["recurringTotal"]["after"]

"""The module is right whichever way Shopify settles what its schema leaves open. The switch for
delivery options is in test_shipping.py."""

import pytest

from harness.shops import SHOP, example_shop, line_id, made_contract, made_line_id
from live_shop import COLOMBIA, DECAF, ROAST, discount_titles, titles

pytestmark = pytest.mark.once


@pytest.mark.parametrize("position", ["fail", "keep", "drop"])
def test_orphaned_discount(live, shopify, position):
    shopify.switches(orphaned_discount=position)
    after = live.remove(DECAF, removeDiscount=False).ok()
    assert discount_titles(after) == discount_titles(shopify.contract(1001)) == \
        ["Pair offer", "Free shipping"]


@pytest.mark.parametrize("position", ["open", "commit"])
def test_future_edits(live, shopify, position):
    shopify.switches(future_edits_at=position)
    shopify.future_edits(1001)
    reply = live.remove(DECAF)
    assert reply.outcome == (409, "HAS_FUTURE_EDITS")
    assert "Delete those billing-cycle edits" in reply.json["message"]
    assert len(shopify.calls("DraftOpen")) == 1
    assert live.db.count("shopify_turns") == 0
    live.assert_removed()


@pytest.mark.parametrize("position", ["refused", "accepted"])
def test_stale_draft(live, shopify, position):
    """A plan made before the outside change would leave shipping at 0."""
    live.db.load({"shop": SHOP, "settings": {"shipping": "always"}})
    shopify.switches(stale_draft=position)
    shopify.edit(1001, remove_line=line_id(COLOMBIA), before="DraftOpen")
    live.remove(DECAF).ok()
    contract = shopify.contract(1001)
    assert (titles(contract), contract["deliveryPrice"]["amount"]) == ([ROAST], "4.95")


@pytest.mark.parametrize("commit_reply", ["normal", "lost", "internalError"])
@pytest.mark.parametrize("line_ids", ["kept", "renewed"])
def test_line_ids_and_commit_reply(live, shopify, line_ids, commit_reply):
    shopify.switches(line_ids=line_ids, commit_reply=commit_reply)
    results = live.remove_many(DECAF, ROAST).ok()["removal"]["results"]
    assert [result["lineId"] for result in results] == [line_id(DECAF), line_id(ROAST)]
    assert shopify.status()["commits"] == 2
    live.assert_removed(DECAF, ROAST)


def twins(*quantities):
    contract = made_contract(7, len(quantities))
    for line, quantity in zip(contract["lines"]["nodes"], quantities):
        line.update(title="Twin", quantity=quantity)
    return contract


def quantities(contract):
    return [line["quantity"] for line in contract["lines"]["nodes"]]


def test_twins_are_followed_through_renewed_ids(live, shopify):
    shopify.load({"contracts": [twins(1, 2, 3, 4)]})
    shopify.switches(line_ids="renewed", commit_reply="lost")
    live.api.remove_many(7, [made_line_id(7, 0), made_line_id(7, 2)]).ok()
    assert quantities(shopify.contract(7)) == [2, 4]


def test_twins_that_changed_places_are_not_guessed_at(live, shopify):
    shopify.load({"contracts": [twins(1, 2)]})
    request = live.hold("DraftOpen", "before", live.api.remove, 7, made_line_id(7, 0))
    swapped = twins(2, 1)
    for line in swapped["lines"]["nodes"]:
        line["id"] += "-renewed"
    shopify.load({"contracts": [swapped]})
    shopify.release()
    assert request.result().outcome == (400, "LINE_NOT_FOUND")
    assert quantities(shopify.contract(7)) == [2, 1]


@pytest.mark.parametrize("position", ["commit", "remove"])
def test_last_line(live, shopify, position):
    shopify.switches(last_line_at=position)
    shopify.load({"contracts": [made_contract(7, 2)]})
    shopify.edit(7, remove_line=made_line_id(7, 1), before="DraftOpen")
    assert live.api.remove(7, made_line_id(7, 0)).outcome == (400, "LAST_RECURRING_LINE")
    assert titles(shopify.contract(7)) == ["Item 0"]


@pytest.mark.parametrize("position, code", [
    ("userError", "INVALID"), ("topLevel", "RESOURCE_NOT_FOUND")])
def test_unknown_id(live, shopify, position, code):
    shopify.switches(unknown_id=position)
    request = live.hold("DraftOpen", "after", live.remove, DECAF)
    shopify.forget_drafts()
    shopify.release()
    request.result().ok()
    assert [call["outcome"] for call in shopify.calls("DraftLineRemove")] == [code, "ok"]
    assert live.remove(DECAF).outcome == (400, "LINE_NOT_FOUND")
    assert live.api.remove(77, line_id(DECAF)).outcome == (404, "CONTRACT_NOT_FOUND")
    live.assert_removed(DECAF)


@pytest.mark.parametrize("position, dropped", [
    ("blocks", [("Decaf welcome", "ONLY_LINE"), ("Pair offer", "REJECTED")]),
    ("allowed", [("Decaf welcome", "ONLY_LINE")])])
def test_discount_rejected_while_the_draft_is_open(live, shopify, position, dropped):
    shopify.switches(rejected_discount=position)
    before = shopify.contract(1001)
    shopify.edit(1001, reject_discount=before["discounts"]["nodes"][1]["id"], before="DraftCommit")
    live.remove(DECAF).ok()
    [row] = live.api.activity(1001)
    assert sorted((gone["title"], gone["reason"])
                  for gone in row["info"]["discountsRemoved"]) == dropped
    assert discount_titles(shopify.contract(1001)) == \
        [title for title in discount_titles(before) if title not in dict(dropped)]


@pytest.mark.parametrize("position, outcome, removed", [
    ("editable", (200, None), [DECAF]), ("refused", (422, "SHOPIFY_REFUSED"), [])])
def test_ended_contract(live, shopify, position, outcome, removed):
    shopify.switches(ended_contract=position)
    shopify.load({"contracts": [{**example_shop()["contracts"][0], "status": "CANCELLED"}]})
    assert live.remove(DECAF).outcome == outcome
    live.assert_removed(*removed)

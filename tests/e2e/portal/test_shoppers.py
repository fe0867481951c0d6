"""A shopper's routes, for a shop in our own database."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import shopping
from harness.builders import gid, short, stock
from harness.orders import next_order, push, push_attempt, skip
from harness.portal import NO_LIMITS, portal_directive
from harness.shopping import (ANNA, BEN, BOX, ENDED, PLAIN, PORTAL, RULES, Customer, essence,
                              plain, removal_of)

pytestmark = pytest.mark.per_store
OTHER_SHOP, ELSEWHERE = "other.example.com", 31


@pytest.fixture
def db(empty_db):
    stock(empty_db, *shopping.contracts(), **shopping.orders(), **RULES, settings={"skips": True})
    return empty_db


def test_a_shopper_sees_previews_and_changes_their_own(serve):
    server = serve(PORTAL)
    shopping.assert_draws_the_page(server)
    shopping.assert_previews_say_why(server)
    shopping.assert_our_rules_bind(server)
    shopping.assert_changes_are_made_once(server)


def test_nothing_else_exists_for_them(serve, db):
    stock(db, plain(ELSEWHERE, ANNA), shop=OTHER_SHOP)
    server = serve(PORTAL + portal_directive(shop=OTHER_SHOP))
    assert list(Customer(server, ANNA, shop=OTHER_SHOP).page()) == [ELSEWHERE]
    shopping.assert_others_ids_do_not_exist(server, [ELSEWHERE])
    shopping.assert_goes_with_the_contract(server, lambda record: push(server.api, record))
    shopping.assert_erasure_closes_it(server)


def test_no_edit_lands_on_a_contract_that_has_just_changed_owner(serve, db):
    server = serve(PORTAL)
    anna = Customer(server, ANNA)

    def hand_to_and_fro():
        for second in range(40):
            push(server.api, plain(PLAIN, BEN if second % 2 else ANNA,
                                   updatedAt=f"2029-01-01T00:00:{second:02}Z"))

    anna.edit(PLAIN, "tea", 1, once=True).ok()
    with ThreadPoolExecutor(1) as thread:
        pushes = thread.submit(hand_to_and_fro)
        while not pushes.done():
            assert {anna.edit(PLAIN, "beans", 2).status, anna.edit(PLAIN, "tea", 0, True).status,
                    anna.edit(PLAIN, "tea", 2, True).status} <= {200, 404}
        pushes.result()
    owners = db.sql("SELECT DISTINCT customer_id FROM changes WHERE actor LIKE 'shopper:%'")
    assert [int(owner) for owner, in owners] == [ANNA]


@pytest.mark.once
def test_allow_is_judged_by_the_effect(serve):
    server = serve(portal_directive(f"{NO_LIMITS} allow=reduce"))
    shopping.assert_only_lowering_is_allowed(server)
    assert Customer(server, ANNA).edit(BOX, "kenya", 1, once=True).outcome == (403, "FORBIDDEN")
    server.stop()

    anna = Customer(serve(portal_directive("allow=skip,remove")), ANNA)
    skipped = removal_of(anna.edit(BOX, "kenya", 0, once=True))
    assert {anna.edit(BOX, "kenya", 2, once=True).status, anna.put_back(skipped).status,
            anna.edit(BOX, "peru", 1).status} == {403}
    lines = [{"lineId": gid("peru"), "quantity": 2}, {"lineId": gid("descaler"), "quantity": 0}]
    anna.post(f"subscriptions/{BOX}/edits", {"lines": lines}).ok()


def test_skips_are_previewed_as_they_will_be_charged(serve):
    server = serve(PORTAL)
    anna = Customer(server, ANNA)

    def assert_charged(totals):
        assert anna.page()[BOX]["nextOrder"]["totals"] == totals
        assert next_order(server.api, BOX)["totals"]["total"] == totals["total"]

    once = anna.preview(BOX, "kenya", 0, once=True)
    assert once["recurring"]["before"] == once["recurring"]["after"]
    assert [cause["code"] for cause in once["nextOrder"]["why"]] == ["TIER_CHANGED"]
    skipped = removal_of(anna.edit(BOX, "kenya", 0, once=True))
    assert_charged(once["nextOrder"]["after"])
    lines = anna.lines(BOX)
    assert (lines["kenya"]["nextQuantity"], lines["kenya"]["may"]["unskip"]) == (0, True)
    assert lines["peru"]["whyNot"] == {"skip": "BOX_BELOW_MINIMUM"}
    assert anna.edit(BOX, "peru", 0, once=True).json["box"] == {"count": 6, "min": 3, "max": 8}
    back = anna.put_back(skipped, dryRun="true").ok()["preview"]
    assert (back["nextOrder"]["after"], back["recurring"]) == (once["nextOrder"]["before"],
                                                               once["recurring"])

    lost = anna.preview(BOX, "java", 0)["nextOrder"]
    assert [cause["code"] for cause in lost["why"]] == ["TIER_LOST", "SHIPPING_CHANGED"]
    ending = anna.preview(BOX, "peru", 0)
    assert [short(each["lineId"]) for each in ending["skipsEnded"]] == ["kenya"]
    assert anna.edit(BOX, "peru", 0).ok()["removal"]["skipsEnded"] == [gid("kenya")]
    assert_charged(ending["nextOrder"]["after"])
    assert anna.edit(ENDED, "tea", 0, once=True).outcome == (409, "CONTRACT_ENDED")


@pytest.mark.once
def test_what_the_shop_took_or_has_billed_stays_off(serve):
    server = serve(PORTAL)
    anna = Customer(server, ANNA)
    shops = removal_of(skip(server.api, BOX, {"kenya": 1}))
    assert anna.lines(BOX)["kenya"]["whyNot"] == {"skip": "FORBIDDEN", "unskip": "FORBIDDEN"}
    assert {anna.edit(BOX, "kenya", count, once=True).status for count in (0, 2)} == {403}
    assert essence(anna.put_back(shops)) == essence(anna.put_back("none"))

    own = removal_of(anna.edit(PLAIN, "tea", 0))
    assert [each["id"] for each in anna.page()[PLAIN]["restorable"]] == [own]
    why = anna.put_back(own, dryRun="true").ok()["preview"]["nextOrder"]["why"]
    assert [cause["code"] for cause in why] == ["DISCOUNT_GAINED", "FREE_SHIPPING_GAINED"]
    push_attempt(server.api, PLAIN, PLAIN, "SUCCESS", "2030-01-01T00:00:00Z")
    assert anna.page()[PLAIN]["restorable"] == []
    assert anna.put_back(own).outcome == (409, "ALREADY_BILLED")
    assert anna.drop(PLAIN, shopping.MUG).outcome == (422, "ATTEMPT_PROCESSED")

"""A shopper's routes, for a shop in Shopify."""

import pytest

from harness import shopping
from harness.builders import gid, stock
from harness.portal import NO_LIMITS, portal_directive
from harness.shopping import (ANNA, BEN, BOX, MISSING, PLAIN, PORTAL, PRIVATE, RULES, Customer,
                              essence, plain)
from live_shop import sync_words

pytestmark = pytest.mark.per_store
UNSYNCED = 22


@pytest.fixture
def db(empty_db, shopify):
    stock(empty_db, **RULES)
    shopify.reset()
    shopify.load({"contracts": shopping.contracts()})
    empty_db.ctl(*sync_words(shopify))
    stock(empty_db, **shopping.orders())
    return empty_db


def test_a_shopper_sees_previews_and_changes_their_own(connect):
    server = connect(directives=PORTAL).server
    shopping.assert_draws_the_page(server)
    shopping.assert_previews_say_why(server)
    shopping.assert_our_rules_bind(server)
    shopping.assert_changes_are_made_once(server)


def test_nothing_else_exists_for_them(connect, shopify):
    """No webhook tells the mirror of the new contract, or of the new owner."""
    server = connect(directives=PORTAL).server
    shopify.load({"contracts": [plain(UNSYNCED, BEN)]})
    shopping.assert_others_ids_do_not_exist(server, [UNSYNCED])
    shopping.assert_goes_with_the_contract(server,
                                           lambda record: shopify.load({"contracts": [record]}))
    shopping.assert_erasure_closes_it(server)


@pytest.mark.once
def test_allow_is_judged_by_the_effect(connect):
    server = connect(directives=portal_directive(f"{NO_LIMITS} allow=reduce")).server
    shopping.assert_only_lowering_is_allowed(server)


@pytest.mark.once
def test_what_shopify_does_meanwhile(connect, shopify):
    live = connect(directives=PORTAL)
    anna = Customer(live.server, ANNA)
    stale = anna.page()[BOX]
    assert not stale["may"]["skip"]
    shopify.edit(BOX, remove_line=gid("descaler"))
    assert anna.edit(BOX, "kenya", 1, tag=stale["etag"], dryRun="true").status == 412
    anna.preview(BOX, "kenya", 1, tag=anna.page()[BOX]["etag"])

    shopify.fault("DraftCommit", user_error="INVALID", message=PRIVATE, times=2)
    assert anna.edit(BOX, "kenya", 1).outcome == (422, "SHOPIFY_REFUSED")

    commits = shopify.status()["commits"]
    editing = live.hold("DraftCommit", "before", anna.edit, PLAIN, "tea", 1)
    shopify.load({"contracts": [plain(PLAIN, BEN)]})
    shopify.release()
    assert essence(editing.result()) == essence(anna.edit(MISSING, "tea", 1))
    assert shopify.status()["commits"] == commits

"""A shopper's routes, for a shop in Shopify."""

import pytest

from harness import shopping
from harness.builders import gid, stock
from harness.portal import NO_LIMITS, portal_directive
from harness.receivers import parse_mail
from harness.shopping import (ANNA, BEN, BENS, BOX, MISSING, PLAIN, PORTAL, PRIVATE, RULES,
                              Customer, essence, plain, removal_of)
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
def test_a_failing_shopify_does_not_show_which_ids_the_mirror_has(connect, shopify):
    server = connect(directives=PORTAL).server
    server.expect_log("SHOPIFY_")
    anna = Customer(server, ANNA)
    shopify.load({"contracts": [plain(UNSYNCED, ANNA)]})
    anna.edit(UNSYNCED, "tea", 1).ok()
    shopify.fault("Contract", status=402, times=2)
    others, missing = anna.edit(BENS, "tea", 1), anna.edit(MISSING, "tea", 1)
    assert others.status == 502 and essence(others) == essence(missing)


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


@pytest.mark.once
def test_shoppers_leave_half_of_the_bucket_to_the_shop(connect, shopify):
    """It refills so slowly that the test's own time counts for little."""
    size, others = 4000, range(80, 86)
    shopify.load({"contracts": [plain(number, number) for number in others]})
    server = connect(directives=f"{PORTAL}SubRemoveWorker Off").server
    anna, ben = Customer(server, ANNA), Customer(server, BEN)
    removal = removal_of(anna.edit(BOX, "kenya", 1))
    for number in others:
        server.api.contract(number)
    shopify.bucket(size=size, rate=1, level=size)

    def level_after(flood):
        refusal = next(reply for reply in (flood() for _ in range(100)) if reply.status != 200)
        assert refusal.outcome == (429, "RATE_LIMITED") and int(refusal.headers["Retry-After"]) > 0
        return shopify.bucket()["level"]

    assert 0.75 * size < level_after(lambda: anna.put_back(removal, dryRun="true")) < 0.9 * size
    assert BOX in anna.page()
    ben.edit(BENS, "tea", 1).ok()
    levels = [level_after(lambda: Customer(server, number).edit(number, "tea", 1, dryRun="true"))
              for number in others]
    assert 0.45 * size < min(levels) < 0.6 * size
    server.api.remove(PLAIN, gid("tea")).ok()


@pytest.mark.once
def test_a_link_goes_to_the_address_that_shopify_has_now(connect, shopify, folder):
    """The mirror has been told of neither change."""
    live = connect(directives=PORTAL)
    lapsed = Customer(live.server, BEN, expires_in=-1)
    moved = plain(BENS, BEN)
    moved["customer"]["email"] = "moved@example.com"
    for record in moved, plain(BENS, ANNA):
        shopify.load({"contracts": [record]})
        assert lapsed.post("link").status == 202
    live.wait_outbox()
    assert [parse_mail(path.read_bytes())["To"].addresses[0].addr_spec
            for path in (folder / "mail/new").iterdir()] == ["moved@example.com"]

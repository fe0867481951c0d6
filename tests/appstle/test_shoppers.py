"""A shopper's routes, for a shop on Appstle, which checks neither the owner nor our rules."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import shopping
from harness.appstle import FORBIDDEN, WEB_PAGE, Answer, Appstle, refusal, says
from harness.builders import stock
from harness.client import OWN
from harness.portal import NO_LIMITS, portal_directive
from harness.privacy import erase
from harness.receivers import SENDER, await_empty_outbox, parse_mail
from harness.shopping import (ANNA, BEN, BENS, BOX, ENDED, MISSING, MUG, PLAIN, PORTAL, PRIVATE,
                              RULES, Customer, address, essence, plain, removal_of)
from harness.system import wait_until

pytestmark = pytest.mark.per_store
READ = "GET subscription-contracts/contract-external"
UNREADABLE = 22


@pytest.fixture
def appstle(empty_db):
    stock(empty_db, **RULES)
    with Appstle() as standin:
        standin.stock({"contracts": shopping.contracts(), **shopping.orders()})
        yield standin


def start(gateway, directives=PORTAL, **options):
    return gateway(directives=f"SubRemoveMaxWaiting 1000\n{directives}", **options)


def test_a_shopper_sees_previews_and_changes_their_own(gateway, appstle):
    server = start(gateway)
    shopping.assert_draws_the_page(server)
    shopping.assert_previews_say_why(server)
    shopping.assert_our_rules_bind(server)
    assert appstle.changes() == []
    shopping.assert_changes_are_made_once(server)
    assert len(appstle.changes()) == 3


def test_nothing_else_exists_for_them(gateway, appstle):
    server = start(gateway)
    appstle.ignores_customer_id = True
    appstle.stock({"contracts": [plain(UNREADABLE, 74)]})
    appstle.contracts[UNREADABLE]["lines"]["nodes"][0]["quantity"] = "many"
    shopping.assert_draws_the_page(server)
    shopping.assert_others_ids_do_not_exist(server, [UNREADABLE])
    anna = Customer(server, ANNA)
    appstle.misbehave(READ, FORBIDDEN)
    assert essence(anna.edit(BENS, "tea", 1)) == essence(anna.edit(MISSING, "tea", 1))
    shopping.assert_goes_with_the_contract(
        server, lambda record: appstle.stock({"contracts": [record]}))

    # An erasure here leaves Appstle's own records.
    removal = removal_of(anna.edit(BOX, "kenya", 1, key="last"))
    erase(server.api, ANNA).ok()
    assert anna.page()[BOX]["restorable"] == []
    assert essence(anna.put_back(removal)) == essence(anna.put_back("none"))
    assert removal not in str(anna.edit(BOX, "kenya", 1, key="last").body)


@pytest.mark.once
def test_allow_is_judged_by_the_effect(gateway):
    shopping.assert_only_lowering_is_allowed(
        start(gateway, portal_directive(f"{NO_LIMITS} allow=reduce")))


@pytest.mark.once
def test_appstles_lists_and_words_are_not_trusted(gateway, appstle, empty_db, folder):
    server = start(gateway, f"{PORTAL}SubRemoveMail maildir:{folder}/mail {SENDER}")
    anna, ben = Customer(server, ANNA), Customer(server, BEN)
    assert ben.lines(BENS)["filters"]["cyclesLeft"] is None and len(appstle.calls) == 3

    own_list = "GET subscription-customers-detail"
    lies = [{"subscriptionContractId": BENS, "customerId": ANNA}, {"subscriptionContractId": BOX}]
    appstle.misbehave(own_list, says(Answer(200, lies)), says(Answer(200, WEB_PAGE)))
    assert [list(anna.page()), list(anna.page())] == [[BOX], [BOX, PLAIN, ENDED]]
    appstle.misbehave("GET upcoming", says(refusal(PRIVATE)))
    assert ben.page()[BENS]["nextOrder"]["totals"]["total"] is None

    appstle.misbehave("PUT", says(refusal(PRIVATE)))
    appstle.misbehave("DELETE", says(refusal(PRIVATE)))
    for _ in range(2):
        assert anna.edit(PLAIN, "tea", 0, key="a").outcome == (400, "APPSTLE_REFUSED")
        assert anna.drop(PLAIN, MUG, key="b").outcome == (400, "APPSTLE_REFUSED")
    server.expect_log("APPSTLE_KEY_REJECTED")
    appstle.misbehave(own_list, says(Answer(401, {"title": PRIVATE})))
    assert anna.get("subscriptions").status == 502

    assert [anna.post("link").status for _ in range(4)] == [202, 202, 202, 429]
    await_empty_outbox(empty_db)
    assert [parse_mail(path.read_bytes())["To"].addresses[0].addr_spec
            for path in (folder / "mail/new").iterdir()] == [address(ANNA)] * 3


@pytest.mark.once
def test_the_owner_is_checked_again_just_before_the_change(gateway, appstle):
    anna = Customer(start(gateway), ANNA)

    def then_hand_over(serve):
        answer = serve()
        appstle.stock({"contracts": [plain(PLAIN, BEN)]})
        return answer

    for change in (lambda number: anna.edit(number, "tea", 0),
                   lambda number: anna.drop(number, MUG)):
        appstle.stock({"contracts": [plain(PLAIN, ANNA)]})
        appstle.misbehave(READ, then_hand_over)
        assert essence(change(PLAIN)) == essence(change(MISSING))
    assert appstle.changes() == []


@pytest.mark.once
def test_one_customer_cannot_fill_the_queue(gateway, appstle):
    server = start(gateway)
    anna = Customer(server, ANNA)
    appstle.misbehave(f"GET subscription-customers-detail/valid/{ANNA}", *[appstle.held(False)] * 3)
    with ThreadPoolExecutor(3) as threads:
        waiting = [threads.submit(anna.page) for _ in range(3)]
        wait_until(lambda: len(appstle.calls) == 3, "three requests to be under way")
        assert anna.get("subscriptions").outcome == (429, "RATE_LIMITED")
        assert len(appstle.calls) == 3 and list(Customer(server, BEN).page()) == [BENS]
        server.api.get(f"{OWN}contracts/{BOX}/summary").ok()
        appstle.gate.set()
        assert all(BOX in each.result() for each in waiting)
    assert BOX in anna.page()

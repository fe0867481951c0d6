"""Each customer's limits, and what a flood leaves for everyone else."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.client import OWN
from harness.load import STORE_TROUBLE
from harness.portal import Shopper, portal_directive, shopper, token
from harness.shops import SHOP, made_contract, made_line_id
from harness.stalls import CROWD, TURNED_AWAY, WORKERS, few_workers, held_lock_file, served
from harness.system import wait_until

LIMITED = (429, "RATE_LIMITED")


def remove(customer, contract_id, index, **options):
    body = {"lines": [{"lineId": made_line_id(contract_id, index), "quantity": 0}]}
    return customer.post(f"subscriptions/{contract_id}/edits", body, **options)


def side_by_side(call, count):
    with ThreadPoolExecutor(8) as threads:
        return list(threads.map(call, range(count)))


@pytest.mark.only(store="sqlite")
def test_a_flood_from_one_customer_costs_nobody_else_anything(serve):
    server = serve(portal_directive() + portal_directive("", "other.example")
                   + "SubRemoveRateLimit 2 86400")
    flooder = Shopper(server.port, token(6003), validate=False)
    # The minute starts with the first of them.
    replies = side_by_side(lambda _: flooder.get("subscriptions"), 100)
    assert Counter(reply.outcome for reply in replies) == {(200, None): 60, LIMITED: 40}
    assert all(1 <= int(reply.headers["Retry-After"]) <= 60
               for reply in replies if reply.status == 429)
    shopper(server, 6001).get("subscriptions").ok()
    shopper(server, 6003, shop="other.example").get("subscriptions").ok()
    server.api.get(f"{OWN}shop").ok()


@pytest.mark.once
def test_bad_and_lapsed_tokens_spend_nothing_of_the_customers(serve):
    server = serve(portal_directive("callsPerMinute=5"))
    forged = side_by_side(lambda number: Shopper(
        server.port, token(6003, secret=str(number)), validate=False).get("subscriptions"), 200)
    assert {reply.outcome for reply in forged} == {(401, "UNAUTHENTICATED")}
    lapsed = shopper(server, 6003, expires_in=-60)
    for _ in range(6):
        assert lapsed.get("subscriptions").status == 401
        lapsed.post("link")
    shopper(server, 6003).get("subscriptions").ok()


@pytest.mark.only(store="sqlite")
def test_thirty_changes_a_day_and_only_real_ones_count(serve, db):
    db.load([made_contract(1, 50), made_contract(2, 2)], "--shop", SHOP)
    server = serve(portal_directive("callsPerMinute=1000"))
    customer, first = shopper(server, 1), {"Idempotency-Key": "first"}
    remove(customer, 1, 49, headers=first).ok()

    def send_what_is_no_change():
        assert remove(customer, 1, 49, headers=first).headers["Idempotent-Replayed"]
        remove(customer, 1, 48, dryRun="true").ok()
        customer.get("subscriptions").ok()

    send_what_is_no_change()
    assert (remove(customer, 1, 99).status, remove(customer, 2, 0).status) == (400, 404)
    replies = side_by_side(lambda index: remove(customer, 1, index), 40)
    assert Counter(reply.outcome for reply in replies) == {(200, None): 29, LIMITED: 11}
    assert len(server.api.contract(1)["lines"]["nodes"]) == 20

    server.graceful()
    refusal = remove(customer, 1, 48, headers={"Idempotency-Key": "new"})
    assert refusal.outcome == LIMITED and 80000 < int(refusal.headers["Retry-After"]) <= 86400
    assert remove(customer, 1, 48, headers=first).outcome == (422, "IDEMPOTENCY_KEY_REUSED")
    send_what_is_no_change()
    remove(shopper(server, 2), 2, 0).ok()
    server.api.remove(1, made_line_id(1, 48)).ok()
    assert shopper(server, 2).post("subscriptions/2/edits", b" " * 65537).outcome == \
        (413, "BODY_TOO_LARGE")


@pytest.mark.once
def test_stalled_shoppers_leave_places_for_keys(serve, db, request):
    db.load([made_contract(number, 3) for number in CROWD], "--shop", SHOP)
    server = serve("SubRemoveWorker Off\n" + portal_directive(), **few_workers(request))
    server.expect_log(STORE_TROUBLE)
    places = WORKERS // 2 // 4
    with ThreadPoolExecutor(WORKERS + 1) as threads, held_lock_file(db):
        crowd = [threads.submit(remove, shopper(server, number), number, 0) for number in CROWD]
        wait_until(lambda: server.log_text().count(TURNED_AWAY) >= WORKERS - places, "the refusals")
        keyed = threads.submit(server.api.remove, 1, made_line_id(1, 1))
    assert keyed.result().status == 200
    assert len(served(dict(enumerate(crowd)))) <= places

"""Single statements fail: each one of each use case in turn, and some inside a commit group."""

import itertools
import json
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.builders import discount, discount_id, percent, stock
from harness.client import ONE_OFF, OWN
from harness.load import STORE_TROUBLE, assert_unavailable
from harness.receivers import await_empty_outbox
from harness.shim import ONE_CHILD
from harness.shops import SHOP, line_ids, made_contract, made_line_id
from harness.system import wait_until

pytestmark = pytest.mark.per_store

# Each try has a contract, an attempt, a one-off and a group of its own, all with this id.
NUMBERS = range(2000, 2100)
UNTOUCHED = {"lines": 3, "one_offs": 1, "products": 2, "activity": 0, "pending": 0, "failed": 0}


def records(numbers, line_count=3, product_count=2):
    return {
        "shop": SHOP,
        "contracts": [made_contract(number, line_count) for number in numbers],
        "billingAttempts": [{"id": number, "contractId": number, "status": "QUEUED",
                             "billingDate": "2030-05-05T09:00:00Z"} for number in numbers],
        "oneOffs": [{"id": number, "subscriptionContractId": number, "billingAttemptId": number,
                     "variantId": 1} for number in numbers],
        "groups": [{"id": number, "groupName": "Group", "productIds": json.dumps(
            [{"id": 11 + index, "title": "Item"} for index in range(product_count)])}
            for number in numbers]}


@pytest.fixture
def api(serve, db, shim, smtp, webhooks):
    db.load(records(NUMBERS))
    server = serve(smtp.directive() + webhooks.directive + "SubRemoveWorker Off",
                   environment=shim.environment, mpm_settings=ONE_CHILD)
    server.expect_log(STORE_TROUBLE)
    yield server.api
    assert shim.unlocked_commits == 0
    db.ctl("check")


def observe(api, number):
    items = [item["status"] for item in api.outbox()
             if number in (item.get("contractId"), item.get("groupId"))]
    one_offs = api.get("subscription-contract-one-offs-by-contractId", contractId=number).ok()
    return {"lines": len(line_ids(api.contract(number))), "one_offs": len(one_offs),
            "products": api.get(f"subscription-groups/{number}").ok()["productCount"],
            "activity": len(api.activity(number)), "pending": items.count("pending"),
            "failed": items.count("failed")}


# A use case prepares, and returns its request and what that leaves changed.

def remove_line(api, db, number):
    return (lambda **key: api.remove(number, made_line_id(number, 0), **key),
            {"lines": 2, "activity": 1, "pending": 2})


def remove_lines(api, db, number):
    lines = [made_line_id(number, index) for index in range(2)]
    return (lambda **key: api.remove_many(number, lines, **key),
            {"lines": 1, "activity": 2, "pending": 4})


def undo(api, db, number):
    removal = api.remove(number, made_line_id(number, 0)).ok()["removal"]["id"]
    return lambda **key: api.undo(removal, **key), {"activity": 2, "pending": 2}


def remove_discount(api, db, number):
    stock(db, made_contract(number, 3, discounts=[discount("d", percent(5))]))
    return (lambda **key: api.remove_discount(number, discount_id("d"), **key),
            {"activity": 1, "pending": 1})


def remove_one_off(api, db, number):
    return (lambda **key: api.remove_one_off(number, number, 1, **key),
            {"one_offs": 0, "activity": 1, "pending": 1})


def add_one_off(api, db, number):
    return (lambda **key: api.put(ONE_OFF, contractId=number, billingAttemptId=number, variantId=2,
                                  variantHandle="tin", **key),
            {"one_offs": 2, "activity": 1, "pending": 1})


def remove_from_group(api, db, number):
    return (lambda **key: api.remove_from_group(number, productIds=11, collectionId=401, **key),
            {"products": 1, "activity": 1, "pending": 1})


def push_a_removed_line(api, db, number):
    api.remove(number, made_line_id(number, 0)).ok()
    pushed = made_contract(number, 3, updatedAt="2099-01-01")
    return lambda **key: api.post(f"{OWN}import", pushed, **key), {"activity": 2, "pending": 2}


def import_records(api, db, number):
    return (lambda **key: api.post(f"{OWN}import", records([number], 5, 4), force=True, **key),
            {"lines": 5, "products": 4})


def retry_delivery(api, db, number):
    api.remove_one_off(number, number, 1).ok()
    [(item,)] = db.sql(f"UPDATE outbox SET status = 'failed' WHERE subject = {number} RETURNING id")
    return (lambda **key: api.post(f"{OWN}outbox/{item}/retry", **key),
            {"one_offs": 0, "activity": 2, "pending": 1})


@pytest.mark.parametrize("keeps_failing", [False, True], ids=["once", "from_then_on"])
@pytest.mark.parametrize("use_case", [remove_line, remove_lines, undo, remove_one_off, add_one_off,
                                      remove_from_group, import_records, retry_delivery,
                                      remove_discount, push_a_removed_line])
def test_a_change_is_whole_or_absent_whichever_statement_fails(api, db, shim, use_case,
                                                               keeps_failing):
    refusals = 0
    # The first try fails nothing, and leaves the connections open and the statements prepared.
    for position, number in enumerate(NUMBERS):
        send, changes = use_case(api, db, number)
        before = observe(api, number)
        key = {"Idempotency-Key": str(number)}
        with shim.failing(position, keeps_failing=keeps_failing):
            reply = send(headers=key)
        if reply.status != 200:
            assert_unavailable(reply)
            assert observe(api, number) == before, position
            refusals += 1
        again = send(headers=key)
        assert again.status == 200
        assert ("Idempotent-Replayed" in again.headers) == (reply.status == 200)
        assert observe(api, number) == {**UNTOUCHED, **changes}, position
        if position and not shim.fired:
            break
    assert refusals >= 3 and not shim.fired


def test_a_read_is_right_or_refused_whichever_statement_fails(api, shim):
    api.remove(2000, made_line_id(2000, 0)).ok()
    for path in [
        "subscription-contracts/contract-external/2000", "subscription-contract-details?size=2",
        "subscription-contract-details/current-cycle/1004", "subscription-customers/2000",
        "subscription-billing-attempts/top-orders?contractId=1004", "subscription-groups",
        "subscription-contract-one-offs-by-contractId?contractId=1004", "subscription-groups/301",
        "activity-logs", f"{OWN}contracts/1003/summary", f"{OWN}outbox", f"{OWN}health",
    ]:
        for position, keeps_failing in ((n // 2, n % 2) for n in itertools.count(2)):
            expected = api.get(path).ok()
            with shim.failing(position, keeps_failing=keeps_failing):
                reply = api.get(path)
            if reply.status == 200:
                assert reply.json == expected
            else:
                assert_unavailable(reply)
            if not shim.fired:
                break
        assert position > 1


def test_the_worker_delivers_whichever_of_its_statements_fails(serve, db, shim, webhooks):
    """Those that name the receiver find and lease its items; COMMIT ends a lease or records it."""
    db.load(records(NUMBERS))
    server = serve(webhooks.start().directive, environment=shim.environment)
    server.expect_log(STORE_TROUBLE)
    faults = [(2, "COMMIT*"), (3, "COMMIT*"), (1, f"*127.0.0.1:{webhooks.port}#*")]
    for number, (position, pattern) in zip(NUMBERS, faults):
        with shim.failing(position, pattern):
            wait_until(lambda: server.api.remove(number, made_line_id(number, 0)).status == 200)
            await_empty_outbox(db)
            wait_until(lambda: shim.fired)
    assert len(webhooks.hooks) == len(faults)


def send_as_one_group(api, shim, fault):
    """Returns {contract: reply} for six removals that shared a transaction. They queue while the
    transaction of an earlier one is held. If one of them came too late, all is tried again."""
    def remove(number):
        return api.remove(number, made_line_id(number, 0))

    for attempt in range(8):
        pilot, *numbers = NUMBERS[7 * attempt:7 * attempt + 7]
        shim.held = shim.commits = 0
        shim.holds_transactions = True
        with ThreadPoolExecutor(7) as threads, shim.failing(*fault):
            first = threads.submit(remove, pilot)
            wait_until(lambda: shim.held)
            replies = threads.map(remove, numbers)
            time.sleep(0.2 * (attempt + 1))
            shim.holds_transactions = False
            replies = dict(zip(numbers, replies))
        assert first.result().status == 200 and shim.fired == 1
        if shim.commits == 2:
            return replies
    raise AssertionError("the requests never shared a transaction")


@pytest.mark.parametrize("fault, refusals", [((4, "*mail.removed*"), 1), ((2, "COMMIT*"), 6)],
                         ids=["one_request", "the_commit"])
def test_a_failure_in_a_commit_group(api, shim, fault, refusals):
    replies = send_as_one_group(api, shim, fault)
    assert sorted(reply.status for reply in replies.values()) == \
        [200] * (6 - refusals) + [503] * refusals
    for number, reply in replies.items():
        changes = {"lines": 2, "activity": 1, "pending": 2} if reply.status == 200 else {}
        assert observe(api, number) == {**UNTOUCHED, **changes}

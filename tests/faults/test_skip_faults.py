"""Skips through kills, lost replies, races with billing, and two hosts."""

import http.client
import itertools
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.builders import at_once, gid, stock
from harness.load import STORE_TROUBLE
from harness.orders import boxed, moment, push_attempt, skip, skipped
from harness.receivers import await_empty_outbox, end_leases
from harness.shim import ONE_CHILD
from harness.system import wait_until

pytestmark = pytest.mark.per_store
NUMBERS = range(1, 41)


@pytest.fixture
def db(db):
    stock(db, *map(boxed, NUMBERS), settings={"skips": True})
    return db


def keyed_skip(api, number):
    return skip(api, number, {"kenya": 0}, headers={"Idempotency-Key": f"skip-{number}"})


def assert_each_once(api, db, smtp, numbers):
    """A mail that was being sent at a kill may go again, under the same Message-ID."""
    assert [skipped(api, number) for number in numbers] == [{"kenya": 0}] * len(numbers)
    assert Counter(row["entityId"] for row in api.activity()) == Counter(numbers)
    assert db.count("changes") == len(numbers)
    end_leases(db)
    await_empty_outbox(db)
    mails = {message["Message-ID"]: message["To"] for message in smtp.messages}
    assert len(mails) == len(set(mails.values())) == len(numbers)
    db.ctl("check")


def test_a_skip_is_made_once_through_kills_and_lost_replies(serve, db, smtp):
    server = serve(smtp.start().directive())
    answered = []

    def insist(number):
        def is_answered():
            try:
                return keyed_skip(server.api, number).ok()
            except (OSError, http.client.HTTPException):
                return False

        # The first answer is thrown away, as if it had been lost.
        for _ in range(2):
            wait_until(is_answered, "an answer")
        answered.append(number)

    with ThreadPoolExecutor(4) as threads:
        results = threads.map(insist, NUMBERS)
        for count in (5, 15, 25):
            wait_until(lambda: len(answered) >= count, "more answers")
            server.kill()
            server.start()
        list(results)
    assert_each_once(server.api, db, smtp, NUMBERS)


def test_a_skip_is_whole_or_absent_whichever_statement_fails(serve, db, smtp, shim):
    directives = smtp.start().directive()
    server = serve(directives + "SubRemoveWorker Off", environment=shim.environment,
                   mpm_settings=ONE_CHILD)
    server.expect_log(STORE_TROUBLE)
    for number in NUMBERS:
        with shim.failing(number):
            status = keyed_skip(server.api, number).status
        assert skipped(server.api, number) == ({"kenya": 0} if status == 200 else {})
        keyed_skip(server.api, number).ok()
        if not shim.fired:
            break
    assert 5 < number < NUMBERS[-1]
    server.stop()
    assert_each_once(serve(directives).api, db, smtp, range(1, number + 1))


def test_two_hosts_make_a_skip_once(serve, db, smtp):
    apis = [serve(smtp.directive() if count else smtp.start().directive()).api for count in (0, 1)]
    for number in NUMBERS[:6]:
        send = keyed_skip if number % 2 else lambda api, number: skip(api, number, {"kenya": 0})
        replies = at_once(lambda api: send(api, number), apis * 3)
        assert len({reply.ok()["removal"]["id"] for reply in replies} - {None}) == 1
    assert_each_once(apis[0], db, smtp, NUMBERS[:6])


def test_a_skip_that_races_with_billing_is_in_that_order_or_is_refused(serve, db):
    first, second = serve().api, serve().api

    def read_for_charging(number):
        push_attempt(second, number, number, "REQUESTING", moment(days=-1))
        return skipped(second, number)

    for number in NUMBERS:
        reply, charged = at_once(lambda work: work(number), [
            lambda number: keyed_skip(first, number), read_for_charging])
        assert (reply.outcome, charged) in [((200, None), {"kenya": 0}),
                                            ((409, "ORDER_CLOSED"), {})]
        push_attempt(second, number, number, "SUCCESS", moment(days=-1))
        assert skipped(first, number) == {}


def test_a_removal_that_races_with_a_success_does_not_bring_used_skips_back(serve, db):
    apis = itertools.cycle([serve().api, serve().api])
    for number in NUMBERS:
        skip(next(apis), number, {"kenya": 0, "descaler": 0}).ok()
        at_once(lambda work: work(), [
            lambda api=next(apis): api.remove(number, gid("peru")).ok(),
            lambda api=next(apis): push_attempt(api, number, number, "SUCCESS", moment(days=1))])
        assert skipped(next(apis), number) == {}
    db.ctl("check")

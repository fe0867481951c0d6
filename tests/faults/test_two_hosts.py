"""Two httpd instances on one PostgreSQL database."""

import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.client import OWN
from harness.database import PostgresServer
from harness.load import STORE_TROUBLE, assert_unavailable
from harness.receivers import await_empty_outbox, end_leases
from harness.shops import SHOP, line_id, line_ids, made_contract, made_line_id
from harness.system import wait_until

pytestmark = pytest.mark.only(store="pgsql")


@pytest.fixture(scope="module")
def postgres():
    """A server of this module's own, since it gets restarted."""
    with PostgresServer() as server:
        yield server


@pytest.fixture
def hosts(serve, smtp, webhooks):
    directives = smtp.start().directive() + webhooks.start().directive
    return [serve(directives) for _ in range(2)]


def race(hosts, send, items):
    """Calls send(api, item) for all items at once, on alternating hosts."""
    barrier = threading.Barrier(len(items))

    def run(host, item):
        barrier.wait()
        return send(host.api, item)

    with ThreadPoolExecutor(len(items)) as threads:
        return list(threads.map(run, itertools.cycle(hosts), items))


def test_racing_removals_leave_one_line_and_notify_once_each(hosts, db, smtp, webhooks, rounds):
    numbers = range(1, 1 + 3 * len(rounds))
    db.load([made_contract(number, 12) for number in numbers], "--shop", SHOP)
    for number in numbers:
        lines = [made_line_id(number, index) for index in range(12)]
        replies = race(hosts, lambda api, line: api.remove(number, line), lines)
        [(kept, refusal)] = [(line, reply) for line, reply in zip(lines, replies)
                             if reply.status != 200]
        assert refusal.outcome == (400, "LAST_RECURRING_LINE")
        assert [line_ids(host.api.contract(number)) for host in hosts] == [[kept]] * 2
        assert len(hosts[0].api.activity(number)) == 11
    await_empty_outbox(db)
    for number in numbers:
        assert [len(line_ids(hook.json["data"])) for hook in webhooks.hooks
                if hook.json["data"]["id"].endswith(f"/{number}")] == list(range(11, 0, -1))
    mail_ids = [message["Message-ID"] for message in smtp.messages]
    assert len(mail_ids) == len(set(mail_ids)) == 11 * len(numbers)
    db.ctl("check")


def test_racing_removals_keep_a_box_within_its_bounds(hosts):
    """The box holds six and needs three, so only one of its two pairs can go."""
    replies = race(hosts, lambda api, title: api.remove(1003, line_id(title)), ["Kenya", "Peru"])
    assert sorted(reply.outcome for reply in replies) == [(200, None), (422, "BOX_BELOW_MINIMUM")]


def test_one_idempotency_key_removes_once(hosts, db, smtp):
    key = {"Idempotency-Key": "one"}
    replies = race(hosts, lambda api, _: api.remove(1001, line_id("Decaf"), headers=key), range(16))
    assert {(reply.status, reply.body) for reply in replies} == {(200, replies[0].body)}
    assert sum("Idempotent-Replayed" in reply.headers for reply in replies) == 15
    await_empty_outbox(db)
    assert (db.count("activity"), len(smtp.envelopes)) == (1, 1)


def test_one_idempotency_key_serves_one_of_several_requests(hosts, db):
    numbers = range(1, 9)
    db.load([made_contract(number, 2) for number in numbers], "--shop", SHOP)
    replies = race(hosts, lambda api, number: api.remove(
        number, made_line_id(number, 0), headers={"Idempotency-Key": "one"}), numbers)
    assert sorted(reply.outcome for reply in replies) == \
        [(200, None)] + [(422, "IDEMPOTENCY_KEY_REUSED")] * 7
    assert db.count("activity") == 1


def test_each_webhook_goes_once_under_load(serve, db, load, webhooks, rounds):
    webhooks.start()
    load.start(*(serve(webhooks.directive).api for _ in range(2)))
    load.advance(100 * len(rounds))
    load.audit(webhooks)
    assert not load.failures and len(webhooks.hooks) == db.count("outbox")


@pytest.mark.parametrize("mode", ["fast", "immediate"])
def test_both_recover_from_a_database_restart(serve, db, postgres, load, webhooks, rounds, mode):
    webhooks.start()
    hosts = [serve(webhooks.directive) for _ in range(2)]
    for host in hosts:
        host.expect_log(STORE_TROUBLE)
    load.start(*(host.api for host in hosts))
    for _ in rounds[::2]:
        postgres.stop(mode)
        try:
            for host in hosts:
                assert_unavailable(host.api.remove(1001, line_id("Decaf")))
                assert_unavailable(host.api.get(f"{OWN}health"))
        finally:
            postgres.start()
        for host in hosts:
            assert line_id("Decaf") in line_ids(host.api.contract(1001))
        load.advance()
    load.stop()
    end_leases(db)
    load.audit(webhooks)
    assert set(load.failures) == {503}
    for host, title in zip(hosts, ["Java", "Descaler"]):
        host.api.remove(1003, line_id(title)).ok()


def test_the_database_stops_while_a_request_connects(serve, db, postgres):
    """A rename that is under way holds new connections in their handshake."""
    db.spec += " connect_timeout=60"
    server = serve("SubRemoveWorker Off")
    server.expect_log(STORE_TROUBLE)
    admin = postgres.admin
    with ThreadPoolExecutor() as threads:
        with admin.open_transaction(f"ALTER DATABASE {db.name} RENAME TO renamed"):
            removal = threads.submit(server.api.remove, 1003, line_id("Java"))
            wait_until(lambda: admin.count("pg_locks WHERE NOT granted"), "the handshake")
            postgres.stop("immediate")
        postgres.start()
        assert_unavailable(removal.result())
    assert "\nWARNING:  terminating connection" in server.log_text()
    assert line_id("Java") not in line_ids(server.api.remove(1003, line_id("Java")).ok())


def test_the_rate_limit_is_per_host(serve):
    for host in [serve("SubRemoveRateLimit 3 86400") for _ in range(2)]:
        assert [host.api.get("subscription-groups").status for _ in range(4)] == [200] * 3 + [429]

"""A reader of the feed sees each change once, in order, whatever happens to the writers."""

import contextlib
import http.client
import itertools
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.builders import stock
from harness.client import OWN, Client
from harness.feed import Reader, report
from harness.load import STORE_TROUBLE
from harness.orders import push
from harness.shops import SHOP, made_contract, made_line_id
from harness.system import wait_until

pytestmark = pytest.mark.per_store
postgres_only = pytest.mark.only(store="pgsql")


def removed(reader):
    return [line["lineId"] for change in reader.seen for line in change["lines"]]


def assert_in_order(reader):
    """Clients remove a contract's lines from the first to the last."""
    for contract in {change["contractId"] for change in reader.seen}:
        lines = [line["lineId"] for change in reader.seen if change["contractId"] == contract
                 for line in change["lines"]]
        assert lines == [made_line_id(contract, index) for index in range(len(lines))]
    assert [int(change["cursor"].partition("-")[0]) for change in reader.seen] == \
        list(range(1, len(reader.seen) + 1))


@contextlib.contextmanager
def following(hosts, key):
    """Reads small pages from each host in turn, and at the end all that is left."""
    reader = Reader(None, size=7)
    apis = [Client(host.port, key, validate=False) for host in hosts]
    is_over = threading.Event()

    def follow():
        for reader.api in itertools.cycle(apis):
            if is_over.wait(0.01):
                return
            with contextlib.suppress(OSError, http.client.HTTPException):
                reply = reader.api.get(f"{OWN}changes", after=reader.cursor, size=reader.size)
                if reply.status != 503:
                    reader.take(reply.ok())

    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(follow)
        try:
            yield reader
        finally:
            is_over.set()
        running.result()
    reader.news()


def test_through_kills(serve, db, load, rounds, request):
    hosts = [serve() for _ in range(2 if request.config.getoption("store") == "pgsql" else 1)]
    for host in hosts:
        host.expect_log(STORE_TROUBLE)
    with following(hosts, hosts[0].api.key) as reader:
        load.start(*(host.api for host in hosts))
        for host, _ in zip(itertools.cycle(hosts), rounds):
            host.kill()
            host.start()
            load.advance(60)
        load.stop()
    assert sorted(removed(reader)) == sorted(load.removed_lines(db))
    assert_in_order(reader)
    assert sum(row["changes"] for row in report(hosts[0].api, "day")["rows"]) == len(reader.seen)


@postgres_only
def test_a_change_that_commits_late_is_not_passed_over(serve, db):
    """Contract 1's removal has made its row, and then waits for a lock."""
    stock(db, made_contract(1, 2), made_contract(2, 2))
    db.sql("CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql SET lock_timeout = 0 AS $$ "
           "BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NEW; END $$; "
           "CREATE TRIGGER hold BEFORE INSERT ON activity FOR EACH ROW "
           "WHEN (NEW.entity_id = 1) EXECUTE FUNCTION hold()")
    slow, quick = serve(), serve()
    slow.expect_log(STORE_TROUBLE)
    reader = Reader(quick.api)

    def remove_first():
        return slow.api.remove(1, made_line_id(1, 0), headers={"Idempotency-Key": "a"})

    with ThreadPoolExecutor(1) as thread:
        with db.open_transaction("DO $$ BEGIN PERFORM pg_advisory_xact_lock(7); END $$"):
            thread.submit(remove_first)
            wait_until(lambda: db.count("pg_locks WHERE objid = 7 AND NOT granted"), "the wait")
            quick.api.remove(2, made_line_id(2, 0)).ok()
            assert [change["contractId"] for change in reader.news()] == [2]
    # On a slow machine, the first try may have given up.
    remove_first().ok()
    assert [change["contractId"] for change in reader.news()] == [1]


@postgres_only
def test_two_hosts_commit_for_several_shops_beside_imports_without_a_deadlock(serve, db):
    shops = [SHOP, "b.example.com", "c.example.com"]
    contracts = range(1, 5)
    for shop in shops:
        stock(db, *(made_contract(number, 21) for number in contracts), shop=shop)
    keys = "\n".join(f"SubRemoveAPIKey {shop} {shop} key-of-{shop}" for shop in shops)
    hosts = [serve(keys) for _ in range(2)]
    for host in hosts:
        host.expect_log(STORE_TROUBLE)

    def remove_all(shop, number):
        api = Client(hosts[number % 2].port, f"key-of-{shop}", validate=False)
        for index in range(20):
            wait_until(lambda: api.remove(number, made_line_id(number, index), headers={
                "Idempotency-Key": f"{number}-{index}"}).status == 200, "a removal")

    with contextlib.ExitStack() as stack:
        readers = [stack.enter_context(following(hosts, f"key-of-{shop}")) for shop in shops]
        with ThreadPoolExecutor(len(shops) * len(contracts)) as threads:
            running = [threads.submit(remove_all, *each)
                       for each in itertools.product(shops, contracts)]
            for number in range(50, 55):
                push(hosts[number % 2].api, made_contract(number, 2))
            for each in running:
                each.result()
    for reader in readers:
        assert len(reader.seen) == 20 * len(contracts)
        assert_in_order(reader)
    assert not any("deadlock" in host.log_text() for host in hosts)

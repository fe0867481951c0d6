"""Shops that are idle hold no thread and no file, and their work still starts."""

import contextlib
import shutil

import pytest

from harness.bulk import Job, holder
from harness.database import SqliteDatabase
from harness.hosting import background_threads, client_of, open_files, virtual_host
from harness.load import STORE_TROUBLE
from harness.receivers import WebhookReceiver, await_empty_outbox, hurry
from harness.shops import SHOP, line_id
from harness.stalls import held_lock_file
from harness.system import hand_over, wait_until

# The clock's thread, and the pool at rest.
AT_REST = 5


def copies_of(db, count):
    copies = [SqliteDatabase(db.path.with_name(f"copy{number}.db")) for number in range(count)]
    for copy in copies:
        hand_over(shutil.copy(db.path, copy.path))
    return copies


def hosts_of(databases, directives):
    return "".join(virtual_host(f"shop{number}.example", SHOP, database, directives)
                   for number, database in enumerate(databases))


def shop(server, number):
    return client_of(server, f"shop{number}.example")


def has_log(database):
    with contextlib.suppress(FileNotFoundError):
        return database.path.with_name(f"{database.path.name}-wal").stat().st_size > 0


def await_rest(server, databases):
    """Then the worker has only the files' times to go by."""
    paths = {database.path.resolve() for database in databases}
    wait_until(lambda: len(background_threads(server)) <= AT_REST
               and not any(map(has_log, databases)) and paths.isdisjoint(open_files(server)),
               "threads to end and databases to close", 120)


@pytest.mark.once
def test_idle_shops_let_go_and_are_woken_by_anyone(make_httpd, db, webhooks, smtp):
    db.load(holder(1), "--shop", SHOP)
    databases = copies_of(db, 40)
    hosts = "SubRemoveMaxWaiting 1000" + hosts_of(
        databases, webhooks.start().directive + smtp.start().directive())
    other = make_httpd(f"SubRemoveWorker Off\n{hosts}").start()
    for number in range(4):
        shop(other, number).remove(1001, line_id("Decaf")).ok()
    other.stop()
    used, failed, postponed, timed = databases[:4]
    failed.sql("UPDATE outbox SET status = 'failed'")
    for database in postponed, timed:
        database.sql(f"UPDATE outbox SET due_at = {2 ** 62}")

    server = make_httpd(hosts).start()
    await_empty_outbox(used)
    wait_until(lambda: shop(server, 0).contract(1001) and used.path.resolve() in open_files(server))
    await_rest(server, databases)
    assert (len(webhooks.hooks), len(smtp.envelopes)) == (1, 1)

    failed.ctl("outbox", "retry", "--failed")
    hurry(postponed)
    # Nothing writes to this one between the change and the time that it names.
    timed.sql("UPDATE outbox SET due_at = (strftime('%s', 'now') + 3) * 1000000")
    shop(server, 4).remove(1001, line_id("Decaf")).ok()
    shop(other.start(), 5).remove(1001, line_id("Decaf")).ok()
    assert (len(webhooks.wait(6)), len(smtp.wait(6))) == (6, 6)
    assert Job(shop(other, 6)).shown["state"] == "ready"


@pytest.mark.per_store
def test_every_queue_of_a_shared_database_is_served(serve, db, webhooks):
    """Also behind a queue that is not due, and one that nobody serves."""
    def directives(paths):
        return "".join(webhooks.directive.replace("/hook", path) for path in paths)

    paths = [f"/{number}" for number in range(5)]
    other = serve(f"SubRemoveWorker Off\n{directives(paths)}")
    other.api.remove(1001, line_id("Decaf")).ok()
    db.sql("UPDATE outbox SET shop = 'a-shop-that-left.example' WHERE id = 1")
    db.sql(f"UPDATE outbox SET due_at = {2 ** 62} WHERE id IN (2, 4)")
    webhooks.start()
    serve(directives(paths))
    assert {hook.path for hook in webhooks.wait(2)} == {"/2", "/4"}
    hurry(db)
    assert {hook.path for hook in webhooks.wait(4)} == set(paths[1:])


@pytest.mark.once
def test_more_stuck_shops_than_threads_hold_back_no_other(make_httpd, db, webhooks, make_receiver):
    silent = make_receiver(WebhookReceiver).start()
    silent.gate.clear()
    *stuck, healthy = copies_of(db, 4 * AT_REST + 1)
    locked = stuck[::2]
    hosts = "SubRemoveMaxWaiting 1000" + hosts_of(stuck, silent.directive) + virtual_host(
        "healthy.example", SHOP, healthy, webhooks.start().directive)
    other = make_httpd(f"SubRemoveWorker Off\n{hosts}").start()
    for number in range(len(stuck)):
        shop(other, number).remove(1001, line_id("Decaf")).ok()
    with contextlib.ExitStack() as stack:
        for database in locked:
            stack.enter_context(held_lock_file(database))
        server = make_httpd(hosts).start()
        server.expect_log(STORE_TROUBLE)
        silent.wait(len(stuck) - len(locked))
        client_of(other, "healthy.example").remove(1001, line_id("Decaf")).ok()
        webhooks.wait(1)
        assert len({hook.id for hook in silent.hooks}) == len(stuck) - len(locked)
    silent.gate.set()
    for database in stuck:
        await_empty_outbox(database)
    assert len({hook.id for hook in silent.hooks}) == len(stuck)

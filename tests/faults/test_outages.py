"""The database is away, or busy, under load. Requests get 503, and service resumes by itself."""

import contextlib
import errno
import os
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness.client import OWN
from harness.database import SqliteDatabase
from harness.load import STORE_TROUBLE, assert_unavailable
from harness.receivers import end_leases, hurry
from harness.shim import ONE_CHILD
from harness.shops import SHOP, line_id, line_ids, made_contract, made_line_id
from harness.stalls import held_lock_file, sqlite_transaction
from harness.system import wait_until

on_sqlite = pytest.mark.only(store="sqlite")
on_pgsql = pytest.mark.only(store="pgsql")

# Far above the module's own waits, and below the minutes for which a hang would last.
LONGEST_WAIT = 30


def sqlite_files(db):
    return [Path(f"{db.path}{suffix}") for suffix in ["", "-wal", "-shm", "-lock"]]


@contextlib.contextmanager
def failing_disk(shim, operation, error):
    shim.fired = 0
    setattr(shim, operation, error)
    try:
        yield
    finally:
        setattr(shim, operation, 0)
    assert shim.fired


def full_disk(shim, **_):
    return failing_disk(shim, "write_errno", errno.ENOSPC)


def failing_writes(shim, **_):
    return failing_disk(shim, "write_errno", errno.EIO)


def failing_syncs(shim, **_):
    return failing_disk(shim, "sync_errno", errno.EIO)


@contextlib.contextmanager
def failing_locks(shim, db, **_):
    with failing_disk(shim, "lock_errno", errno.ENOLCK):
        with held_lock_file(db):
            pass  # A writer that had the lock already could still have taken the next removal.
        yield


@contextlib.contextmanager
def read_only_file(db, server, **_):
    """A mode binds only those who open the file afterwards, hence the new children."""
    db.path.chmod(0o440)
    children = set(server.children())
    server.graceful()
    wait_until(lambda: children.isdisjoint(server.children()), "the old children to leave", 60)
    yield
    db.path.chmod(0o640)


@contextlib.contextmanager
def moved(paths):
    for path in paths:
        path.rename(f"{path}.away")
    yield
    assert not paths[0].exists()
    for path in reversed(paths):
        os.rename(f"{path}.away", path)


def moved_file(db, **_):
    return moved([db.path])


def moved_with_its_log(db, **_):
    return moved(sqlite_files(db))


@contextlib.contextmanager
def altered_database(db, change, change_back):
    admin = db.server.admin
    admin.sql(f"ALTER DATABASE {db.name} {change}")
    admin.sql("SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity "
              f"WHERE datname = '{db.name}'")
    yield
    admin.sql(f"ALTER DATABASE {db.name} {change_back}")


def read_only_database(db, **_):
    return altered_database(db, "SET default_transaction_read_only = on", "RESET ALL")


def closed_database(db, **_):
    return altered_database(db, "ALLOW_CONNECTIONS false", "ALLOW_CONNECTIONS true")


def locked_table(db, **_):
    return db.open_transaction("LOCK TABLE contracts")


@pytest.mark.parametrize("outage", [
    pytest.param(full_disk, marks=on_sqlite),
    pytest.param(moved_file, marks=on_sqlite),
    *(pytest.param(outage, marks=pytest.mark.once) for outage in [
        failing_writes, failing_syncs, failing_locks, read_only_file, moved_with_its_log,
        sqlite_transaction, held_lock_file]),
    *(pytest.param(outage, marks=on_pgsql) for outage in [
        read_only_database, closed_database, locked_table])])
def test_an_outage(serve, db, load, webhooks, shim, rounds, outage):
    server = serve(webhooks.start().directive, environment=shim.environment)
    server.expect_log(STORE_TROUBLE)
    load.start(server.api)
    for _ in rounds[::2]:
        with outage(db=db, server=server, shim=shim):
            started = time.monotonic()
            assert_unavailable(server.api.remove(1001, line_id("Decaf")))
            assert time.monotonic() - started < LONGEST_WAIT
        load.advance()
    assert line_id("Decaf") in line_ids(server.api.contract(1001))
    load.stop()
    end_leases(db)
    hurry(db)
    load.audit(webhooks)
    assert set(load.failures) <= {503}


@pytest.mark.once
def test_a_file_that_moves_while_it_is_opened_is_not_made_again(db, shim):
    environment = {**os.environ, **shim.environment, "ASAN_OPTIONS": "verify_asan_link_order=0"}
    with ThreadPoolExecutor() as pool:
        with shim.holding("sqlite3_open"):
            check = pool.submit(db.ctl, "check", check=False, env=environment)
            wait_until(lambda: shim.held, "the file to be opened")
            db.path.rename(f"{db.path}.away")
        assert "does not exist" in check.result().stderr
    assert not db.path.exists()
    os.rename(f"{db.path}.away", db.path)


@contextlib.contextmanager
def refused_updates(db, **_):
    end = db.refuse("UPDATE ON subremove_schema", "true")
    yield
    end()


@pytest.mark.parametrize("outage", [
    *(pytest.param(outage, marks=pytest.mark.once) for outage in [
        full_disk, failing_syncs, sqlite_transaction]),
    pytest.param(refused_updates, marks=on_pgsql)])
def test_health_follows_changes_that_cannot_be_stored(serve, db, shim, outage):
    server = serve("SubRemoveWorker Off", environment=shim.environment)
    server.expect_log(STORE_TROUBLE)
    server.api.get(f"{OWN}health").ok()
    with outage(db=db, shim=shim):
        wait_until(lambda: server.api.get(f"{OWN}health").status == 503, "health to fail")
        assert server.api.contract(1001)
    server.api.get(f"{OWN}health").ok()
    db.ctl("check")


@pytest.mark.per_store
def test_health_does_not_commit_for_every_request(serve, shim):
    api = serve("SubRemoveWorker Off", environment=shim.environment, mpm_settings=ONE_CHILD).api
    for _ in range(50):
        api.get(f"{OWN}health").ok()
    assert 0 < shim.commits < 50


@contextlib.contextmanager
def file_with_mode(db, suffix, mode):
    """As a program run by root leaves a file between making it and handing it over."""
    path = Path(f"{db.path}{suffix}")
    with contextlib.closing(sqlite3.connect(db.path)) as connection:
        connection.execute("PRAGMA user_version = 0")
        path.chmod(mode)
        yield path


with_each_side_file = pytest.mark.parametrize("suffix", ["-wal", "-shm", "-lock"])


@pytest.mark.once
@with_each_side_file
@pytest.mark.parametrize("mode", [0o000, 0o440], ids=oct)
def test_a_request_waits_for_a_new_file_to_be_handed_over(serve, db, suffix, mode):
    server = serve("SubRemoveWorker Off")
    with file_with_mode(db, suffix, mode) as path, ThreadPoolExecutor() as threads:
        os.utime(path.parent)
        removal = threads.submit(server.api.remove, 1003, line_id("Java"))
        time.sleep(0.3)
        path.chmod(0o640)
        assert line_id("Java") not in line_ids(removal.result().ok())


@pytest.mark.once
def test_a_request_waits_for_another_first_user_of_a_backup(serve, db):
    """The first to open a backup gives it a log, and SQLite turns a second away at once."""
    db.sql("PRAGMA journal_mode = DELETE")
    server = serve("SubRemoveWorker Off")
    with ThreadPoolExecutor() as threads:
        with sqlite_transaction(db):
            removal = threads.submit(server.api.remove, 1003, line_id("Java"))
            time.sleep(0.3)
        assert line_id("Java") not in line_ids(removal.result().ok())


@pytest.mark.once
@with_each_side_file
def test_a_file_that_stays_read_only_is_named_in_the_log(serve, db, suffix):
    server = serve("SubRemoveWorker Off", mpm_settings=ONE_CHILD)
    server.expect_log(STORE_TROUBLE)
    with file_with_mode(db, suffix, 0o440) as path:
        assert_unavailable(server.api.remove(1003, line_id("Java")))
        assert f"{path}: Permission denied" in server.log_text()
        path.chmod(0o640)
        server.api.remove(1003, line_id("Java")).ok()


@on_sqlite
def test_a_deleted_database_is_not_recreated_and_a_backup_takes_its_place(serve, db, folder):
    server = serve()
    server.expect_log(STORE_TROUBLE)
    server.api.remove(1003, line_id("Java")).ok()
    db.ctl("backup", folder / "backup.db")
    for path in sqlite_files(db):
        path.unlink(missing_ok=True)
    assert_unavailable(server.api.remove(1003, line_id("Descaler")))
    wait_until(lambda: server.api.get(f"{OWN}health").status == 503)
    assert not db.path.exists()
    (folder / "backup.db").rename(db.path)
    assert len(line_ids(server.api.remove(1003, line_id("Descaler")).ok())) == 3
    assert db.count("activity") == 2
    db.ctl("check")


@pytest.mark.once
@pytest.mark.parametrize("keeps_log", [False, True])
def test_a_replaced_database_is_not_mixed_with_the_old_one(serve, db, folder, keeps_log):
    """The old file's write-ahead log holds pages that would ruin the new one."""
    db.load([made_contract(number, 9) for number in range(1, 30)], "--shop", SHOP)
    successor = SqliteDatabase(folder / "successor.db")
    successor.load(made_contract(7, 3), "--shop", SHOP)
    server = serve()
    server.expect_log(STORE_TROUBLE)
    for number in range(1, 30):
        server.api.remove(number, made_line_id(number, 8)).ok()
    for path in [] if keeps_log else sqlite_files(db)[:3]:
        path.unlink()
    successor.path.rename(db.path)
    reply = server.api.remove(7, made_line_id(7, 0))
    if keeps_log and reply.status == 503:
        for path in sqlite_files(db)[1:3]:
            path.unlink()
        reply = server.api.remove(7, made_line_id(7, 0))
    assert line_ids(reply.ok()) == [made_line_id(7, 1), made_line_id(7, 2)]
    assert (db.count("contracts"), db.count("activity")) == (1, 1)
    db.ctl("check")


def test_vacuum_and_import_while_serving(serve, db, load, webhooks, rounds):
    server = serve(webhooks.start().directive)
    server.expect_log(STORE_TROUBLE)
    load.start(server.api)
    for number in rounds:
        db.sql("VACUUM" if isinstance(db, SqliteDatabase) else "VACUUM FULL")
        load.advance()
        db.load([made_contract(other, number + 1) for other in range(1, 300)], "--shop", SHOP)
        assert len(line_ids(server.api.contract(299))) == number + 1
        load.advance()
    load.audit(webhooks)
    assert set(load.failures) <= {503}


@pytest.mark.once
def test_a_backup_while_serving_holds_one_moment(serve, db, folder, load, webhooks, rounds):
    load.start(serve(webhooks.start().directive).api)
    for number in rounds:
        copy = SqliteDatabase(folder / f"backup{number}.db")
        before = {line for _, lines in list(load.acknowledged) for line in lines}
        db.ctl("backup", copy.path)
        copy.ctl("check")
        removed = load.removed_lines(copy)
        assert before <= removed
        assert copy.count("activity") == copy.count("outbox") == len(removed)
        load.advance()
    load.audit(webhooks)
    assert not load.failures

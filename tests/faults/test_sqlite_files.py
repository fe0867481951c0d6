"""A file of a SQLite database is deleted or overwritten. No answered removal is lost unnoticed."""

import contextlib
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness.client import OWN
from harness.database import SqliteDatabase
from harness.load import STORE_TROUBLE, assert_unavailable
from harness.receivers import end_leases
from harness.shim import INSIDE_A_LIST, ONE_CHILD
from harness.shops import SHOP, line_id, line_ids, made_contract, made_line_id
from harness.stalls import TURNED_AWAY, held_lock_file
from harness.system import wait_until

pytestmark = pytest.mark.only(store="sqlite")

OF_THE_OLD_FILE = "holds the last changes of the old file"
DELETED_IN_USE = "was deleted while in use"
CONTRACTS = range(1, 41)


def beside(db, suffix):
    return Path(f"{db.path}{suffix}")


@pytest.fixture
def server(serve, db):
    db.load([made_contract(number, 9) for number in CONTRACTS], "--shop", SHOP)
    server = serve("SubRemoveWorker Off")
    server.expect_log(STORE_TROUBLE)
    return server


def remove_from_each(server, index):
    for number in CONTRACTS:
        server.api.remove(number, made_line_id(number, index)).ok()


@contextlib.contextmanager
def another_program(db, script):
    """A process of its own, since closing a file here would drop a connection's locks."""
    program = (f"import sqlite3; db = sqlite3.connect({db.spec!r}); db.executescript({script!r}); "
               "print(flush=True); input()")
    with subprocess.Popen([sys.executable, "-c", program], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        try:
            yield
        finally:
            process.communicate(b"\n")


def our_backup(db, copy):
    db.ctl("backup", copy.path)


def checked_backup(db, copy):
    our_backup(db, copy)
    copy.ctl("check")


def sqlites_backup(db, copy):
    with contextlib.closing(sqlite3.connect(db.path)) as source, \
            contextlib.closing(sqlite3.connect(copy.path)) as target:
        source.backup(target)


@pytest.mark.once
@pytest.mark.parametrize("back_up, loses_lock_file", [
    (our_backup, False), (checked_backup, False), (sqlites_backup, False), (checked_backup, True)])
def test_a_backup_copied_over_the_database_after_a_crash_is_refused(server, db, folder, back_up,
                                                                    loses_lock_file):
    copy = SqliteDatabase(folder / "copy.db")
    remove_from_each(server, 0)
    back_up(db, copy)
    if loses_lock_file:
        beside(db, "-lock").unlink()
    remove_from_each(server, 1)
    server.kill()
    log = beside(db, "-wal").read_bytes()
    shutil.copyfile(copy.path, db.path)

    server.start()
    assert_unavailable(server.api.get(f"{OWN}health"))
    assert_unavailable(server.api.remove(1, made_line_id(1, 2)))
    assert OF_THE_OLD_FILE in server.log_text()
    assert OF_THE_OLD_FILE in db.ctl("check", check=False).stderr
    assert (db.path.read_bytes(), beside(db, "-wal").read_bytes()) == (copy.path.read_bytes(), log)

    for suffix in ("-wal", "-shm"):
        beside(db, suffix).unlink()
    assert len(line_ids(server.api.remove(1, made_line_id(1, 2)).ok())) == 7
    db.ctl("check")


def test_a_backup_copied_over_the_database_while_serving_is_refused(server, db, folder):
    copy = SqliteDatabase(folder / "copy.db")
    checked_backup(db, copy)
    remove_from_each(server, 0)
    shutil.copyfile(copy.path, db.path)
    # A reader looks at its files only now and then.
    server.expect_log("INTERNAL_ERROR")

    def is_refused():
        assert server.api.remove(1, made_line_id(1, 1)).status != 200
        return OF_THE_OLD_FILE in server.log_text()

    wait_until(is_refused, "the refusal")
    server.stop()
    assert db.path.read_bytes() == copy.path.read_bytes()


@pytest.mark.once
@pytest.mark.parametrize("script", [
    "", "PRAGMA wal_checkpoint(PASSIVE)", "PRAGMA wal_checkpoint(TRUNCATE)", "VACUUM",
    "VACUUM; PRAGMA wal_checkpoint(RESTART); CREATE TABLE other (a)"])
def test_a_log_that_fits_is_not_refused(server, db, script):
    """The advice that comes with a refusal would delete answered removals."""
    remove_from_each(server, 0)
    with another_program(db, script):
        server.api.remove(1001, line_id("Decaf")).ok()
    with another_program(db, script):
        pass
    server.kill()
    db.path.touch()
    db.ctl("check")
    assert db.count("activity") == len(CONTRACTS) + 1


@pytest.mark.parametrize("suffixes", [
    ["-shm"], *(pytest.param(names, marks=pytest.mark.once) for names in [
        ["-wal"], ["-lock"], ["-wal", "-shm", "-lock"]])], ids="".join)
def test_files_deleted_under_load(serve, db, load, webhooks, rounds, suffixes):
    server = serve(webhooks.start().directive)
    server.expect_log(STORE_TROUBLE)
    load.start(server.api)
    for number in rounds:
        for suffix in suffixes:
            beside(db, suffix).unlink()
        db.load([made_contract(other, number + 1) for other in range(1, 300)], "--shop", SHOP)
        load.advance()
        assert len(line_ids(server.api.contract(299))) == number + 1
    load.stop()
    end_leases(db)
    load.audit(webhooks)


@pytest.mark.once
@pytest.mark.parametrize("suffix, end", [("-wal", "kill"), ("-shm", "stop")])
def test_a_file_deleted_beside_an_idle_server(server, db, suffix, end):
    remove_from_each(server, 0)
    beside(db, suffix).unlink()
    db.load(made_contract(77, 2), "--shop", SHOP)
    getattr(server, end)()
    assert (db.count("activity"), db.count("contracts WHERE id = 77")) == (len(CONTRACTS), 1)
    db.ctl("check")


@pytest.mark.once
def test_no_second_index_is_made_beside_a_program_that_has_the_first(server, db):
    remove_from_each(server, 0)
    with another_program(db, "SELECT COUNT(*) FROM contracts"):
        beside(db, "-shm").unlink()
        assert_unavailable(server.api.remove(1001, line_id("Decaf")))
        assert DELETED_IN_USE in server.log_text() and not beside(db, "-shm").exists()
    server.api.remove(1001, line_id("Decaf")).ok()
    assert db.count("activity") == len(CONTRACTS) + 1


@pytest.mark.once
def test_a_child_that_still_reads_by_the_old_index_does_not_write_by_it(serve, db, shim):
    server = serve("SubRemoveWorker Off", environment=shim.environment, mpm_settings=ONE_CHILD)
    server.expect_log(STORE_TROUBLE)
    server.api.remove(1003, line_id("Java")).ok()
    with ThreadPoolExecutor() as threads, shim.holding(INSIDE_A_LIST):
        threads.submit(server.api.activity)
        wait_until(lambda: shim.held, "the list")
        beside(db, "-shm").unlink()
        with another_program(db, "CREATE TABLE other (a)"):
            assert_unavailable(server.api.remove(1001, line_id("Decaf")))
    server.api.remove(1001, line_id("Decaf")).ok()
    server.stop()
    assert (db.count("activity"), db.count("other")) == (2, 0)
    db.ctl("check")


@pytest.mark.once
def test_a_writer_does_not_wait_for_a_reader_that_has_finished(serve, db, shim):
    server = serve("SubRemoveWorker Off", environment=shim.environment, mpm_settings=ONE_CHILD)
    server.api.remove(1003, line_id("Java")).ok()
    with ThreadPoolExecutor() as threads:
        with shim.holding(INSIDE_A_LIST):
            threads.submit(server.api.activity)
            wait_until(lambda: shim.held, "the list")
            beside(db, "-shm").unlink()
            before = shim.closed_connections
            # This writes without reading first.
            retry = threads.submit(server.api.post, f"{OWN}outbox/1/retry")
            wait_until(lambda: shim.closed_connections > before + 3, "attempts to reconnect")
        assert retry.result().status == 404


@pytest.mark.once
def test_writers_wait_for_a_lock_file_that_has_been_replaced(serve, db):
    server = serve("SubRemoveWorker Off\nSubRemoveMaxWaiting 1", mpm_settings=ONE_CHILD)
    server.expect_log(STORE_TROUBLE)
    server.api.remove(1001, line_id("Decaf")).ok()
    beside(db, "-lock").unlink()
    db.ctl("migrate")
    with ThreadPoolExecutor() as threads, held_lock_file(db):
        removals = [threads.submit(server.api.remove, 1003, line_id(title))
                    for title in ("Java", "Descaler")]
        wait_until(lambda: TURNED_AWAY in server.log_text() or removals[0].done(), "a refusal")
        assert db.count("activity") == 1
    server.api.remove(1003, line_id("Ethiopia")).ok()

"""A database that is not ours, or is a later release's, is refused and left exactly as it was."""

import shutil
import sqlite3
import subprocess

import pytest

from harness.client import OWN, Client
from harness.database import SqliteDatabase
from harness.shops import SHOP, SHOP_FILE, line_id
from harness.system import hand_over


def newer(db):
    db.load(SHOP_FILE)
    db.sql("UPDATE subremove_schema SET version = 999")
    return "has schema version 999, newer than this release's"


def foreign(db):
    db.sql("CREATE TABLE contracts (name TEXT)")
    db.sql("INSERT INTO contracts VALUES ('theirs')")
    return "is not a mod_subremove database"


def foreign_with_a_log(db):
    """As a crash leaves it: opening and closing it carelessly would move the log into the file."""
    source = db.path.with_name("theirs")
    connection = sqlite3.connect(source)
    connection.executescript("PRAGMA journal_mode = WAL; CREATE TABLE notes (text TEXT)")
    for ending in ("", "-wal"):
        shutil.copy(f"{source}{ending}", f"{db.path}{ending}")
    connection.close()
    return "is not a mod_subremove database"


def not_sqlite(db):
    shutil.copy(SHOP_FILE, db.path)
    return "it is not a SQLite file"


def content(db):
    if isinstance(db, SqliteDatabase):
        # The -shm file is an index that any reader rebuilds, and an empty -wal holds nothing.
        return {path.name: path.read_bytes() for path in db.path.parent.glob("shop.db*")
                if path.name != "shop.db-shm" and (path.name, path.stat().st_size) !=
                ("shop.db-wal", 0)}
    dump = subprocess.check_output([db.server.programs / "pg_dump", db.conninfo], text=True)
    return [line for line in dump.splitlines() if "restrict " not in line]


@pytest.fixture(params=[pytest.param(newer, marks=pytest.mark.per_store),
                        pytest.param(foreign, marks=pytest.mark.per_store),
                        pytest.param(foreign_with_a_log, marks=pytest.mark.once),
                        pytest.param(not_sqlite, marks=pytest.mark.once)])
def complaint(request, empty_db, folder):
    """Fills the database, and gives the words with which it should be refused."""
    words = request.param(empty_db)
    for path in folder.glob("shop.db*"):
        path.chmod(0o600)
        hand_over(path)
    return words


def test_every_command_refuses(empty_db, folder, complaint):
    before = content(empty_db)
    for command in (["import", SHOP_FILE], ["export", "--shop", SHOP], ["check"], ["migrate"],
                    ["backup", folder / "copy"], ["outbox", "retry", "--failed"]):
        result = empty_db.ctl(*command, check=False)
        assert result.returncode == 1 and complaint in result.stderr, command
    assert content(empty_db) == before


def test_httpd_refuses(make_httpd, empty_db, complaint):
    before = content(empty_db)
    server = make_httpd(f"""
        SubRemoveEngine On
        SubRemoveDatabase "{empty_db.spec}"
        SubRemoveAPIKey tester {SHOP} key write admin""").start()
    server.expect_log(complaint)
    api = Client(server.port, "key")
    for reply in (api.get(f"{OWN}health"), api.remove(1001, line_id("Decaf")),
                  api.post(f"{OWN}import", SHOP_FILE.read_bytes())):
        assert reply.outcome == (503, "STORE_UNAVAILABLE")
    server.stop()
    assert complaint in server.log_text()
    assert content(empty_db) == before

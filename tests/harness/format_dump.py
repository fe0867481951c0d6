"""Records today's storage format for test_storage_formats.py, once for each schema version:

    cd tests && python3 -m harness.format_dump

writes data/format-N.sql and data/format-N.json. Never record a released version again."""

import contextlib
import shutil
import sqlite3

from .client import Client
from .database import SqliteDatabase
from .httpd import Httpd
from .imports import plain_shop
from .shops import SHOP, line_id
from .system import DATA, scratch_folder

IDEMPOTENCY = {"Idempotency-Key": "kept"}


def small_shop():
    shop = plain_shop()
    shop["contracts"] = [contract for contract in shop["contracts"]
                         if contract["id"].endswith(("/1001", "/1003"))]
    for attempt in shop["billingAttempts"]:
        attempt["contractId"] = 1001
    for one_off in shop["oneOffs"]:
        one_off["subscriptionContractId"] = 1001
    return shop


def edit(db, folder):
    """With the worker off, mail and webhooks stay pending and nothing is sent."""
    server = Httpd(folder / "httpd", "event", f"""
        SubRemoveEngine On
        SubRemoveWorker Off
        SubRemoveDatabase {db.spec}
        SubRemoveAPIKey tester {SHOP} key
        SubRemoveMail maildir:mail orders@example.com
        SubRemoveWebhook {SHOP} http://127.0.0.1:1/ whsec_{"A" * 32}""").start()
    try:
        api = Client(server.port, "key")
        api.remove_one_off(1001, 504, 9001).ok()
        api.remove_from_group(301, productIds=11).ok()
        api.remove(1001, line_id("Decaf"), headers=IDEMPOTENCY).ok()
        api.remove(1003, line_id("Kenya")).ok()
    finally:
        server.stop()


def record(folder):
    db = SqliteDatabase(folder / "shop.db")
    db.load(small_shop())
    edit(db, folder)
    (version,), = db.sql("SELECT version FROM subremove_schema")
    with contextlib.closing(sqlite3.connect(db.path)) as connection:
        (DATA / f"format-{version}.sql").write_text("\n".join([*connection.iterdump(), ""]))
    (DATA / f"format-{version}.json").write_text(db.ctl("export", "--shop", SHOP).stdout)


if __name__ == "__main__":
    scratch = scratch_folder()
    record(scratch)
    shutil.rmtree(scratch)

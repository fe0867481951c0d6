"""Disclosure and erasure read one customer's rows, and pass over everyone else's."""

import contextlib
import re
import sqlite3

import pytest

from harness.builders import gid
from harness.bulk import Job
from harness.httpd import preloading
from harness.imports import upload
from harness.privacy import data_of, erase, is_held, mark, personal_contract
from harness.shops import SHOP
from harness.system import ROOT

ZOE, OTHER = 71, 72
COPIES = 600
# How a copy of another customer's row differs from it. SQLite numbers it.
COPIED = {"activity": ("entity_id", {"id": "NULL"}),
          "changes": ("subject", {"seq": "NULL"}),
          "outbox": ("subject", {"id": "NULL"}),
          "answers": ("contract_id", {"idempotency_key": "idempotency_key || n"}),
          "job_rows": ("contract_id", {"seq": "NULL"}),
          "job_findings": ("subject", {"seq": "NULL"})}
LOOKUPS = re.findall(r"(?ms)^-- name: (personal_\w+_contract)\n(.*?);$",
                     (ROOT / "modules/store/sql/personal.sql").read_text())

pytestmark = pytest.mark.once


def add_others(db):
    for table, (contract, changes) in COPIED.items():
        changes = {**changes, contract: "1000 + n", "customer_id": "1000 + n"}
        columns = ", ".join(changes.get(name, name)
                            for name, in db.sql(f"SELECT name FROM pragma_table_info('{table}')"))
        before = db.count(table)
        db.sql(f"INSERT INTO {table} WITH RECURSIVE copies (n) AS (SELECT 1 UNION ALL "
               f"SELECT n + 1 FROM copies WHERE n < {COPIES}) "
               f"SELECT {columns} FROM copies, "
               f"(SELECT * FROM {table} WHERE {contract} = 2 LIMIT 1)")
        assert db.count(table) == before + COPIES


def steps_of(db, statement, contract_or_customer):
    """The instructions that SQLite runs for it."""
    steps = []
    with contextlib.closing(sqlite3.connect(db.path)) as connection:
        connection.execute("SELECT 1 FROM shops")
        connection.set_progress_handler(lambda: steps.append(1), 1)
        connection.execute(statement, [SHOP, "" if "answers" in statement else 0,
                                       contract_or_customer]).fetchall()
    return len(steps)


def test_others_rows_cost_nothing(serve, empty_db, webhooks, shim):
    db = empty_db
    db.load([personal_contract(1, ZOE), personal_contract(2, OTHER)], "--shop", SHOP)
    server = serve()
    Job(server.api, variantIds=[4], contractIds=[1]).run()
    Job(server.api, variantIds=[3])
    server.stop()
    api = serve(f"SubRemoveWorker Off\n{webhooks.directive}").api
    for number in 1, 2:
        api.remove(number, gid("a"), headers={"Idempotency-Key": f"key {number}"}).ok()

    def cost():
        with shim.failing(2**31 - 1):
            db.ctl("erase", "--shop", SHOP, "--customer", ZOE, input="no\n", check=False,
                   env=preloading(shim.environment))
        assert shim.matched > 30
        return shim.matched, [steps_of(db, statement, wanted) for name, statement in LOOKUPS
                              for wanted in ([0, ZOE] if "_without_" in name else [1])]

    data, (statements, steps) = data_of(api, ZOE).ok(), cost()
    add_others(db)
    upload(api, {"settings": {"name": "Demo"}}, headers={"Idempotency-Key": "names nobody"}).ok()
    assert len(LOOKUPS) == 9 and data_of(api, ZOE).ok() == data
    later_statements, later_steps = cost()
    assert later_statements == statements
    assert [later for earlier, later in zip(steps, later_steps) if later > earlier + 10] == []
    erase(api, ZOE).ok()
    assert not is_held(db, mark(ZOE)) and is_held(db, mark(OTHER))


def test_a_row_that_comes_as_the_way_to_it_is_forgotten(empty_db):
    """The trigger stands for a job that reads the customer from an upstream at that moment."""
    db = empty_db
    db.load([personal_contract(1, ZOE)], "--shop", SHOP)
    db.sql("CREATE TRIGGER late BEFORE DELETE ON past_owners BEGIN INSERT INTO activity (shop, "
           "entity_type, entity_id, event_type, created_at, actor, client_ip, info, customer_id) "
           f"VALUES (OLD.shop, 'SUBSCRIPTION_CONTRACT_DETAILS', 1, 'LATE', 1, '', '::1', '{{}}', "
           f"{ZOE}); END")
    db.ctl("erase", "--shop", SHOP, "--customer", ZOE, "--yes")
    assert db.sql("SELECT customer_id, client_ip FROM activity WHERE event_type = 'LATE'") == \
        [("-1", "")]

"""next-orders and subremovectl orders: what to charge tonight."""

import contextlib
import csv
import http.client
import io
import re
import socket
import sqlite3

import pytest

from harness.builders import attempt, contract, gid, line, stock
from harness.client import Client
from harness.imports import upload
from harness.orders import next_order, push_attempt, skip
from harness.rows import ORDERS, due_orders, orders_in, row, table
from harness.shops import SHOP
from harness.system import ROOT

# The example shop's own orders are all later.
DUE, TONIGHT, LATER = "2029-03-05T09:00:00Z", "2029-03-06T00:00:00Z", "2029-04-05T09:00:00Z"


def monthly(number, date=DUE, **fields):
    return contract(number, [line("a")], **{"nextBillingDate": date,
                                            "billingPolicy": {"interval": "MONTH"}, **fields})


def command(db, *options, **more):
    return db.ctl("orders", "--shop", SHOP, "--due-before", TONIGHT, *options, **more)


@pytest.mark.per_store
def test_which_orders_are_due(api, db):
    daily = {"billingPolicy": {"interval": "DAY"}}
    cases = [
        (True, {}, []), (True, {"status": "FAILED"}, [("FAILURE", DUE)]),
        (True, {"status": None}, []),
        (False, {"status": "PAUSED"}, []), (False, {"status": "on-hold"}, []),
        (False, {"status": "CANCELLED"}, [("QUEUED", DUE)]),
        (False, {"date": None}, []), (False, {"date": TONIGHT}, []),
        (True, {"date": None}, [("QUEUED", DUE)]), (True, {"date": LATER}, [("QUEUED", DUE)]),
        (True, {}, [("QUEUED", DUE), ("QUEUED", "2029-03-05T10:00:00Z")]),
        (False, {}, [("QUEUED", LATER)]),
        (False, {}, [("SUCCESS", DUE)]), (False, {}, [("SUCCESS", "2029-03-05")]),
        (False, {}, [("FAILURE", DUE), ("SUCCESS", "2029-03-08")]),
        (False, {}, [("REFUNDED", DUE)]),
        (False, {"billingAttempts": [{"status": "SUCCESS", "billingDate": DUE}]}, []),
        (True, {"billingAttempts": [{"status": "SUCCESS", "createdAt": "2029-02-05"},
                                    {"status": "FAILURE", "createdAt": DUE}]}, []),
        (True, {}, [("SUCCESS", "2029-02-05"), ("SUCCESS", "2029-03-03")]),
        (True, daily, [("SUCCESS", "2029-03-04T12:00:00Z")]),
        (False, {}, [("SKIPPED", DUE)]),
        (True, {}, [("SKIPPED", "2029-02-05"), ("SKIPPED", LATER)]),
        (False, {}, [("REQUESTING", DUE)]), (False, {}, [("PROGRESS", DUE), ("QUEUED", DUE)])]
    numbered = list(enumerate(cases, 101))
    stock(db, *(monthly(number, **fields) for number, (_, fields, _) in numbered),
          billingAttempts=[attempt(number * 10 + index, number, *each)
                           for number, (*_, attempts) in numbered
                           for index, each in enumerate(attempts)])
    stock(db, monthly(99), shop="other.example")
    orders = due_orders(api, TONIGHT)
    assert orders == [next_order(api, number) for number, (is_due, *_) in numbered if is_due]
    assert orders_in(command(db).stdout) == orders

    for status, is_listed in [("REQUESTING", False), ("FAILURE", True), ("SUCCESS", False)]:
        push_attempt(api, 7, 101, status, DUE)
        assert (orders[0] in due_orders(api, TONIGHT)) == is_listed

    stock(db, settings={"timeZone": "Pacific/Auckland"})
    assert [bool(due_orders(api, time)) for time in (
        "2029-03-05 22:00", "2029-03-05 22:01", "2029-03-05", "2029-03-05T10:01:00 01:00")] == \
        [False, True, False, True]


@pytest.mark.per_store
def test_the_figures_are_those_of_next_order_in_both_formats(api, db):
    formula = '=HYPERLINK("x");@a\nb'
    stock(db, contract(2, [{**line("a"), "title": formula, "sku": "+1"}], nextBillingDate=DUE),
          contract(3, [], nextBillingDate=DUE), settings={"skips": True},
          billingAttempts=[attempt(11, 1, "QUEUED", DUE), attempt(12, 2, "QUEUED", DUE)],
          oneOffs=[{"id": 91, "contractId": 1, "billingAttemptId": 11, "variantId": 9,
                    "quantity": 3, "price": "2.50"},
                   {"id": 92, "contractId": 2, "billingAttemptId": 12, "variantId": 9}])
    skip(api, 1, {"kenya": 1}).ok()
    api.remove(1, gid("descaler")).ok()
    orders = due_orders(api, "2040-01-01")
    assert len(orders) > 5 and orders == [next_order(api, each["contractId"]) for each in orders]

    text = api.get(ORDERS, dueBefore=TONIGHT, format="csv").body.decode()
    assert command(db, "--format", "csv").stdout == text.replace("\r\n", "\n")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [each["kind"] for each in rows] == ["line"] * 4 + ["oneOff", "line", "oneOff", "empty"]
    assert api.get(ORDERS, dueBefore=TONIGHT, format="csv", end=True).body.decode() == \
        f"{text}end{',' * 17}\r\n"
    assert orders_in(api.get(ORDERS, dueBefore=TONIGHT, end=True).body.decode()) == \
        [*orders[:3], {"end": True, "count": 3}]
    first = orders[0]
    for found, quoted in zip(rows[:4], first["lines"], strict=True):
        whole = {**first, **quoted, **first["totals"], "kind": "line"}
        assert found == {name: str(whole[name]) for name in found}
    assert (rows[4]["quantity"], rows[4]["price"]) == ("3", "7.50")
    assert (rows[5]["title"], rows[5]["sku"]) == ("'=HYPERLINK(\"x\");'@a b", "'+1")
    assert (rows[6]["price"], rows[6]["total"]) == ("", "")


@pytest.mark.once
def test_refusals(api, db):
    for query, words in [("", "required"), ("dueBefore=soon", "not a date"),
                         ("dueBefore=2030-01-01T00:00", "settings.timeZone"),
                         ("dueBefore=2030-01-01&format=xml", "json or csv"),
                         ("dueBefore=2030-01-01&contractId=1", "contractId")]:
        reply = api.get(f"{ORDERS}?{query}")
        assert reply.outcome == (400, "INVALID_PARAMETER") and words in reply.json["message"]
    assert Client(api.port).get(ORDERS, dueBefore=TONIGHT).status == 401
    assert due_orders(api, "2001-01-01") == []
    assert command(db, "--format", "xml", check=False).returncode == 2
    misspelt = db.ctl("orders", "--shop", "demo.example", "--due-before", TONIGHT, check=False)
    assert (misspelt.returncode, misspelt.stdout) == (1, "") and "no contracts" in misspelt.stderr


@contextlib.contextmanager
def slow_reader(api, query=""):
    """A response of which the server can have sent only its first part."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", api.port)) as connection:
        connection.sock = socket.socket()
        connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        connection.sock.settimeout(60)
        connection.sock.connect(("127.0.0.1", api.port))
        connection.request("GET", f"{ORDERS}?dueBefore={TONIGHT}{query}",
                           headers={"X-API-Key": api.key})
        yield connection.getresponse()


def test_a_slow_reader_holds_nothing_and_a_break_shows(serve, db):
    server = serve("SendBufferSize 4096")
    api = server.api
    upload(api, table([row(number, "a", title="x" * 2000, nextBillingDate=DUE)
                       for number in range(2001, 2401)])).ok()
    with slow_reader(api) as waiting:
        upload(api, table([row(2399, "a", status="CANCELLED"), row(2400, "a", 2, status="")])).ok()
        orders = orders_in(waiting.read().decode())
    assert [each["contractId"] for each in orders] == [*range(2001, 2399), 2400]
    assert orders[-1]["totals"]["total"] == "20.00"

    with slow_reader(api) as lines, slow_reader(api, "&format=csv") as rows:
        server.kill()
        for response in lines, rows:
            with pytest.raises((http.client.IncompleteRead, ConnectionResetError)):
                response.read()

    server.start()
    db.sql("UPDATE contracts SET state = 'damaged' WHERE id = 2300")
    server.expect_log("cut short")
    for form in "json", "csv":
        with pytest.raises(http.client.IncompleteRead) as broken:
            api.get(ORDERS, dueBefore=TONIGHT, format=form, end=True)
        text = broken.value.partial.decode()
        assert "2001" in text and not re.search(r'(?m)^(\{"end"|end,)', text)
        result = command(db, "--format", form, check=False)
        assert result.returncode == 1 and "2001" in result.stdout


@pytest.mark.once
def test_only_what_may_be_due_is_walked(db):
    statements = (ROOT / "modules/store/sql/due_orders.sql").read_text()
    connection = sqlite3.connect(db.path)
    for table_name in "contracts", "attempts":
        statement = re.search(rf"(?s)name: due_{table_name}_after\n(.*?);", statements)[1]
        (*_, step), = connection.execute(f"EXPLAIN QUERY PLAN {statement}", [1] * 4)
        assert f"INDEX {table_name}_due" in step
    connection.close()

"""conf/examples/nightly bills a shop for a month. The test stands between the script and httpd, and
at each of the script's calls shoppers may edit, customers cancel, and old pushes come again."""

import collections
import contextlib
import http.server
import json
import os
import random
import sqlite3
import subprocess
import threading
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from harness.builders import short, stock
from harness.client import OWN
from harness.orders import edit
from harness.system import ROOT

EXAMPLE = ROOT / "conf/examples/nightly"
START = datetime(2090, 1, 1, 2)
DELIVERY = Decimal("4.95")


@dataclass
class Subscription:
    """The model: what the customer has asked for. Each dict is by item."""
    due: datetime
    interval: int
    prices: dict
    quantities: dict
    skips: dict = field(default_factory=dict)
    edits: list = field(default_factory=list)
    unpushed_prices: set = field(default_factory=set)
    is_pushed: bool = False
    is_cancelled: bool = False

    def order(self):
        counts = {item: min(count, self.skips.get(item, count))
                  for item, count in self.quantities.items() if count}
        return counts, sum(self.prices[item] * count for item, count in counts.items()) + DELIVERY


class Shop:
    def __init__(self, api, path, seed):
        self.api, self.dice, self.now = api, random.Random(seed), START
        self.tables = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
        self.tables.executescript((EXAMPLE / "schema.sql").read_text() + """
            PRAGMA synchronous = OFF;
            DROP VIEW clock; CREATE TABLE clock (now TEXT); INSERT INTO clock VALUES ('');""")
        self.model, self.pushes, self.quoted, self.paid, self.tried = {}, [], {}, {}, set()
        self.seen = collections.Counter()

    def set_clock(self, now):
        self.now = now
        self.tables.execute("UPDATE clock SET now = ?", [f"{now:%Y-%m-%dT%H:%M:%SZ}"])

    def running(self):
        return [number for number, each in self.model.items() if not each.is_cancelled]

    def subscribe(self):
        number = len(self.model) + 1
        items = range(10 * number, 10 * number + 3)
        new = self.model[number] = Subscription(
            self.now.replace(hour=0) + timedelta(self.dice.randint(1, 3)), self.dice.choice([3, 7]),
            {item: Decimal(self.dice.randint(100, 3000)) / 100 for item in items},
            {item: self.dice.randint(2, 12) for item in items})
        self.tables.execute("INSERT INTO subscriptions VALUES (?, ?, 'ACTIVE', ?, ?, ?)", [
            number, f"c{number}@example.com", f"{new.due:%F}", new.interval, str(DELIVERY)])
        self.tables.executemany("INSERT INTO items VALUES (?, ?, ?, 'Tea, \"loose\"', ?, ?)", [
            (item, number, 1000 + item, new.quantities[item], str(new.prices[item]))
            for item in items])

    def cancel(self, number):
        self.model[number].is_cancelled = True
        self.tables.execute("UPDATE subscriptions SET status = 'CANCELLED' WHERE id = ?", [number])

    def raise_price(self):
        """Not of an item that is off the subscription, which would return at its old price."""
        each = self.model[self.dice.choice(self.running())]
        item = self.dice.choice([item for item, count in each.quantities.items() if count])
        each.prices[item] += Decimal("1.05")
        each.unpushed_prices.add(item)
        self.tables.execute("UPDATE items SET price = ? WHERE id = ?",
                            [str(each.prices[item]), item])

    def put_back(self, each):
        removal, item, count, skip = each.edits[-1]
        way = self.dice.choice(["undo", "restore"])
        reply = self.api.post(f"{OWN}removals/{removal}/{way}")
        if reply.status != 200:
            assert reply.json["code"] in ("ORDER_CLOSED", way == "undo" and "UNDO_UNAVAILABLE")
            return
        each.edits.pop()
        each.quantities[item] = count
        each.skips.update(skip if way == "undo" else {})
        self.seen[way] += 1

    def lower(self, number, each):
        """The first item always stays, so that no check refuses."""
        item = self.dice.choice([item for item, count in each.quantities.items() if count])
        count, least, once = each.quantities[item], int(item % 10 == 0), self.dice.random() < 0.4
        if count == least:
            return
        wanted = self.dice.choice([least, self.dice.randrange(least, count)])
        reply = edit(self.api, number, {str(item): wanted}, once=once)
        if once and reply.outcome == (409, "ORDER_CLOSED"):
            self.seen["closed"] += 1
            return
        removal = reply.ok()["removal"]["id"]
        if once:
            each.skips[item] = wanted
            return
        ended = {item: each.skips.pop(item)} if item in each.skips and not wanted else {}
        each.quantities[item] = wanted
        if wanted or item not in each.unpushed_prices:
            each.edits.append((removal, item, count, ended))
        else:
            each.edits = [earlier for earlier in each.edits if earlier[1] != item]

    def meanwhile(self, chance=0.35):
        self.set_clock(self.now + timedelta(minutes=1))
        known = [number for number in self.running() if self.model[number].is_pushed]
        due = [number for number in known if self.model[number].due <= self.now]
        if known and self.dice.random() < chance:
            number = self.dice.choice(due * 3 + known)
            each = self.model[number]
            if each.edits and self.dice.random() < 0.5:
                self.put_back(each)
            else:
                self.lower(number, each)
        if due and self.dice.random() < 0.012:
            self.cancel(self.dice.choice(due))
            self.seen["cancelled in the night"] += 1
        if self.pushes and self.dice.random() < 0.1:
            report = self.api.post(*self.dice.choice(self.pushes[-2:] * 4 + self.pushes[-12:])).ok()
            self.seen["late" if report["skippedCount"] else "repeated"] += 1

    def charge(self, order):
        """A payment service that takes the order's key, and so charges once."""
        number, key = order["contractId"], order["orderKey"]
        each = self.model[number]
        if key in self.paid:
            assert self.paid[key] == (number, self.now.date())
            return "SUCCESS"
        assert not each.is_cancelled and each.due <= self.now
        counts = {int(short(line["lineId"])): line["quantity"] for line in order["lines"]}
        assert (counts, Decimal(order["totals"]["total"])) == self.quoted[number]
        self.tried.add(number)
        if self.dice.random() < 0.2:
            self.seen["declined"] += 1
            return "FAILURE"
        self.seen.update(["paid"] + ["paid with a skip"] * bool(each.skips))
        self.paid[key], each.skips = (number, self.now.date()), {}
        each.due = self.now.replace(hour=0, minute=0) + timedelta(each.interval)
        return "SUCCESS"

    def forward(self, path, body):
        if path.endswith("/next-order"):
            number = int(path.split("/")[-2])
            self.quoted[number] = self.model[number].order()
        reply = self.api.request("POST" if body else "GET", path, body or None)
        assert reply.status == 200, reply.body
        if body:
            kinds = {group["kind"] for group in reply.json["warningGroups"]}
            assert not kinds - {"EDIT_KEPT", "SKIPS"} and not reply.json["skipped"], reply.json
            self.seen["merged"] += "EDIT_KEPT" in kinds
            self.pushes.append((path, body))
        for each in self.model.values() if b"lineId" in body else []:
            each.is_pushed, each.unpushed_prices = True, set()
        return reply.body

    def answer(self, path, body):
        """None for an answer that is lost, which ends the run."""
        if path == "/charge":
            answer = self.charge(json.loads(body)).encode()
        else:
            self.meanwhile()
            answer = self.forward(path, body)
        self.meanwhile()
        self.is_broken = self.dice.random() < 0.02
        return None if self.is_broken else answer


@contextlib.contextmanager
def standing_between(shop, errors):
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            answer = None
            try:
                answer = shop.answer(
                    self.path, self.rfile.read(int(self.headers.get("Content-Length", 0))))
            except Exception as error:
                errors.append(error)
            self.send_response(503 if answer is None else 200)
            self.end_headers()
            self.wfile.write(answer or b"")

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def run_until_it_succeeds(shop, environment, errors):
    while True:
        shop.is_broken = False
        result = subprocess.run([EXAMPLE / "run.sh"], env=environment, capture_output=True,
                                text=True, timeout=300)
        if errors:
            raise errors[0]
        assert (result.returncode != 0) == shop.is_broken, result.stderr
        if not shop.is_broken:
            return
        shop.seen["broken run"] += 1


@pytest.fixture
def db(empty_db):
    stock(empty_db, settings={"skips": True})
    return empty_db


@pytest.mark.once
def test_a_month_of_nights(api, db, folder):
    assert len((EXAMPLE / "run.sh").read_text().splitlines()) <= 40
    shop, errors = Shop(api, folder / "billing.db", seed=1), []
    with standing_between(shop, errors) as url:
        (folder / "key").write_text("X-API-Key: the test's own takes its place\n")
        (folder / "charge").write_text(f"#!/bin/sh\nexec curl -fsS -d @- {url}/charge\n")
        (folder / "charge").chmod(0o755)
        environment = {"PATH": os.environ["PATH"], "HOME": folder, "API": url + OWN.rstrip("/"),
                       "SHOP_DB": folder / "billing.db", "CHARGE": folder / "charge",
                       "KEY_HEADER_FILE": folder / "key"}
        for day in range(30):
            shop.set_clock(START + timedelta(day, hours=-12))
            while len(shop.running()) < 8:
                shop.subscribe()
            shop.raise_price()
            if day % 7 == 6:
                shop.cancel(shop.dice.choice(shop.running()))
            for _ in range(3):
                shop.meanwhile(chance=1)
            shop.set_clock(START + timedelta(day))
            due = {number for number in shop.running() if shop.model[number].due <= shop.now}
            shop.tried = set()
            run_until_it_succeeds(shop, environment, errors)
            assert shop.tried <= due and shop.tried >= due & set(shop.running()), day

    assert set(shop.seen + collections.Counter()) == {
        "paid", "paid with a skip", "declined", "closed", "undo", "restore", "merged", "late",
        "repeated", "cancelled in the night", "broken run"}, shop.seen
    db.ctl("check")


@pytest.mark.once
def test_a_resumption_moves_the_date_and_leaves_a_customers_own_pause(folder):
    with contextlib.closing(sqlite3.connect(folder / "billing.db", isolation_level=None)) as tables:
        tables.executescript((EXAMPLE / "schema.sql").read_text())
        tables.executemany("INSERT INTO subscriptions VALUES (?, '', ?, '2025-03-05', 7, '0')",
                           enumerate(["ACTIVE", "PAUSED", "CANCELLED"], 1))
        for kind, fields, first in (
                ("CONTRACT_PAUSED", {}, ("WITHHELD", "2025-03-05")),
                ("CONTRACT_RESUMED", {"nextBillingDate": "2025-04-02T00:00:00Z"},
                 ("ACTIVE", "2025-04-02"))):
            (folder / "changes.json").write_text(json.dumps({"cursor": kind, "changes": [
                {"type": kind, "contractId": number, "lines": [], **fields}
                for number in (1, 2, 3)]}))
            subprocess.run(["sqlite3", "-bail", "billing.db"], cwd=folder, check=True, timeout=60,
                           input=(EXAMPLE / "queries/follow.sql").read_bytes())
            rows = tables.execute("SELECT status, next_billing_date FROM subscriptions ORDER BY id")
            assert list(rows) == [first, ("PAUSED", "2025-03-05"), ("CANCELLED", "2025-03-05")]

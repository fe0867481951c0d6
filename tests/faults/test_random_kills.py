"""SIGKILL at seeded moments, while four kinds of client keep working. Each repeats a request
with its key until it has an answer, and knows from its own sums what the store must hold."""

import http.client
import itertools
import json
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from decimal import Decimal

import pytest

from harness.builders import contract, discount, fixed, gid, gids, short
from harness.bulk import JOBS, VARIANT, Job, product_line
from harness.client import OWN, Client
from harness.imports import upload
from harness.load import STORE_TROUBLE
from harness.paging import every_row
from harness.privacy import all_text, erase, marks_in, personal_contract
from harness.shops import SHOP
from harness.system import wait_until

pytestmark = pytest.mark.per_store

REMOVED, UNDONE = "LINE_ITEM_REMOVED", "REMOVAL_UNDONE"
SHIPPING = 100  # in cents, as all amounts here
KILLS, LONG_KILLS = 8, 300


def cents(amount):
    return Decimal(amount) * 100


def priced_line(name, price, **options):
    return product_line(name, f"{price // 100}.{price % 100:02}", **options)


def prices_of(record):
    return {short(node["id"]): cents(node["lineDiscountedPrice"]["amount"])
            for node in record["lines"]["nodes"]}


class PatientClient(Client):
    """Gives every change a key, and repeats a request that got no answer."""

    def __init__(self, api, name, has_failed):
        super().__init__(api.port, api.key, validate=False)
        self.replays = 0
        self._keys = (f"{name} {number}" for number in itertools.count())
        self._has_failed = has_failed

    def request(self, method, path, body=None, headers=None, **parameters):
        if method != "GET":
            headers = headers or {"Idempotency-Key": next(self._keys)}

        def answer():
            assert not self._has_failed.is_set(), "given up"
            try:
                reply = Client.request(self, method, path, body, headers, **parameters)
            except (OSError, http.client.HTTPException):
                return None
            is_put_off = reply.outcome in [(503, "STORE_UNAVAILABLE"), (409, "ERASURE_BLOCKED")]
            return None if is_put_off else reply

        reply = wait_until(answer, f"an answer to {method} {path}", 300)
        self.replays += "Idempotent-Replayed" in reply.headers
        return reply


class Worker:
    """Does one round after another. `audit` may be called at any moment: the contracts
    must show a number of rounds between its two bounds."""

    def __init__(self, api, dice):
        self.api, self.dice = api, dice
        self.rounds = 0
        self.log = Counter()  # of (event, entity, line), as it must be between rounds

    def work(self, is_over):
        while not (self.rounds and is_over.is_set()):
            self.do_round(self.rounds)
            self.rounds += 1


class Remover(Worker):
    """A round takes one or two lines off a contract. Every fourth pushes a new one first."""

    STEPS = ["a", "bc", "d", "ef"]

    def __init__(self, api, dice, first_id):
        super().__init__(api, dice)
        self.first_id = first_id
        self.prices = []
        self.answers = []

    def left(self, index, rounds):
        gone = "".join(self.STEPS[:max(rounds - 4 * index, 0)])
        return {name: price for name, price in self.prices[index].items() if name not in gone}

    def do_round(self, number):
        index, names = number // 4, self.STEPS[number % 4]
        contract_id = self.first_id + index
        if number % 4 == 0:
            self.prices.append({name: self.dice.randint(1, 9999) for name in "abcdefg"})
            upload(self.api, contract(contract_id, [
                priced_line(*each, variant=8001) for each in self.prices[index].items()])).ok()
        call = (contract_id, gids(names)), {"headers": {"Idempotency-Key": f"{contract_id}{names}"}}
        reply = self.api.remove_many(*call[0], **call[1])
        assert prices_of(reply.ok()) == self.left(index, number + 1)
        totals = reply.json["removal"]["totals"]
        assert [cents(totals[when]["total"]) for when in ("before", "after")] == \
            [sum(self.left(index, done).values()) + SHIPPING for done in (number, number + 1)]
        self.log.update((REMOVED, contract_id, name) for name in names)
        self.answers.append((call, reply.body))
        time.sleep(self.dice.uniform(0, 0.02))  # Leaves the machine to the others.

    def audit(self, contracts, at_least, at_most):
        for index in range((at_least + 3) // 4):
            assert prices_of(contracts[self.first_id + index]) in \
                [self.left(index, rounds) for rounds in
                 range(at_least, min(at_most, at_least + 4) + 1)]


class Recaller(Worker):
    """A round is a job and its restore. The line goes with a discount of its own."""

    IDS = range(1, 201)

    def __init__(self, api, dice):
        super().__init__(api, dice)
        self.prices = {number: {"kept": dice.randint(1, 9999), "gone": dice.randint(1, 9999)}
                       for number in self.IDS}
        upload(api, [contract(number, [priced_line("kept", prices["kept"], variant=8001),
                                       priced_line("gone", prices["gone"] + 150)],
                              [discount("own", fixed("1.50"), ["gone"])])
                     for number, prices in self.prices.items()]).ok()

    def do_round(self, number):
        kept = sum(prices["kept"] + SHIPPING for prices in self.prices.values())
        gone = sum(prices["gone"] for prices in self.prices.values())
        job = Job(self.api, variantIds=[VARIANT], mail=False)
        money, = job.run()["money"]
        assert job.actual() == {"REMOVED": len(self.IDS)}
        assert [cents(money["actual"][name]) for name in ("before", "after", "change")] == \
            [kept + gone, kept, -gone]
        assert self.api.get("subscription-contract-details", variantId=VARIANT).ok() == []
        job.restore()
        assert job.actual() == {"RESTORED": len(self.IDS)}
        assert sum(cents(row["totals"]["restored"]["total"]) for row in job.rows().values()) == \
            kept + gone
        for contract_id in self.IDS:
            self.log.update([(REMOVED, contract_id, "gone"), (UNDONE, contract_id, None)])
        self.log.update([("BULK_REMOVAL_STARTED", None, None),
                         ("BULK_RESTORE_STARTED", None, None)])

    def audit(self, contracts, at_least, at_most):
        for number, prices in self.prices.items():
            allowed = [(prices, 1), ({"kept": prices["kept"]}, 0)][:1 + (at_most > at_least)]
            record = contracts[number]
            assert (prices_of(record), len(record["discounts"]["nodes"])) in allowed


class Importer(Worker):
    """A round replaces all of its contracts, in an upload that is too large for one transaction."""

    IDS = range(1001, 1401)

    def __init__(self, api, dice, eraser):
        super().__init__(api, dice)
        self.eraser = eraser

    def do_round(self, number):
        body = json.dumps([contract(each, [priced_line("a", each + number, variant=8001)])
                           for each in self.IDS])
        assert len(body) > 128 << 10
        report = upload(self.api, body).ok()
        assert (report["imported"]["contracts"], report["skippedCount"]) == (len(self.IDS), 0)
        for each in self.IDS[0], self.dice.choice(self.IDS), self.IDS[-1]:
            reply = self.api.get(f"subscription-contracts/contract-external/{each}")
            assert (prices_of(reply.ok()), reply.headers["ETag"]) == \
                ({"a": each + number}, f'"{number + 1}"')
        self.eraser.await_round()  # An import under way blocks every erasure.

    def audit(self, contracts, at_least, at_most):
        imports = {prices_of(contracts[each])["a"] - each + 1 if each in contracts else 0
                   for each in self.IDS}
        assert len(imports) == 1 and at_least <= imports.pop() <= at_most


class Eraser(Worker):
    """A round brings a customer with two contracts, removes a line, and erases the customer."""

    FIRST_ID = 10_000

    def __init__(self, api, dice):
        super().__init__(api, dice)
        self.has_ended = False

    def work(self, is_over):
        try:
            super().work(is_over)
        finally:
            self.has_ended = True

    def await_round(self):
        rounds = self.rounds
        wait_until(lambda: self.rounds > rounds or self.has_ended, "an erasure", 300)

    def erased(self, rounds):
        return range(self.FIRST_ID, self.FIRST_ID + 2 * rounds, 2)

    def do_round(self, number):
        customer = self.FIRST_ID + 2 * number
        ids = [customer, customer + 1]
        upload(self.api, [personal_contract(each, customer) for each in ids]).ok()
        key = {"headers": {"Idempotency-Key": f"erased {customer}"}}
        self.api.remove(customer, gid("a"), **key).ok()
        # A repeat no longer finds what the interrupted attempt had erased.
        assert erase(self.api, customer).ok()["contractIds"] in (ids, [])
        assert self.api.remove(customer, gid("a"), **key).outcome == (410, "ANSWER_ERASED")
        self.log.update([(REMOVED, customer, "a"), ("CUSTOMER_ERASED", customer, None)])
        time.sleep(self.dice.uniform(0, 0.2))

    def audit(self, contracts, at_least, at_most):
        for customer in self.erased(at_least):
            pair = contracts[customer], contracts[customer + 1]
            assert (["".join(prices_of(each)) for each in pair], marks_in(pair)) == \
                (["bcd", "abcd"], set())


def audit(db, workers, eraser, is_at_work):
    ended = [worker.rounds for worker in workers]
    erased = eraser.erased(eraser.rounds)
    assert not marks_in(all_text(db)) & set(erased)
    contracts = {int(short(record["id"])): record for record in db.export(SHOP)["contracts"]}
    for worker, rounds in zip(workers, ended):
        worker.audit(contracts, rounds, worker.rounds + is_at_work)
    db.ctl("check")


def end_waits(db, killed_at):
    """Skips the waits for what the dead had. Until httpd is back, this would recover SQLite's log
    in its place."""
    db.sql(f"UPDATE jobs SET worker = '' WHERE updated_at < {killed_at} AND worker <> ''")
    db.sql(f"UPDATE staged_imports SET touched_at = 1 WHERE touched_at < {killed_at} "
           "AND touched_at > 1 AND status = 'staging'")


def entry(row):
    line = json.loads(row["additionalInfo"]).get("line")
    return row["eventType"], row["entityId"], line and short(line["id"])


@pytest.fixture
def db(empty_db):
    empty_db.load({"shop": SHOP, "settings": {"mail": "perRequest"}})
    return empty_db


def test_nothing_is_lost_or_done_twice(request, serve, db, folder, capsys):
    is_long = request.config.getoption("long")
    kills = LONG_KILLS if is_long else KILLS
    (folder / "mail").touch()  # So mail stays queued.
    server = serve(f"SubRemoveMail maildir:{folder}/mail shop@example.com")
    server.expect_log(STORE_TROUBLE)
    is_over, has_failed = threading.Event(), threading.Event()

    def hire(kind, name, *more):
        return kind(PatientClient(server.api, name, has_failed), random.Random(name), *more)

    removers = [hire(Remover, f"remover {number}", number * 1_000_000) for number in (1, 2)]
    recaller, eraser = hire(Recaller, "recaller"), hire(Eraser, "eraser")
    importer = hire(Importer, "importer", eraser)
    workers = [*removers, recaller, eraser, importer]
    dice = random.Random(1)
    with ThreadPoolExecutor(len(workers)) as threads:
        running = [threads.submit(worker.work, is_over) for worker in workers]

        def progress():
            """Raises what a worker has raised."""
            for each in running:
                if each.done():
                    each.result()
            return sum(remover.rounds for remover in removers)

        try:
            for number in range(kills):
                before = progress()
                wait_until(lambda: progress() > before + 2, "the work to go on", 120)
                time.sleep(dice.expovariate(1 / 0.4))  # Chooses the moment, and waits for nothing.
                server.kill()
                killed_at = time.time_ns() // 1000
                if number % (10 if is_long else 3) == 2:
                    audit(db, workers, eraser, is_at_work=True)
                server.start()
                end_waits(db, killed_at)
            is_over.set()
            # PostgreSQL may commit a dead process's last transaction at any time.
            while wait(running, 1).not_done:
                progress()
                end_waits(db, killed_at)
            progress()
        finally:
            has_failed.set()

    api = Client(server.port, server.api.key, validate=False)
    audit(db, workers, eraser, is_at_work=False)
    logged = Counter(map(entry, every_row(api, "activity-logs")))
    expected = sum((worker.log for worker in workers), Counter())
    assert (logged - expected, expected - logged) == ({}, {})
    answers = [answer for remover in removers for answer in remover.answers]
    assert [int(api.get(path).headers["X-Total-Count"]) for path in (JOBS, f"{OWN}outbox")] == \
        [recaller.rounds, len(answers)]
    for (arguments, options), body in answers:
        assert api.remove_many(*arguments, **options).body == body
    with capsys.disabled():
        print(f"\n{kills} kills during {len(answers)} removals, {recaller.rounds} jobs and their "
              f"restores, {importer.rounds} large imports and {eraser.rounds} erasures; "
              f"{sum(worker.api.replays for worker in workers) - eraser.rounds} lost answers "
              "were replayed")

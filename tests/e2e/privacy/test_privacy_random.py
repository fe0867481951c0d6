"""Seeded customers who name each other in all that they write, and swap contracts."""

import random

import pytest

from harness.builders import discount_id, gid
from harness.bulk import Job
from harness.client import ONE_OFF, Client
from harness.imports import upload
from harness.ownership import (Ledger, assert_erased_alone, assert_private, export_of, mention,
                               naming, orders)
from harness.privacy import personal_contract
from harness.receivers import DELIVERY_FAILED
from harness.shops import SHOP

pytestmark = pytest.mark.per_store

# Some ids begin with another, and some are both a customer's and a contract's.
CUSTOMERS = [7001, 7002, 7003, 70011, 700111]
CONTRACTS = [1, 2, 11, 7001, 7002, 7004, 70011]


def pytest_generate_tests(metafunc):
    metafunc.parametrize("seed", range(30 if metafunc.config.getoption("long") else 2))


@pytest.fixture
def db(empty_db):
    empty_db.load({"shop": SHOP, "settings": {"name": "Demo"}})
    return empty_db


class Shop:
    def __init__(self, api, dice):
        self.api, self.dice = api, dice
        self.ledger = Ledger(api)
        self.customers = list(CUSTOMERS)
        self.owners = {}  # None once erased
        self.removals = {}
        self.jobs = []
        self.serial = 0

    def gossip(self):
        return mention(self.dice.choice(CUSTOMERS), self.dice.choice(CONTRACTS))

    def send(self, customer, *call, **options):
        self.serial += 1
        key = f"{self.serial} {self.gossip()}".replace('"', "")
        reply = self.ledger.send(customer, key, *call, **options)
        assert reply.status < 500, reply.body
        return reply

    def change(self, number, call, *arguments):
        reply = self.send(self.owners[number], call, number, *arguments)
        if reply.status < 300 and "removal" in reply.json:
            self.removals[number] = reply.json["removal"]["id"]

    def push(self, number, customer=None):
        self.owners[number] = customer = customer or self.dice.choice(self.customers)
        self.removals.pop(number, None)
        record = naming(personal_contract(number, customer), self.gossip())
        record["lines"]["nodes"][1]["title"] = self.gossip()
        shop = {"contracts": [record], **orders(number, customer, self.gossip())}
        assert upload(self.api, shop, force=True).ok()["skippedCount"] == 0

    def line(self, number):
        self.change(number, self.api.remove, gid(self.dice.choice("abcd")))

    def batch(self, number):
        self.change(number, self.api.remove_many, list(map(gid, self.dice.sample("abcd", 2))))

    def discount(self, number):
        self.change(number, self.api.remove_discount, discount_id("code"))

    def one_off(self, number):
        self.change(number, self.api.remove_one_off, number, self.dice.choice([1, 2]))

    def added_one_off(self, number):
        self.send(self.owners[number], self.api.put, ONE_OFF, contractId=number,
                  billingAttemptId=number, variantId=9, quantity=self.dice.randint(1, 9))

    def undo(self, _):
        if self.removals:
            number, removal = self.removals.popitem()
            self.send(self.owners[number], self.api.undo, removal)

    def job(self, _):
        self.jobs.append(Job(self.api, variantIds=[self.dice.randint(1, 4)], lastLine="pause",
                             contractIds=self.dice.sample(CONTRACTS, 4), note=self.gossip()))
        self.jobs[-1].run()

    def restore(self, _):
        if self.jobs and "restore" in (job := self.jobs.pop(0)).read()["actions"]:
            job.restore()

    def act(self):
        action, = self.dice.choices(*zip(
            (self.push, 4), (self.line, 4), (self.batch, 2), (self.discount, 2), (self.one_off, 2),
            (self.added_one_off, 1), (self.undo, 3), (self.job, 2), (self.restore, 1)))
        action(self.dice.choice(CONTRACTS))


def test_exports_and_erasures_keep_to_one_customer(serve, db, webhooks, folder, seed):
    (folder / "mail").touch()
    server = serve(f"SubRemoveMail maildir:{folder}/mail shop@example.com\n{webhooks.directive}")
    server.expect_log(DELIVERY_FAILED)
    api = Client(server.port, server.api.key, validate=False)
    dice = random.Random(seed)
    shop = Shop(api, dice)
    for number, customer in zip(CONTRACTS, CUSTOMERS * 2):
        shop.push(number, customer)
        shop.line(number)
    erased = []
    while shop.customers:
        for _ in range(5 * len(shop.customers)):
            shop.act()
        assert_private(api, *CUSTOMERS)
        theirs = {customer: [number for number in CONTRACTS if shop.owners[number] == customer]
                  for customer in shop.customers}
        for customer in shop.customers:
            shop.ledger.assert_disclosed(customer)
            assert [each["id"] for each in export_of(api, customer)["contracts"]] == \
                theirs[customer]
        erased.append(shop.customers.pop(dice.randrange(len(shop.customers))))
        answer = assert_erased_alone(api, db, erased[-1], shop.customers)
        assert answer["contractIds"] == theirs[erased[-1]]
        shop.owners.update(dict.fromkeys(answer["contractIds"]))
        shop.ledger.assert_replays(erased)
    db.ctl("check")

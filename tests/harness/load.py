"""Clients that keep removing lines while something goes wrong, and the audit afterwards."""

import collections
import http.client
import itertools
import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from .client import Client
from .receivers import DELIVERY_FAILED, await_empty_outbox
from .shops import SHOP, line_ids, made_contract, made_line_id
from .system import wait_until

# The last is libpq's own line, for a connection that the server ends during the handshake.
STORE_TROUBLE = (f"STORE_UNAVAILABLE|{DELIVERY_FAILED}|cannot prune the database"
                 r"|^(WARNING|FATAL):  terminating connection ")
CLIENT_COUNT = 6
LINE_COUNT = 31
FIRST_CONTRACT = 100_000


def assert_unavailable(reply):
    assert reply.outcome == (503, "STORE_UNAVAILABLE")
    assert int(reply.headers["Retry-After"]) > 0


class Load:
    """Each client removes one line, then two, and so on. As a careful client would, it repeats a
    failed request with the same idempotency key."""

    def __init__(self, db, contract_count):
        self.db = db
        self.acknowledged = []  # (contract, line ids)
        self.unanswered = []
        self.failures = collections.Counter()  # by status, or by the name of the exception
        self._contracts = range(FIRST_CONTRACT, FIRST_CONTRACT + contract_count)
        self._is_stopping = threading.Event()
        self._threads = ThreadPoolExecutor(CLIENT_COUNT)
        self._clients = []
        db.load([made_contract(number, LINE_COUNT) for number in self._contracts], "--shop", SHOP)

    def start(self, *apis):
        self._clients = [self._threads.submit(self._run, api, self._contracts[index::CLIENT_COUNT])
                         for index, api in zip(range(CLIENT_COUNT), itertools.cycle(apis))]
        self.advance()

    def _send(self, api, contract, lines):
        try:
            reply = api.remove_many(contract, lines, headers={"Idempotency-Key": lines[0]})
        except (OSError, http.client.HTTPException) as error:
            self.failures[type(error).__name__] += 1
            return False
        if reply.status != 200:
            assert_unavailable(reply)
            self.failures[reply.status] += 1
        return reply.status == 200

    def _run(self, api, contracts):
        api = Client(api.port, api.key, validate=False)
        for contract, first in itertools.product(contracts, range(0, LINE_COUNT - 1, 3)):
            for indexes in [first], [first + 1, first + 2]:
                lines = [made_line_id(contract, index) for index in indexes]
                while not self._send(api, contract, lines):
                    if self._is_stopping.wait(0.05):
                        self.unanswered.append((contract, lines))
                        return
                self.acknowledged.append((contract, lines))
                # Paced, so that the receiver keeps up and the lines last.
                if self._is_stopping.wait(0.02):
                    return
        raise AssertionError("the load ran out of lines")

    def advance(self, count=30):
        """Waits until that many more requests have succeeded."""
        goal = len(self.acknowledged) + count
        wait_until(lambda: [client.result() for client in self._clients if client.done()] or
                   len(self.acknowledged) >= goal, "the load to advance", 60)

    def stop(self):
        self._is_stopping.set()
        for client in self._clients:
            client.result()

    def removed_lines(self, db):
        left = {line for contract in db.export(SHOP)["contracts"] for line in line_ids(contract)}
        return {made_line_id(number, index) for number in self._contracts
                for index in range(LINE_COUNT)} - left

    def audit(self, webhooks):
        """What was acknowledged is there, and each request is there whole or not at all."""
        self.stop()
        gone = self.removed_lines(self.db)
        applied = self.acknowledged + [request for request in self.unanswered
                                       if request[1][0] in gone]
        removed = sorted(line for _, lines in applied for line in lines)
        assert sorted(gone) == removed
        logged = self.db.sql("SELECT info FROM activity")
        assert sorted(json.loads(info)["line"]["id"] for info, in logged) == removed
        assert self.db.count("outbox") == len(removed)
        self._audit_webhooks(webhooks, collections.Counter(
            contract for contract, lines in applied for _ in lines))
        self.db.ctl("check")

    def _audit_webhooks(self, webhooks, removed_counts):
        await_empty_outbox(self.db)
        states = collections.defaultdict(list)
        for hook in {hook.id: hook for hook in webhooks.hooks}.values():
            contract = hook.json["data"]
            states[int(re.search(r"\d+$", contract["id"])[0])].append(len(line_ids(contract)))
        for contract, count in removed_counts.items():
            assert states[contract] == [LINE_COUNT - 1 - index for index in range(count)]


@pytest.fixture
def rounds(request):
    """How often a fault is repeated."""
    return range(20 if request.config.getoption("long") else 2)


@pytest.fixture
def load(db, make_httpd, rounds):
    """Not yet started. It stops before the servers do."""
    load = Load(db, 120 * len(rounds))
    yield load
    load.stop()

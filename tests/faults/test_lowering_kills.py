"""Clients lower quantities on two hosts, which are killed in turn."""

import http.client
import itertools
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.builders import contract, line, result_statuses, stock
from harness.client import Client
from harness.edits import edit, quantities
from harness.receivers import SENDER, await_empty_outbox, end_leases, parse_mail, part_of
from harness.system import wait_until

START = 100_000


@pytest.mark.per_store
def test_each_edit_is_made_logged_and_mailed_once(serve, db, folder, rounds):
    names = "abcd"
    stock(db, contract(1, [line(name, "0.01", START) for name in names]))
    hosts = [serve(f"SubRemoveMail maildir:{folder}/mail {SENDER}") for _ in range(2)]
    apis = [Client(host.port, host.api.key, validate=False) for host in hosts]
    made, is_over = [], threading.Event()

    def lower(name):
        """Repeats each request, on the other host, until it is answered."""
        turns = itertools.cycle(apis)
        for left in itertools.count(START - 1, -1):
            for api in turns:
                try:
                    reply = edit(api, 1, {name: left}, {"Idempotency-Key": f"{name}{left}"})
                    break
                except (OSError, http.client.HTTPException):
                    continue
            assert result_statuses(reply) == ["REDUCED"]
            made.append((name, left))
            if is_over.wait(0.02):
                return left

    def advance():
        goal = len(made) + 8
        wait_until(lambda: len(made) >= goal, "more edits", 60)

    with ThreadPoolExecutor(len(names)) as threads:
        clients = [threads.submit(lower, name) for name in names]
        try:
            for index in rounds:
                advance()
                hosts[index % 2].kill()
                hosts[index % 2].start()
            advance()
        finally:
            is_over.set()
    assert quantities(apis[0].contract(1)) == \
        {name: client.result() for name, client in zip(names, clients)}
    assert sorted((row["info"]["line"]["title"], row["info"]["newQuantity"])
                  for row in apis[0].activity(1)) == sorted(made)
    end_leases(db)
    await_empty_outbox(db)
    mails = {mail["Message-ID"]: re.search(r"(\w): from \d+ to (\d+)", part_of(mail, "plain"))
             for mail in map(parse_mail, (path.read_bytes() for path in folder.glob("mail/new/*")))}
    assert sorted((found[1], int(found[2])) for found in mails.values()) == sorted(made)
    db.ctl("check")

"""Turns, the rate, and what a slow Appstle may take from the rest of the server."""

import collections
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.appstle import APPSTLE_KEY
from harness.builders import at_once
from harness.client import Client
from harness.processes import serve_with_many_children
from harness.shops import made_contract, made_line_id
from harness.stalls import CROWD, TURNED_AWAY, few_workers, send_crowd, served
from harness.system import wait_until

CONTRACT = "subscription-contracts/contract-external/1001"


def test_24_removals_at_once_on_one_contract(gateway, appstle):
    appstle.stock({"contracts": [made_contract(number, 25) for number in (7, 8)]})
    appstle.change_time = 0.02
    appstle.lagging_reads = 3
    api = gateway("deadline=120s").api
    replies = at_once(lambda index: api.remove(7, made_line_id(7, index)), range(24))
    assert [reply.status for reply in replies] == [200] * 24
    assert appstle.titles(7) == ["Item 24"] and len(appstle.calls) <= 36
    assert sorted(row["info"]["line"]["title"] for row in api.activity()) == \
        sorted(f"Item {index}" for index in range(24))
    assert sorted(int(reply.json["removal"]["totals"]["before"]["total"][:-3])
                  for reply in replies) \
        == list(range(20, 260, 10))

    print(f"with the gateway: {len(appstle.calls)} calls")
    appstle.change_time = 1
    direct = Client(appstle.port, APPSTLE_KEY, validate=False)
    without_us = collections.Counter(
        at_once(lambda index: direct.remove(8, made_line_id(8, index)).status, range(24)))
    print(f"without it: {dict(without_us)}")
    assert without_us[429] > 0


@pytest.mark.per_store
def test_changes_to_one_contract_go_in_order(gateway, appstle, empty_db):
    api = gateway("writes=3 deadline=120s").api
    appstle.refuses_parallel_changes = False
    appstle.misbehave("PUT", appstle.held(after_landing=False))
    with ThreadPoolExecutor(8) as threads:
        for number in range(6):
            threads.submit(api.put, "echo", contractId=1001, number=number)
            wait_until(lambda: appstle.calls and empty_db.count("turn_queue") == number)
        assert api.put("echo", contractId=1002, number="other").status == 200
        appstle.gate.set()
    assert [call.query["number"] for call in appstle.calls] == ["0", "other", *"12345"]
    assert empty_db.count("turn_queue") == 0


@pytest.mark.per_store
def test_no_more_changes_are_in_flight_than_allowed_even_from_two_hosts(gateway, appstle, empty_db):
    hosts = [gateway("writes=2 deadline=120s").api for _ in range(2)]
    appstle.misbehave("PUT", *[appstle.held(after_landing=False)] * 2)
    appstle.refuses_parallel_changes = False
    appstle.change_time = 0.02
    with ThreadPoolExecutor(10) as threads:
        sent = [threads.submit(hosts[number % 2].put, "echo") for number in range(10)]
        wait_until(lambda: empty_db.count("turn_queue") == 8 and len(appstle.calls) == 2)
        appstle.gate.set()
    assert [each.result().status for each in sent] == [200] * 10
    assert appstle.most_at_once <= 2


@pytest.mark.only(store="sqlite")
def test_the_rate_holds_across_children(gateway, appstle, request):
    server = serve_with_many_children(
        lambda directives, **options: gateway(
            "rate=20 deadline=120s", f"SubRemoveMaxWaiting 1000\n{directives}", **options), request)
    start = time.monotonic()
    replies = at_once(lambda number: server.api.request("PUT" if number % 4 == 0 else "GET",
                                                        "echo"),
                      range(32))
    assert [reply.status for reply in replies] == [200] * 32
    wait_until(lambda: server.answering_children() > 1)
    # A busy machine can only make a call later.
    for number, at in enumerate(sorted(call.at for call in appstle.calls)):
        assert at - start >= number / 20


@pytest.mark.only(store="sqlite")
def test_a_silent_appstle_starves_no_other_site(gateway, appstle, request):
    appstle.stock({"contracts": [made_contract(number, 2) for number in CROWD]})
    options = few_workers(request)
    server = gateway("deadline=120s", "", mpm_settings=options["mpm_settings"])
    server.expect_log("APPSTLE_UNAVAILABLE|STORE_UNAVAILABLE")
    appstle.misbehave("GET", *[appstle.held(after_landing=False)] * 100)
    crowd = send_crowd(server, refusals=10)
    refusals = server.log_text().count(TURNED_AWAY)
    with ThreadPoolExecutor(len(CROWD)) as threads:
        for _ in CROWD:
            threads.submit(server.api.get, CONTRACT)
        wait_until(lambda: server.log_text().count(TURNED_AWAY) >= refusals + 20)
        assert server.api.get("/static").body == b"another site"
        appstle.gate.set()
    done = served(crowd)
    assert done and sorted(appstle.mails) == done
    assert sorted(row["entityId"] for row in server.api.activity()) == done


@pytest.mark.once
def test_the_deadline_ends_a_silent_call(gateway, appstle):
    server = gateway("deadline=3s")
    server.expect_log("APPSTLE_")
    appstle.misbehave("", *[appstle.silent] * 20)
    assert server.api.get(CONTRACT).outcome == (503, "APPSTLE_UNAVAILABLE")
    assert server.api.put("echo").outcome == (504, "APPSTLE_OUTCOME_UNKNOWN")
    assert len(appstle.changes()) == 1

"""A change is made once, and not for a client that has gone."""

import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import appstle as habits
from harness.appstle import PREFIX, Answer, says
from harness.builders import attempt
from harness.gateway import CLIENT_KEY, GatewayClient, end_turns
from harness.shops import SHOP, line_id
from harness.system import wait_until

SKIP = "subscription-billing-attempts/skip-upcoming-order"
CONTRACT = "subscription-contracts/contract-external/1001"
UNKNOWN = (504, "APPSTLE_OUTCOME_UNKNOWN")
HELD_BACK = (409, "REPEAT_HELD_BACK")


@pytest.mark.per_store
def test_a_repeat_is_held_back_after_an_unknown_outcome(gateway, appstle, empty_db):
    appstle.stock({"billingAttempts": [attempt(number, 7, "QUEUED") for number in range(1, 9)]})
    server = gateway(directives=f"SubRemoveAPIKey other {SHOP} another-key-that-writes write")
    server.expect_log(UNKNOWN[1])
    api, skip = server.api, f"{SKIP}?subscriptionContractId=7&a=1"
    appstle.misbehave(SKIP, habits.LOST_REPLY)
    assert api.put(skip).outcome == UNKNOWN
    for repeat in api.put(skip), api.put(SKIP, a=1, subscriptionContractId=7, api_key=CLIENT_KEY):
        assert repeat.outcome == HELD_BACK and "new Idempotency-Key" in repeat.json["message"]
    assert len(appstle.changes()) == 1

    api.put(skip, headers={"Idempotency-Key": "anyway"}).ok()
    api.put(skip, b"another body").ok()
    GatewayClient(server.port, "another-key-that-writes").put(skip).ok()
    assert api.put(skip).outcome == HELD_BACK
    empty_db.sql(f"UPDATE answers SET created_at = created_at - {10 * 60 * 10**6}")
    assert [api.put(skip).status for _ in range(2)] == [200, 200]
    empty_db.ctl("check")


@pytest.mark.per_store
def test_a_repeat_is_held_back_after_a_kill(gateway, appstle, empty_db):
    server = gateway(directives="SubRemoveWorker Off")
    appstle.misbehave("echo", appstle.held(after_landing=True))
    with ThreadPoolExecutor() as threads:
        threads.submit(server.api.post, "echo", b"once")
        appstle.await_changes(1)
        server.kill()
    end_turns(empty_db)
    server.start()
    assert server.api.post("echo", b"once").outcome == HELD_BACK
    assert len(appstle.changes()) == 1


@pytest.mark.parametrize("target", [
    "echo", f"subscription-contracts-remove-line-item?contractId=1001&lineId={line_id('Decaf')}"],
    ids=["forwarded", "removal"])
@pytest.mark.parametrize("waits_for", ["its turn", "a 429"])
def test_a_change_whose_client_has_gone_is_dropped(gateway, appstle, empty_db, target, waits_for):
    server = gateway("deadline=120s")
    server.expect_log("APPSTLE_UNAVAILABLE")
    is_queued = waits_for == "its turn"
    appstle.misbehave("PUT", lambda serve: appstle.gate.wait() and
                      (serve() if is_queued else Answer(429, habits.TOO_FAST)))
    with ThreadPoolExecutor() as threads:
        try:
            if is_queued:
                threads.submit(server.api.put, "echo/first")
                appstle.await_changes(1)
            with socket.create_connection(("127.0.0.1", server.port)) as client:
                client.sendall(f"PUT {PREFIX}{target} HTTP/1.1\r\nHost: localhost\r\n"
                               f"X-API-Key: {CLIENT_KEY}\r\n\r\n".encode())
                wait_until(lambda: empty_db.count("turn_queue") if is_queued else appstle.changes())
        finally:
            appstle.gate.set()
    wait_until(lambda: "client closed its connection" in server.log_text())
    assert (len(appstle.changes()), appstle.mails) == (1, [])
    assert server.api.events() == ["CHANGE_FORWARDED"] * is_queued


@pytest.mark.once
def test_reads_share_connections_and_a_change_gets_a_new_one(gateway, appstle):
    server = gateway()
    server.expect_log(UNKNOWN[1])
    for _ in range(40):
        server.api.get(CONTRACT).ok()
    used = {call.port for call in appstle.calls}
    assert len(used) <= 20
    appstle.misbehave("", habits.LOST_REQUEST)
    server.api.get(CONTRACT).ok()
    appstle.misbehave("PUT", habits.LOST_REPLY)
    assert server.api.put("echo").outcome == UNKNOWN
    assert len(appstle.changes()) == 1


@pytest.mark.once
def test_retry_after_may_be_a_date(gateway, appstle):
    server = gateway()
    server.expect_log("APPSTLE_UNAVAILABLE")
    appstle.misbehave("GET", *[
        says(Answer(429, habits.TOO_FAST, {"Retry-After": f"Fri, 01 Jan {year} 00:00:00 GMT"}))
        for year in (2010, 2100)])
    assert server.api.get(CONTRACT).outcome == (503, "APPSTLE_UNAVAILABLE")
    assert len(appstle.calls) == 2

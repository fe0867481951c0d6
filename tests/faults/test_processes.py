"""httpd is killed and restarted under load."""

import contextlib
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.receivers import end_leases
from harness.shops import line_id, line_ids
from harness.system import wait_until

each_stop_signal = pytest.mark.parametrize("stop_signal", [signal.SIGTERM, signal.SIGHUP],
                                           ids=["stop", "restart"])


def test_the_whole_server_is_killed(serve, db, load, webhooks, rounds):
    server = serve(webhooks.start().directive)
    load.start(server.api)
    for _ in rounds:
        failures = load.failures.total()
        server.kill()
        wait_until(lambda: load.failures.total() > failures, "the clients to notice")
        end_leases(db)
        server.start()
        load.advance()
    load.audit(webhooks)
    assert 503 not in load.failures


def test_each_child_is_killed_in_turn(serve, db, load, webhooks, rounds):
    """One of them runs the worker, and now and then one holds the write lock."""
    server = serve(webhooks.start().directive)
    server.expect_log(r"exit signal Killed \(9\)")
    load.start(server.api)
    for _ in rounds:
        for child in server.children():
            with contextlib.suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
            load.advance(10)
    load.stop()
    end_leases(db)
    load.audit(webhooks)
    assert 503 not in load.failures


@pytest.mark.only(mpm="prefork")
@each_stop_signal
def test_prefork_answers_a_removal_before_it_ends_the_child(serve, db, shim, stop_signal):
    server = serve("SubRemoveWorker Off", environment=shim.environment)
    shim.holds_transactions = True
    with ThreadPoolExecutor() as threads:
        removal = threads.submit(server.api.remove, 1003, line_id("Java"))
        try:
            wait_until(lambda: shim.held, "the removal to begin")
            children = set(server.children())
            for child in children:
                os.kill(child, stop_signal)
        finally:
            shim.holds_transactions = False
        assert line_id("Java") not in line_ids(removal.result().ok())
    wait_until(lambda: children.isdisjoint(server.children()), "the children to end")
    assert db.count("activity") == 1


@pytest.mark.only(mpm="prefork")
@each_stop_signal
def test_a_child_that_is_stopped_as_it_starts_ends_quietly(serve, shim, stop_signal):
    shim.next_child_signal = stop_signal
    server = serve(environment=shim.environment)
    wait_until(lambda: shim.fired, "the signal")
    server.api.remove(1003, line_id("Java")).ok()
    server.stop()
    assert server.unexpected_log_lines() == []


@pytest.mark.only(mpm="prefork")
def test_a_child_that_cannot_start_still_reports_it(serve, shim):
    server = serve(environment=shim.environment, mpm_settings="StartServers 1\nMinSpareServers 1")
    server.expect_log("returned a Fatal error|MPM run failed")
    server.api.contract(1003)  # The first child has started, so the fault waits for the next.
    shim.next_child_status = 0xf  # APEXIT_CHILDFATAL
    for child in server.children():
        os.kill(child, signal.SIGTERM)
    wait_until(lambda: "returned a Fatal error" in server.log_text(), "the parent to notice")


def test_graceful_restarts_fail_no_request_and_repeat_no_webhook(serve, db, load, webhooks, rounds):
    server = serve(webhooks.start().directive)
    load.start(server.api)
    generations = set()
    for _ in range(3 * len(rounds)):
        generations.update(server.children())
        server.graceful()
        load.advance()
    load.audit(webhooks)
    assert not load.failures
    # A transfer is cut short, and repeated, only if it outlasts the old worker's two seconds.
    assert len(webhooks.hooks) - db.count("outbox") <= db.count("outbox WHERE last_error <> ''")
    wait_until(lambda: generations.isdisjoint(server.children()), "the old children to leave", 60)


def test_the_worker_moves_on_when_its_child_retires(serve, load, webhooks, rounds):
    server = serve(webhooks.start().directive + "MaxConnectionsPerChild 15")
    first_children = set(server.children())
    load.start(server.api)
    wait_until(lambda: first_children.isdisjoint(server.children()), "the children to retire", 60)
    load.advance(20 * len(rounds))
    load.audit(webhooks)
    assert not load.failures

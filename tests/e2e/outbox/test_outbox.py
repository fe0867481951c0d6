"""Retries, order, crashes, and an administrator's tools. Time is moved in the database."""

import time

import pytest

from harness.client import OWN, Client
from harness.receivers import (DELIVERY_FAILED, WebhookReceiver, await_attempts, await_empty_outbox,
                               end_leases, hurry)
from harness.shops import SHOP, line_id, line_ids, made_contract, made_line_id
from harness.system import wait_until

SECOND = 1_000_000
HOUR = 3600 * SECOND


def now():
    return time.time_ns() // 1000


@pytest.fixture
def server(serve, webhooks):
    """Its receiver answers 500."""
    webhooks.answer = lambda hook: 500
    server = serve(webhooks.start().directive + "SubRemoveAPIKey other other.example key-2 admin")
    server.expect_log(DELIVERY_FAILED)
    return server


@pytest.fixture
def failed(server, db, webhooks):
    """An item that has been given up, of a receiver that has since recovered."""
    server.expect_log(r"outbox item \d+ for \S+ is kept as failed: HTTP 500")
    server.api.remove(1001, line_id("Decaf")).ok()
    await_attempts(db, 1)
    db.sql("UPDATE outbox SET expires_at = 1, due_at = 1")
    [item] = wait_until(lambda: server.api.outbox("failed"))
    webhooks.answer = lambda hook: 200
    return item


def test_everything_is_delivered_after_a_kill_with_the_receivers_down(serve, db, smtp, webhooks):
    server = serve(smtp.directive() + webhooks.directive)
    server.expect_log(DELIVERY_FAILED)
    server.api.remove_many(1003, [line_id("Java"), line_id("Descaler")]).ok()
    server.api.remove(1001, line_id("Decaf")).ok()
    server.kill()
    smtp.start()
    webhooks.start()
    end_leases(db)
    hurry(db)
    server.start()
    await_empty_outbox(db)
    assert sorted(envelope.rcpt_tos[0] for envelope in smtp.envelopes) == [
        "c1001@example.com", "c1003@example.com", "c1003@example.com"]
    assert sorted(len(line_ids(hook.json["data"])) for hook in webhooks.hooks) == [2, 3, 4]


@pytest.mark.per_store
def test_a_dead_workers_item_waits_for_its_lease_and_keeps_its_id(serve, db, webhooks):
    webhooks.gate.clear()
    server = serve(webhooks.start().directive)
    server.api.remove(1001, line_id("Decaf")).ok()
    webhooks.wait(1)
    server.kill()
    webhooks.gate.set()
    server.start().api.remove(1003, line_id("Java")).ok()
    assert webhooks.wait(2)[1].json["data"]["id"].endswith("/1003")
    end_leases(db)
    await_empty_outbox(db)
    first, _, again = webhooks.hooks
    assert (again.id, again.body) == (first.id, first.body)


def test_a_restart_hands_back_a_transfer_that_hangs(serve, db, webhooks):
    webhooks.gate.clear()
    server = serve(webhooks.start().directive)
    server.api.remove(1001, line_id("Decaf")).ok()
    webhooks.wait(1)
    server.graceful()
    first, again = webhooks.wait(2)
    webhooks.gate.set()
    await_empty_outbox(db)
    assert again.id == first.id
    assert server.api.outbox("delivered")[0]["lastError"] == "the server was stopping"


@pytest.mark.per_store
def test_a_contracts_events_keep_their_order_while_others_pass(server, db, webhooks):
    db.load(made_contract(7, 4), "--shop", SHOP)
    refusals = {3: 2, 2: 1}  # by the number of lines left

    def answer(hook):
        left = len(line_ids(hook.json["data"]))
        if not hook.json["data"]["id"].endswith("/7") or not refusals.get(left):
            return 200
        refusals[left] -= 1
        return 503

    webhooks.answer = answer
    server.api.remove_many(7, [made_line_id(7, 0), made_line_id(7, 1)]).ok()
    await_attempts(db, 1)
    server.api.remove(7, made_line_id(7, 2)).ok()
    server.api.remove(1003, line_id("Java")).ok()
    wait_until(lambda: db.count("outbox WHERE status = 'delivered' AND subject = 1003"))
    assert db.count("outbox WHERE status = 'pending'") == 3
    wait_until(lambda: hurry(db) or not db.count("outbox WHERE status = 'pending'"))
    hooks = [hook for hook in webhooks.hooks if hook.json["data"]["id"].endswith("/7")]
    assert [(len(line_ids(hook.json["data"])), hook.status) for hook in hooks] == [
        (3, 503), (3, 503), (3, 200), (2, 503), (2, 200), (1, 200)]
    assert len({hook.id for hook in hooks}) == len({(hook.id, hook.body) for hook in hooks}) == 3


def test_a_hanging_receiver_holds_up_nobody_else(serve, db, make_receiver, smtp):
    hanging, healthy = [make_receiver(WebhookReceiver).start() for _ in range(2)]
    hanging.gate.clear()
    numbers = range(1, 21)  # more than go to one receiver at once
    db.load([made_contract(number, 2) for number in numbers], "--shop", SHOP)
    api = serve(hanging.directive + healthy.directive + smtp.start().directive()).api
    for number in numbers:
        api.remove(number, made_line_id(number, 0)).ok()
    healthy.wait(20)
    smtp.wait(20)
    assert len(hanging.wait(16)) == 16
    hanging.gate.set()
    await_empty_outbox(db)
    # Nothing was waiting for a timeout: that would have cost a second attempt.
    assert db.count("outbox WHERE attempts = 1") == 60


@pytest.mark.once
def test_the_backoff_triples_up_to_six_hours_with_jitter(server, db):
    delays = [5, 15, 45, 135, 405, 1215, 3645, 10935, 21600, 21600, 21600, 21600]
    db.load([made_contract(number, 2) for number in range(1, 13)], "--shop", SHOP)
    for number in range(1, 13):
        server.api.remove(number, made_line_id(number, 0)).ok()
    server.stop()
    assert db.count(f"outbox WHERE expires_at - created_at = {72 * HOUR}") == 12
    db.sql("UPDATE outbox SET attempts = subject - 1, due_at = 1, lease = ''")
    earliest = now()
    server.start()
    wait_until(lambda: db.count("outbox WHERE attempts = subject AND lease = ''") == 12)
    latest = now()
    due = [int(row[0]) for row in db.sql("SELECT due_at FROM outbox ORDER BY subject")]
    for due_at, delay in zip(due, delays, strict=True):
        assert earliest + delay * SECOND * 4 // 5 <= due_at <= latest + delay * SECOND * 6 // 5
    assert max(due[8:]) - min(due[8:]) > latest - earliest


@pytest.mark.per_store
def test_a_failed_item_is_kept_blocks_nothing_and_can_be_retried(server, db, webhooks, failed):
    assert {name: failed[name] for name in
            ["kind", "eventType", "contractId", "attempts", "lastError", "nextAttemptAt"]} == {
        "kind": "webhook", "eventType": "subscription.updated", "contractId": 1001, "attempts": 2,
        "lastError": "HTTP 500", "nextAttemptAt": None}
    server.api.remove(1001, line_id("Dark roast")).ok()
    await_empty_outbox(db)
    assert server.api.outbox() == [failed]
    retry = f"{OWN}outbox/{failed['id']}/retry"
    stranger = Client(server.port, "key-2")
    assert (stranger.outbox(), stranger.post(retry).outcome) == ([], (404, "OUTBOX_ITEM_NOT_FOUND"))
    assert server.api.post(retry).ok()["status"] == "pending"
    await_empty_outbox(db)
    first, *_, last = webhooks.hooks
    assert (last.id, last.body, last.status) == (first.id, first.body, 200)
    assert server.api.post(retry).outcome == (409, "OUTBOX_ITEM_DELIVERED")


@pytest.mark.per_store
@pytest.mark.parametrize("by_id", [True, False])
def test_subremovectl_lists_and_retries(db, webhooks, failed, by_id):
    row = db.ctl("outbox", "list", "--status", "failed").stdout.splitlines()[-1]
    assert row.split() == [str(failed["id"]), "failed", "2", failed["createdAt"],
                           "subscription.updated", failed["destination"], "HTTP", "500"]
    reply = db.ctl("outbox", "retry", failed["id"] if by_id else "--failed")
    assert reply.stdout == "1 item due now.\n"
    await_empty_outbox(db)
    assert (webhooks.hooks[-1].id, webhooks.hooks[-1].status) == (failed["messageId"], 200)
    assert db.count(f"outbox WHERE expires_at > {now() + 71 * HOUR}") == 1
    assert db.ctl("outbox").stdout == "No undelivered items.\n"
    assert "already been" in db.ctl("outbox", "retry", failed["id"], check=False).stderr


@pytest.mark.once
@pytest.mark.parametrize("words, complaint", [
    ("retry", "outbox takes"), ("retry 1 --failed", "outbox takes"), ("purge", "outbox takes"),
    ("retry x", "ID must be"), ("retry 5", "no outbox item 5"), ("--shop a.example", "no shop"),
    ("--status lost", "pending"), ("redirect mail http://127.0.0.1/", "not a webhook's"),
    ("discard", "outbox takes"), ("discard --failed --status pending", "outbox takes"),
    ("discard all", "ID must be"), ("discard 5", "no outbox item 5"),
    ("redirect a:1#2 ftp://127.0.0.1/", "must start with")])
def test_subremovectl_refuses(db, words, complaint):
    result = db.ctl("outbox", *words.split(), check=False)
    assert result.returncode != 0 and complaint in result.stderr


@pytest.mark.per_store
def test_a_retry_makes_a_waiting_item_due(server, db, webhooks):
    server.api.remove_many(1003, [line_id("Java"), line_id("Descaler")]).ok()
    await_attempts(db, 1)
    db.sql(f"UPDATE outbox SET due_at = {now() + HOUR}")
    webhooks.answer = lambda hook: 200
    server.api.post(f"{OWN}outbox/{server.api.outbox()[-1]['id']}/retry").ok()
    await_empty_outbox(db)
    assert [len(line_ids(hook.json["data"])) for hook in webhooks.hooks[-2:]] == [4, 3]


@pytest.mark.per_store
def test_redirect_sends_waiting_items_to_the_new_url_at_once(serve, server, db, make_receiver):
    server.api.remove_many(1003, [line_id("Java"), line_id("Descaler")]).ok()
    items = server.api.outbox()
    server.stop()
    db.sql(f"UPDATE outbox SET due_at = {now() + HOUR}")
    successor = make_receiver(WebhookReceiver).start()
    serve(successor.directive)
    reply = db.ctl("outbox", "redirect", items[0]["destination"], successor.url)
    assert reply.stdout == "2 items redirected.\n"
    assert [hook.id for hook in successor.wait(2)] == [item["messageId"] for item in items]


@pytest.mark.per_store
def test_only_items_delivered_over_a_day_ago_are_pruned(serve, db, webhooks):
    db.load(made_contract(7, 5), "--shop", SHOP)
    api = serve(webhooks.directive + "SubRemoveWorker Off").api
    api.remove_many(7, [made_line_id(7, index) for index in range(4)]).ok()
    ids = [item["id"] for item in api.outbox()]
    for item, (status, hours) in zip(ids, [("delivered", 25), ("delivered", 23), ("failed", 999)]):
        db.sql(f"UPDATE outbox SET status = '{status}', finished_at = {now() - hours * HOUR} "
               f"WHERE id = {item}")
    serve()
    wait_until(lambda: db.count("outbox") < 4)
    assert [int(row[0]) for row in db.sql("SELECT id FROM outbox ORDER BY id")] == ids[1:]


@pytest.mark.per_store
def test_a_discarded_item_is_never_sent_and_frees_those_behind_it(server, db, webhooks):
    api = server.api
    api.remove_many(1003, [line_id("Java"), line_id("Descaler")]).ok()
    await_attempts(db, 1)
    db.sql(f"UPDATE outbox SET due_at = {now() + HOUR}")
    webhooks.answer = lambda hook: 200
    first, second = api.outbox()
    discard = f"{OWN}outbox/{first['id']}/discard"
    assert Client(server.port, "key-2").post(discard).outcome == (404, "OUTBOX_ITEM_NOT_FOUND")
    assert api.post(discard, dryRun="true").ok()["status"] == "discarded"
    assert api.outbox() == [first, second]
    assert api.post(discard).ok()["status"] == "discarded"
    await_empty_outbox(db)
    assert [hook.id for hook in webhooks.hooks if hook.status == 200] == [second["messageId"]]
    assert (api.outbox(), [item["id"] for item in api.outbox("discarded")]) == ([], [first["id"]])
    assert db.count("outbox WHERE state <> ''") == 0
    for path in discard, discard.replace("discard", "retry"):
        assert api.post(path).outcome == (404, "OUTBOX_ITEM_NOT_FOUND")
    assert api.post(f"{OWN}outbox/{second['id']}/discard").outcome == (409, "OUTBOX_ITEM_DELIVERED")


@pytest.mark.per_store
def test_an_item_that_is_being_sent_cannot_be_discarded(serve, db, webhooks):
    webhooks.gate.clear()
    api = serve(webhooks.start().directive).api
    api.remove(1001, line_id("Decaf")).ok()
    webhooks.wait(1)
    [item] = api.outbox()
    assert api.post(f"{OWN}outbox/{item['id']}/discard").outcome == (409, "OUTBOX_ITEM_IN_FLIGHT")
    assert "being sent" in db.ctl("outbox", "discard", item["id"], check=False).stderr
    assert db.ctl("outbox", "discard", item["destination"]).stdout == "0 items discarded.\n"
    webhooks.gate.set()


@pytest.mark.per_store
def test_subremovectl_discards(serve, db, smtp, webhooks):
    api = serve(webhooks.directive + smtp.directive() + "SubRemoveWorker Off").api
    api.remove_many(1003, [line_id(title) for title in ("Java", "Descaler", "Ethiopia")]).ok()
    mails, hooks = ([item for item in api.outbox() if item["kind"] == kind]
                    for kind in ("mail", "webhook"))
    db.sql(f"UPDATE outbox SET status = 'failed' WHERE id = {mails[0]['id']}")
    for word, said, left in [("--failed", "1 item", 5), (mails[1]["id"], "1 item", 4),
                             (hooks[0]["destination"], "3 items", 1)]:
        assert db.ctl("outbox", "discard", word).stdout == f"{said} discarded.\n"
        assert len(api.outbox()) == left
    assert [item["id"] for item in api.outbox()] == [mails[2]["id"]]
    db.sql(f"UPDATE outbox SET finished_at = {now() - 25 * HOUR} WHERE status = 'discarded'")
    serve()
    wait_until(lambda: db.count("outbox") == 1, "the pruning")

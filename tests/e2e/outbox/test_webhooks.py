"""What a webhook's receiver gets."""

import base64
import email.utils
import time

import pytest

from harness.client import ONE_OFF, OWN
from harness.receivers import (DELIVERY_FAILED, Certificate, WebhookReceiver, await_attempts,
                               await_empty_outbox, hurry, verify_signatures)
from harness.shops import SHOP, line_id, line_ids, made_contract, made_line_id
from harness.system import wait_until

SIGNING_HEADERS = ["id", "timestamp", "signature"]


def event(hook):
    """Without its change, which tests/e2e/feed holds against the feed."""
    return {name: value for name, value in hook.json.items() if name != "change"}


def updated(contract):
    return {"type": "subscription.updated",
            "data": {name: value for name, value in contract.items() if name != "removal"}}


def test_a_webhook_holds_the_contract_and_verifies_by_either_set_of_headers(serve, db, webhooks):
    api = serve(webhooks.start().directive).api
    reply = api.remove(9007199254740993, line_id("抹茶")).ok()
    await_empty_outbox(db)
    [hook] = webhooks.hooks
    assert event(hook) == updated(reply)
    assert (hook.path, hook.headers["content-type"]) == ("/hook", "application/json")
    assert [item["messageId"] for item in api.outbox("delivered")] == [hook.id]
    svix = {f"webhook-{name}": hook.headers[f"svix-{name}"] for name in SIGNING_HEADERS}
    assert verify_signatures(webhooks.secret, [
        (hook.headers, hook.body), (svix, hook.body), (hook.headers, hook.body + b" ")
    ]) == ["ok", "ok", "No matching signature found"]


@pytest.mark.once
def test_each_receiver_has_its_own_secret_and_only_its_shops_events(serve, db, make_receiver):
    first, second, foreign = [make_receiver(WebhookReceiver).start() for _ in range(3)]
    # Lengths whose base64 ends in no padding, and in two characters of it.
    first.secret, second.secret = ["whsec_" + base64.b64encode(bytes(range(length))).decode()
                                   for length in (24, 64)]
    api = serve(first.directive + second.directive +
                foreign.directive.replace(SHOP, "other.myshopify.com") +
                "SubRemoveAPIKey other other.myshopify.com the-other-key").api
    api.remove(1001, line_id("Decaf")).ok()
    await_empty_outbox(db)
    deliveries = [(hook.headers, hook.body) for hook in first.hooks + second.hooks]
    assert verify_signatures(first.secret, deliveries) == ["ok", "No matching signature found"]
    assert verify_signatures(second.secret, deliveries) == ["No matching signature found", "ok"]
    assert foreign.hooks == []


@pytest.mark.per_store
def test_one_off_and_group_events(serve, webhooks):
    api = serve(webhooks.start().directive).api
    where = {"contractId": 1004, "billingAttemptId": 504, "variantId": 9009}
    added = api.put(ONE_OFF, variantHandle="spoon", **where).ok()[-1]
    changed = api.put(ONE_OFF, variantHandle="spoon", quantity=3, **where).ok()[-1]
    api.remove_one_off(1004, 504, 9009).ok()
    assert (added["variantId"], added["quantity"], changed["quantity"]) == (9009, 1, 3)
    assert [event(hook) for hook in webhooks.wait(3)] == [
        {"type": "subscription.one-off-added", "data": added},
        {"type": "subscription.one-off-updated", "data": changed},
        {"type": "subscription.one-off-removed", "data": changed}]
    assert [hook.json["change"]["event"] for hook in webhooks.hooks] == \
        ["ONE_OFF_ADDED", "ONE_OFF_UPDATED", "ONE_OFF_REMOVED"]
    group = api.remove_from_group(301, collectionId=401, variantIds=21).ok()
    assert event(webhooks.wait(4)[3]) == {"type": "subscription-group.products-removed", "data": {
        "removedProductIds": [13, 14], "removedVariantIds": [21], "collectionId": 401,
        "group": group}}


@pytest.mark.once
def test_what_changes_nothing_sends_nothing(serve, db, webhooks):
    api = serve(webhooks.directive + "SubRemoveWorker Off").api
    api.remove(1001, line_id("Decaf"), dryRun=True).ok()
    assert api.remove(1002, line_id("House blend")).status == 400
    api.remove_one_off(1004, 504, 1).ok()
    api.remove_from_group(301, productIds=99).ok()
    api.post(f"{OWN}import", made_contract(7, 2)).ok()
    assert db.count("outbox") == 0


@pytest.mark.per_store
def test_a_batch_sends_each_state_and_an_undo_the_restored_one(serve, db, webhooks):
    api = serve(webhooks.start().directive).api
    before = api.contract(1003)
    gone = [line_id(title) for title in ["Java", "Descaler", "Peru"]]
    reply = api.remove_many(1003, gone).ok()
    restored = api.undo(reply["removal"]["id"]).ok()
    await_empty_outbox(db)
    states = [hook.json["data"] for hook in webhooks.hooks]
    assert [line_ids(state) for state in states] == [
        [line for line in line_ids(before) if line not in gone[:count]] for count in (1, 2, 3, 0)]
    assert [([discount["value"]["percentage"] for discount in state["discounts"]["nodes"]],
             state["deliveryPrice"]["amount"]) for state in states] == [
        ([10], "4.95"), ([10], "4.95"), ([], "7.95"), ([15], "4.95")]
    assert [event(hook) for hook in webhooks.hooks[2:]] == [updated(reply), updated(restored)]


@pytest.mark.once
def test_an_atomic_batch_sends_one_state_with_the_shops_edges(serve, db, webhooks):
    db.load({"shop": SHOP, "settings": {"emitEdges": True}})
    api = serve(webhooks.start().directive).api
    reply = api.remove_many(1003, [line_id("Java"), line_id("Descaler")], atomic=True).ok()
    await_empty_outbox(db)
    assert len(reply["lines"]["edges"]) == 3
    assert [event(hook) for hook in webhooks.hooks] == [updated(reply)]


@pytest.mark.per_store
def test_a_waiting_payload_survives_imports_of_its_contract(serve, db, webhooks):
    api = serve(webhooks.directive + "SubRemoveWorker Off").api
    replies = []
    for line_count in (3, 5, 2):
        db.load(made_contract(7, line_count, note=f"{line_count} lines"), "--shop", SHOP, "--force")
        replies.append(api.remove(7, made_line_id(7, line_count - 1)).ok())
    db.load(made_contract(7, 1), "--shop", SHOP, "--force")
    serve(webhooks.start().directive)
    assert [event(hook) for hook in webhooks.wait(3)] == [updated(reply) for reply in replies]


@pytest.mark.once
@pytest.mark.parametrize("status, outcome", [
    (204, ("delivered", None)), (299, ("delivered", None)), (302, ("pending", "HTTP 302")),
    (307, ("pending", "HTTP 307")), (404, ("pending", "HTTP 404"))])
def test_only_2xx_is_success_and_no_redirect_is_followed(serve, db, webhooks, status, outcome):
    webhooks.answer = lambda hook: status
    server = serve(webhooks.start().directive)
    server.expect_log(DELIVERY_FAILED)
    server.api.remove(1001, line_id("Decaf")).ok()
    await_attempts(db, 1)
    assert [item["lastError"] for item in server.api.outbox(outcome[0])] == [outcome[1]]
    assert {hook.path for hook in webhooks.hooks} == {"/hook"}


@pytest.mark.once
def test_https_needs_a_trusted_certificate(serve, db, folder, make_receiver):
    certificate = Certificate(folder)
    webhooks = make_receiver(WebhookReceiver, certificate).start()
    server = serve(webhooks.directive)
    server.expect_log(DELIVERY_FAILED)
    reply = server.api.remove(1001, line_id("Decaf")).ok()
    await_attempts(db, 1)
    assert "certificate" in server.api.outbox()[0]["lastError"] and webhooks.hooks == []
    server.stop()
    hurry(db)
    serve(webhooks.directive + certificate.directive)
    assert event(webhooks.wait(1)[0]) == updated(reply)


@pytest.mark.once
def test_no_secret_reaches_a_log_a_listing_or_the_database(serve, db, webhooks):
    webhooks.answer = lambda hook: 500
    webhooks.url = webhooks.url.replace("//", "//hooks:url-password@") + "/url-path?url-token"
    server = serve(webhooks.start().directive + "LogLevel subremove:trace8")
    server.expect_log(DELIVERY_FAILED)
    server.api.remove(1001, line_id("Decaf")).ok()
    await_attempts(db, 1)
    assert webhooks.hooks[0].path == "/hook/url-path?url-token"
    assert base64.b64decode(webhooks.hooks[0].headers["authorization"][6:]) == b"hooks:url-password"
    texts = [str(server.api.outbox()), db.ctl("outbox").stdout, str(db.sql("SELECT * FROM outbox"))]
    server.stop()
    for text in [*texts, server.log_text() + server.access_log.read_text()]:
        assert f"127.0.0.1:{webhooks.port}#" in text
        assert "url-" not in text and webhooks.secret[6:] not in text


@pytest.mark.once
def test_a_receiver_that_is_gone_fails_at_once(serve, db, webhooks):
    webhooks.answer = lambda hook: 410
    server = serve(webhooks.start().directive)
    server.expect_log("is kept as failed: HTTP 410")
    server.api.remove_many(1003, [line_id("Java"), line_id("Descaler")]).ok()
    await_empty_outbox(db)
    assert [(item["status"], item["attempts"]) for item in server.api.outbox()] == \
        [("failed", 1)] * 2


@pytest.mark.once
@pytest.mark.parametrize("header, least, most", [
    ("3600", 3600, 3600), ("a date", 7190, 7201), ("99999999999", 86400, 86400), ("1", 4, 6),
    ("soon", 4, 6), ("Thu, 01 Jan 2015 00:00:00 GMT", 4, 6)])
def test_retry_after_postpones_the_next_attempt(serve, db, webhooks, header, least, most):
    def answer(hook):
        in_two_hours = email.utils.formatdate(time.time() + 7200, usegmt=True)
        hook.retry_after = in_two_hours if header == "a date" else header
        return 429

    webhooks.answer = answer
    server = serve(webhooks.start().directive)
    server.expect_log(DELIVERY_FAILED)
    earliest = time.time()
    server.api.remove(1001, line_id("Decaf")).ok()
    [(due_at,)] = wait_until(
        lambda: db.sql("SELECT due_at FROM outbox WHERE attempts = 1 AND lease = ''"))
    assert earliest + least <= int(due_at) / 1e6 <= time.time() + most


@pytest.mark.once
def test_either_of_two_secrets_verifies(serve, webhooks):
    second, stranger = ("whsec_" + letter * 32 for letter in "BC")
    serve(f"{webhooks.start().directive.strip()} {second}").api.remove(1001, line_id("Decaf")).ok()
    [hook] = webhooks.wait(1)
    assert [verify_signatures(secret, [(hook.headers, hook.body)]) == ["ok"]
            for secret in (webhooks.secret, second, stranger)] == [True, True, False]
    assert hook.headers["svix-signature"] == hook.headers["webhook-signature"]


@pytest.mark.once
def test_a_proxy_in_the_environment_is_used_except_for_loopback(serve, webhooks):
    url = "http://receiver.invalid/far"
    server = serve(f"{webhooks.start().directive}SubRemoveWebhook {SHOP} {url} {webhooks.secret}",
                   environment={"http_proxy": f"http://127.0.0.1:{webhooks.port}",
                                "no_proxy": "none.invalid"})
    server.api.remove(1001, line_id("Decaf")).ok()
    assert sorted(hook.path for hook in webhooks.wait(2)) == ["/hook", url]

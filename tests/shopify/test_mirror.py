"""Filling the mirror with subremovectl sync, and keeping it current with Shopify's webhooks."""

import base64
import hmac
import json
import os
import subprocess

import pytest

from harness.client import OWN, Client
from harness.shops import SHOP, example_shop, line_id, made_contract
from harness.system import BUILD
from live_shop import CLIENT_CREDENTIALS, COLOMBIA, DECAF, ROAST, LiveShop, titles

pytestmark = pytest.mark.per_store

SECRET = "test-secret"


def sync_words(shopify, credentials="token=test-token"):
    return ["sync", "--shop", SHOP, *credentials.split(), f"url={shopify.url}"]


def test_sync_fills_a_new_database(empty_db, shopify):
    shopify.load({"contracts": [made_contract(number, 3) for number in range(1, 41)]})
    shopify.fault("Contracts", error="THROTTLED", skip=1)
    result = empty_db.ctl(*sync_words(shopify, CLIENT_CREDENTIALS))
    assert "46 contracts and 1 groups" in result.stdout
    LiveShop.assert_no_secret(result.stdout + result.stderr)
    mirror = empty_db.export(SHOP)
    LiveShop.assert_no_secret(str(mirror))
    assert {contract["id"]: titles(contract) for contract in mirror["contracts"][40:]} == \
        {contract["id"]: titles(contract) for contract in example_shop()["contracts"]}
    assert [group["groupName"] for group in mirror["groups"]] == ["Monthly coffee"]
    empty_db.ctl("check")


def test_sync_again_changes_only_what_changed(db, shopify):
    shopify.page_size(2)
    db.ctl(*sync_words(shopify))
    db.load({"shop": SHOP, "groups": [{"id": 9, "groupName": "Deleted in Shopify"}]})
    shopify.edit(1001, remove_line=line_id(DECAF))
    db.ctl(*sync_words(shopify))
    assert db.sql("SELECT id FROM contracts WHERE revision > 1") == [("1001",)]
    mirror = db.export(SHOP)
    assert titles(mirror["contracts"][0]) == [ROAST, COLOMBIA]
    assert [group["id"] for group in mirror["groups"]] == [301]


def test_a_sync_that_fails_keeps_its_pages_and_says_why(db, shopify):
    shopify.page_size(2)
    shopify.fault("Contracts", status=401, skip=1)
    result = db.ctl(*sync_words(shopify), check=False)
    assert result.returncode != 0 and "rejected the access token" in result.stderr
    assert db.count("contracts") == 2


def test_sync_shows_progress_on_a_terminal(db, shopify):
    screen, terminal = os.openpty()
    with open(screen, "rb", 0) as reader, open(terminal, "wb") as writer:
        subprocess.run([BUILD / "subremovectl", "--db", db.spec, *sync_words(shopify)],
                       stdout=subprocess.DEVNULL, stderr=writer, check=True, timeout=60)
        writer.write(b"end")
        writer.flush()
        assert b"6 contracts, 0 groups" in reader.read(4096)


@pytest.fixture
def live(connect):
    return connect(f"token=test-token webhookSecret={SECRET}")


def deliver(live, payload, topic="subscription_contracts/update", identifier="1", secret=SECRET,
            shop=SHOP, tail=b""):
    body = json.dumps(payload, indent=3).encode()
    signature = secret and base64.b64encode(hmac.digest(secret.encode(), body, "sha256")).decode()
    return Client(live.server.port).post(f"{OWN}shopify/webhook", body + tail, headers={
        "X-Shopify-Topic": topic, "X-Shopify-Webhook-Id": identifier,
        "X-Shopify-Shop-Domain": shop, "X-Shopify-Hmac-Sha256": signature})


def verdict(live, payload, **options):
    """What became of a delivery, once any work that it caused is done."""
    status = deliver(live, payload, **options).ok()["status"]
    live.wait_outbox()
    return status


def test_a_webhook_refreshes_a_contract_once(live, shopify):
    live.api.contract(1001)
    shopify.edit(1001, remove_line=line_id(DECAF))
    assert DECAF in titles(live.api.contract(1001))
    assert verdict(live, {"id": 1001, "revision_id": "1007"}) == "queued"
    assert titles(live.api.contract(1001)) == [ROAST, COLOMBIA]
    shopify.calls(clear=True)
    assert verdict(live, {"id": 1001, "revision_id": "1007"}) == "duplicate"
    for revision in ("1007", "999", 1000):
        assert verdict(live, {"id": 1001, "revision_id": revision},
                       identifier=f"r{revision}") == "ignored"
    assert verdict(live, {"id": 1001}, topic="orders/create", identifier="2") == "ignored"
    assert (shopify.calls(), live.logged()) == ([], [])


def test_a_slow_refresh_does_not_bring_a_removed_line_back(live, shopify):
    live.hold("Contract", "after", deliver, live, {"id": 1001}).result().ok()
    live.remove(DECAF).ok()
    shopify.release()
    live.wait_outbox()
    live.assert_removed(DECAF)


def test_a_billing_attempt_advances_the_cycle(live, shopify):
    cycle = "subscription-contract-details/current-cycle/1004"
    assert live.api.get(cycle).ok() == 3
    shopify.load({"billingAttempts": [{"id": 504, "contractId": 1004, "status": "SUCCESS"}]})
    verdict(live, {"id": 504, "subscription_contract_id": 1004},
            topic="subscription_billing_attempts/success")
    assert live.api.get(cycle).ok() == 4


def test_webhooks_create_and_delete_groups(live):
    live.db.load({"shop": SHOP, "groups": [{"id": 9, "groupName": "Deleted in Shopify"}]})
    verdict(live, {"id": 301}, topic="selling_plan_groups/create")
    verdict(live, {"id": 9}, topic="selling_plan_groups/delete", identifier="2")
    assert [group["id"] for group in live.api.get("subscription-groups").ok()] == [301]


def test_bad_deliveries_queue_nothing(live):
    for flaw in ({"secret": "another"}, {"secret": None}, {"tail": b" "},
                 {"shop": "other.myshopify.com"}):
        assert deliver(live, {"id": 1001}, **flaw).outcome == (401, "UNAUTHENTICATED")
    assert deliver(live, {"id": 1001}, identifier=None).outcome == (400, "INVALID_PARAMETER")
    assert deliver(live, {"id": "x"}).outcome == (400, "INVALID_BODY")
    assert live.api.outbox() == []


@pytest.mark.parametrize("credentials, status", [
    (CLIENT_CREDENTIALS, 200), ("token=test-token", 401)], ids=["client", "token"])
def test_the_webhook_secret_defaults_to_the_client_secret(connect, credentials, status):
    assert deliver(connect(credentials), {}, topic="orders/create").status == status

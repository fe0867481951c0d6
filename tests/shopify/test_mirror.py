"""Keeping the mirror current with Shopify's webhooks."""

import pytest

from harness.shops import SHOP, SHOP_FILE, line_id
from live_shop import CLIENT_CREDENTIALS, COLOMBIA, DECAF, ROAST, titles

pytestmark = pytest.mark.per_store


def test_a_webhook_refreshes_a_contract_once(live, shopify):
    live.api.contract(1001)
    shopify.edit(1001, remove_line=line_id(DECAF))
    assert DECAF in titles(live.api.contract(1001))
    assert live.verdict({"id": 1001, "revision_id": "1007"}) == "queued"
    assert titles(live.api.contract(1001)) == [ROAST, COLOMBIA]
    shopify.calls(clear=True)
    assert live.verdict({"id": 1001, "revision_id": "1007"}) == "duplicate"
    assert live.verdict({"id": 1001}, topic="orders/create", identifier="2") == "ignored"
    assert (shopify.calls(), live.logged()) == ([], [])


def test_a_fetch_is_never_merged_with_our_edits(live, shopify, db):
    db.load({"shop": SHOP, "settings": {"keepRemoved": True}})
    live.remove(DECAF).ok()
    shopify.load(SHOP_FILE)
    assert live.verdict({"id": 1001}) == "queued"
    assert DECAF in titles(live.api.contract(1001))


def test_revisions_have_no_order(live, shopify):
    shopify.switches(revisions="falling")
    live.remove(DECAF).ok()
    live.assert_removed(DECAF)
    shopify.edit(1001, remove_line=line_id(ROAST))
    assert live.verdict({"id": 1001, "revision_id": "986"}) == "queued"
    assert titles(live.api.contract(1001)) == [COLOMBIA]
    shopify.edit(1001, status="PAUSED", bump=False)
    live.verdict({"id": 1001, "revision_id": "986"}, topic="subscription_contracts/pause",
                 identifier="an-opaque-string")
    assert live.api.contract(1001)["status"] == "PAUSED"


@pytest.mark.parametrize("revisions", ["rising", "falling"])
def test_a_slow_refresh_does_not_bring_a_removed_line_back(live, shopify, revisions):
    shopify.switches(revisions=revisions)
    live.hold("Contract", "after", live.deliver, {"id": 1001}).result().ok()
    live.remove(DECAF).ok()
    shopify.release()
    live.wait_outbox()
    live.assert_removed(DECAF)


def test_a_billing_attempt_advances_the_cycle(live, shopify):
    cycle = "subscription-contract-details/current-cycle/1004"
    assert live.api.get(cycle).ok() == 3
    shopify.load({"billingAttempts": [{"id": 504, "contractId": 1004, "status": "SUCCESS"}]})
    live.verdict({"id": 504, "subscription_contract_id": 1004},
                 topic="subscription_billing_attempts/success")
    assert live.api.get(cycle).ok() == 4


def test_webhooks_create_and_delete_groups(live):
    live.db.load({"shop": SHOP, "groups": [{"id": 9, "groupName": "Deleted in Shopify"}]})
    live.verdict({"id": 301}, topic="selling_plan_groups/create")
    live.verdict({"id": 9}, topic="selling_plan_groups/delete", identifier="2")
    assert [group["id"] for group in live.api.get("subscription-groups").ok()] == [301]


def test_bad_deliveries_queue_nothing(live):
    live.server.expect_log("signed webhook .* was refused")
    for flaw in ({"secret": "another"}, {"secret": None}, {"tail": b" "},
                 {"shop": "other.myshopify.com"}):
        assert live.deliver({"id": 1001}, **flaw).outcome == (401, "UNAUTHENTICATED")
    assert live.deliver({"id": 1001}, identifier=None).outcome == (400, "INVALID_PARAMETER")
    assert live.deliver({"id": "x"}).outcome == (400, "INVALID_BODY")
    assert live.api.outbox() == []


@pytest.mark.parametrize("credentials, status", [
    (CLIENT_CREDENTIALS, 200), ("token=test-token", 401)], ids=["client", "token"])
def test_the_webhook_secret_defaults_to_the_client_secret(connect, credentials, status):
    assert connect(credentials).deliver({}, topic="orders/create").status == status


@pytest.mark.once
def test_either_of_two_secrets_signs(connect):
    live = connect("token=test-token webhookSecret=old-one webhookSecret=new-one")
    assert [live.deliver({}, topic="orders/create", secret=secret).status
            for secret in ("old-one", "new-one", "neither")] == [200, 200, 401]

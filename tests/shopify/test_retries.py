"""What is retried inside a request, what is refused, and how edits take turns."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.client import OWN
from harness.shops import SHOP, line_id, made_contract, made_line_id
from live_shop import COLOMBIA, DECAF, ROAST, discount_titles, keyed, statuses, titles

STEPS = ["Contract", "DraftOpen", "DraftLineRemove", "DraftDiscountRemove", "DraftUpdate",
         "DraftCommit"]


def test_a_stale_contract_is_read_and_planned_again(live, shopify):
    live.db.load({"shop": SHOP, "settings": {"shipping": "always"}})
    shopify.edit(1001, remove_line=line_id(COLOMBIA), before="DraftCommit")
    after = live.remove(DECAF).ok()
    assert [call["outcome"] for call in shopify.calls("DraftCommit")] == ["STALE_CONTRACT", "ok"]
    assert (titles(after), after["deliveryPrice"]["amount"]) == ([ROAST], "4.95")
    assert live.logged() == [DECAF]


@pytest.mark.once
@pytest.mark.parametrize("outside, outcome", [
    ("Peru", (422, "BOX_BELOW_MINIMUM")), ("Kenya", (400, "LINE_NOT_FOUND"))])
def test_the_rules_are_checked_again_after_a_stale_commit(live, shopify, outside, outcome):
    shopify.edit(1003, remove_line=line_id(outside), before="DraftCommit")
    assert live.api.remove(1003, line_id("Kenya")).outcome == outcome
    assert (shopify.status()["commits"], live.logged(1003)) == (0, [])


@pytest.mark.once
def test_a_contract_that_never_holds_still(live, shopify):
    live.server.expect_log("SHOPIFY_UNAVAILABLE")
    shopify.edit(1001, before="DraftCommit", times=100)
    assert live.remove(DECAF).outcome == (503, "SHOPIFY_UNAVAILABLE")
    assert shopify.status()["drafts"] == 8
    live.assert_removed()


@pytest.mark.once
def test_a_discount_is_not_dropped_for_shopifys_own_error(live, shopify):
    offer = shopify.contract(1001)["discounts"]["nodes"][1]["id"]
    shopify.edit(1001, reject_discount=offer, reason="INTERNAL_ERROR")
    shopify.fault("DraftCommit", user_error="INVALID")
    assert "Pair offer" in discount_titles(live.remove(DECAF).ok())


@pytest.mark.once
@pytest.mark.parametrize("fault", [
    {"error": "THROTTLED"}, {"status": 429, "retry_after": "0.05"}, {"status": 503, "html": True},
    {"status": 200, "body": "<html>"}, {"drop": "before"}, {"drop": "after"},
    {"status": 502, "apply": True}], ids=str)
def test_a_passing_fault_at_every_step(live, shopify, fault):
    for step in STEPS:
        shopify.fault(step, **fault)
    live.remove_many(DECAF, ROAST, atomic=True).ok()
    assert (shopify.status()["faultsLeft"], shopify.status()["commits"]) == (0, 1)
    live.assert_removed(DECAF, ROAST)


@pytest.mark.once
def test_lost_replies_to_a_line_removal_are_no_refusal(live, shopify):
    for _ in range(2):
        shopify.fault("DraftLineRemove", drop="after")
        shopify.fault("DraftLineRemove", user_error="ALREADY_REMOVED")
    live.remove(DECAF).ok()
    live.assert_removed(DECAF)


@pytest.mark.once
def test_throttling_waits_until_the_bucket_holds_the_cost(live, shopify):
    shopify.bucket(size=2000, rate=100)
    shopify.fault("Contract", error="THROTTLED")
    request = live.hold("Contract", "before", live.api.contract, 1001)
    first, second = shopify.calls()
    shopify.release()
    request.result()
    # The query asks for over 120 points; a wait that ignored the figures would be one second.
    assert second["time"] - first["time"] > 1200
    metrics = live.api.get(f"{OWN}metrics").body.decode()
    assert f'shopify_calls_total{{shop="{SHOP}",outcome="throttled"}} 1\n' in metrics


@pytest.mark.once
def test_retry_after_is_obeyed(live, shopify):
    shopify.fault("DraftCommit", status=429, retry_after="1.5")
    live.remove(DECAF).ok()
    first, second = shopify.calls("DraftCommit")
    assert second["time"] - first["time"] >= 1499


@pytest.mark.once
@pytest.mark.parametrize("step", ["Contract", "DraftCommit"])
@pytest.mark.parametrize("fault, outcome, advice", [
    ({"status": 401}, (502, "SHOPIFY_TOKEN_REJECTED"), "Give SubRemoveShopify a current one"),
    ({"status": 403}, (502, "SHOPIFY_TOKEN_REJECTED"), "IP allowlist"),
    ({"status": 402}, (502, "SHOPIFY_SHOP_FROZEN"), "Its owner must"),
    ({"status": 423}, (502, "SHOPIFY_SHOP_FROZEN"), "Its owner must"),
    ({"error": "SHOP_INACTIVE"}, (502, "SHOPIFY_SHOP_FROZEN"), "Its owner must"),
    ({"status": 429, "retry_after": 600}, (503, "SHOPIFY_UNAVAILABLE"), "try again")], ids=str)
def test_a_failure_has_its_code_and_is_not_kept(live, shopify, step, fault, outcome, advice):
    live.server.expect_log(outcome[1])
    shopify.fault(step, **fault)
    reply = live.remove(DECAF, **keyed())
    assert reply.outcome == outcome
    assert advice in reply.json["message"]
    live.assert_no_secret(f"{reply.headers}{reply.body}")
    assert (live.logged(), live.db.count("shopify_turns")) == ([], 0)
    live.remove(DECAF, **keyed()).ok()


@pytest.mark.once
def test_a_missing_scope_is_named(live, shopify):
    live.server.expect_log("SHOPIFY_SCOPE_MISSING")
    shopify.deny_scopes("write_own_subscription_contracts")
    reply = live.remove(DECAF)
    assert reply.outcome == (502, "SHOPIFY_SCOPE_MISSING")
    assert "write_own_subscription_contracts" in reply.json["message"]
    assert "install" not in reply.json["message"]


@pytest.mark.once
def test_a_403_comes_with_shopifys_words(live, shopify):
    live.server.expect_log("SHOPIFY_TOKEN_REJECTED")
    shopify.fault("Contract", status=403, message="This IP address is not allowed")
    message = live.remove(DECAF).json["message"]
    assert "This IP address is not allowed" in message and "install" not in message


@pytest.mark.once
def test_commits_throttled_with_a_full_bucket_back_off(live, shopify):
    shopify.fault("DraftCommit", error="THROTTLED", full_bucket=True, times=2)
    live.remove(DECAF).ok()
    first, second, third = (call["time"] for call in shopify.calls("DraftCommit"))
    assert second - first >= 999 and third - second >= 1999
    live.assert_removed(DECAF)


@pytest.mark.once
def test_an_app_that_may_read_addresses_but_not_names_still_mails(live, shopify):
    shopify.auth(unapproved=["Customer.displayName", "Customer.firstName", "Customer.lastName"])
    after = live.remove(DECAF).ok()
    assert after["customer"] == {"id": "gid://shopify/Customer/6001", "email": "c1001@example.com"}
    assert "contact" not in after
    live.assert_removed(DECAF)


@pytest.mark.once
def test_optional_scopes_may_be_missing(live, shopify):
    shopify.deny_scopes("read_customers", "read_customer_payment_methods", "read_orders")
    after = live.remove(DECAF).ok()
    assert [call["outcome"] for call in shopify.calls("DraftCommit")] == ["partial"]
    assert (titles(after), after["customer"]) == ([ROAST, COLOMBIA], None)
    assert [row["info"]["mail"] for row in live.api.activity(1001)] == ["NOT_SENT_NO_ADDRESS"]


@pytest.mark.per_store
def test_a_refusal_by_shopify_leaves_a_batch_partly_done(live, shopify):
    shopify.fault("DraftCommit", user_error="CUSTOMER_REDACTED", skip=1, times=9)
    reply = live.remove_many(DECAF, ROAST, COLOMBIA)
    assert reply.outcome == (207, "SHOPIFY_REFUSED")
    assert statuses(reply) == ["REMOVED", "FAILED", "NOT_ATTEMPTED"]
    assert "CUSTOMER_REDACTED" in reply.json["removal"]["results"][1]["message"]
    live.assert_removed(DECAF)


def test_edits_of_one_contract_take_turns_across_servers(connect, shopify):
    """Shopify is set to let a stale draft overwrite, so an overlap would bring a line back."""
    shopify.switches(stale_draft="accepted")
    shopify.load({"contracts": [made_contract(7, 9)]})
    hosts = [connect(), connect()]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda index: hosts[index % 2].api.remove(7, made_line_id(7, index)).ok(),
                      range(8)))
    assert titles(shopify.contract(7)) == titles(hosts[0].api.contract(7)) == ["Item 8"]
    assert [name for name in shopify.operations() if name in ("DraftOpen", "DraftCommit")] == \
        ["DraftOpen", "DraftCommit"] * 8
    assert sorted(hosts[1].logged(7)) == [f"Item {index}" for index in range(8)]


@pytest.mark.per_store
@pytest.mark.parametrize("step", ["Contract", "DraftCommit"])
def test_no_database_lock_is_held_across_a_call(live, shopify, step):
    request = live.hold(step, "before", live.remove, DECAF)
    live.api.remove(1004, line_id("Espresso")).ok()
    live.db.load({"shop": SHOP, "settings": {"name": "Renamed"}})
    assert not request.done()
    shopify.release()
    request.result().ok()


@pytest.mark.per_store
def test_waiting_for_a_turn_ends_at_the_deadline(connect, shopify):
    patient, hasty = connect(), connect(deadline="1s")
    hasty.server.expect_log("SHOPIFY_UNAVAILABLE")
    request = patient.hold("DraftCommit", "before", patient.remove, DECAF, **keyed())
    assert hasty.remove(DECAF, **keyed()).outcome == (409, "IDEMPOTENCY_KEY_IN_USE")
    assert hasty.remove(ROAST).outcome == (503, "SHOPIFY_UNAVAILABLE")
    shopify.release()
    assert request.result().ok() == patient.remove(DECAF, **keyed()).ok()

"""Shopify's privacy webhooks, and erasure from the mirror."""

import pytest

from harness.builders import gid
from harness.privacy import email, erase, is_held, mark, personal_contract
from harness.shops import SHOP
from live_shop import keyed

pytestmark = pytest.mark.per_store

ZOE, OTHER = 71, 72
OF_SHOP = {"shop_id": 954889, "shop_domain": SHOP}
CUSTOMER = {"id": ZOE, "email": email(ZOE), "phone": mark(ZOE)}
REDACT = {**OF_SHOP, "customer": CUSTOMER, "orders_to_redact": [299938]}
DATA_REQUEST = {**OF_SHOP, "customer": CUSTOMER, "orders_requested": [299938],
                "data_request": {"id": 9999}}


@pytest.fixture
def live(live, shopify):
    shopify.load({"contracts": [personal_contract(1, ZOE), personal_contract(2, OTHER)]})
    for number in (1, 2):
        live.api.remove(number, gid("a"), **keyed(str(number))).ok()
    live.wait_outbox()
    return live


def held(live):
    return [is_held(live.db, mark(customer)) for customer in (ZOE, OTHER)]


@pytest.mark.parametrize("customer", [CUSTOMER, {"email": email(ZOE)}], ids=["id", "address"])
def test_a_customer_is_redacted(live, shopify, customer):
    assert live.verdict({**REDACT, "customer": customer}, topic="customers/redact") == "queued"
    assert held(live) == [False, True]
    assert live.verdict(REDACT, topic="customers/redact") == "duplicate"
    assert live.api.remove(1, gid("a"), **keyed("1")).outcome == (410, "ANSWER_ERASED")
    assert [row["eventType"] for row in live.api.activity(ZOE)] == ["CUSTOMER_ERASED"]
    assert live.api.contract(1)["customer"] is None and shopify.contract(1)["customer"]
    assert live.api.outbox("delivered")[-1]["eventType"] == "shopify.erase"
    live.db.ctl("check")


def test_a_shop_is_redacted_though_shopify_is_gone(live, shopify):
    live.server.expect_log("SHOPIFY_OUTCOME_UNKNOWN|background work with Shopify failed")
    shopify.fault("DraftCommit", drop="before")
    shopify.fault("Contract", status=401, skip=1, times=1000)
    assert live.api.remove(1, gid("b")).status == 504
    assert erase(live.api, ZOE).outcome == (409, "ERASURE_BLOCKED")
    live.verdict(OF_SHOP, topic="shop/redact")
    assert held(live) == [False, False]


def test_a_data_request_is_left_to_the_operator(live):
    assert live.verdict(DATA_REQUEST, topic="customers/data_request") == "logged"
    [row] = live.api.activity(ZOE)
    assert (row["eventType"], row["info"]) == \
        ("CUSTOMER_DATA_REQUESTED", {"dataRequestId": "9999", "contracts": 1})
    assert held(live) == [True, True]


@pytest.mark.once
def test_a_customers_topics_may_gain_fields(live):
    assert live.verdict({**DATA_REQUEST, "new": 1}, topic="customers/data_request") == "logged"
    assert live.verdict({**REDACT, "new": 1}, topic="customers/redact", identifier="2") == "queued"
    assert held(live) == [False, True]


def test_a_body_signed_for_something_else_erases_nothing(live):
    live.server.expect_log("signed webhook .* was refused with INVALID_BODY")
    elsewhere = {"shop_domain": "other.myshopify.com"}
    for topic, body in [
            ("shop/redact", REDACT), ("shop/redact", {"id": 1}), ("shop/redact", []),
            ("shop/redact", {**OF_SHOP, **elsewhere}), ("customers/redact", DATA_REQUEST),
            ("customers/redact", {**REDACT, **elsewhere}), ("customers/data_request", REDACT),
            ("customers/redact", {**REDACT, **DATA_REQUEST}),
            ("customers/redact", {**REDACT, "customer": {"email": ""}})]:
        assert live.deliver(body, topic=topic).outcome == (400, "INVALID_BODY"), body
    assert (live.api.outbox("pending"), held(live)) == ([], [True, True])
    log = live.server.log_text()
    assert log.count("was refused") == 9 and "topic shop/redact" in log and mark(ZOE) not in log

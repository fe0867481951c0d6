"""What Shopify's privacy webhooks do about SQLite's files."""

import pytest

from harness.privacy import is_held, mark, personal_contract
from harness.shops import SHOP
from harness.system import wait_until
from standin import StandIn

pytestmark = pytest.mark.once

CREDENTIALS = f"token={StandIn.TOKEN} webhookSecret={StandIn.CLIENT_SECRET}"


def redact(live, customer_id):
    body = {"shop_id": 1, "shop_domain": SHOP, "customer": {"id": customer_id},
            "orders_to_redact": []}
    live.deliver(body, topic="customers/redact", identifier=str(customer_id)).ok()


def test_a_file_that_awaits_a_vacuum_is_logged(connect):
    live = connect(CREDENTIALS, directives="SubRemoveMaxVacuumBytes 1")
    live.server.expect_log("an erasure is done, but")
    redact(live, 71)
    live.wait_outbox()
    assert "until subremovectl vacuum" in live.server.log_text()


def test_queued_erasures_share_a_vacuum(connect, shopify, db, shim):
    customers = range(1, 6)
    shopify.load({"contracts": [personal_contract(number, number) for number in customers]})
    live = connect(CREDENTIALS, environment=shim.environment)
    for number in customers:
        live.api.contract(number)
    before = db.vacuums()
    with shim.holding("SELECT 1 FROM outbox*shopify.erase*"):
        for number in customers:
            redact(live, number)
        wait_until(lambda: shim.held, "the first erasure")
    live.wait_outbox()
    assert db.vacuums() == before + 1
    assert not any(is_held(db, mark(number)) for number in customers)

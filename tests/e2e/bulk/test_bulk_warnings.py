"""The merchant hears first when a job makes someone pay more, pay for nothing, or miss a mail."""

import pytest

from harness.builders import contract, discount, gid, percent, stock
from harness.bulk import (JOBS, VARIANT, Job, holder, prepaid, product_line)
from harness.receivers import await_empty_outbox
from harness.shops import SHOP, money

pytestmark = pytest.mark.per_store
RATES = [{"currencyCode": "USD", "price": "5.95"},
         {"currencyCode": "USD", "minSubtotal": "60", "price": "0"}]


@pytest.fixture
def db(empty_db):
    empty_db.seed({"shop": SHOP, "shippingRates": RATES})
    return empty_db


def shipped_free(contract_id, kept, taken):
    return contract(contract_id, [product_line("a", kept, 8001), product_line("x", taken),
                                  product_line("b", "1.00", 8002)], deliveryPrice=money("0.00"))


def delivery_price(api, contract_id):
    return api.contract(contract_id)["deliveryPrice"]["amount"]


def flags(job):
    return {number: row["warnings"] for number, row in job.rows().items() if row["warnings"]}


def test_rising_shipping_is_counted_and_can_be_held(api, db):
    stock(db, shipped_free(1, "39.00", "32.00"), shipped_free(2, "57.50", "3.00"),
          shipped_free(3, "70.00", "3.00"))
    job = Job(api)
    assert job.warning("keepShipping").startswith("For 2 contracts, shipping rises")
    assert flags(job) == dict.fromkeys([1, 2], ["SHIPPING_RISES"])
    held = Job(api, variantIds=[VARIANT], keepShipping=True)
    assert (held.shown["warnings"], held.run()["money"][0]["actual"]["change"]) == ([], "-38.00")
    assert [delivery_price(api, number) for number in (1, 2, 3)] == ["0.00"] * 3
    # The rise is not passed on by the next removal either.
    assert api.remove(1, gid("b")).ok()["removal"]["totals"]["deliveryPriceKept"] == "AGREED_PRICE"
    held.restore()
    api.remove(2, gid("x")).ok()
    assert delivery_price(api, 2) == "5.95"


def test_other_surprises(api, db):
    insurance = {**product_line("insurance", "1.98", 8002), "requiresShipping": False}
    pair = [product_line("a", variant=8001), product_line("x")]
    stock(db, contract(1, [product_line("x"), insurance]), prepaid(holder(2)), holder(3),
          contract(4, pair, [discount("pair", percent(10), ["a", "x"])]),
          holder(5, status="on_hold"), holder(6, status="pending-cancel"),
          productDiscounts=[{"title": "pair", "tiers": [{"minQuantity": 2, "percentage": 10}]}])
    job = Job(api, variantIds=[VARIANT], lastLine="pause")
    assert flags(job) == {1: ["NOTHING_TO_SHIP"], 2: ["PREPAID"], 4: ["PRICES_RISE"]}
    assert "addOnProductIds" in job.warning("For 1 contract, nothing to ship")
    assert "Paid deliveries are not changed" in job.warning("prepaid")
    assert job.warning("costs more") and "2 contracts (5, 6)" in job.warning("unknown status")
    others = Job(api, variantIds=[VARIANT], statuses=["other"], reason="recall")
    assert (others.shown["warnings"], others.run()["request"]["reason"]) == ([], "recall")
    assert others.outcomes() == {5: "REMOVED", 6: "REMOVED"}
    assert db.count("changes WHERE reason = 'recall'") == 2
    assert api.post(JOBS, {"skus": ["A"], "reason": "x" * 201}).outcome == (400, "INVALID_BODY")


def test_a_mail_that_fails_leads_to_its_customer(serve, db, smtp):
    smtp.refusals["c2@example.com"] = "550 5.1.1 No such user"
    stock(db, holder(1), holder(2), holder(3))
    server = serve(smtp.start().directive())
    server.expect_log("is kept as failed")
    job = Job(server.api)
    job.run()
    job.until(lambda shown: shown["mail"]["failed"] == 1, "the mail to fail")
    assert (list(job.rows(mail="failed")), job.warning("1 mail")) == \
        ([2], "1 mail could not be delivered.")
    assert server.api.get(JOBS).ok()[0]["mail"]["failed"] == 1
    assert server.api.get(f"{job.path}/rows", mail="sent").outcome == (400, "INVALID_PARAMETER")
    assert "bulk rows 1 mail=failed" in db.ctl("bulk", "--shop", SHOP, "show", "1").stdout
    listed = db.ctl("bulk", "--shop", SHOP, "rows", "1", "mail=failed").stdout.splitlines()
    assert len(listed) == 2 and "c2@example.com" in listed[1]
    smtp.refusals.clear()
    [item] = server.api.outbox("failed")
    server.api.post(f"/api/subremove/v1/outbox/{item['id']}/retry").ok()
    await_empty_outbox(db)
    assert job.read()["mail"]["failed"] == 0

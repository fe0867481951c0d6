"""A request that asks for less must not get more. The same checks for each back end."""

from .builders import attempt, contract, discount, discount_id, gid, gids, line, percent, prices
from .shops import SHOP

LINES = [line("coffee", "20", 3), line("decaf", "16"), line("tea", "9", 3), line("mug", "8", 3)]
CONTRACTS = {"contracts": [contract(76, LINES, [discount("d", percent(10))])]}
ORDERS = {"billingAttempts": [attempt(1, 76, "QUEUED")],
          "oneOffs": [{"id": 76, "shop": SHOP, "subscriptionContractId": 76, "billingAttemptId": 1,
                       "variantId": 5, "quantity": 2}]}


def assert_refused(send, *parameters):
    for name, value in parameters:
        for dry_run in (False, True):
            reply = send(dryRun=dry_run, **{name: value})
            assert reply.outcome == (400, "INVALID_PARAMETER"), (name, reply.body)
            assert f"parameter {name} " in reply.json["message"]


def assert_nothing_more_goes(api):
    """For a shop with CONTRACTS and ORDERS."""
    other, order = ("customerId", 99), ("billingAttemptId", 1)
    before = api.contract(76)
    assert_refused(lambda **more: api.remove(76, gid("coffee"), **more), other, order,
                   ("quantity", 1), ("quantity", 0), ("quantity", "all"), ("customer_id", 99),
                   ("billing_attempt_id", 1))
    assert_refused(lambda **more: api.remove_many(76, gids(["decaf", "coffee"]), **more),
                   other, order, ("quantity", 1))
    assert_refused(lambda **more: api.remove_discount(76, discount_id("d"), **more),
                   other, order, ("lineId", gid("tea")))
    assert_refused(lambda **more: api.remove_one_off(76, 1, 5, **more), other, ("quantity", 1))
    assert_refused(lambda **more: api.remove_from_group(301, productIds=1, **more),
                   other, ("contractId", 76))
    assert_refused(lambda **more: api.remove_from_all_groups(productIds=1, **more),
                   other, ("groupId", 301))
    assert_refused(lambda **more: api.remove(76, gid("coffee"), **more), ("once", "true"))
    for body in {"quantity": 1}, {"customerId": "99"}, {"dryRun": True}, b"billingAttemptId=1":
        assert api.remove(76, gid("coffee"), body=body).status == 400, body
    assert api.remove_one_off(76, 1, 5, body={"quantity": 1}).outcome == (400, "INVALID_PARAMETER")
    assert api.contract(76) == before and api.activity() == []

    assert api.remove_one_off(76, 1, 5, quantity=2, customerId=76).ok() == []
    api.remove_discount(76, discount_id("d"), customerId="gid://shopify/Customer/76").ok()
    api.remove(76, gid("coffee"), quantity=3, customerId=76, billingAttemptId="", note="x",
               body={"contractId": 76, "quantity": 3, "once": False}).ok()
    assert list(prices(api.remove_many(76, gids(["tea", "mug"]), quantity=3).ok())) == ["decaf"]

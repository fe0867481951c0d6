"""Pausing, and putting back what a bulk removal took from contracts that have moved on since."""

import pytest

from harness.builders import (ONE_TIME, attempt, contract, discount, discount_values, fixed, gid,
                              in_box, percent, prices, short, stated, stock, tiers)
from harness.bulk import VARIANT, Job, holder, product_line, sole_holder
from harness.client import OWN
from harness.receivers import await_empty_outbox, part_of
from harness.shops import line_ids, money

pytestmark = pytest.mark.per_store
PAUSING = {"variantIds": [VARIANT], "lastLine": "pause"}


def push(api, record, year=2031, **changes):
    record = {**record, "updatedAt": f"{year}-01-01T00:00:00Z", **changes}
    return api.post(f"{OWN}import", {"contracts": [record]}).ok()


def edit(api, contract_id, year=2031, **changes):
    """As a billing system does: reads the contract, and pushes it back."""
    return push(api, api.contract(contract_id), year, **changes)


def test_a_pause_is_mailed_logged_and_resumed(serve, db, smtp, webhooks):
    stock(db, sole_holder(1), sole_holder(2, status="PAUSED"), sole_holder(3, status="FAILED"))
    api = serve(smtp.start().directive() + webhooks.start().directive).api
    job = Job(api, **PAUSING, note="Back in March.")
    assert job.run()["money"][0]["actual"] == \
        {"before": "0.00", "after": "0.00", "change": "0.00", "paused": "22.00"}
    assert job.outcomes() == {1: "PAUSED", 2: "ALREADY_PAUSED", 3: "PAUSED"}
    assert (api.contract(1)["status"], line_ids(api.contract(1))) == ("PAUSED", [gid("only1")])
    assert len(api.get("subscription-contract-details", status="paused",
                       variantId=VARIANT).ok()) == 3
    await_empty_outbox(db)
    job.restore()
    await_empty_outbox(db)
    assert [api.contract(number)["status"] for number in (1, 2, 3)] == [
        "ACTIVE", "PAUSED", "FAILED"]
    assert [row["eventType"] for row in api.activity(1)] == ["CONTRACT_PAUSED", "CONTRACT_RESUMED"]
    assert [hook.json["data"]["status"] for hook in webhooks.hooks
            if hook.json["data"]["id"].endswith("/1")] == ["PAUSED", "ACTIVE"]
    paused, resumed = [mail for mail in smtp.messages if "c1@" in mail["To"]]
    assert "is paused" in paused["Subject"] and "has resumed" in resumed["Subject"]
    assert all(words in part_of(paused, "plain") for words in ("1 x only1", "Back in March."))
    assert "March" not in part_of(resumed, "plain") and "11.00 USD" in part_of(resumed, "html")
    db.ctl("check")


def test_a_push_that_ends_a_pause_is_warned_of_unless_the_shop_keeps_it(api, db):
    stock(db, sole_holder(1), sole_holder(2), sole_holder(3))
    job = Job(api, **PAUSING)
    job.run()
    assert "running again" in str(push(api, sole_holder(1))["warnings"])
    assert api.contract(1)["status"] == "ACTIVE"
    assert api.activity(1)[-1]["info"] == {"bulkRemovalId": job.id, "status": "active"}
    assert "running again" not in str(push(api, sole_holder(1), 2032)["warnings"])

    stock(db, settings={"keepRemoved": True})
    for year in 2031, 2032:
        assert "stays paused" in str(push(api, sole_holder(2), year)["warnings"])
    assert api.contract(2)["status"] == "PAUSED"
    api.post(f"{OWN}import", {"contracts": [sole_holder(3)]}, force="true").ok()
    assert [len(api.activity(number, "PAUSE_ENDED_BY_IMPORT")) for number in (1, 2, 3)] == [1, 0, 1]
    job.restore()
    assert job.outcomes() == {1: "STATUS_CHANGED", 2: "RESTORED", 3: "STATUS_CHANGED"}


def test_it_leaves_alone_what_someone_else_has_changed(api, db):
    boxed = {"attributes": in_box("small")}
    in_a_box = [product_line("a", variant=8001, **boxed), product_line("b", **boxed)]
    stock(db, *map(holder, range(1, 6)), *map(sole_holder, (6, 7, 8)), contract(9, in_a_box),
          contract(10, [product_line("a", variant=8001), product_line("b", attributes=ONE_TIME)]),
          boxes=[{"ref": "small", "minProductCount": 1, "maxProductCount": 2}])
    job = Job(api, **PAUSING)
    job.run()
    edit(api, 1, status="EXPIRED")
    edit(api, 2, status="CANCELLED")
    edit(api, 3, lines={"nodes": [product_line("kept3", variant=8001), product_line("new")]})
    api.undo(job.rows()[4]["removalId"]).ok()
    push(api, contract(5, [product_line("kept5", variant=8001)], currency="EUR"))
    edit(api, 6, status="CANCELLED")
    edit(api, 7, status="ACTIVE")
    edit(api, 7, 2032, status="PAUSED")
    edit(api, 8, note="The billing system has heard of the pause.")
    edit(api, 9, lines={"nodes": [in_a_box[0], product_line("c", variant=8002, **boxed)]})
    stock(db, billingAttempts=[attempt(1, 10, "SUCCESS")])
    before = {number: api.contract(number) for number in range(1, 11) if number != 8}
    job.restore()
    assert job.outcomes() == {
        1: "CONTRACT_ENDED", 2: "CONTRACT_ENDED", 3: "HAS_VARIANT_AGAIN", 4: "HAS_VARIANT_AGAIN",
        5: "CURRENCY_CHANGED", 6: "CONTRACT_ENDED", 7: "STATUS_CHANGED", 8: "RESTORED",
        9: "BOX_ABOVE_MAXIMUM", 10: "ALREADY_BILLED"}
    assert {number: api.contract(number) for number in before} == before
    assert (job.actual(), job.rows()[1]["runOutcome"]) == ({"SKIPPED": 9, "RESTORED": 1}, "REMOVED")


def test_discounts_tiers_and_shipping_follow_the_contract_as_it_now_is(api, db):
    lines = [product_line("a", "10.00", 8001), product_line("b", "10.00", 8002, quantity=3),
             product_line("x", "30.00", quantity=2), product_line("once", attributes=ONE_TIME)]
    record = contract(1, lines, [
        discount("tiered", percent(20), ["a", "b", "x"], title="Multibuy"),
        discount("own", fixed("5.00"), ["x"]),
        discount("dead", percent(5), rejectionReason="NO_LONGER_AVAILABLE"),
        discount("spent", percent(50), ["x"], recurringCycleLimit=1),
        discount("pair", percent(30), ["b", "x"], title="Pairs")], deliveryPrice=money("0"))
    stock(
        db, record, productDiscounts=[{
            "title": "Multibuy", "tiers": tiers((1, 5), (3, 10), (6, 20))}, {
                "title": "Pairs", "tiers": tiers((5, 30))}],
        shippingRates=[{"currencyCode": "USD", "minSubtotal": least, "price": price}
                       for least, price in [("0", "8"), ("40", "0")]])
    job = Job(api)
    job.run()
    api.remove(1, gid("b")).ok()
    stock(db, billingAttempts=[attempt(1, 1, "SUCCESS")])
    edit(api, 1)
    assert api.contract(1)["deliveryPrice"]["amount"] == "8.00"
    job.restore()
    restored = api.contract(1)
    assert {name: value.get("percentage") for name, value in discount_values(restored).items()} == \
        {"tiered": 10, "own": None}
    assert prices(restored) == {"a": "9.00", "x": "49.00"}
    assert restored["deliveryPrice"]["amount"] == "0.00"
    assert job.rows()[1]["totals"]["restored"]["total"] == "58.00"


def test_stated_prices_move_only_by_what_comes_back(api, db):
    def priced(name, price, total, allocations, variant):
        return {**stated(name, price, total, allocations), "variantId": variant}

    # Another system rounds up where we cut off, and has taken 1.00 off "c" for a reason of its own.
    lines = [priced("a", "10.05", "9.04", [("all", "1.01")], 8001),
             priced("c", "10.00", "8.00", [("all", "1.00"), (None, "1.00")], 8002),
             priced("x", "20.05", "18.04", [("all", "2.01")], VARIANT)]
    stock(db, *(contract(number, lines, [discount("all", percent(10))]) for number in (1, 2, 3)))
    job = Job(api)
    job.run()
    api.remove(2, gid("a")).ok()
    api.remove_discount(3, discount("all", {})["id"]).ok()
    job.restore()
    assert [prices(api.contract(number)) for number in (1, 2, 3)] == [
        {"a": "9.04", "c": "8.00", "x": "18.04"}, {"c": "8.00", "x": "18.04"},
        {"a": "10.05", "c": "9.00", "x": "20.04"}]


def test_a_push_is_no_longer_held_against_what_came_back(api, db):
    record = contract(
        1, [product_line("a", variant=8001),
            product_line("b", variant=8002),
            product_line("x")])
    stock(db, record, settings={"keepRemoved": True})
    job = Job(api)
    job.run()
    api.remove(1, gid("b")).ok()
    edit(api, 1)
    job.restore()
    push(api, record, 2032)
    assert list(map(short, line_ids(api.contract(1)))) == ["a", "x"]
    db.ctl("check")

"""Input that we do not understand, or that undoes a decision, is never taken in silence."""

import pytest

from harness.builders import (ONE_TIME, attempt, committed, contract, discount, discount_id,
                              discount_values, gid, line, percent, prices, stock, without)
from harness.bulk import VARIANT, Job, holder, product_line
from harness.imports import upload
from harness.shops import SHOP

pytestmark = pytest.mark.once
SIZES = pytest.mark.parametrize("note", ["", "large" * 30_000], ids=["small", "large"])


def push(api, year, lines, discounts=()):
    record = contract(1, lines, discounts, updatedAt=f"{year}-01-01T00:00:00Z")
    return upload(api, record).ok()["warnings"]


def coffee(name):
    return product_line(name, "20", 8001)


def names(api):
    return list(prices(api.contract(1)))


@pytest.fixture
def keeping(db):
    stock(db, settings={"keepRemoved": True})


@SIZES
def test_the_command_names_the_shop_and_warns_of_a_new_one(empty_db, note):
    for shop, is_warned_of in [(SHOP, False), (SHOP, False), ("demo-cofee.myshopify.com", True)]:
        result = stock(empty_db, holder(1, note=note), shop=shop)
        assert result.stdout.splitlines()[1:] == [f"Shop: {shop}"]
        assert (f"the shop {shop} is new, beside {SHOP}" in result.stderr) == is_warned_of


@SIZES
def test_unknown_statuses_and_misspelt_fields(api, note):
    lines = [{**line(name), "variant_id": 5} for name in "ab"]
    report = upload(api, {
        "contracts": [
            holder(1, status="on_hold", note=note), holder(2, status="Paused", giftNote="kept"),
            without(holder(3, delivery_price="5.95", currencyCode="USD"), "deliveryPrice"),
            contract(4, lines, billingPolicy={"MinCycles": 3},
                     billingAttempts=[{"status": "paid"}] * 2)],
        "billingAttempts": [attempt(1, 1, "succeeded"), attempt(2, 2, "skipped")],
        "groups": [{"id": 1, "product_ids": [1]}]}).ok()
    assert sorted(warning.partition(" is ")[0] for warning in report["warnings"]) == [
        'billing attempt 1: the attempt status "succeeded"', 'contract 1: the status "on_hold"',
        "contract 3: delivery_price", "contract 4: MinCycles",
        'contract 4: the attempt status "paid"', "contract 4: variant_id", "group 1: product_ids"]


def test_success_counts_in_any_case(api, db):
    stock(db, contract(1, [line("a"), line("b", attributes=committed(3))],
                       billingAttempts=[{"status": "success"}, {"status": "Success"}]))
    api.remove(1, gid("b")).ok()


def test_a_renumbered_line_stays_removed(api, keeping):
    push(api, 2020, [coffee("a"), product_line("b")])
    api.remove(1, gid("b")).ok()
    for year, kept, removed in [(2091, "c", "d"), (2092, "e", None), (2093, "f", "g"),
                                (2094, "a", "b")]:
        warnings = push(api, year, [coffee(kept)] + [product_line(removed)] * bool(removed))
        assert (names(api), "stays removed" in str(warnings)) == ([kept], bool(removed))


def test_without_the_setting_it_is_back_and_logged(api):
    push(api, 2020, [coffee("a"), product_line("b")])
    api.remove(1, gid("b")).ok()
    assert "is back" in str(push(api, 2091, [coffee("c"), product_line("d")]))
    assert len(api.activity(1, "LINE_RESTORED_BY_IMPORT")) == 1
    assert push(api, 2092, [coffee("e"), product_line("f")]) == []


def test_a_line_that_may_have_been_added_again_is_taken(api, keeping):
    push(api, 2020, [coffee("a"), product_line("b")])
    api.remove(1, gid("b")).ok()
    for year, lines in [(2091, [coffee("c"), product_line("d", attributes=ONE_TIME)]),
                        (2092, [coffee("c"), product_line("e")])]:
        [warning] = push(api, year, lines)
        assert "may have been added again" in warning and len(names(api)) == 2
    assert push(api, 2093, [coffee("f"), product_line("g")]) == []
    assert names(api) == ["f", "g"]


@pytest.mark.parametrize("quantity", [1, 3])
def test_a_twin_that_was_never_removed_stays(api, keeping, quantity):
    push(api, 2020, [product_line("a", quantity=2), product_line("b")], [discount("x", percent(5))])
    api.remove(1, gid("a")).ok()
    api.remove_discount(1, discount_id("x")).ok()
    push(api, 2091, [product_line("c", quantity=2), product_line("d", quantity=quantity)],
         [discount("y", percent(5), title="x")])
    assert (names(api), discount_values(api.contract(1))) == (["d"], {})


def test_a_restored_line_is_not_kept_out_under_its_later_id(api, keeping):
    push(api, 2020, [coffee("a"), product_line("b")])
    job = Job(api)
    job.run()
    push(api, 2091, [coffee("c"), product_line("d")])
    job.restore()
    assert push(api, 2092, [coffee("c"), product_line("d")]) == []
    assert names(api) == ["c", "d"]


def test_a_pause_holds_only_while_the_product_is_there(api, keeping):
    push(api, 2020, [product_line("a")])
    Job(api, variantIds=[VARIANT], lastLine="pause").run()
    assert "stays paused" in str(push(api, 2091, [product_line("b")]))
    assert "running again" in str(push(api, 2092, [coffee("c")]))
    assert api.contract(1)["status"] == "ACTIVE"
    assert len(api.activity(1, "PAUSE_ENDED_BY_IMPORT")) == 1

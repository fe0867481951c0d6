"""Lowerings, skips, restores, pushes and jobs, where one meets another."""

from decimal import Decimal

import pytest

from harness.builders import (attempt, committed, contract, discount, fixed, gid, in_box, percent,
                              prices, stated, stock)
from harness.bulk import Job, product_line
from harness.edits import edit
from harness.imports import upload
from harness.orders import moment, next_order, skipped
from harness.receivers import await_empty_outbox, hurry, part_of
from harness.restoring import removal_id
from harness.shops import SHOP

pytestmark = pytest.mark.per_store
BOXED = [product_line(name, variant=number, quantity=2, attributes=in_box("b"))
         for number, name in enumerate(["kenya", "peru", "java"], 101)]
RECORD = contract(1, [*BOXED, product_line("soap", "6.00", 205, quantity=3)])


@pytest.fixture
def db(empty_db):
    stock(empty_db, RECORD, settings={"skips": True, "keepRemoved": True},
          boxes=[{"ref": "b", "name": "Box", "minProductCount": 3}])
    return empty_db


def test_the_steps_of_a_paid_order_can_be_pushed_again(api):
    def push(status, **more):
        return upload(api, {"billingAttempts": [{**attempt(1, 1, status, date), **more}]}).ok()

    date = moment(days=-3)
    steps = ["REQUESTING", "FAILURE", "REQUESTING", "SUCCESS"]
    for status in steps:
        push(status)
    edit(api, 1, {"kenya": 0}, once=True).ok()
    order = next_order(api, 1)
    assert [len(push(status)["skipped"]) for status in steps] == [1, 1, 1, 0]
    assert (next_order(api, 1), skipped(api, 1)) == (order, {"kenya": 0})
    push("FAILURE", updatedAt=moment())
    assert next_order(api, 1)["cycle"] == 1


@pytest.mark.parametrize("quantity", [0, 3])
def test_a_dead_code_does_not_come_back_in_a_restored_price(api, db, quantity):
    lines = [stated("a", "10.00", "20.00", [("dead", "20.00")], quantity=4),
             stated("odd", "10.00", "9.13")]
    dead = discount("dead", percent(50), ["a"], rejectionReason="NOT_FOUND")
    stock(db, contract(2, lines, [dead, discount("other", fixed("0.50"), ["odd"])]))
    api.restore(removal_id(edit(api, 2, {"a": quantity}))).ok()
    assert prices(api.contract(2)) == {"a": "40.00", "odd": "9.13"}


@pytest.mark.parametrize("first, second", [
    (("54.99", None), ("55.01", None)), (("60.00", [("ten", "0")]), ("50.00", [("ten", "10.00")])),
    (("50.00", [("ten", "10.00")]), ("60.00", []))])
def test_a_split_amount_adds_up_after_restores_in_any_order(api, db, first, second):
    lines = [stated("a", "15.00", *first, quantity=4), stated("b", "60.00", *second),
             stated("z", "1.00", quantity=9)]
    stock(db, contract(2, lines, [discount("ten", fixed("10.00"), ["a", "b"])]))
    for quantity in 8, 7:
        removals = [removal_id(edit(api, 2, each)) for each in ({"b": 0}, {"a": 1})]
        edit(api, 2, {"z": quantity}).ok()
        for removal in removals:
            api.restore(removal).ok()
        assert sum(map(Decimal, prices(api.contract(2)).values())) == 110 + quantity


def test_a_restore_corrects_a_later_mail_that_is_still_to_go(serve, db, smtp):
    server = serve(smtp.directive())
    server.expect_log("will be retried")
    lowering = removal_id(edit(server.api, 1, {"soap": 1}))
    server.api.remove(1, gid("java")).ok()
    server.api.restore(lowering).ok()
    smtp.start()
    hurry(db)
    await_empty_outbox(db)
    assert "59.00" in part_of(smtp.messages[-1], "plain")
    assert "as it was" not in smtp.messages[-1]["Subject"]


def test_ending_a_skip_does_not_bring_back_a_recalled_product(api, db):
    bound = product_line("x", quantity=3, attributes=committed(5))
    stock(db, contract(2, [bound, product_line("y", variant=8001)]))
    skip = removal_id(edit(api, 2, {"x": 0}, once=True, overrideRules=True))
    Job(api).run()
    assert api.restore(skip).outcome == api.undo(skip).outcome == (409, "PRODUCT_WITHDRAWN")
    api.restore(skip, overrideRules="true").ok()


def test_every_row_of_an_edit_that_ends_a_skip_has_the_totals(api):
    edit(api, 1, {"kenya": 0}, once=True).ok()
    assert edit(api, 1, {"peru": 1, "java": 0}).ok()["removal"]["skipsEnded"]
    for event in "LINE_ITEM_REDUCED", "LINE_ITEM_REMOVED":
        assert api.activity(1, event)[0]["info"]["recurringTotal"]["after"] == "49.00"


def test_a_push_that_is_lowered_again_is_not_called_mispriced(api, db):
    record = contract(2, [stated("a", "6.00", "18.00", quantity=3)])
    stock(db, record)
    edit(api, 2, {"a": 1}).ok()
    report = upload(api, {"shop": SHOP, "contracts": [{**record, "updatedAt": moment(days=1)}]})
    assert "its imported price" not in str(report.ok()["warnings"])
    assert prices(api.contract(2)) == {"a": "6.00"}


def test_putting_back_part_of_a_removal_is_refused(api):
    removal = removal_id(edit(api, 1, {"soap": 1, "java": 0}))
    for send in api.restore, api.undo:
        for more in {"lineId": gid("soap")}, {"body": {"quantity": 1}}:
            assert send(removal, **more).outcome == (400, "INVALID_PARAMETER")
    assert "java" not in prices(api.contract(1))

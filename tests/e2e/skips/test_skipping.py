"""Making, cancelling and undoing a skip."""

import pytest

from harness.builders import (attempt, committed, contract, discount_id, gid, line, result_statuses,
                              stock, without)
from harness.client import OWN
from harness.orders import (Mailbox, boxed, moment, next_order, push, push_attempt, skip, skipped,
                            total_in)
from harness.privacy import data_of, erase, is_held, mark, personal_contract
from harness.receivers import await_empty_outbox

pytestmark = pytest.mark.per_store
BOX = dict.fromkeys(["kenya", "peru", "java", "eth"], 0)


def etag(api):
    return api.get(f"{OWN}contracts/1/next-order").headers["ETag"]


def totals(reply):
    return [reply.ok()["removal"]["totals"][side]["total"] for side in ("before", "after")]


def test_a_skip_changes_the_next_order_and_not_the_contract(serve, db, webhooks):
    mailbox = Mailbox(serve, db, directives=webhooks.start().directive)
    api = mailbox.api
    before, tag, key = api.contract(1), etag(api), next_order(api, 1)["orderKey"]
    preview = skip(api, 1, {"kenya": 0, "java": 1}, dry_run=True)
    assert (skipped(api, 1), etag(api), preview.headers["ETag"]) == ({}, tag, tag)

    reply = skip(api, 1, {"kenya": 0, "java": 1}, reason="too-much", note="<b>Away</b>")
    removal = reply.ok()["removal"]
    assert preview.json["removal"] == {**removal, "id": None, "dryRun": True}
    assert [(each["status"], each["from"], each["to"]) for each in removal["results"]] == \
        [("SKIPPED_ONCE", 2, 0), ("UNCHANGED", 1, 1)]
    assert totals(reply) == ["56.01", "42.46"]
    assert without(reply.json, "removal") == api.contract(1) == before
    assert tag != reply.headers["ETag"] == etag(api)
    order = next_order(api, 1)
    assert (order["orderKey"], order["lines"][0]["price"], skipped(api, 1)) == \
        (key, "0.00", {"kenya": 0})
    assert order["totals"] == {"subtotal": "37.51", "oneOffs": "0.00", "deliveryPrice": "4.95",
                               "shippingDiscount": "0.00", "total": "42.46"}

    again = skip(api, 1, {"kenya": 0})
    assert (result_statuses(again), again.json["removal"]["id"], again.headers["ETag"]) == \
        (["UNCHANGED"], None, reply.headers["ETag"])
    [mail] = mailbox.take()
    assert "0 x kenya, instead of 2" in mail and total_in(mail) == "42.46"
    assert "goes on as usual, at 56.01" in mail and "Away" not in mail
    assert [(hook.json["type"], hook.json["data"]) for hook in webhooks.hooks] == \
        [("subscription.updated", before)]
    [row] = api.activity(1)
    info = row["info"]
    assert (row["eventType"], info["removalId"], info["mail"], info["reason"], info["note"]) == \
        ("LINE_ITEM_SKIPPED", removal["id"], "QUEUED", "too-much", "<b>Away</b>")
    assert (info["line"]["id"], info["oldQuantity"], info["newQuantity"]) == (gid("kenya"), 2, 0)
    assert info["discountsChanged"][0]["newValue"]["percentage"] == 10
    assert [info[name]["after"] for name in ("nextOrderTotal", "recurringTotal")] == \
        ["42.46", "56.01"]
    assert [list(row) for row in db.sql("SELECT id, type, reason FROM changes")] == \
        [[removal["id"], "LINE_ITEM_SKIPPED", "too-much"]]
    metrics = api.get(f"{OWN}metrics").body.decode().splitlines()
    assert [each[-2:] for each in metrics if each.startswith("subremove_skipped_lines")] == [" 1"]


def test_skips_add_up_and_the_lines_own_quantity_cancels_one(mailbox):
    api = mailbox.api
    assert totals(skip(api, 1, {"kenya": 1}, mail=False)) == ["56.01", "50.56"]
    reply = skip(api, 1, {"kenya": 0, "java": 0}, mail=False)
    assert totals(reply) == ["50.56", "40.20"]
    assert [name for each in reply.json["removal"]["results"]
            for name in each["discountsRemoved"]] == [discount_id("tier")]
    assert totals(skip(api, 1, {"kenya": 2}, mail=False)) == ["40.20", "50.78"]
    assert skipped(api, 1) == {"java": 0} and mailbox.take() == []
    assert totals(skip(api, 1, {"java": 1})) == ["50.78", "56.01"]
    [mail] = mailbox.take()
    assert "as usual:" in mail and "before tax: 56.01" in mail and "instead" not in mail
    assert [row["eventType"] for row in api.activity(1)] == \
        ["LINE_ITEM_SKIPPED"] * 3 + ["SKIP_CANCELLED"] * 2


def test_the_next_order_must_pass_the_checks(api, db):
    stock(db, contract(2, [line("a", quantity=3, attributes={"_min_quantity": "2"}),
                           line("b", attributes=committed(5))]),
          boxed(3, billingPolicy={"interval": "MONTH", "intervalCount": 3},
                deliveryPolicy={"interval": "MONTH", "intervalCount": 1}))
    skip(api, 1, BOX).ok()
    tag = etag(api)
    for number, quantities, outcome in [
            (1, {"descaler": 0}, (400, "LAST_RECURRING_LINE")),
            (1, {"kenya": 2}, (422, "BOX_BELOW_MINIMUM")),
            (1, {"kenya": 3}, (422, "QUANTITY_NOT_LOWER")),
            (1, {"kenya": 2, "peru": 2, "none": 0}, (400, "LINE_NOT_FOUND")),
            (1, {"kenya": -1}, (400, "INVALID_BODY")), (1, {"kenya": 0.5}, (400, "INVALID_BODY")),
            (1, {"kenya": 10**30}, (400, "INVALID_BODY")), (1, {}, (400, "INVALID_BODY")),
            (2, {"a": 1}, (422, "LINE_BELOW_MINIMUM")), (2, {"b": 0}, (422, "MIN_CYCLES_NOT_MET")),
            (3, {"java": 0}, (422, "PREPAID_CONTRACT")),
            (4, {"a": 0}, (404, "CONTRACT_NOT_FOUND"))]:
        assert skip(api, number, quantities).outcome == outcome
    assert skip(api, 1, {"descaler": 0}, overrideRules=True).outcome[1] == "LAST_RECURRING_LINE"
    assert (skipped(api, 1), skipped(api, 2), etag(api)) == (BOX, {}, tag)

    # An override lasts for the skip that needed it, and for no other.
    skip(api, 2, {"b": 0}, overrideRules=True).ok()
    assert api.activity(2)[0]["info"]["overrideRules"] is True
    assert skip(api, 2, {"a": 1}).outcome == (422, "LINE_BELOW_MINIMUM")
    skip(api, 2, {"a": 2}).ok()
    skip(api, 1, {"kenya": 2}, overrideRules=True).ok()
    assert (skipped(api, 1), skipped(api, 2)) == (without(BOX, "kenya"), {"a": 2, "b": 0})
    db.ctl("check")


@pytest.mark.once
def test_an_order_has_a_limit_on_its_skips(serve, db):
    stock(db, contract(2, [line(str(name)) for name in range(260)]))
    api = serve("SubRemoveMaxLinesPerRequest 300").api
    skip(api, 2, dict.fromkeys(map(str, range(250)), 0)).ok()
    assert skip(api, 2, {"250": 0}).outcome == (400, "TOO_MANY_LINES")


def test_a_shop_that_turns_skips_off_keeps_those_that_stand(api):
    skip(api, 1, {"kenya": 1, "java": 0}).ok()
    [warning] = push(api, settings={"skips": False})["warnings"]
    assert "still stand on 1 of the contracts" in warning
    for quantities in ({"peru": 1}, {"peru": 2}, {"none": 0}):
        assert skip(api, 1, quantities).outcome == (422, "SKIPS_NOT_ENABLED")
    skip(api, 1, {"java": 1}).ok()
    assert skipped(api, 1) == {"kenya": 1}
    push_attempt(api, 1, 1, "SUCCESS", moment(days=1))
    assert skipped(api, 1) == {}


def test_an_order_is_closed_while_it_is_charged_for_a_day_at_most(api, db):
    last_week = moment(days=-7)
    removal = skip(api, 1, {"java": 0}).ok()["removal"]["id"]
    push_attempt(api, 1, 1, "QUEUED", last_week, updatedAt=last_week)
    for status in ("REQUESTING", "PROGRESS"):
        push_attempt(api, 1, 1, status, last_week, updatedAt=last_week)
        assert {reply.outcome for reply in (skip(api, 1, {"kenya": 1}), skip(api, 1, {"java": 1}),
                                            api.undo(removal))} == {(409, "ORDER_CLOSED")}
    push_attempt(api, 1, 1, "FAILURE", last_week)
    skip(api, 1, {"java": 1}).ok()

    # Billing read this order days ago, so a skip that is made now is for the one after it.
    push_attempt(api, 2, 1, "REQUESTING", last_week, updatedAt=moment(days=-2))
    push_attempt(api, 2, 1, "PROGRESS", last_week, updatedAt=moment())
    skip(api, 1, {"kenya": 1}).ok()
    push_attempt(api, 2, 1, "SUCCESS", last_week)
    assert skipped(api, 1) == {"kenya": 1}


def test_a_skip_takes_if_match_and_an_idempotency_key(api):
    tag = etag(api)
    headers = {"If-Match": tag, "Idempotency-Key": "one"}
    first, again = (skip(api, 1, {"java": 0}, headers=headers) for _ in range(2))
    assert (first.status, again.body, again.headers["Idempotent-Replayed"]) == \
        (200, first.body, "true")
    assert skip(api, 1, {"eth": 0}, headers={"If-Match": tag}).outcome == (412, "REVISION_MISMATCH")
    assert api.remove(1, gid("eth"), headers={"If-Match": tag}).status == 412
    assert len(api.activity(1)) == 1


def test_an_undo_brings_the_earlier_skips_back(mailbox):
    api = mailbox.api
    before = api.contract(1)
    first, second = (skip(api, 1, wanted).ok()["removal"]["id"]
                     for wanted in ({"kenya": 1}, {"kenya": 0, "java": 0}))
    assert len(mailbox.take()) == 2
    assert api.undo(first).outcome == (409, "UNDO_UNAVAILABLE")
    assert '"total":"50.56"' in api.undo(second, dryRun=True).headers["Subremove-Totals"]
    assert api.undo(second).ok() == api.contract(1) == before
    assert skipped(api, 1) == {"kenya": 1}
    assert list(map(total_in, mailbox.take())) == ["50.56"]
    assert api.undo(second).outcome == (409, "UNDO_UNAVAILABLE")
    row = api.activity(1)[-1]
    assert (row["eventType"], [each["newQuantity"] for each in row["info"]["skips"]]) == \
        ("REMOVAL_UNDONE", [1, 1])

    used = skip(api, 1, {"java": 0}).ok()["removal"]["id"]
    push_attempt(api, 1, 1, "SUCCESS", moment(days=1))
    assert (api.undo(used).outcome, skipped(api, 1)) == ((409, "UNDO_UNAVAILABLE"), {})


def test_a_restore_cancels_the_skips_that_its_edit_made(mailbox):
    api = mailbox.api
    first, second = (skip(api, 1, wanted, mail=False).ok()["removal"]["id"]
                     for wanted in ({"kenya": 0, "java": 0}, {"peru": 0, "eth": 0}))
    assert api.restore(first).ok() == api.contract(1)
    assert skipped(api, 1) == {"peru": 0, "eth": 0}
    assert list(map(total_in, mailbox.take())) == [next_order(api, 1)["totals"]["total"]]
    assert api.restore(first).outcome == (409, "ALREADY_RESTORED")
    third = skip(api, 1, {"kenya": 0, "java": 0}).ok()["removal"]["id"]
    skip(api, 1, {"kenya": 1, "peru": 2}).ok()
    api.restore(second).ok()
    api.restore(third).ok()
    assert skipped(api, 1) == {"kenya": 1}
    alone = skip(api, 1, {"java": 0}).ok()["removal"]["id"]
    skip(api, 1, BOX).ok()
    assert api.restore(alone).outcome == (422, "BOX_BELOW_MINIMUM")


def test_an_undo_withdraws_a_mail_that_has_not_gone(serve, db):
    api = Mailbox(serve, db, directives="SubRemoveWorker Off").api
    api.undo(skip(api, 1, {"java": 0}).ok()["removal"]["id"]).ok()
    assert api.activity(1)[-1]["info"]["mail"] == "WITHDRAWN"
    await_empty_outbox(db)


@pytest.mark.once
def test_mail_has_the_one_offs_and_keeps_titles_as_text(mailbox, db):
    stock(db, contract(2, [{**line("a", quantity=2), "title": "<i>A</i>"}]),
          contract(3, [line("a", quantity=2)], status="CANCELLED"),
          billingAttempts=[attempt(2, 2, "QUEUED")],
          oneOffs=[{"id": 20, "contractId": 2, "billingAttemptId": 2, "variantId": 1, "price": 3}])
    for number in (2, 3):
        skip(mailbox.api, number, {"a": 1}).ok()
    [mail] = mailbox.take("html")
    assert next_order(mailbox.api, 2)["totals"]["total"] == "14.00"
    assert "11.00 USD" in mail and "14.00 USD" in mail and "2030-01-01" in mail
    assert "&lt;i&gt;A" in mail and "<i>" not in mail


def test_a_skip_is_handed_out_and_outlasts_an_erasure_of_its_note(api, db):
    stock(db, personal_contract(2, 71))
    skip(api, 2, {"a": 0}, reason=mark(71), note=mark(71), headers={"Idempotency-Key": "k"}).ok()
    [held] = data_of(api, 71).ok()["contracts"]
    assert [each["lineId"] for each in held["skips"]["lines"]] == [gid("a")]
    order = next_order(api, 2)
    erase(api, 71).ok()
    assert not is_held(db, mark(71)) and next_order(api, 2) == order
    info = api.activity(2)[0]["info"]
    assert (info["newQuantity"], info["nextOrderTotal"]["after"]) == (0, order["totals"]["total"])

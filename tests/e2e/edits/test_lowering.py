"""A line gets a lower quantity for good."""

import json

import pytest

from harness.builders import (ONE_TIME, at_once, committed, contract, discount, discount_values,
                              fixed, gid, line, prices, result_statuses, stated, stock, without)
from harness.changes import QUEUEING
from harness.client import OWN, Client
from harness.edits import edit, quantities
from harness.receivers import SENDER, await_empty_outbox, parse_mail, part_of
from harness.shops import SHOP, line_id

pytestmark = pytest.mark.per_store

KENYA, PERU, JAVA = map(line_id, ("Kenya", "Peru", "Java"))


def test_the_worked_examples(api, db):
    answer = edit(api, 1003, {KENYA: 1}).ok()
    assert list(discount_values(answer).values()) == [{"percentage": 10}]
    assert answer["removal"]["totals"]["after"] == {
        "subtotal": "45.61", "deliveryPrice": "4.95", "shippingDiscount": "0.00", "total": "50.56"}
    assert answer["removal"]["results"] == [
        {"lineId": KENYA, "status": "REDUCED", "from": 2, "to": 1, "discountsRemoved": []}]
    assert api.contract(1003) == without(answer, "removal")
    stock(db, contract(1, [stated("a", "20.00", "52.46", quantity=3)]),
          contract(2, [line("a", "7.00", 3)], [discount("ten", fixed("10.00"))]))
    assert prices(edit(api, 1, {"a": 2}).ok()) == {"a": "34.98"}
    assert [prices(edit(api, 2, {"a": left}).ok())["a"] for left in (2, 1)] == ["4.00", "0.00"]
    db.ctl("check")


def test_each_line_is_logged_and_counted_as_what_happened_to_it(serve, db):
    server = serve(QUEUEING + f"SubRemoveAPIKey meter {SHOP} key-of-the-meter-0123 metrics")
    api = server.api
    answer = edit(api, 1003, {JAVA: 0, KENYA: 1, PERU: 2}, reason="too-much", note="Away")
    assert result_statuses(answer) == ["REMOVED", "REDUCED", "UNCHANGED"]
    removed, reduced = rows = api.activity(1003)
    assert [row["eventType"] for row in rows] == ["LINE_ITEM_REMOVED", "LINE_ITEM_REDUCED"]
    assert (reduced["info"]["oldQuantity"], reduced["info"]["newQuantity"]) == (2, 1)
    assert "newQuantity" not in removed["info"]
    for row in rows:
        assert row["info"]["removalId"] == answer.json["removal"]["id"]
        assert (row["info"]["reason"], row["info"]["note"]) == ("too-much", "Away")
        assert row["info"]["recurringTotal"] == {"before": "56.01", "after": "42.68",
                                                 "currencyCode": "USD"}
    assert [item["eventType"] for item in api.outbox()] == [
        "mail.removed", "mail.reduced", "subscription.updated"]
    assert db.sql("SELECT type, reason FROM changes") == [("LINE_ITEM_REDUCED", "too-much")]
    metrics = Client(server.port, "key-of-the-meter-0123").get(f"{OWN}metrics").body.decode()
    for name in ("removed", "reduced"):
        assert f'subremove_{name}_lines_total{{shop="{SHOP}"}} 1\n' in metrics


def test_the_present_quantity_changes_nothing(serve):
    api = serve(QUEUEING).api
    before = api.get("subscription-contracts/contract-external/1003")
    reply = edit(api, 1003, {KENYA: 2})
    assert (result_statuses(reply), reply.json["removal"]["id"]) == (["UNCHANGED"], None)
    assert (without(reply.json, "removal"), reply.headers["ETag"]) == \
        (before.json, before.headers["ETag"])
    assert api.activity() == api.outbox() == []


@pytest.mark.once
@pytest.mark.parametrize("wanted, outcome, is_liftable", [
    ({"plain": 4}, (422, "QUANTITY_NOT_LOWER"), False),
    ({"none": 1}, (400, "LINE_NOT_FOUND"), False),
    ({"plain": 0, "bound": 0, "crate": 0, "gift": 1}, (400, "LAST_RECURRING_LINE"), False),
    ({"bound": 2}, (422, "MIN_CYCLES_NOT_MET"), True),
    ({"crate": 2}, (422, "LINE_BELOW_MINIMUM"), True)])
def test_a_refusal_stops_the_whole_edit(api, db, wanted, outcome, is_liftable):
    stock(db, contract(1, [line("plain", quantity=3), line("gift", "1", 3, ONE_TIME),
                           line("bound", "1", 3, committed(5)),
                           line("crate", "1", 6, {"_min_quantity": "3"})]))
    before = api.contract(1)
    reply = edit(api, 1, {"gift": 1, **wanted})
    assert reply.outcome == outcome
    assert sorted(result_statuses(reply))[:2] == ["FAILED", "NOT_ATTEMPTED"]
    assert (api.contract(1), api.activity(1)) == (before, [])
    assert edit(api, 1, wanted, overrideRules=True).outcome == \
        ((200, None) if is_liftable else outcome)
    assert [row["info"]["overrideRules"] for row in api.activity(1)] == [True] * is_liftable


@pytest.mark.once
def test_a_box_is_judged_on_the_end_state(api):
    reply = edit(api, 1003, {KENYA: 1, PERU: 0, JAVA: 0})
    assert reply.outcome == (422, "BOX_BELOW_MINIMUM")
    assert reply.json["message"].startswith('With less of "Java" and 2 other lines the box')
    assert discount_values(edit(api, 1003, {KENYA: 1, PERU: 1, JAVA: 0}).ok()) == {}


@pytest.mark.once
def test_a_shop_can_rename_the_minimum_and_zero_is_not_below_it(api, db):
    stock(db, contract(1, [line("a", quantity=4, attributes={"least": "3"}), line("b")]),
          settings={"attributes": {"minQuantity": "least"}})
    assert [edit(api, 1, {"a": left}).status for left in (2, 3, 0)] == [422, 200, 200]


@pytest.mark.once
def test_overriding_needs_admin(serve):
    key = "a-key-without-admin-0123"
    clerk = Client(serve(f"SubRemoveAPIKey clerk {SHOP} {key} read write").port, key)
    assert edit(clerk, 1003, {KENYA: 1}, overrideRules=True).outcome == (403, "FORBIDDEN")
    edit(clerk, 1003, {KENYA: 1}, overrideRules=False).ok()


@pytest.mark.once
def test_bad_input_names_its_cause_and_changes_nothing(serve):
    api = serve("SubRemoveMaxLinesPerRequest 2").api
    good = {"lineId": KENYA, "quantity": 1}
    path = f"{OWN}contracts/1003/edits"
    for body, cause in [
        *[({"lines": [{**good, "quantity": bad}]}, "lines[0].quantity")
          for bad in (-1, 1.5, 100001, 10 ** 30, None, True, "one", [1])],
        *[({"lines": bad}, "lines") for bad in ([], None, {}, "x", [KENYA], [None])],
        *[({"lines": [{**good, "lineId": bad}]}, "lines[0].lineId") for bad in (7, "7", None)],
        ({"lines": [good, {**good, "quantity": 0}]}, "lines[1].lineId repeats"),
        ({"lines": [{**good, "once": True}]}, "lines[0].once is not a known field"),
        ({"lines": [good], "Once": True}, "Once is not a known field"),
        *[({"lines": [good], "once": bad}, "once must be") for bad in (None, "true", 1)],
        ({"lines": [good], "reason": "é" * 201}, "reason must be text of at most 200"),
        ({"lines": [good], "note": "x" * 1001}, "note must be text of at most 1000"),
        ({"lines": [good], "note": {}}, "note must be text"),
        ([good], "JSON object"), (b"", "JSON object"), (b"{", "cannot be read"),
    ]:
        reply = api.post(path, body)
        assert reply.outcome == (400, "INVALID_BODY") and cause in reply.json["message"], body
    assert api.post(path, {"lines": [good] * 3}).outcome == (400, "TOO_MANY_LINES")
    assert api.post(path, {"lines": [good]}, once="true").outcome == (400, "INVALID_PARAMETER")
    assert api.activity() == []
    edit(api, 1003, {KENYA: 1}, reason="é" * 200, note=None).ok()


def test_previews_tags_and_keys(api):
    preview = edit(api, 1003, {KENYA: 1}, dry_run=True)
    assert (preview.json["removal"]["id"], api.activity()) == (None, [])
    headers = {"If-Match": preview.headers["ETag"], "Idempotency-Key": "k"}
    first, again = [edit(api, 1003, {KENYA: 1}, headers) for _ in range(2)]
    assert first.ok()["removal"]["totals"] == preview.json["removal"]["totals"]
    assert (again.body, again.headers["Idempotent-Replayed"]) == (first.body, "true")
    assert edit(api, 1003, {PERU: 1}, headers).outcome == (422, "IDEMPOTENCY_KEY_REUSED")
    assert edit(api, 1003, {PERU: 1}, without(headers, "Idempotency-Key")).status == 412
    assert len(api.activity()) == 1


def test_edits_at_once_lose_none(api, db):
    names = [f"l{index}" for index in range(8)]
    stock(db, contract(1, [line(name, quantity=3) for name in names]))
    replies = at_once(lambda name: edit(api, 1, {name: 1}), names * 2)
    assert sorted(result_statuses(reply)[0] for reply in replies) == \
        ["REDUCED"] * 8 + ["UNCHANGED"] * 8
    assert (quantities(api.contract(1)), len(api.activity(1))) == (dict.fromkeys(names, 1), 8)


def test_each_waiting_webhook_keeps_the_quantities_of_its_moment(serve, db, webhooks):
    stock(db, contract(1, [line("a", quantity=3), line("b"), line("c")]))
    server = serve(f"SubRemoveWorker Off\n{webhooks.directive}")
    answers = [server.api.remove(1, gid("c")), edit(server.api, 1, {"a": 2}),
               edit(server.api, 1, {"a": 1})]
    webhooks.start()
    serve(webhooks.directive)
    assert [hook.json["data"]["lines"] for hook in webhooks.wait(3)] == \
        [answer.json["lines"] for answer in answers]


@pytest.mark.once
@pytest.mark.parametrize("mode", ["perLine", "perRequest"])
def test_the_mail_says_what_was_lowered(serve, db, folder, mode):
    stock(db, settings={"mail": mode})
    (folder / "own").mkdir()
    (folder / "own/removed.txt").write_text("{{#changed}}Weg: {{quantity}} {{title}}{{/changed}}")
    server = serve(f"SubRemoveMail maildir:Maildir {SENDER}\nSubRemoveMailTemplates {folder}/own")
    edit(server.api, 1003, {PERU: 1}, mail=False).ok()
    assert server.api.activity()[0]["info"]["mail"] == "NOT_SENT_TURNED_OFF"
    answer = edit(server.api, 1003, {KENYA: 1, JAVA: 0}, note="Not for the customer").ok()
    await_empty_outbox(db)
    *others, text = sorted((part_of(parse_mail(path.read_bytes()), "plain")
                            for path in server.folder.glob("Maildir/new/*")), key=len)
    assert [other.strip() for other in others] == ["Weg: 1 Java"] * (mode == "perLine")
    assert ": from 2 to 1\n" in text and "Not for" not in text
    assert (": from 1 to 0\n" in text) == (mode == "perRequest")
    assert f"New total, before tax: {answer['removal']['totals']['after']['total']} USD" in text


@pytest.mark.once
def test_what_other_systems_derive_follows_and_keeps_its_form(api, db):
    stock(db, contract(1, [{**line("a", quantity=3), "quantity": "3"}, line("b", quantity=2)],
                       totalPrice={"amount": "55.00"}, lineCount=5, linesCount={"count": 2}))
    edit(api, 1, {"a": 1}).ok()
    answer = json.loads(edit(api, 1, {"b": 1}).body)
    assert quantities(answer) == {"a": "1", "b": 1}
    assert (answer["totalPrice"]["amount"], answer["lineCount"], answer["linesCount"]["count"]) == \
        ("25.00", 2, 2)

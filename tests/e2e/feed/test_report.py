"""GET reports/removals, and the activity log as CSV."""

import csv
import io
import random
from datetime import datetime

import pytest

from harness.builders import ONE_TIME, contract, gid, line, short, stock
from harness.bulk import Job, holder, product_line
from harness.client import OWN, Client
from harness.edits import edit
from harness.feed import assert_report_sums_the_feed, report
from harness.orders import boxed, moment, push, push_attempt, skip, skipped
from harness.random_shops import random_shop
from harness.shops import SHOP
from harness.system import wait_until

pytestmark = pytest.mark.per_store

PATH = f"{OWN}reports/removals"
SECOND_KEY = f"SubRemoveAPIKey second {SHOP} second-key read write"
FORMULAS = ["=cmd|' /C calc'!A0", "+1+1", "-2+3", "@SUM(A1)", '"=1+1"', "a;=1+1", "a,\n=1+1"]


def figures(api, by, **period):
    return [(row["key"], row["changes"], row["units"], row["recurringChange"], row["skips"],
             row["skippedUnits"]) for row in report(api, by, **period)["rows"]]


def redate(db, times):
    """{a change's position: its time}"""
    of_change = "(SELECT position FROM changes WHERE id = change_id)"
    for table, position in [("removed_units", of_change), ("changes", "position")]:
        cases = " ".join(
            f"WHEN {each} THEN {round(datetime.fromisoformat(time).timestamp() * 10**6)}"
            for each, time in times.items())
        db.sql(f"UPDATE {table} SET created_at = CASE {position} {cases} ELSE created_at END")


def table(reply):
    assert reply.headers["Content-Type"] == "text/csv; charset=utf-8"
    assert reply.headers["Content-Disposition"].startswith("attachment;")
    return list(csv.DictReader(io.StringIO(reply.body.decode(), newline="")))


def random_change(dice, api, number, made):
    nodes = api.contract(number)["lines"]["nodes"]
    some = dice.sample(nodes, min(len(nodes), dice.choice([1, 1, 2, 3])))
    why = dice.choice([{}, {"reason": "too-much"}, {"reason": "away"}, {"reason": "Moving, sorry"}])
    kind = dice.choice(["remove", "lower", "lower", "skip", "skip", "undo", "restore"])
    if kind in ("undo", "restore") and made:
        return getattr(api, kind)(made[-1] if kind == "undo" else dice.choice(made), **why)
    if kind == "remove":
        return api.remove_many(number, [node["id"] for node in some],
                               atomic=dice.random() < 0.5, **why)
    return edit(api, number, {node["id"]: dice.randint(0, node["quantity"]) for node in some},
                once=kind == "skip", **why)


def test_the_figures_are_the_sums_of_the_feed(serve, db, request):
    dice = random.Random(25)
    size = 400 if request.config.getoption("long") else 40
    shop = {**random_shop(dice, size, is_frozen=False), "shop": SHOP}
    shop["settings"].update(skips=True, timeZone="America/St_Johns")
    db.load(shop)
    server = serve(SECOND_KEY)
    apis = [Client(server.port, key, validate=False) for key in (server.api.key, "second-key")]
    made = {number: [] for number in range(1, size + 1)}
    for _ in range(size * 14):
        number = dice.randint(1, size)
        reply = random_change(dice, dice.choice(apis), number, made[number])
        assert reply.status < 500
        if reply.status < 300 and reply.json.get("removal", {}).get("id"):
            made[number].append(reply.json["removal"]["id"])
    for product, limit in [("a", {}), ("b", {"limit": 3})]:
        job = Job(server.api, productIds=[ord(product)], lastLine="pause")
        job.run()
        job.restore(**limit)
    count = db.count("changes")
    redate(db, {position: f"2026-03-{1 + position * 20 // count:02}T{dice.randrange(6):02}:30:00Z"
                for position in range(1, count + 1)})
    changes = assert_report_sums_the_feed(server.api, "America/St_Johns")
    assert {change["event"] for change in changes} >= {
        "LINE_ITEM_REMOVED", "LINE_ITEM_REDUCED", "LINE_ITEM_SKIPPED", "SKIP_CANCELLED",
        "SKIP_ENDED", "REMOVAL_UNDONE"}

    # The feed alone leads from what was imported to what there is now.
    held = {(int(short(record["id"])), node["id"]): node["quantity"]
            for record in shop["contracts"] for node in record["lines"]["nodes"]}
    for change in changes:
        for each in change["lines"]:
            if not each["once"]:
                assert held[change["contractId"], each["lineId"]] == each["from"]
                held[change["contractId"], each["lineId"]] = each["to"]
    assert {key: quantity for key, quantity in held.items() if quantity} == {
        (number, node["id"]): node["quantity"]
        for number in made for node in apis[0].contract(number)["lines"]["nodes"]}


def test_what_counts_and_what_comes_back(api, db):
    stock(db, contract(1, [line("keep"), product_line("a", "10.00", 7001, quantity=5),
                           product_line("b", "2.505", 7002, quantity=2),
                           {**line("c", "5.00"), "sku": "C-1"}, line("mug", "99.00", 1, ONE_TIME)],
                       deliveryMethod=None), settings={"skips": True})
    lowering = edit(api, 1, {"a": 4, "b": 0, "c": 0, "mug": 0}, reason="too-much").ok()["removal"]
    assert figures(api, "product") == [("gid://shopify/Product/700", 1, 3, "-15.01", 0, 0),
                                       ("C-1", 1, 1, "-5.00", 0, 0), ("mug", 1, 1, "0.00", 0, 0)]
    edit(api, 1, {"a": 3}, once=True, reason="away").ok()
    edit(api, 1, {"a": 0}, once=True, reason="other").ok()
    assert figures(api, "reason") == [("too-much", 1, 5, "-20.01", 0, 0),
                                      ("away", 0, 0, "0.00", 1, 1), ("other", 0, 0, "0.00", 1, 3)]
    edit(api, 1, {"a": 2}, once=True).ok()
    assert figures(api, "actor") == [("tester", 1, 5, "-20.01", 2, 2)]
    edit(api, 1, {"a": 4}, once=True).ok()
    assert [row["label"] for row in report(api, "reason")["rows"]] == ["I have too much"]
    api.restore(lowering["id"], reason="other").ok()
    assert figures(api, "reason") == []


def test_a_skip_counts_until_it_is_cancelled_or_ends(api, db):
    def with_tea(name, quantity, **fields):
        return contract(1, [line("keep"), product_line(name, quantity=quantity)], **fields)

    def counted():
        return {key: units for key, *_, units in figures(api, "reason") if units}

    stock(db, with_tea("tea", 3), boxed(2), settings={"skips": True})
    skip(api, 1, {"tea": 1}, reason="used").ok()
    push_attempt(api, 1, 1, "SUCCESS", moment(days=1))
    assert (skipped(api, 1), counted()) == ({}, {"used": 2})

    # The line's quantity and its id change under the skip.
    skip(api, 1, {"tea": 2}, reason="cancelled").ok()
    push(api, with_tea("tea", 6, updatedAt=moment(days=2)))
    skip(api, 1, {"tea": 5}).ok()
    assert counted() == {"used": 2, "cancelled": 1}
    skip(api, 1, {"tea": 6}).ok()
    skip(api, 1, {"tea": 1}, reason="cancelled").ok()
    edit(api, 1, {"tea": 2}).ok()
    push(api, with_tea("renumbered", 2, updatedAt=moment(days=3)))
    skip(api, 1, {"renumbered": 2}).ok()
    assert counted() == {"used": 2}

    # Without Peru, the box needs Kenya.
    skip(api, 2, {"kenya": 0}, reason="ended").ok()
    removal = api.remove(2, gid("peru")).ok()["removal"]
    assert (skipped(api, 2), counted()) == ({}, {"used": 2})
    api.undo(removal["id"]).ok()
    assert (skipped(api, 2), counted()) == ({"kenya": 0}, {"used": 2, None: 2})


def test_days_are_the_shops(api, db):
    times = ["2026-03-28T22:59:59.999Z", "2026-03-28T23:00:00Z", "2026-03-29T21:59:59Z",
             "2026-03-29T22:00:00Z", "2026-03-29T22:00:00Z", "2026-10-25T22:30:00Z"]
    stock(db, contract(1, [line(name, "999999999999.999999") for name in "abcdefg"],
                       deliveryMethod=None), settings={"timeZone": "Europe/Berlin"})
    for name in "abcdef":
        api.remove(1, gid(name)).ok()
    redate(db, dict(enumerate(times, 1)))

    def days(**period):
        return [(key, changes) for key, changes, *_ in figures(api, "day", **period)]

    assert days() == [("2026-03-28", 1), ("2026-03-29", 2), ("2026-03-30", 2), ("2026-10-25", 1)]
    short_day = {"from": "2026-03-29", "to": "2026-03-29"}
    assert days(**short_day) == [("2026-03-29", 2)]
    assert [report(api, "day", **short_day)[name] for name in ("from", "to", "timeZone")] == \
        ["2026-03-28T23:00:00Z", "2026-03-29T21:59:59Z", "Europe/Berlin"]
    assert days(to="2026-03-28T23:59:59+01:00") == [("2026-03-28", 1)]
    assert days(**{"from": "2026-03-31", "to": "9999-12-31"}) == [("2026-10-25", 1)]
    assert_report_sums_the_feed(api, "Europe/Berlin")
    for wrong in ({"by": "customer"}, {"from": "03/04/2030"}, {"to": "2026-02-30"},
                  {"to": "2026-03-01T10:00:00"}, {"from": "2026-03-02", "to": "2026-03-01"},
                  {"format": "xlsx"}, {"productId": 1}):
        assert api.get(PATH, **wrong).outcome == (400, "INVALID_PARAMETER"), wrong


def test_many_rows_are_summed_in_parts_and_too_many_keys_refused(api, db):
    db.sql("INSERT INTO removed_units WITH RECURSIVE n (i) AS (SELECT CAST(1 AS BIGINT) UNION ALL "
           f"SELECT i + 1 FROM n WHERE i < 50001) SELECT '{SHOP}', i / 7 * 30000000, 'id' || i, 0, "
           "'1 1 2 0 -1.50 USD', 'p1', 'words ' || i, 'shopper:', '' FROM n")
    db.sql("UPDATE removed_units SET created_at = 30000000 WHERE created_at < 20000000000")
    assert figures(api, "actor") == [(None, 50001, 100002, "-75001.50", 0, 0)]
    assert [changes for _, changes, *_ in figures(api, "day")] == [20159, 20160, 9682]
    assert api.get(PATH, by="reason").outcome == (400, "INVALID_PARAMETER")


def test_text_stays_text_in_a_spreadsheet(api, db):
    lines = [{**line(f"l{index}"), "title": text, "sku": text}
             for index, text in enumerate(FORMULAS)]
    stock(db, contract(1, [line("keep"), *lines], deliveryMethod=None))
    for each in lines:
        api.remove(1, each["id"], reason=each["title"], note=each["title"]).ok()
    replies = [api.get(PATH, by=by, format="csv") for by in ("product", "reason")]
    replies.append(api.get(f"{OWN}activity", format="csv"))
    for reply in replies:
        assert len(table(reply)) == len(FORMULAS)
        for delimiter in ",;":
            cells = {cell.lstrip(' "') for row in csv.reader(
                io.StringIO(reply.body.decode(), newline=""), delimiter=delimiter) for cell in row}
            assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} <= {"-10.00"}
    assert table(replies[0])[0] == {
        "key": "'\"=1+1\"", "label": "'\"=1+1\"", "currencyCode": "USD",
        "changes": "1", "units": "1", "recurringChange": "-10.00", "skips": "0",
        "skippedUnits": "0"}
    assert table(api.get(PATH, by="day", format="csv", to="2001-01-01")) == []


def test_the_log_names_jobs_and_who_acted_and_comes_whole_as_csv(serve, db):
    stock(db, *(holder(number) for number in range(1, 301)))
    server = serve(SECOND_KEY)
    api = server.api
    Client(server.port, "second-key").remove(1, gid("gone1"), reason="away").ok()
    job = Job(api)
    db.ctl("bulk", "--shop", SHOP, "start", job.id, env={"SUDO_USER": "operator"})
    wait_until(lambda: job.read()["state"] == "done", "the job")

    def logged(**parameters):
        return table(api.get(f"{OWN}activity", format="csv", size=1, **parameters))

    rows = api.activity()
    assert [row.get("bulkRemovalId") for row in rows] == [None] + [job.id] * (len(rows) - 1)
    assert [int(row["id"]) for row in logged(sort="id,asc")] == [row["id"] for row in rows]
    assert [row["additionalInfo"] for row in logged()] == \
        [row["additionalInfo"] for row in reversed(rows)]
    [own] = logged(**{"activityBy.equals": "second"})
    assert [own[name] for name in ("entityId", "reason", "title", "sku", "bulkRemovalId")] == \
        ["1", "away", "gone1", "SKU-7001", ""]
    by_job = logged(**{"activityBy.equals": "cli:operator",
                       "eventType.equals": "LINE_ITEM_REMOVED"})
    assert len(by_job) == 299
    assert {(row["bulkRemovalId"], row["eventSource"]) for row in by_job} == \
        {(str(job.id), "SYSTEM_EVENT")}
    assert [(row["key"], row["source"]) for row in report(api, "actor")["rows"]] == \
        [("cli:operator", "SYSTEM_EVENT"), ("second", "MERCHANT_EXTERNAL_API")]

    db.sql("UPDATE activity SET actor = CASE entity_id WHEN 2 THEN 'staff:second' "
           "WHEN 3 THEN 'shopper:7' ELSE actor END")
    for name, entities in [("second", [2, 1]), ("7", [3]), ("staff:second", [])]:
        assert [row["entityId"] for row in
                api.get("activity-logs", **{"activityBy.equals": name}).ok()] == entities
    assert api.get(f"{OWN}activity", format="csv", sort="status").outcome == \
        (400, "INVALID_PARAMETER")

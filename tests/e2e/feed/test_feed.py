"""GET changes."""

import itertools
import json
import re
import shutil
import time

import pytest

from harness import change_rows
from harness.builders import contract, discount_id, gid, line, stock
from harness.bulk import Job, holder, sole_holder
from harness.client import ONE_OFF, OWN, Client
from harness.feed import (Reader, assert_back_end_feeds_it,
                          assert_discounts_come_back_with_their_line, discounted, gist, report)
from harness.old_databases import Recording
from harness.orders import boxed, push, skip
from harness.ownership import push as push_shop
from harness.privacy import all_text, data_of, erase, mark, marks_in, personal_contract
from harness.shops import SHOP, made_contract, made_line_id
from harness.system import ROOT, wait_until

pytestmark = pytest.mark.per_store

OTHER_SHOP = "other.example.com"
OTHER_KEY = f"SubRemoveAPIKey other {OTHER_SHOP} other-key"
DAY = 86400 * 10**6


def changes(api, **parameters):
    return api.get(f"{OWN}changes", **parameters)


def remove_some(api, indexes):
    for index in indexes:
        api.remove(1, made_line_id(1, index)).ok()


def test_edits_and_their_webhooks(serve, db, webhooks):
    push_shop(db, change_rows.shop())
    api = serve(webhooks.start().directive).api
    assert_back_end_feeds_it(api, webhooks, can_undo=True)
    stock(db, discounted(2))
    assert_discounts_come_back_with_their_line(api)


def test_every_other_kind_of_change(api, db):
    reader = Reader(api)

    def news():
        return [gist(change)[1:] for change in reader.news()]

    stock(db, boxed(1), sole_holder(2, nextBillingDate="2020-01-05T09:00:00Z", billingPolicy={
        "interval": "MONTH", "intervalCount": 1}), settings={"skips": True})
    first = skip(api, 1, {"kenya": 0, "descaler": 0}).ok()["removal"]["id"]
    assert news() == [("LINE_ITEM_SKIPPED", [("kenya", 2, 0, "once"), ("descaler", 1, 0, "once")])]
    assert reader.seen[0]["lines"][0]["sku"] == "SKU-7001"
    api.undo(first).ok()
    assert news() == [("REMOVAL_UNDONE", [("kenya", 0, 2, "once"), ("descaler", 0, 1, "once")])]
    skip(api, 1, {"peru": 1}).ok()
    skip(api, 1, {"peru": 2}).ok()
    skip(api, 1, {"peru": 1}).ok()
    assert [event for event, _ in news()] == \
        ["LINE_ITEM_SKIPPED", "SKIP_CANCELLED", "LINE_ITEM_SKIPPED"]

    # These two changes are made at one time.
    removal = api.remove(1, gid("peru")).ok()["removal"]["id"]
    assert news() == [("LINE_ITEM_REMOVED", [("peru", 2, 0)]),
                      ("SKIP_ENDED", [("peru", 1, 0, "once")])]
    api.undo(removal).ok()
    assert news() == [("REMOVAL_UNDONE", [("peru", 0, 2)]),
                      ("SKIP_RESTORED", [("peru", 2, 1, "once")])]
    removal = api.remove_discount(1, discount_id("tier")).ok()["removal"]["id"]
    api.undo(removal).ok()
    assert [(change["type"], change.get("discountsRestored")) for change in reader.news()] == \
        [("DISCOUNT_EDITED", None), ("DISCOUNT_EDITED", [discount_id("tier")])]

    # A push is not told of, but what we do about it is.
    pushed = boxed(1, updatedAt="2099-01-01T00:00:00Z")
    del pushed["lines"]["nodes"][1]
    pushed["discounts"]["nodes"] = []
    push(api, pushed, holder(3), billingAttempts=[
        {"id": 9, "contractId": 3, "status": "QUEUED", "billingDate": "2099-01-01T00:00:00Z"}])
    assert news() == [("SKIP_ENDED", [("peru", 1, 0, "once")])]

    for quantity in (2, 5):
        api.put(ONE_OFF, contractId=3, billingAttemptId=9, variantId=44, variantHandle="mug",
                quantity=quantity).ok()
    assert news() == [("ONE_OFF_ADDED", [("44", 0, 2, "once")]),
                      ("ONE_OFF_UPDATED", [("44", 2, 5, "once")])]
    api.remove_from_group(301, productIds=11).ok()
    [change] = reader.news()
    assert [change[name] for name in ("type", "contractId", "groupId", "productIds")] == \
        ["GROUP_EDITED", None, 301, ["gid://shopify/Product/11"]]

    job = Job(api, variantIds=[7001], contractIds=[2], lastLine="pause")
    job.run()
    job.restore()
    paused, resumed = reader.news()
    assert [(change["type"], change["bulkRemovalId"]) for change in (paused, resumed)] == \
        [("CONTRACT_PAUSED", job.id), ("CONTRACT_RESUMED", job.id)]
    assert resumed["reverses"] == paused["removalId"]
    assert resumed["nextBillingDate"] == api.contract(2)["nextBillingDate"] > resumed["at"]


def test_pages_and_cursors_that_are_refused(serve, db):
    stock(db, made_contract(1, 9))
    stock(db, contract(1, [line("a"), line("b")]), shop=OTHER_SHOP)
    server = serve(OTHER_KEY)
    api, other = server.api, Client(server.port, "other-key")
    start = changes(api).ok()
    assert changes(api, after=start["cursor"]).ok() == start
    remove_some(api, range(2))
    other.remove(1, gid("a")).ok()
    remove_some(api, range(2, 5))

    everything = changes(api, after=start["cursor"], size=10**6).ok()
    assert [each["lines"][0]["lineId"] for each in everything["changes"]] == \
        [made_line_id(1, index) for index in range(5)]
    assert changes(api, size=5).ok() == everything and not everything["hasMore"]
    for index, change in enumerate(everything["changes"]):
        page = changes(api, after=change["cursor"], size=2).ok()
        assert (page["changes"], page["hasMore"]) == \
            (everything["changes"][index + 1:index + 3], index < 2)
        assert page["cursor"] == [change, *page["changes"]][-1]["cursor"]

    cursor = everything["changes"][0]["cursor"]
    for wrong in (changes(other).ok()["cursor"], f"2{cursor[1:]}", f"99{cursor[1:]}"):
        assert changes(api, after=wrong).outcome == (410, "CURSOR_UNKNOWN")
    for parameters in ({"after": "1"}, {"after": cursor[:-1]}, {"after": f"-{cursor}"},
                       {"after": "9" * 30 + cursor[1:]}, {"size": 0}, {"cursor": cursor},
                       {"contractId": 1}):
        assert changes(api, **parameters).outcome == (400, "INVALID_PARAMETER"), parameters


@pytest.mark.once
def test_a_restored_backup_refuses_later_cursors_however_it_grows(serve, db, folder):
    stock(db, made_contract(1, 9))
    server = serve()
    remove_some(server.api, [0])
    db.ctl("backup", folder / "backup.db")
    remove_some(server.api, [1])
    kept, lost = (change["cursor"] for change in Reader(server.api).news())
    server.stop()
    db.ctl("check")
    shutil.copyfile(folder / "backup.db", db.path)
    api = serve().api
    for index in (1, 2, 3):
        assert changes(api, after=lost).outcome == (410, "CURSOR_UNKNOWN")
        remove_some(api, [index])
    assert len(changes(api, after=kept).ok()["changes"]) == 3


def test_pruning_leaves_no_hole_and_uses_no_position_twice(serve, db):
    stock(db, made_contract(1, 9), holder(2))
    server = serve()
    reader = Reader(server.api)
    start = reader.page()["cursor"]
    Job(server.api).run()
    remove_some(server.api, range(4))
    cursors = [change["cursor"] for change in reader.news()]

    def prune(positions, expected_start):
        nonlocal server
        server.stop()
        old = f"shop = '{SHOP}' AND position IN ({positions})"
        db.sql(f"UPDATE removed_units SET created_at = created_at - {3 * DAY} "
               f"WHERE change_id IN (SELECT id FROM changes WHERE {old})")
        db.sql(f"UPDATE changes SET created_at = created_at - {3 * DAY} WHERE {old}")
        server = serve("SubRemoveActivityRetention 1d\nSubRemoveRestoreWindow 1d")
        wait_until(lambda: db.count(f"feed_starts WHERE position = {expected_start}"), "pruning")
        return server.api

    # The job still needs the first, and the fourth is behind a newer one.
    api = prune("1, 2, 4", 2)
    assert db.sql("SELECT position FROM changes ORDER BY 1") == [("1",), ("3",), ("4",), ("5",)]
    for cursor in (start, cursors[0]):
        assert changes(api, after=cursor).outcome == (410, "CURSOR_EXPIRED")
    assert changes(api, after=cursors[1]).ok() == changes(api).ok()
    assert [change["cursor"] for change in changes(api).ok()["changes"]] == cursors[2:]
    assert report(api, "day")["completeFrom"] is not None
    assert report(api, "day", **{"from": time.strftime("%F", time.gmtime(time.time() - 86400))})[
        "completeFrom"] is None

    reader.api = api = prune("3, 5", 5)
    assert db.count("changes") == db.count("removed_units") == 1
    assert reader.news() == [] and changes(api).ok()["cursor"] == cursors[-1]
    remove_some(api, [5])
    assert [change["cursor"][:2] for change in reader.news()] == ["6-"]


def test_erasure_keeps_a_change_and_a_listed_reason(api, db):
    stock(db, personal_contract(1, 71))
    api.remove(1, gid("a"), reason="too-much").ok()
    api.remove(1, gid("b"), reason=f"Moved in with {mark(71)}").ok()
    before = Reader(api).news()
    disclosed = data_of(api, 71).ok()["undoPoints"]
    assert [json.loads(f"{{{row['details']}}}")["lines"] for row in disclosed] == \
        [change["lines"] for change in before]
    erase(api, 71).ok()
    assert Reader(api).news() == [before[0], {**before[1], "reason": None}]
    assert {row["key"] for row in report(api, "reason")["rows"]} == {"too-much", None}
    assert marks_in(all_text(db)) == set()


@pytest.mark.parametrize("release", ["1.0.0", "1.1.0"])
def test_an_upgrade_starts_with_the_removals_that_still_stand(make_httpd, empty_db, release):
    Recording(release, "database").upgrade(empty_db)
    server = make_httpd(f"""
        SubRemoveEngine On
        SubRemoveWorker Off
        SubRemoveDatabase "{empty_db.spec}"
        SubRemoveAPIKey tester {SHOP} key read""").start()
    api = Client(server.port, "key")
    fed = Reader(api, size=3).news()
    assert [change["at"] for change in fed] == sorted(change["at"] for change in fed)
    # An erasure took the record of contract 8's removal.
    logged = [row for row in api.activity() if row["entityId"] != 8]
    undone = {row["info"]["removalId"] for row in logged if row["eventType"] == "REMOVAL_UNDONE"}
    standing = sorted(
        (row["info"]["removalId"], row["info"]["line"]["id"], row["info"]["line"]["quantity"],
         row["activityBy"]) for row in logged
        if row["eventType"] == "LINE_ITEM_REMOVED" and row["info"]["removalId"] not in undone)
    assert sorted((change["removalId"], each["lineId"], each["from"], change["by"])
                  for change in fed for each in change["lines"]) == standing != []
    summed = report(api, "source")
    assert sum(row["units"] for row in summed["rows"]) == sum(each[2] for each in standing)
    assert summed["completeFrom"] and all(row["currencyCode"] for row in summed["rows"])


@pytest.mark.only(store="pgsql")
def test_plans_made_for_empty_tables_do_not_walk_the_shops_history(db):
    """A connection keeps its plans while the tables fill, until they are analysed again."""
    statements = dict(re.findall(r"(?ms)^-- name: (\w+)\n(.*?);$", "".join(
        (ROOT / f"modules/store/sql/{name}.sql").read_text()
        for name in ("changes", "feed", "removed_units"))))
    for first, name in itertools.product(["", "ANALYZE;"], [
            "pgsql_feed_number", "feed_page", "feed_bounds", "feed_change", "undo_point_load",
            "removed_units_put_back", "removed_units_last_skipping_change", "removed_units_skip"]):
        statement = statements[name].replace("?", "$")
        values = ", ".join("'1'" for _ in set(re.findall(r"\$\d+", statement)))
        plan = "\n".join(line for line, in db.sql(
            f"{first} SET enable_seqscan = off; SET plan_cache_mode = force_generic_plan; "
            f"PREPARE it AS {statement}; EXPLAIN (COSTS OFF) EXECUTE it({values})"))
        scans = re.findall(r"Scan (.*) on (?:changes|removed_units)\b.*\n(.*)", plan)
        assert scans and all(
            how == "Backward using changes_by_position" or
            re.search(r"Cond: .*(position|created_at|subject|\bid)\b", condition)
            for how, condition in scans), plan

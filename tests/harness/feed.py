"""The feed of changes, and the report that a reader could make of it."""

import collections
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from .builders import contract, discount, discount_id, gid, percent, short
from .bulk import Job, product_line
from .client import OWN, Client
from .edits import edit
from .system import wait_until

FIGURES = ("changes", "units", "recurringChange")


class Reader:
    """Follows the cursor. `seen` is all that it has read."""

    def __init__(self, api, size=1000):
        self.api, self.size = api, size
        self.cursor = ""
        self.seen = []

    def page(self):
        return self.take(self.api.get(f"{OWN}changes", after=self.cursor, size=self.size).ok())

    def take(self, page):
        self.seen += page["changes"]
        self.cursor = page["cursor"]
        return page

    def news(self):
        count = len(self.seen)
        while self.page()["hasMore"]:
            pass
        return self.seen[count:]


def gist(change):
    """(type, event, [(line's name or variant, from, to), with "once" if it is])"""
    return change["type"], change["event"], [
        (short(line["lineId"] or line["variantId"]), line["from"], line["to"],
         *["once"] * line["once"]) for line in change["lines"]]


def report(api, by, **parameters):
    return api.get(f"{OWN}reports/removals", by=by, **parameters).ok()


def _key(change, line, by, zone):
    if by == "product":
        return line["productId"] or line["variantId"] or line["sku"] or line["title"]
    if by == "day":
        return str(datetime.fromisoformat(change["at"]).astimezone(ZoneInfo(zone)).date())
    if by == "actor":
        return None if change["source"] == "CUSTOMER_PORTAL" else change["by"]
    return change[by]


def sums(changes, by, zone="UTC"):
    """{(key, currency): (changes, units, recurring change)}, as docs/reports.md defines them."""
    reversed_ids = {change["reverses"] for change in changes}
    rows = collections.defaultdict(lambda: [set(), 0, 0])
    for change in changes:
        if change["reverses"] or change["removalId"] in reversed_ids:
            continue
        for line in change["lines"]:
            if not line["once"]:
                row = rows[_key(change, line, by, zone), change["currencyCode"]]
                row[0].add(change["id"])
                row[1] += line["from"] - line["to"]
                row[2] += Decimal(line["recurringChange"] or 0)
    return {key: (len(ids), units, amount) for key, (ids, units, amount) in rows.items()}


def skipped_units(changes):
    """For a shop without pushes, where a line's first change shows its quantity."""
    usual, standing, earlier = {}, collections.Counter(), 0
    for change in changes:
        for line in change["lines"] if change["type"] == "LINES_EDITED" else []:
            key = change["contractId"], line["lineId"]
            usual.setdefault(key, line["from"])
            if not line["once"]:
                usual[key] = line["to"]
            elif change["event"] == "SKIP_ENDED" or line["to"] >= max(usual[key], line["from"]):
                standing[key] = 0
            else:
                if line["from"] >= usual[key]:
                    earlier += standing.pop(key, 0)
                standing[key] = max(1, standing[key] + line["from"] - line["to"])
    return earlier + sum(standing.values())


def assert_report_sums_the_feed(api, zone="UTC"):
    changes = Reader(api).news()
    assert len({change["id"] for change in changes}) == len(changes)
    for change in changes:
        before, after = change["totals"]["before"], change["totals"]["after"]
        if change["lines"] and before and after:
            assert sum(Decimal(line["recurringChange"]) for line in change["lines"]) == \
                Decimal(after["recurringTotal"]) - Decimal(before["recurringTotal"]), change
    for by in ("product", "reason", "source", "actor", "day"):
        rows = report(api, by)["rows"]
        assert {(row["key"], row["currencyCode"]): tuple(Decimal(row[name]) for name in FIGURES)
                for row in rows if row["changes"]} == sums(changes, by, zone), by
        assert sum(row["skippedUnits"] for row in rows) == skipped_units(changes)
    return changes


def assert_discounts_come_back_with_their_line(api):
    """Contract 2 is `discounted(2)`."""
    reader = Reader(api)
    for put_back in (api.undo, api.restore):
        line_id = api.contract(2)["lines"]["nodes"][-1]["id"]
        removal = api.remove(2, line_id).ok()["removal"]
        reader.news()
        [back] = [each["id"] for each in put_back(removal["id"]).ok()["discounts"]["nodes"]
                  if each["title"] == "With tea"]
        [change] = reader.news()
        assert (change["type"], change["discountsRestored"]) == ("LINES_EDITED", [back])


def discounted(number):
    return contract(number, [product_line("coffee"), product_line("tea", variant=8001)], [
        discount("stays", percent(5), ["coffee"], title="With coffee"),
        discount("goes", percent(10), ["tea"], title="With tea")])


def assert_back_end_feeds_it(api, webhooks, can_undo):
    """For the shop of change_rows.py. An upstream takes a batch in steps."""
    reader = Reader(api, size=2)
    assert reader.news() == []
    api.remove_discount(1, discount_id("code")).ok()
    [change] = reader.news()
    assert (gist(change), change["discountsRemoved"]) == \
        (("DISCOUNT_EDITED", "DISCOUNT_REMOVED", []), [discount_id("code")])

    # These two answer with the contract in its back end's shape.
    unchecked = Client(api.port, api.key, validate=False)
    lowering = edit(unchecked, 1, {"c": 1}, reason="too-much").ok()["removal"]
    [change] = reader.news()
    assert gist(change) == ("LINES_EDITED", "LINE_ITEM_REDUCED", [("c", 2, 1)])
    assert [change[name] for name in ("removalId", "contractId", "by", "source", "reason")] == \
        [lowering["id"], 1, "tester", "MERCHANT_EXTERNAL_API", "too-much"]
    assert change["lines"][0]["variantId"] == "gid://shopify/ProductVariant/3"
    assert {side: totals["total"] for side, totals in change["totals"].items()} == \
        {side: lowering["totals"][side]["total"] for side in ("before", "after")}
    unchecked.restore(lowering["id"]).ok()
    [change] = reader.news()
    assert (gist(change), change["reverses"]) == \
        (("LINES_EDITED", "REMOVAL_UNDONE", [("c", 1, 2)]), lowering["id"])
    assert report(api, "reason")["rows"] == []

    batch = api.remove_many(1, [gid("a"), gid("b")]).ok()["removal"]
    steps = reader.news()
    assert [line for step in steps for line in gist(step)[2]] == [("a", 2, 0), ("b", 2, 0)]
    assert {step["removalId"] for step in steps} == {steps[0]["id"]} == {batch["id"]}
    assert [(row["label"], row["units"]) for row in report(api, "product")["rows"]] == \
        [("a", 2), ("b", 2)]
    if can_undo:
        api.undo(batch["id"]).ok()
        [change] = reader.news()
        assert sorted((line["title"], line["from"], line["to"]) for line in change["lines"]) == \
            [("a", 0, 2), ("b", 0, 2)]
        assert report(api, "product")["rows"] == []

    api.remove_one_off(1, 1, 1).ok()
    [change] = reader.news()
    assert (gist(change), change["lines"][0]["billingAttemptId"]) == \
        (("ONE_OFFS_EDITED", "ONE_OFF_REMOVED", [("1", 1, 0, "once")]), 1)

    job = Job(api, variantIds=[4])
    job.run()
    [change] = reader.news()
    assert (gist(change)[2], change["bulkRemovalId"], change["by"]) == \
        ([("d", 2, 0)], job.id, "tester")
    changes = assert_report_sums_the_feed(api)
    assert changes == reader.seen

    def told():
        return {hook.json["change"]["id"]: hook.json["change"] for hook in list(webhooks.hooks)}
    wait_until(lambda: len(told()) == len(changes), "a webhook for each change")
    assert list(told().values()) == changes

"""The feed and the report over a long history: copies of real removals, spread over a month."""

import statistics
import time

from bench import dataset, scaling
from bench.rig import Rig
from harness.client import OWN
from harness.database import SqliteDatabase
from harness.shops import SHOP

REAL = 1000
REASONS = ("too-much", "too-expensive", "not-liked", "away", "unavailable", "other")
MONTH = {"from": "2020-01-01", "to": "2020-01-31"}
START, LENGTH = 1577836800 * 10**6, 31 * 86400 * 10**6
GROUPINGS = ("product", "reason", "source", "actor", "day")
COPIED = {
    "changes": "type, subject, customer_id, actor, reason, currency, totals_before, totals_after, "
               "details, mail_count, revision_after, cycle, state_before, taken",
    "removed_units": "place, figures, product, reason, actor, skipped_line"}


def _rig(folder, database):
    return Rig(folder / "httpd", database, REAL,
               directives=f"SubRemoveWorker Off\n{scaling.TIMING}")


def _remove_some(folder, database):
    source = folder / "history.jsonl"
    dataset.write_contracts(source, REAL)
    database.load(source, "--shop", SHOP)
    with _rig(folder, database) as rig:
        for index in range(REAL):
            number = dataset.FIRST_ID + index
            rig.api.remove(number, dataset.line_id(number, 0),
                           reason=REASONS[index % len(REASONS)]).ok()


def _copy(database, first, last, most):
    """Those copies of each, of `most` that fill the month."""
    copies = (f"WITH RECURSIVE copies (n) AS (SELECT CAST({first} AS BIGINT) "
              f"UNION ALL SELECT n + 1 FROM copies WHERE n < {last})")
    position = f"n * {REAL} + c.position"
    new_id = f"'00000000-0000-7000-8000-' || ({10**11} + {position})"
    at = f"{START} + ({position} - {REAL}) * {LENGTH // (most * REAL + 1)}"

    def columns(table, alias):
        return ", ".join(f"{alias}.{name}" for name in COPIED[table].split(", "))

    real = f"c.shop = '{SHOP}' AND c.position <> 0 AND c.position <= {REAL}"
    database.sql(f"INSERT INTO changes (shop, position, id, created_at, {COPIED['changes']}) "
                 f"{copies} SELECT c.shop, {position}, {new_id}, {at}, {columns('changes', 'c')} "
                 f"FROM copies CROSS JOIN changes c WHERE {real} ORDER BY 2")
    database.sql(f"INSERT INTO removed_units (shop, change_id, created_at, "
                 f"{COPIED['removed_units']}) {copies} SELECT c.shop, {new_id}, {at}, "
                 f"{columns('removed_units', 'u')} FROM copies CROSS JOIN changes c "
                 f"CROSS JOIN removed_units u WHERE {real} AND u.shop = c.shop "
                 "AND u.created_at = c.created_at AND u.change_id = c.id ORDER BY 3")


def _grow(database, copies, most):
    for first in copies[::50]:
        _copy(database, first, min(first + 49, copies[-1]), most)
    if not isinstance(database, SqliteDatabase):
        database.sql("VACUUM ANALYZE")


def _page_milliseconds(rig, count):
    """Of a page in the middle."""
    cursor = ""
    for _ in range(count // 2000):
        cursor = rig.api.get(f"{OWN}changes", after=cursor, size=1000).ok()["cursor"]
    return scaling.served_milliseconds(
        rig, [lambda: rig.api.get(f"{OWN}changes", after=cursor)] * 101)


def _sum_milliseconds(database, value):
    def once():
        started = time.monotonic()
        database.sql(f"SELECT COUNT(*), SUM({value}) FROM changes WHERE shop || '' = '{SHOP}' "
                     f"AND created_at BETWEEN {START} AND {START + LENGTH}")
        return (time.monotonic() - started) * 1000

    return statistics.median(once() for _ in range(5))


def _report_milliseconds(rig, by, count):
    def ask():
        reply = rig.api.get(f"{OWN}reports/removals", by=by, **MONTH)
        assert sum(row["changes"] for row in reply.ok()["rows"]) == count
        return reply

    return scaling.served_milliseconds(rig, [ask] * 5)


def measure(folder, database, store, count=1_000_000):
    """Rows of the benchmark's table, for an empty database. `count` is a multiple of 10,000."""
    most = count // REAL
    _remove_some(folder, database)
    pages, megabytes = [], []
    for copies in range(1, most // 10 + 1), range(most // 10 + 1, most + 1):
        _grow(database, copies, most)
        with _rig(folder, database) as rig:
            reports = {by: _report_milliseconds(rig, by, copies[-1] * REAL) for by in GROUPINGS}
            megabytes.append(rig.megabytes("VmHWM"))
            pages.append(_page_milliseconds(rig, copies[-1] * REAL))
    yield (f"A page of the feed at {count:,} changes, {store}",
           f"{pages[1]:.1f} ms, {pages[1] / pages[0]:.2f} times the time at {count // 10:,}")
    # The first of a change's totals is its subtotal.
    amount = "CAST({} AS REAL)" if isinstance(database, SqliteDatabase) \
        else "CAST(split_part({}, ' ', 1) AS FLOAT)"
    bare = _sum_milliseconds(database, " - ".join(
        amount.format(f"totals_{side}") for side in ("after", "before")))
    slowest = max(reports, key=reports.get)
    yield (f"A month's report over {count:,} changes, {store}",
           f"{min(reports.values()):,.0f} to {reports[slowest]:,.0f} ms (by {slowest}), at most "
           f"{reports[slowest] / bare:.2f} times a bare SQL sum over the changes ({bare:,.0f} ms); "
           f"child {megabytes[1]:.0f} MB, and {megabytes[0]:.0f} MB at {count // 10:,}")

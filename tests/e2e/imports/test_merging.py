"""A push is taken, and the edits that it cannot know of are applied again on top."""

import json
import random

import pytest

from harness.builders import (ONE_TIME, attempt, contract, discount, discount_id, discount_values,
                              fixed, gid, line, member_ids, percent, prices, short, stated, stock)
from harness.bulk import Job, group, holder, product_line, sole_holder
from harness.client import OWN
from harness.edits import edit, quantities
from harness.imports import as_bytes, upload
from harness.old_databases import Recording
from harness.orders import Mailbox, boxed, moment
from harness.privacy import erase
from harness.release_dumps import record_of
from harness.rows import row, table
from harness.shops import SHOP, money

pytestmark = pytest.mark.per_store

FIRST, SECOND, THIRD, FUTURE = (f"{year}-01-01T00:00:00Z" for year in (2020, 2021, 2022, 2099))


def cursor(api):
    page = api.get(f"{OWN}changes", size=1000).ok()
    assert not page["hasMore"]
    return page["cursor"]


def push(api, content, through=None, is_large=False, **options):
    options.update({"changesThrough": through} if through else {})
    return upload(api, as_bytes(content) + b"\n" * 140_000 * is_large, **options).ok()


def kinds(report):
    return {each["kind"]: each["count"] for each in report["warningGroups"]}


def holding(number, stamp, status="ACTIVE", **wanted):
    """A line's first letter is its variant, so a2 is a1 under a new id."""
    lines = [product_line(name, variant=ord(name[0]), quantity=count)
             for name, count in wanted.items()]
    return contract(number, lines, updatedAt=stamp, status=status)


def held(api, number):
    return quantities(api.contract(number))


def removal_id(reply):
    return reply.ok()["removal"]["id"]


def tag(api, number):
    return api.get(f"subscription-contracts/contract-external/{number}").headers["ETag"]


def test_by_time(api, db):
    for number, is_large in (1, False), (2, True):
        push(api, holding(number, FIRST, a=5, b=1, c=1, d=1))
        edit(api, number, {"a": 3, "b": 0}).ok()
        api.undo(removal_id(api.remove(number, gid("c")))).ok()
        edited_at = api.contract(number)["updatedAt"]

        cancelled = holding(number, THIRD, "CANCELLED", a=4, b=1, c=1, d=2)
        assert kinds(push(api, cancelled, is_large=is_large)) == {"EDIT_KEPT": 2}
        merged = api.contract(number)
        assert (merged["status"], quantities(merged)) == ("CANCELLED", {"a": 3, "c": 1, "d": 2})
        assert merged["updatedAt"] != edited_at and merged["updatedAt"][:19] >= edited_at[:19]

        report = push(api, holding(number, SECOND, a=5, b=1), is_large=is_large)
        assert report["contracts"]["skipped"] == 1 and api.contract(number) == merged
        for pushed, expected in (1, 1), (4, 3):
            push(api, holding(number, f"2023-01-0{pushed}", a=pushed, b=1), is_large=is_large)
            assert held(api, number) == {"a": expected}
        assert kinds(push(api, holding(number, FUTURE, a=4, b=1))) == {"EDIT_REVERSED": 2}
        assert held(api, number) == {"a": 4, "b": 1}

    push(api, holding(3, FIRST, a1=5, b1=1, c1=1))
    edit(api, 3, {"a1": 2, "b1": 0}).ok()
    for stamp, names in (SECOND, ("a2", "b2", "c2")), (THIRD, ("a3", "b3", "c3")):
        push(api, holding(3, stamp, **dict(zip(names, (5, 1, 1)))))
        assert held(api, 3) == {names[0]: 2, names[2]: 1}

    forced = holding(3, FIRST, a1=5, b1=1)
    for options in {"force": "true"}, {}:
        push(api, forced, **options)
        assert held(api, 3) == {"a1": 5, "b1": 1}
    db.ctl("check")


def test_a_cursor_decides_whatever_the_times_and_the_setting_say(api, db):
    stock(db, settings={"keepRemoved": True})
    for number, is_large in (1, False), (2, True):
        push(api, holding(number, FIRST, a=5, b=1, c=1))
        start = cursor(api)
        edit(api, number, {"a": 2, "b": 0}).ok()
        between = cursor(api)
        api.remove(number, gid("c")).ok()
        added_again = holding(number, SECOND, a=5, b=1, c=1)
        assert push(api, added_again, start, is_large)["contracts"]["unchanged"] == 1
        assert kinds(push(api, added_again, between, is_large)) == \
            {"EDIT_REVERSED": 2, "EDIT_KEPT": 1}
        assert held(api, number) == {"a": 5, "b": 1}
        db.load(holding(number, FUTURE, a=6, b=1, c=1), "--shop", SHOP,
                "--changes-through", between)
        assert held(api, number) == {"a": 6, "b": 1}

    before = db.export(SHOP)
    body = holding(1, FUTURE, a=1)
    assert upload(api, body, changesThrough="7").outcome == (400, "INVALID_PARAMETER")
    assert upload(api, body, changesThrough="").outcome == (400, "INVALID_PARAMETER")
    assert upload(api, body, changesThrough=start, force=True).outcome == (400, "INVALID_PARAMETER")
    for options, words in ([], "needs --shop"), (["--shop", "other.example.com"], "cursor"):
        result = db.ctl("import", *options, "--changes-through", start, "-",
                        input=json.dumps(body), check=False)
        assert result.returncode != 0 and words in result.stderr
    assert db.export(SHOP) == before


def test_a_push_that_differs_only_in_its_time_leaves_undo_and_is_the_last_push(api):
    push(api, holding(1, FIRST, a=1, b=1))
    removal = removal_id(api.remove(1, gid("b")))
    before = tag(api, 1), api.contract(1)
    for body, is_large in (holding(1, THIRD, a=1, b=1), False), (holding(1, FUTURE, a=1), True):
        assert push(api, body, is_large=is_large)["contracts"]["unchanged"] == 1
    assert push(api, holding(1, "2098-01-01", a=9))["contracts"]["skipped"] == 1
    assert (tag(api, 1), api.contract(1)) == before
    assert quantities(api.undo(removal).ok()) == {"a": 1, "b": 1}


def substance(answer):
    return quantities(answer), prices(answer), discount_values(answer), answer["deliveryPrice"]


def as_rows(copy, has_prices=False):
    return table([row(copy["id"], each["id"], each["quantity"], each["currentPrice"]["amount"],
                      **{"discountedPrice": each["lineDiscountedPrice"]["amount"]}
                      if has_prices else {}) for each in copy["lines"]["nodes"]])


@pytest.mark.parametrize("form", ["json", "rows", "priced rows"])
def test_a_copy_from_any_moment_merges_into_the_contract_as_it_is(api, db, form):
    """Billing has applied the changes up to some point, and pushes what it has."""
    dice = random.Random(25)
    for number in range(1, 13):
        record = boxed(number, updatedAt=FIRST, deliveryPrice=money("4.95"))
        record["discounts"]["nodes"] += [discount("own", fixed("1.00"), ["descaler"]),
                                         discount("all", percent(10))]
        push(api, record)
        copies, standing = [(api.contract(number), cursor(api))], []
        for _ in range(8):
            present = held(api, number)
            name = dice.choice(sorted(present))
            if standing and dice.random() < 0.4:
                api.restore(standing.pop(dice.randrange(len(standing))))
            else:
                reply = api.remove_discount(number, discount_id("all")) if dice.random() < 0.15 \
                    else edit(api, number, {name: dice.randrange(present[name])})
                standing += [removal_id(reply)] if reply.status == 200 else []
            copies.append((api.contract(number), cursor(api)))
        expected = substance(copies[-1][0])
        for index, (copy, through) in dice.sample(list(enumerate(copies)), 4):
            body = {**copy, "updatedAt": FUTURE} if form == "json" \
                else as_rows(copy, has_prices=form == "priced rows")
            report = push(api, body, through, asOf=FUTURE)
            assert substance(api.contract(number)) == expected, (number, index, report)
            assert not {"EDIT_REVERSED", "LAST_LINE"} & set(kinds(report)), (number, index)
    db.ctl("check")


def test_rows_from_before_an_edit_keep_its_prices(api, db):
    stock(db, settings={"keepRemoved": True})
    push(api, [contract(1, [stated("a", "10.00", "45.00", quantity=5)], updatedAt=FIRST),
               contract(2, [line("a", "40.00")], [discount("all", percent(10))], updatedAt=FIRST)])
    before = as_rows(api.contract(1)), as_rows(api.contract(2), has_prices=True)
    start = cursor(api)
    lowering = removal_id(edit(api, 1, {"a": 3}))
    api.remove_discount(2, discount_id("all")).ok()
    for year, through in (2097, start), (2098, None):
        for rows in before:
            assert push(api, rows, through, asOf=f"{year}-01-01")["contracts"]["unchanged"] == 1
    assert [prices(api.contract(number)) for number in (1, 2)] == [{"a": "27.00"}, {"a": "40.00"}]

    lowered, between = as_rows(api.contract(1)), cursor(api)
    api.undo(lowering).ok()
    push(api, lowered, between, asOf=FUTURE)
    assert prices(api.contract(1)) == {"a": "45.00"}
    push(api, table([row(2, "a", 1, "40.00", discountedPrice="35.00")]), asOf=FUTURE)
    assert prices(api.contract(2)) == {"a": "35.00"}


def test_priced_rows_from_before_several_edits_that_they_never_learn_of(api, db):
    stock(db, contract(1, [line("a", quantity=3), line("b")], [discount("all", fixed("4.00"))],
                       updatedAt=FIRST), settings={"keepRemoved": True})
    rows = as_rows(api.contract(1), has_prices=True)
    edit(api, 1, {"a": 1}).ok()
    api.remove_discount(1, discount_id("all")).ok()
    push(api, rows, asOf=FUTURE)
    assert prices(api.contract(1)) == {"a": "10.00", "b": "10.00"}


@pytest.mark.parametrize("column, prefix", [("variantId", ""), ("sku", "SKU-")])
def test_rows_with_all_new_ids_keep_discounts_and_removals(api, column, prefix):
    record = holding(1, FIRST, a=1, b=1, c=2)
    record["lines"]["nodes"][2]["lineDiscountedPrice"] = money("17.00")
    push(api, {**record, "discounts": {"nodes": [discount("ten", percent(10), "a")]}})
    start = cursor(api)
    edit(api, 1, {"b": 0, "c": 1}).ok()
    for number in 2, 3:
        push(api, table([row(1, f"{name}{number}", count, **{column: f"{prefix}{ord(name)}"})
                         for name, count in zip("abc", (1, 1, 2))]), start, asOf=FUTURE)
        assert prices(api.contract(1)) == {f"a{number}": "9.00", f"c{number}": "8.50"}


def test_edits_hold_after_an_erasure_and_without_a_recurring_line(api):
    extras = [line(name, attributes=ONE_TIME) for name in "xy"]
    push(api, [holding(1, FIRST, a=5, b=1, c=1),
               contract(2, [line("a"), *extras], updatedAt=FIRST)])
    start = cursor(api)
    edit(api, 1, {"a": 2, "b": 0}).ok()
    erase(api, short(api.contract(1)["customer"]["id"]), force="true").ok()
    api.remove(2, gid("x")).ok()
    push(api, [holding(1, SECOND, a=5, b=1, c=2), contract(2, extras, updatedAt=SECOND)], start)
    assert (held(api, 1), held(api, 2)) == ({"a": 2, "c": 2}, {"y": 1})


def test_new_ids_are_followed_beside_a_line_that_is_put_back(api):
    push(api, holding(1, FIRST, a1=5, b1=1, c1=1, d1=1))
    removal = removal_id(api.remove(1, gid("d1")))
    through = cursor(api)
    api.restore(removal).ok()
    edit(api, 1, {"a1": 2, "b1": 0}).ok()
    push(api, holding(1, SECOND, a2=5, b2=1, c2=1), through)
    assert held(api, 1) == {"a2": 2, "c2": 1, "d1": 1}


def test_a_restore_is_applied_again_unless_the_push_stands_in_its_way(api):
    push(api, holding(1, FIRST, a=5, b=2, c=1))
    lowering, removal = removal_id(edit(api, 1, {"a": 2})), removal_id(api.remove(1, gid("b")))
    through = cursor(api)
    api.restore(removal).ok()
    api.restore(lowering).ok()
    assert kinds(push(api, holding(1, SECOND, a=2, c=3), through)) == {"EDIT_KEPT": 1}
    assert held(api, 1) == {"a": 5, "b": 2, "c": 3}
    assert "QUANTITY_CHANGED" in str(push(api, holding(1, SECOND, a=1, c=3), through)["warnings"])
    assert held(api, 1) == {"a": 1, "b": 2, "c": 3}
    assert kinds(push(api, holding(1, THIRD, "CANCELLED", a=1, c=3), through)) == {}
    assert held(api, 1) == {"a": 1, "c": 3}


def test_pauses_and_resumptions_give_way_to_a_status_that_the_push_changed(api):
    overdue = {"nextBillingDate": moment(days=-3), "billingPolicy": {"interval": "MONTH"}}
    push(api, [sole_holder(number, updatedAt=FIRST, **overdue) for number in (1, 2, 3, 4)])
    start = cursor(api)
    job = Job(api, variantIds=[7001], lastLine="pause")
    job.run()
    paused = cursor(api)

    def statuses(through, *pushed):
        push(api, [sole_holder(number, updatedAt=SECOND, status=status, **overdue)
                   for number, status in enumerate(pushed, 1)], through)
        return [api.contract(number)["status"] for number in (1, 2, 3, 4)]

    assert statuses(None, "ACTIVE") == ["PAUSED"] * 4
    assert statuses(start, "ACTIVE", "ACTIVE", "CANCELLED", "FAILED") == \
        ["PAUSED", "PAUSED", "CANCELLED", "FAILED"]
    job.restore()
    date = api.contract(1)["nextBillingDate"]
    assert statuses(paused, "PAUSED", "CANCELLED", "PAUSED") == \
        ["ACTIVE", "CANCELLED", "PAUSED", "FAILED"]
    assert api.contract(1)["nextBillingDate"] == date > moment()
    assert statuses(cursor(api), "PAUSED")[0] == "PAUSED"


def test_restoring_a_job_leaves_a_pause_that_billing_made_meanwhile(api):
    push(api, [sole_holder(number, updatedAt=FIRST) for number in (1, 2, 3, 4)])
    start = cursor(api)
    job = Job(api, variantIds=[7001], lastLine="pause")
    job.run()
    push(api, sole_holder(1, updatedAt=FUTURE, status="PAUSED"), start)
    push(api, sole_holder(2, updatedAt=SECOND, status="PAUSED"))
    push(api, sole_holder(3, updatedAt=SECOND, status="PAUSED"), cursor(api))
    push(api, as_rows(api.contract(4)), start, asOf=SECOND)
    job.restore()
    assert job.outcomes() == {1: "STATUS_CHANGED", 2: "STATUS_CHANGED", 3: "RESTORED",
                              4: "RESTORED"}


@pytest.mark.parametrize("last_line, status", [("pause", "PAUSED"), ("skip", "ACTIVE")])
def test_a_jobs_product_that_would_remain_alone_meets_its_last_line(serve, db, last_line, status):
    mailbox = Mailbox(serve, db)
    api, pauses = mailbox.api, last_line == "pause"
    push(api, holder(1, updatedAt=FIRST))
    start = cursor(api)
    job = Job(api, variantIds=[7001], lastLine=last_line, note="Back in March.")
    job.run()
    mailbox.take()
    alone = contract(1, [product_line("gone1")], updatedAt=SECOND)
    assert kinds(push(api, alone, start, is_large=True)) == {"LAST_LINE": 1 + pauses}
    assert ["paused" in mail and "Back in March." in mail for mail in mailbox.take()] == \
        [True] * pauses
    assert push(api, alone, start)["contracts"]["unchanged"] == 1
    assert (api.contract(1)["status"], held(api, 1)) == (status, {"gone1": 1})
    assert [each["type"] for each in api.get(f"{OWN}changes").ok()["changes"]] == \
        ["LINES_EDITED"] + ["CONTRACT_PAUSED"] * pauses
    assert list(job.remaining()) == [1]
    job.restore()
    assert (api.contract(1)["status"], held(api, 1)) == ("ACTIVE", {"gone1": 1})
    assert (job.rows()[1]["outcome"], len(mailbox.take())) == \
        (("RESTORED", 1) if pauses else ("SKIPPED", 0))
    db.ctl("check")


def test_one_offs_and_groups(api):
    one_off = {"id": 70, "contractId": 1, "billingAttemptId": 70, "variantId": 5}
    push(api, {"contracts": [holding(1, FIRST, a=1)], "billingAttempts": [attempt(70, 1, "QUEUED")],
               "oneOffs": [one_off], "groups": [{**group(9, [1, 2, 3]), "updatedAt": FIRST}]})
    start = cursor(api)
    api.remove_from_group(9, productIds=1).ok()
    between = cursor(api)
    api.remove_from_group(9, productIds=2).ok()
    api.remove_one_off(1, 70, 5).ok()

    def products(stamp, through=None):
        push(api, {"groups": [{**group(9, [1, 2, 3, 4]), "updatedAt": stamp}]}, through)
        return member_ids(api.get("subscription-groups/9").ok())[0]

    def one_offs(through):
        push(api, {"oneOffs": [one_off]}, through)
        return len(api.get(f"{OWN}contracts/1/next-order").ok()["oneOffs"])

    assert [products(THIRD), products(FUTURE, start), products(FUTURE, between),
            products(SECOND, cursor(api)), products(FUTURE, cursor(api))] == \
        [[3, 4], [3, 4], [1, 3, 4], [1, 3, 4], [1, 2, 3, 4]]
    assert [one_offs(between), one_offs(cursor(api))] == [0, 1]


class TestAfterAnUpgrade:
    @pytest.fixture(params=["1.0.0", "1.1.0"])
    def db(self, request, empty_db):
        return Recording(request.param, "database").upgrade(empty_db)

    def test_earlier_removals_are_applied_again_even_without_their_rows(self, serve, db):
        db.sql("DELETE FROM changes WHERE subject = 2")
        api = serve("SubRemoveWorker Off").api
        numbers = 1, 2, 3, 4

        def parts():
            return [(held(api, each), discount_values(api.contract(each))) for each in numbers]

        before = parts()
        report = push(api, [record_of(number, status="CANCELLED", updatedAt="2026-02-06T09:00:00Z")
                            for number in numbers])
        assert report["contracts"]["changed"] == 4 and "EDIT_REVERSED" not in kinds(report)
        assert parts() == before
        assert {api.contract(number)["status"] for number in numbers} == {"CANCELLED"}

        assert api.get(f"{OWN}changes", size=1).ok()["changes"][0]["contractId"] == 1
        early = api.get(f"{OWN}changes", size=1).ok()["cursor"]
        push(api, record_of(7, updatedAt=FUTURE), early)
        assert list(held(api, 7)) == ["a7", "b7"]
        push(api, record_of(7, updatedAt=FUTURE), cursor(api))
        assert list(held(api, 7)) == ["a7", "b7", "c7"]

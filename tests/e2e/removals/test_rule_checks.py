"""Which lines may go, beyond the worked cases."""

import pytest

from harness.builders import (FREE, ONE_TIME, attempt, committed, contract, gid, gids, in_box, line,
                              prices, result_statuses, stock)

pytestmark = pytest.mark.once
REMOVED = (200, None)
LAST = (400, "LAST_RECURRING_LINE")
COMMITTED = (422, "MIN_CYCLES_NOT_MET")
BELOW = (422, "BOX_BELOW_MINIMUM")
BOX = in_box("tasting-box")  # holds 3 to 8


def previews(api, names, contract_id=1):
    return [api.remove(contract_id, gid(name), dryRun=True).outcome for name in names]


def test_attributes_alone_decide_the_kind_of_line(api, db):
    others = [(line("b", "0.00"), REMOVED),
              (line("b", attributes={"_appstle-one-time-product": "false"}), REMOVED),
              (line("b", attributes={"_appstle-one-time-product": "TRUE"}), LAST),
              ({**line("b", attributes=FREE), "sellingPlanName": "Every month"}, LAST)]
    stock(db, *[contract(number, [line("a"), other])
                for number, (other, _) in enumerate(others, 1)])
    for number, (other, outcome) in enumerate(others, 1):
        assert previews(api, "a", number) == [outcome], other


def test_a_contract_without_a_recurring_line_keeps_its_others(api, db):
    stock(db, contract(1, [line("a", attributes=FREE), line("b", attributes=ONE_TIME)]))
    assert previews(api, "ab") == [LAST, LAST]


def test_contracts_of_every_status_can_be_edited(api, db):
    statuses = dict(enumerate(["PAUSED", "CANCELLED", "EXPIRED", "FAILED"], 1))
    stock(db, *[contract(number, [line("a"), line("b")], status=status)
                for number, status in statuses.items()])
    assert {number: api.remove(number, gid("a")).ok()["status"] for number in statuses} == statuses


def test_the_order_of_the_checks(api, db):
    bound = line("a", quantity=2, attributes={**BOX, **committed(2)})
    stock(db, contract(1, [bound]), contract(2, [bound, line("b", attributes=BOX)]))
    assert previews(api, "xa") + previews(api, "a", 2) == [(400, "LINE_NOT_FOUND"), LAST, COMMITTED]
    stock(db, billingAttempts=[attempt(1, 2, "SUCCESS")])
    assert previews(api, "a", 2) == [BELOW]


def test_the_billing_policy_binds_only_where_the_shop_says(api, db):
    stock(db, contract(1, [line("a"), line("b", attributes=committed(3)),
                           line("c", attributes=ONE_TIME)], billingPolicy={"minCycles": 2}))
    assert previews(api, "abc") == [REMOVED, COMMITTED, REMOVED]
    stock(db, settings={"freezeUntilMinCycles": True})
    assert previews(api, "abc") == [COMMITTED, COMMITTED, REMOVED]
    stock(db, billingAttempts=[attempt(1, 1, "SUCCESS"), attempt(2, 1, "FAILURE")])
    assert previews(api, "abc") == [REMOVED, COMMITTED, REMOVED]


def test_a_commitment_that_is_not_a_number_binds_nothing(api, db):
    report = stock(db, contract(1, [line("a", attributes=committed("three")), line("b")]))
    assert "_min-cycles" in report.stdout + report.stderr
    assert previews(api, "a") == [REMOVED]


def test_renamed_attributes_replace_the_usual_ones(api, db):
    stock(db, contract(1, [line("a"), line("b", attributes={"once": "true"}),
                           line("c", attributes={"gift": "true"})]),
          contract(2, [line("a", attributes={"term": "2"}), line("b", attributes=committed(2)),
                       *[line(name, attributes={"kit": "Tasting-Box"}) for name in "cde"]]),
          contract(3, [line("a"), line("b", attributes={**ONE_TIME, **FREE})]),
          settings={"attributes": {"oneTime": "once", "free": "gift", "box": "kit",
                                   "minCycles": "term"}})
    assert previews(api, "a") == [LAST]
    assert previews(api, "abc", 2) == [COMMITTED, REMOVED, BELOW]
    assert previews(api, "a", 3) == [REMOVED]


def test_an_overfull_box_must_come_within_its_bounds(api, db):
    stock(db, contract(1, [line("a", attributes=BOX), line("b", quantity=2, attributes=BOX),
                           line("c", quantity=7, attributes=BOX), line("d")]))
    assert previews(api, "abcd") == [(422, "BOX_ABOVE_MAXIMUM"), REMOVED, REMOVED, REMOVED]
    message = api.remove(1, gid("a")).json["message"]
    assert "9" in message and "8" in message


def test_only_recurring_lines_fill_a_box_and_it_may_end_empty(api, db):
    gift = line("g", quantity=5, attributes={**BOX, **FREE})
    stock(db, contract(1, [line("a", attributes=BOX), line("b", attributes=BOX), gift]),
          contract(2, [line("a", quantity=3, attributes=BOX), line("b"), gift]))
    assert previews(api, "ag") + previews(api, "a", 2) == [BELOW, REMOVED, REMOVED]


def test_an_undefined_box_has_no_bounds(api, db):
    report = stock(db, contract(1, [line(name, attributes=in_box("mystery")) for name in "ab"]))
    assert "mystery" in report.stdout + report.stderr
    assert previews(api, "a") == [REMOVED]


def test_an_atomic_batch_is_judged_on_its_end(api, db):
    stock(db, contract(1, [*[line(name, attributes=BOX) for name in "abc"], line("d"),
                           line("e", attributes={**ONE_TIME, **committed(2)})]))
    before = api.contract(1)
    for names, outcome in [("ab", BELOW), ("abcd", LAST), ("dd", (400, "LINE_NOT_FOUND")),
                           ("de", COMMITTED)]:
        reply = api.remove_many(1, gids(names), atomic=True)
        assert reply.outcome == outcome
        assert sorted(result_statuses(reply)) == ["FAILED"] + ["NOT_ATTEMPTED"] * (len(names) - 1)
    assert (api.contract(1), api.activity()) == (before, [])
    assert api.remove_many(1, gids("cab")).outcome == BELOW
    assert list(prices(api.remove_many(1, gids("cab"), atomic=True).ok())) == ["d", "e"]
    assert len(api.activity()) == 3

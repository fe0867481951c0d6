"""Simultaneous removals on one contract, across threads and processes."""

from collections import Counter
from decimal import Decimal

import pytest

from harness.builders import (at_once, contract, discount, discount_values, fixed, gid, gids,
                              in_box, line, percent, prices, stock)
from harness.processes import serve_with_many_children
from harness.shops import line_ids

NAMES = "abcdefghijklmnop"
ROUNDS = range(1, 5)


@pytest.fixture(params=["few children", "many children"])
def api(serve, request, db):
    if request.param == "few children":
        yield serve().api
    else:
        server = serve_with_many_children(serve, request)
        yield server.api
        assert server.answering_children() > 1
    db.ctl("check")


def remove_at_once(api, number, names):
    return at_once(lambda name: api.remove(number, gid(name)), names)


def outcomes(replies):
    return Counter(reply.outcome for reply in replies)


def test_all_take_effect_in_some_order_and_one_line_remains(api, db):
    stock(db, *[contract(number, [line(name) for name in NAMES], [discount("d", fixed("1.00"))])
                for number in ROUNDS])
    for number in ROUNDS:
        replies = remove_at_once(api, number, NAMES)
        assert outcomes(replies) == {(200, None): 15, (400, "LAST_RECURRING_LINE"): 1}
        states = sorted((reply.json for reply in replies if reply.status == 200),
                        key=lambda state: -len(line_ids(state)))
        remaining = gids(NAMES)
        for row, state in zip(api.activity(number), states, strict=True):
            remaining.remove(row["info"]["line"]["id"])
            assert line_ids(state) == remaining
            assert sum(map(Decimal, prices(state).values())) == 10 * len(remaining) - 1
        assert line_ids(api.contract(number)) == remaining


def test_a_box_stops_at_its_minimum(api, db):
    lines = [line(name, attributes=in_box("tasting-box")) for name in NAMES[:8]]
    tier = discount("tier", percent(15), NAMES[:8], title="BUILD_A_BOX_DISCOUNT")
    stock(db, *[contract(number, lines, [tier]) for number in ROUNDS])
    for number in ROUNDS:
        assert outcomes(remove_at_once(api, number, NAMES[:8])) == \
            {(200, None): 5, (422, "BOX_BELOW_MINIMUM"): 3}
        after = api.contract(number)
        assert (list(prices(after).values()), discount_values(after)) == (["10.00"] * 3, {})


def test_one_line_is_removed_once(api, db):
    stock(db, *[contract(number, [line("a"), line("b")]) for number in ROUNDS])
    for number in ROUNDS:
        assert outcomes(remove_at_once(api, number, "a" * 16)) == \
            {(200, None): 1, (400, "LINE_NOT_FOUND"): 15}
        assert len(api.activity(number)) == 1


def test_overlapping_atomic_batches_never_go_by_halves(api, db):
    pairs = [gids(pair) for pair in zip(NAMES, NAMES[1:])]
    stock(db, contract(1, [line(name) for name in NAMES + "z"]))
    replies = at_once(lambda pair: api.remove_many(1, pair, atomic=True), pairs)
    assert set(outcomes(replies)) == {(200, None), (400, "LINE_NOT_FOUND")}
    gone = [each for pair, reply in zip(pairs, replies) if reply.status == 200 for each in pair]
    assert sorted(gone + line_ids(api.contract(1))) == gids(NAMES + "z")
    assert len(api.activity(1)) == len(gone)

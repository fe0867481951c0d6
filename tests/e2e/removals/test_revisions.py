"""ETag and If-Match."""

import pytest

from harness.builders import at_once, stock
from harness.changes import DARK_ROAST, DECAF, every_change
from harness.shops import SHOP, line_ids, made_contract, made_line_id

MISMATCH = (412, "REVISION_MISMATCH")


def read(api, number=1001, **options):
    return api.get(f"subscription-contracts/contract-external/{number}", **options)


def matching(tag):
    return {"headers": {"If-Match": tag}}


@pytest.mark.per_store
def test_each_change_gives_the_next_tag(api):
    first = read(api).headers["ETag"]
    removed = api.remove(1001, DECAF, **matching(first))
    second = removed.headers["ETag"]
    assert read(api).headers["ETag"] == second
    assert api.remove(1001, DARK_ROAST, **matching(first)).outcome == MISMATCH
    assert api.undo(removed.json["removal"]["id"], **matching(first)).outcome == MISMATCH
    third = api.undo(removed.json["removal"]["id"], **matching(second)).headers["ETag"]
    assert read(api).headers["ETag"] == third
    assert len({first, second, third}) == 3


@every_change
@pytest.mark.once
def test_a_wrong_tag_stops_every_change(api, db, change):
    before = db.export(SHOP)
    assert change(api, **matching('"99"')).outcome == MISMATCH
    assert change(api, dryRun=True, **matching('"99"')).outcome == MISMATCH
    assert db.export(SHOP) == before
    change(api, **matching("*")).ok()


@pytest.mark.once
def test_forms_of_a_tag(api):
    assert read(api).headers["ETag"] == '"1"'
    for tags, status in [(['"1"', "1", 'W/"1"', '"7", "1"', '"1-gzip"', '"1-br"'], 200),
                         (["", '""', '"11"', '"1x"', '"-1"', '"*"', '"2-gzip"', '"0"'], 412)]:
        for tag in tags:
            assert api.remove(1001, DECAF, dryRun=True, **matching(tag)).status == status, tag


def test_a_tag_that_went_through_mod_deflate(serve):
    api = serve("SetOutputFilter DEFLATE", modules=["filter", "deflate"]).api
    reply = read(api, headers={"Accept-Encoding": "gzip"})
    assert (reply.headers["Content-Encoding"], reply.headers["ETag"]) == ("gzip", '"1-gzip"')
    api.remove(1001, DECAF, **matching(reply.headers["ETag"])).ok()
    assert api.remove(1001, DARK_ROAST, **matching(reply.headers["ETag"])).outcome == MISMATCH


def test_of_simultaneous_edits_of_one_revision_one_wins(api, db):
    stock(db, made_contract(1, 17))
    tag = read(api, 1).headers["ETag"]
    statuses = at_once(lambda index: api.remove(1, made_line_id(1, index), **matching(tag)).status,
                       range(16))
    assert sorted(statuses) == [200] + [412] * 15
    assert len(line_ids(api.contract(1))) == 16

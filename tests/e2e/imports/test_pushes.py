"""A billing system's push cannot silently bring a line back, and a fresh one is never dropped."""

import json
from datetime import datetime, timezone

import pytest

from harness.builders import (contract, gid, line, prices, stock, tiers, updated_at, without)
from harness.changes import COLOMBIA, DARK_ROAST, DECAF, SHARED_DISCOUNT
from harness.imports import plain_shop, real_file, upload
from harness.shops import SHOP, line_id, line_ids

pytestmark = pytest.mark.per_store

LATER = "2099-01-01T00:00:00Z"
MISMATCH = (412, "REVISION_MISMATCH")
NEW_RATES = [{"currencyCode": "USD", "price": "9"}]


def read(api, number=1001):
    reply = api.get(f"subscription-contracts/contract-external/{number}")
    return json.loads(reply.body), reply.headers["ETag"]


def push(api, record, stamp=LATER, **options):
    return upload(api, {**record, "updatedAt": stamp}, **options)


def matching(tag):
    return {"headers": {"If-Match": tag}}


def events(api, number=1001):
    return [row["eventType"] for row in api.activity(number)]


@pytest.fixture
def keeping(db):
    stock(db, settings={"keepRemoved": True})


def test_a_stale_tag_stops_the_whole_push(api, db):
    db.load(real_file("stale-push"))
    copy, tag = read(api, 1)
    fresh = api.remove(1, gid("tea"))
    before = db.export(SHOP)
    body = {"settings": {"name": "New"}, "contracts": [{**copy, "updatedAt": LATER}]}
    headers = {"If-Match": tag, "Idempotency-Key": "push"}
    assert upload(api, body, headers=headers).outcome == MISMATCH
    assert db.export(SHOP) == before
    upload(api, body, **matching(fresh.headers["ETag"])).ok()
    assert db.export(SHOP)["settings"]["name"] == "New"


def test_the_header_needs_exactly_one_contract_that_exists(api):
    copy, tag = read(api)
    for body in [[copy, read(api, 1002)[0]], {"settings": {"name": "New"}}]:
        for tags in (tag, '"9"'):
            assert upload(api, body, **matching(tags)).outcome == (400, "INVALID_PARAMETER")
    assert upload(api, contract(7, [line("a")]), **matching("*")).outcome == MISMATCH


def test_a_record_may_carry_its_tag(api):
    copies = [{**copy, "ifMatch": tag, "updatedAt": LATER}
              for copy, tag in (read(api, 1001), read(api, 1002))]
    api.remove(1001, DECAF).ok()
    report = upload(api, copies, force=True).ok()
    assert report["imported"]["contracts"] == 1
    assert report["skipped"] == ['contract 1001: its ifMatch names "1", and the contract is at '
                                 'revision 2']
    assert DECAF not in line_ids(api.contract(1001))
    assert api.contract(1002) == without(copies[1], "ifMatch")
    for body in [{**api.contract(1002), "if_match": "1"}, {"groups": [{"id": 1, "ifMatch": "1"}]}]:
        assert upload(api, body).outcome == (400, "INVALID_BODY")


@pytest.mark.parametrize("has_fresh_push_between", [False, True])
def test_a_line_that_comes_back_is_warned_of_and_logged_once(api, has_fresh_push_between):
    copy, _ = read(api)
    after = api.remove(1001, DECAF).ok()
    if has_fresh_push_between:
        assert push(api, after, "2098-01-01T00:00:00Z").ok()["warnings"] == []
    assert push(api, copy).ok()["warnings"] == [
        f'contract 1001: the line "Decaf" ({DECAF}) had been removed here, and is back']
    assert push(api, {**copy, "note": "again"}).ok()["warnings"] == []
    _, row = api.activity(1001)
    assert (row["eventType"], row["activityBy"], row["info"]["line"]["id"]) == \
        ("LINE_RESTORED_BY_IMPORT", "tester", DECAF)
    assert DECAF in line_ids(api.contract(1001))


REMOVALS = {
    "a shared discount and shipping": (1001, lambda api: api.remove(1001, DARK_ROAST)),
    "its discount goes": (1001, lambda api: api.remove(1001, DECAF)),
    "its discount stays": (1001, lambda api: api.remove(1001, DECAF, removeDiscount=False)),
    "a tier": (1003, lambda api: api.remove_many(1003, [line_id("Java"), line_id("Descaler")])),
    "a discount": (1001, lambda api: api.remove_discount(1001, SHARED_DISCOUNT)),
}


@pytest.mark.parametrize("number, remove", REMOVALS.values(), ids=REMOVALS)
def test_keep_removed_takes_the_push_and_keeps_the_effects(api, db, keeping, number, remove):
    copy, _ = read(api, number)
    after = without(remove(api).ok(), "removal")
    logged = events(api, number)
    for year, pushed in enumerate([copy, copy, after, copy], 2090):
        changes = {"note": f"Of {year}", "updatedAt": f"{year}-01-01T00:00:00Z"}
        report = upload(api, {**pushed, **changes}).ok()
        assert len(report["warnings"]) == (pushed is copy)
        assert api.contract(number) == {**after, **changes}
    assert events(api, number) == logged
    db.ctl("check")


def test_the_last_recurring_line_stays_all_the_same(api, keeping):
    copy, _ = read(api)
    api.remove_many(1001, [DARK_ROAST, DECAF]).ok()
    copy["lines"]["nodes"] = [each for each in copy["lines"]["nodes"] if each["id"] != COLOMBIA]
    assert any("is back, since no other recurring line would remain" in warning
               for warning in push(api, copy).ok()["warnings"])
    assert line_ids(api.contract(1001)) == [DARK_ROAST]
    assert events(api)[2:] == ["LINE_RESTORED_BY_IMPORT"]


def test_undo_and_force_forget_the_removal(api, keeping):
    copy, _ = read(api)
    api.undo(api.remove(1001, DECAF).ok()["removal"]["id"]).ok()
    assert push(api, copy).ok()["warnings"] == []
    api.remove(1001, DECAF).ok()
    assert "is back" in push(api, copy, force=True).ok()["warnings"][0]
    assert push(api, {**copy, "note": "again"}).ok()["warnings"] == []
    assert DECAF in line_ids(api.contract(1001))


def test_a_discount_that_comes_back_is_logged(api):
    copy, _ = read(api)
    api.remove_discount(1001, SHARED_DISCOUNT).ok()
    assert "is back" in push(api, copy).ok()["warnings"][0]
    assert events(api) == ["DISCOUNT_REMOVED", "DISCOUNT_RESTORED_BY_IMPORT"]


def test_quick_removals_do_not_run_ahead_of_the_clock(api, db):
    db.load(real_file("quick-removals"))
    stamps = [updated_at(api.remove(1, gid(f"l{index}")).ok()) for index in range(8)]
    now = datetime.now(timezone.utc)
    assert stamps == sorted(set(stamps)) and stamps[-1] <= now
    push(api, {**api.contract(1), "status": "CANCELLED"}, f"{now:%Y-%m-%dT%H:%M:%SZ}").ok()
    assert api.contract(1)["status"] == "CANCELLED"


def test_within_one_second_nothing_that_was_removed_comes_back(api):
    shop = plain_shop()
    group, one_off = ({**shop[name][0], "updatedAt": LATER} for name in ("groups", "oneOffs"))
    copy = {**read(api)[0], "updatedAt": LATER}
    stale = {"contracts": [copy], "groups": [group], "oneOffs": [one_off]}
    upload(api, stale).ok()
    after = api.remove(1001, DECAF).ok()
    api.remove_from_group(301, productIds=11).ok()
    api.remove_one_off(1004, one_off["billingAttemptId"], one_off["variantId"]).ok()
    report = upload(api, stale).ok()
    assert ["would bring back" in each for each in report["skipped"]] == [True]
    assert [each.endswith("stays removed") for each in report["warnings"]] == [True] * 2

    fresh = {"contracts": [{**after, "status": "PAUSED", "updatedAt": LATER}],
             "groups": [{**group, "productIds": [12, 77]}]}
    assert upload(api, fresh).ok()["skipped"] == []
    assert api.contract(1001)["status"] == "PAUSED"
    assert api.get("subscription-groups/301").ok()["productCount"] == 2

    later = {name: [{**record, "updatedAt": "2099-01-01T00:00:01Z"}]
             for name, [record] in stale.items()}
    assert [each.endswith("is back") for each in upload(api, later).ok()["warnings"]] == [True] * 3


def test_an_equal_record_keeps_the_revision_and_the_undo(api):
    removed = api.remove(1001, DARK_ROAST)
    copy, tag = read(api)
    for text in [json.dumps(copy), json.dumps(copy, sort_keys=True, indent=1), removed.body]:
        assert upload(api, text).ok()["skipped"] == []
        assert read(api)[1] == tag
    assert DARK_ROAST in line_ids(api.undo(removed.json["removal"]["id"]).ok())


def test_new_pricing_rules_end_a_previews_tag(api, db):
    tag = api.remove(1001, DARK_ROAST, dryRun=True).headers["ETag"]
    stock(db, shippingRates=NEW_RATES)
    for refused in [api.remove(1001, DARK_ROAST, **matching(tag)),
                    api.remove_discount(1001, SHARED_DISCOUNT, **matching(tag))]:
        assert refused.outcome == MISMATCH and "pricing rules" in refused.json["message"]
    preview = api.remove(1001, DARK_ROAST, dryRun=True)
    assert preview.headers["ETag"] == read(api)[1] == '"2"'
    done = api.remove(1001, DARK_ROAST, **matching(preview.headers["ETag"]))
    assert (prices(done.ok()), done.headers["ETag"]) == (prices(preview.json), '"3"')
    assert push(api, preview.json, **matching(preview.headers["ETag"])).outcome == MISMATCH


def test_only_rules_that_can_change_a_price_do_that(api, db):
    shop = plain_shop()
    box = shop["boxes"][0]
    same = [{"settings": {"name": "New", "mail": "off", "timeZone": "UTC", "keepRemoved": True}},
            {"shippingRates": [{**rate, "price": f'{rate["price"]}e0'}
                               for rate in reversed(shop["shippingRates"])]},
            {"boxes": [{**box, "tiers": box["tiers"][::-1], "maxProductCount": 9}, {"ref": "new"}]}]
    other = [{"settings": {"shipping": "always"}}, {"settings": {"attributes": {"free": "gift"}}},
             {"boxes": [{**box, "tiers": tiers((4, 10))}]},
             {"productDiscounts": [{"title": "New", "tiers": []}]}, {"shippingRates": NEW_RATES}]
    tags = [stock(db, **rules) and read(api)[1] for rules in same + other]
    assert tags == [f'"{number}"' for number in [1, 1, 1, 2, 3, 4, 5, 6]]


def test_new_pricing_rules_affect_neither_a_push_nor_an_undo(api, db):
    copy, tag = read(api, 1002)
    removed = api.remove(1001, DECAF)
    stock(db, shippingRates=NEW_RATES)
    push(api, {**copy, "note": "New"}, **matching(tag)).ok()
    assert read(api, 1002)[1] == '"3"'
    undone = api.undo(removed.json["removal"]["id"], **matching(removed.headers["ETag"]))
    assert (undone.status, undone.headers["ETag"], read(api)[1]) == (200, '"4"', '"4"')

"""A push does not undo an erasure unnoticed."""

import json

import pytest

from harness.builders import gid, without
from harness.database import SqliteDatabase
from harness.imports import upload
from harness.ownership import export_of, orders
from harness.privacy import email, erase, is_held, mark, marks_in, personal_contract
from harness.shops import SHOP

pytestmark = pytest.mark.per_store

ERASED, OTHER = 74, 741
STRIPPED, RETURNED = CODES = "ERASED_CUSTOMER_STRIPPED", "ERASED_CUSTOMER_RETURNED"
BEFORE, AFTER = "2020-01-01T00:00:00Z", "2090-01-01T00:00:00Z"


def shop_file(numbers, customer=ERASED, updated_at=BEFORE):
    def record(number):
        made = {**personal_contract(number, customer), "updatedAt": updated_at}
        return made if updated_at else without(made, "updatedAt")

    return {"shop": SHOP, "contracts": list(map(record, numbers)),
            **{name: [each for number in numbers for each in orders(number, customer)[name]]
               for name in ("billingAttempts", "oneOffs")}}


@pytest.fixture
def db(empty_db):
    empty_db.load(shop_file([1, 2]))
    return empty_db


@pytest.fixture
def api(api):
    erase(api, ERASED).ok()
    return api


@pytest.fixture(params=["small", "large"])
def push(request, api, db):
    """Returns the codes about erased customers that the report has."""
    def send(shop, **options):
        padding = " " * 200_000 * (request.param == "large")
        report = upload(api, json.dumps(shop) + padding, **options).ok()
        assert report["skippedCount"] == 0 and not marks_in(report)
        codes = [code for code in CODES if code in str(report)]
        if padding and STRIPPED in codes and isinstance(db, SqliteDatabase):
            db.ctl("vacuum")
        return codes

    return send


def returns(api):
    return [(row["entityType"], row["entityId"]) for row in api.activity(None, "CUSTOMER_RETURNED")]


def test_the_same_file_again_changes_nothing(push, api, db):
    erased = db.export(SHOP)
    for _ in range(2):
        assert push(shop_file([1, 2])) == [STRIPPED]
        assert db.export(SHOP) == erased
    assert not is_held(db, mark(ERASED)) and returns(api) == []
    db.ctl("check")


def test_the_rest_of_an_earlier_copy_is_taken(push, api, db):
    shop = shop_file([1], updated_at="2021-01-01T00:00:00Z")
    shop["contracts"][0]["status"] = "PAUSED"
    shop["contracts"].append(personal_contract(3, OTHER))
    assert push(shop) == [STRIPPED]
    assert (api.contract(1)["status"], api.contract(1)["customer"]) == ("PAUSED", None)
    assert api.contract(3)["customer"]["firstName"] == mark(OTHER)
    assert not is_held(db, mark(ERASED))


@pytest.mark.parametrize("updated_at", [BEFORE, None])
def test_a_new_contract_is_stripped_with_its_orders(push, api, db, updated_at):
    assert push(shop_file([3], updated_at=updated_at)) == [STRIPPED]
    assert without(api.contract(3), "id", "updatedAt") == \
        without(api.contract(1), "id", "updatedAt")
    exported = db.export(SHOP)
    assert (len(exported["billingAttempts"]), len(exported["oneOffs"])) == (3, 6)
    assert not is_held(db, mark(ERASED))
    assert api.get("subscription-contract-details", customerId=ERASED).ok() == []
    api.remove(3, gid("a")).ok()


@pytest.mark.parametrize("updated_at, options", [(AFTER, {}), (BEFORE, {"force": True})],
                         ids=["later", "forced"])
def test_a_customer_who_comes_back_is_reported_once(push, api, db, updated_at, options):
    assert push(shop_file([1, 2, 3], updated_at=updated_at), **options) == [RETURNED]
    back = export_of(api, ERASED)["contracts"]
    assert [[marks_in(each[part]) for part in ("current", "billingAttempts", "oneOffs")]
            for each in back] == [[{ERASED}] * 3] * 3
    assert push(shop_file([4])) == []
    assert api.contract(4)["customer"]["firstName"] == mark(ERASED)
    assert returns(api) == [("CUSTOMER", ERASED)]

    assert erase(api, ERASED).ok()["contractIds"] == [1, 2, 3, 4]
    assert push(shop_file([4])) == [STRIPPED]
    assert not is_held(db, mark(ERASED))


def test_one_contract_that_comes_back_does_not_bring_the_others(push, api):
    assert push(shop_file([1], updated_at=AFTER)) == [RETURNED]
    assert push(shop_file([2])) == [STRIPPED]
    assert [bool(api.contract(number)["customer"]) for number in (1, 2)] == [True, False]


def test_a_copy_from_a_clock_that_is_ahead_is_no_later_one(push, api):
    push(shop_file([3], OTHER, AFTER))
    erase(api, OTHER).ok()
    assert push(shop_file([3], OTHER, AFTER)) == [STRIPPED]


def test_a_customer_without_an_id_stays_erased(push, api, db):
    shop = shop_file([3], OTHER)
    del shop["contracts"][0]["customer"]["id"]
    push(shop)
    db.ctl("erase", "--shop", SHOP, "--email", email(OTHER), "--yes")
    assert push(shop) == [STRIPPED] and not is_held(db, mark(OTHER))
    shop["contracts"][0]["updatedAt"] = AFTER
    assert push(shop) == [RETURNED] and marks_in(db.export(SHOP)["oneOffs"]) == {OTHER}


def test_orders_stay_with_the_owner_whose_text_they_have(push, api, db):
    first, second = 742, 743
    shop = shop_file([3], first)
    push(shop)
    shop["contracts"] = shop_file([3], second, AFTER)["contracts"]
    push(shop)
    api.remove_one_off(3, 3, 1, headers={"Idempotency-Key": "quotes the other"}).ok()
    earlier, later = export_of(api, first), export_of(api, second)
    assert (earlier["contracts"], marks_in(earlier["formerContracts"])) == ([], {first})
    assert (len(later["contracts"][0]["oneOffs"]), marks_in(later)) == (2, {second})
    assert erase(api, first).ok()["contractIds"] == []
    del shop["oneOffs"][0]
    assert push(shop) == [STRIPPED]
    assert not is_held(db, mark(first)) and export_of(api, second) == later


@pytest.mark.once
def test_a_file_that_a_large_import_passed_through_awaits_a_vacuum(api, db):
    upload(api, json.dumps(shop_file([3])) + " " * 200_000).ok()
    assert "subremovectl vacuum" in db.ctl("check").stdout


@pytest.mark.parametrize("has_id", [True, False])
def test_an_address_finds_an_earlier_owner(api, db, has_id):
    shop = shop_file([3], OTHER)
    if not has_id:
        del shop["contracts"][0]["customer"]["id"]
    upload(api, shop).ok()
    api.remove(3, gid("a"), headers={"Idempotency-Key": "theirs"}).ok()
    upload(api, {"contracts": shop_file([3], 742, AFTER)["contracts"]}).ok()
    later = export_of(api, 742)
    db.ctl("erase", "--shop", SHOP, "--email", email(OTHER), "--yes")
    assert not is_held(db, mark(OTHER)) and export_of(api, 742) == later
    assert db.count("past_owners") == 0


def test_the_command_erases_and_imports_likewise(db):
    db.ctl("erase", "--shop", SHOP, "--customer", ERASED, "--yes")
    assert "erased" in db.load(shop_file([1])).stderr.lower()
    assert not is_held(db, mark(ERASED))
    db.load({**shop_file([1]), "shop": "other.example.com"})
    assert marks_in(db.export("other.example.com")) == {ERASED}
    assert "erased" in db.load(shop_file([1]), "--force").stderr.lower()
    assert marks_in(db.export(SHOP)) == {ERASED}


def test_neither_a_preview_nor_a_miss_counts_as_an_erasure(serve):
    api = serve().api
    erase(api, ERASED, dryRun=True).ok()
    assert erase(api, OTHER).outcome == (404, "CUSTOMER_NOT_FOUND")
    for number, customer in (3, ERASED), (4, OTHER):
        upload(api, shop_file([number], customer)).ok()
        assert api.contract(number)["customer"]["firstName"] == mark(customer)

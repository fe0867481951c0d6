"""An export imports to the same shop, on the same store or the other."""

import subprocess

import pytest

from harness.client import ONE_OFF, Client
from harness.database import SqliteDatabase
from harness.shops import SHOP, SHOP_FILE, line_id, made_contract
from harness.system import BUILD


def edit_everything(api):
    api.remove(1001, line_id("Decaf"), removeDiscount="false").ok()
    api.remove(1003, line_id("Kenya")).ok()
    api.remove(9007199254740993, line_id("抹茶")).ok()
    api.remove_one_off(1004, 504, 9001).ok()
    api.put(ONE_OFF, contractId=1004, billingAttemptId=505, variantId=77, variantHandle="cup").ok()
    api.remove_from_group(301, productIds="11").ok()


def copy_shop(source, target):
    exported = source.ctl("export", "--shop", SHOP).stdout
    assert target.ctl("import", "-", input=exported).stderr == ""
    assert target.export(SHOP) == source.export(SHOP)
    target.ctl("check")


def next_removals(api):
    """What further edits would give, less what depends on the moment."""
    replies = [api.remove(contract, line_id(title), dryRun="true")
               for contract, title in [(1001, "Dark roast"), (1003, "Java"), (1003, "Peru"),
                                       (1004, "Grinder plan"), (1004, "Kettle plan")]]
    return [(reply.outcome, [reply.json.get(name) for name in ("lines", "discounts",
                                                               "deliveryPrice")])
            for reply in replies]


@pytest.mark.per_store
def test_an_edited_shop_moves_between_sqlite_and_this_store(make_httpd, empty_db, folder):
    def start(database):
        return Client(make_httpd(f"""
            SubRemoveEngine On
            SubRemoveDatabase "{database.spec}"
            SubRemoveAPIKey tester {SHOP} key""").start().port, "key")

    first = SqliteDatabase(folder / "first.db")
    first.load(SHOP_FILE)
    old_api = start(first)
    edit_everything(old_api)
    copy_shop(first, empty_db)
    assert next_removals(start(empty_db)) == next_removals(old_api)
    assert "skipped contract 1001" in empty_db.load(SHOP_FILE).stderr
    copy_shop(empty_db, SqliteDatabase(folder / "back.db"))


@pytest.mark.per_store
def test_an_export_holds_all_of_its_shop_and_nothing_else(db):
    many = range(1, 1002)
    db.load({"shop": "big.example", "contracts": [made_contract(n, 1) for n in many],
             "billingAttempts": [{"id": n, "contractId": n, "status": "QUEUED",
                                  "billingDate": "2030-01-01"} for n in many],
             "oneOffs": [{"id": n, "subscriptionContractId": n, "billingAttemptId": n,
                          "variantId": 1} for n in many],
             "groups": [{"id": n} for n in many], "collections": [{"id": n} for n in many]})
    exported = db.export("big.example")
    assert exported.pop("shop") == "big.example" and len(exported) == 5
    for records in exported.values():
        assert [int(str(record["id"]).rpartition("/")[2]) for record in records] == list(many)


@pytest.mark.once
def test_an_export_that_cannot_be_made_fails(db):
    unknown = db.ctl("export", "--shop", "other.example", check=False)
    assert unknown.returncode != 0 and unknown.stdout == ""
    assert "the database has no shop other.example" in unknown.stderr
    with open("/dev/full", "w") as full_disk:
        result = subprocess.run([BUILD / "subremovectl", "--db", db.spec, "export", "--shop", SHOP],
                                stdout=full_disk, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1 and "cannot write" in result.stderr

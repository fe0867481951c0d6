"""What an import says: its dry run, its groups of warnings, and the rule for rounding."""

import json

import pytest

from harness.builders import attempt, contract, discount, gid, line, percent, prices, stated, stock
from harness.client import OWN
from harness.database import subremovectl
from harness.imports import as_bytes, plain_shop, upload
from harness.shops import SHOP, SHOP_FILE, line_id, made_contract, money

pytestmark = pytest.mark.per_store

LATER = "2099-01-01T00:00:00Z"
TABLES = "activity outbox changes answers staged_imports staged_records attempts shops".split()


def everything(db):
    return (db.export(SHOP), db.sql("SELECT id, revision FROM contracts ORDER BY id"),
            db.sql("SELECT * FROM last_pushes ORDER BY pk"),
            [db.count(table) for table in TABLES])


@pytest.mark.parametrize("new_count", [1, 1500])
def test_a_dry_run_gives_the_report_of_the_real_one_and_changes_nothing(serve, db, new_count):
    api = serve("SubRemoveWorker Off").api
    api.remove(1001, line_id("Decaf")).ok()
    first, second, third = plain_shop()["contracts"][:3]
    new = range(2000, 2000 + new_count)
    boxed = contract(7, [line("a", attributes={"_appstle-bb-id": "new-box"})])
    body = as_bytes({
        "boxes": [{"ref": "new-box"}],
        "contracts": [{**first, "updatedAt": LATER}, {**second, "updatedAt": LATER},
                      {**third, "updatedAt": "2001-01-01"}, boxed,
                      *(made_contract(number, 1) for number in new), made_contract(new[-1], 2)],
        "billingAttempts": [attempt(number, number, "QUEUED") for number in new]})
    before = everything(db)
    tried = upload(api, body, dryRun="true", headers={"Idempotency-Key": "once"}).ok()
    said = db.ctl("import", "--shop", SHOP, "--dry-run", "-", input=body.decode()).stdout
    assert upload(api, body + b"{", dryRun="true").outcome == (400, "INVALID_BODY")
    assert everything(db) == before
    assert tried["contracts"] == {"new": new_count + 1, "changed": 2, "unchanged": 1, "skipped": 1}
    assert f"Contracts: {new_count + 1} new, 2 changed, 1 unchanged, 1 skipped." in said
    assert upload(api, body, headers={"Idempotency-Key": "once"}).ok() == tried


@pytest.mark.once
def test_a_dry_run_creates_no_database(folder):
    (folder / "tmp").mkdir()
    before = sorted(folder.rglob("*"))
    result = subremovectl("--db", folder / "new.db", "import", "--dry-run", SHOP_FILE,
                          env={"TMPDIR": str(folder / "tmp")})
    assert "Would import 6 contracts" in result.stdout and "Contracts: 6 new" in result.stdout
    assert sorted(folder.rglob("*")) == before


@pytest.mark.once
def test_many_warnings_of_one_kind_hide_no_other(api, db):
    api.remove(1001, line_id("Decaf")).ok()
    odd = [contract(number, [stated("a", "10.00", "9.99")], totalPrice="12.99", deleted=True)
           for number in range(1, 301)]
    body = [*odd, {**plain_shop()["contracts"][0], "updatedAt": LATER}]
    said = db.ctl("import", "--shop", SHOP, "--dry-run", "-", input=json.dumps(body)).stderr
    assert "1 warning of the kind EDIT_REVERSED, such as: contract 1001" in said
    report = upload(api, body).ok()
    assert (report["warningCount"], len(report["warnings"])) == (303, 100)
    assert [(each["kind"], each["count"], len(each["examples"]))
            for each in report["warningGroups"]] == [
        ("EDIT_REVERSED", 1, 1), ("DELETED_FLAG", 1, 1), ("TOTAL_WITH_TAX", 1, 1),
        ("UNEXPLAINED_PRICE", 300, 5)]
    untaxed = contract(1, [line("a")], totalPrice="11.00", deleted=False, updatedAt=LATER)
    assert upload(api, untaxed).ok()["warnings"] == []


def test_half_up_is_for_what_is_worked_out_from_then_on(api, db):
    def sample(number):
        """10% of 10.05 is 1.005, and of 10.04 is 1.004."""
        return contract(number, [line("a", "10.05"), line("b", "10.04"), line("c"), line("d")],
                        [discount("all", percent(10)),
                         discount("post", percent(50), targetType="SHIPPING_LINE")],
                        deliveryPrice=money("0.99"))

    def costs(number):
        order = api.get(f"{OWN}contracts/{number}/next-order").ok()
        return [each["price"] for each in order["lines"][:2]], order["totals"]["shippingDiscount"]

    stock(db, sample(1))
    api.remove(1, gid("d")).ok()
    removed = api.remove(1, gid("c"))
    assert costs(1) == (["9.05", "9.04"], "0.49")
    stock(db, sample(2), settings={"rounding": "half-up"})
    assert costs(1) == (["9.05", "9.04"], "0.50")
    assert api.get(f"{OWN}contracts/1/next-order").headers["ETag"] != removed.headers["ETag"]
    assert prices(api.undo(removed.json["removal"]["id"]).ok())["a"] == "9.05"

    removal = api.remove(2, gid("c")).ok()["removal"]["id"]
    assert costs(2) == (["9.04", "9.04"], "0.50")
    assert prices(api.restore(removal).ok())["a"] == "9.04"
    api.remove(2, gid("d")).ok()
    rows = "contractId,lineId,quantity,price,currency\n2,a,3,10.05,USD\n2,b,1,10.04,USD\n"
    assert upload(api, rows, asOf=LATER).ok()["warnings"] == []
    assert costs(2)[0] == ["27.13", "9.04"]
    api.post(f"{OWN}contracts/2/edits", {"lines": [{"lineId": gid("a"), "quantity": 1}]}).ok()
    stock(db, settings={"rounding": None})
    assert costs(2) == (["9.04", "9.04"], "0.49")
    assert upload(api, {"settings": {"rounding": "up"}}).outcome == (400, "INVALID_BODY")
    db.ctl("check")

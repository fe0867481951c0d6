"""The changes table, which no route shows yet, held against the answers and the log."""

from .builders import discount_id, gid
from .bulk import Job
from .client import OWN
from .ownership import orders
from .privacy import personal_contract

CUSTOMER = 71
COLUMNS = ("id", "type", "subject", "customer_id", "actor", "job_id", "reverses", "currency",
           "totals_before", "totals_after", "taken")


def shop():
    return {"contracts": [personal_contract(1, CUSTOMER)], **orders(1, CUSTOMER)}


def _rows(db):
    columns = ", ".join(COLUMNS[:-1]) + ", CASE WHEN taken = '' THEN 0 ELSE 1 END"
    return [dict(zip(COLUMNS, map(str, row)))
            for row in db.sql(f"SELECT {columns} FROM changes ORDER BY seq")]


def _total(totals):
    return totals.split()[3]


def assert_every_change_has_a_row(api, db, can_undo):
    api.remove(1, gid("a"), dryRun=True).ok()
    assert api.remove(1, gid("none")).status == 400
    removals = [api.remove_discount(1, discount_id("code")).ok()["removal"],
                api.remove(1, gid("a")).ok()["removal"]]
    if can_undo:
        api.undo(removals[1]["id"]).ok()
    api.remove_one_off(1, 1, 1).ok()
    job = Job(api, variantIds=[4])
    job.run()
    if can_undo:
        job.restore()

    rows = _rows(db)
    logged = api.get(f"{OWN}activity", **{"entityId.equals": 1, "sort": "id,asc"}).ok()
    assert [row["type"] for row in rows] == [
        row["eventType"] for row in logged if row["status"] == "SUCCESS"]
    assert len(rows) == (6 if can_undo else 4)
    assert {(row["subject"], row["customer_id"], row["actor"]) for row in rows} == \
        {("1", str(CUSTOMER), "tester")}
    for row, removal in zip(rows, removals):
        assert (row["id"], row["currency"], row["taken"]) == \
            (removal["id"], "USD", str(int(can_undo)))
        assert [_total(row[f"totals_{side}"]) for side in ("before", "after")] == \
            [removal["totals"][side]["total"] for side in ("before", "after")]
    priced = [row for row in rows if row["type"] != "ONE_OFF_REMOVED"]
    assert [row["totals_before"] for row in priced[1:]] == \
        [row["totals_after"] for row in priced[:-1]]
    assert [row["job_id"] for row in priced] == \
        ["0"] * (2 + can_undo) + [str(job.id)] * (1 + can_undo)
    for earlier, row in zip(priced, priced[1:]):
        assert row["reverses"] == (earlier["id"] if row["type"] == "REMOVAL_UNDONE" else "")

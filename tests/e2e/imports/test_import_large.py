"""An import that is staged, committed and then applied. White space makes any file a large one."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.database import SqliteDatabase
from harness.httpd import preloading
from harness.imports import (as_bytes, bulk_rows, importing, json_lines, large, plain_shop, refusal,
                             upload, write)
from harness.load import assert_unavailable
from harness.privacy import erase, is_held, mark, personal_contract
from harness.shops import SHOP, line_ids, made_contract, made_line_id
from harness.system import DATA, wait_until

pytestmark = pytest.mark.per_store

LATER = "2099-01-01T00:00:00Z"


def leftovers(db):
    return db.count("staged_imports") + db.count("staged_records")


def attempt(number, contract, **fields):
    return {"id": number, "contractId": contract, "status": "SUCCESS",
            "billingDate": "2026-01-05T09:00:00Z", **fields}


SAMPLES = {
    "the example shop": plain_shop(),
    "a bulk export": json_lines(row for contract in plain_shop()["contracts"]
                                for row in bulk_rows(contract)),
    "a contract twice": [made_contract(7, 3), made_contract(7, 2)],
    "stale tags": [made_contract(1001, 2, ifMatch='"9"'), made_contract(1003, 2, ifMatch="")],
    **{path.stem: path.read_bytes() for path in sorted((DATA / "real").glob("*.json"))},
}


@pytest.mark.once
@pytest.mark.parametrize("name", SAMPLES)
def test_it_ends_as_a_small_one_does(db, folder, name):
    twin = SqliteDatabase(folder / "twin.db")
    db.ctl("backup", twin.path)
    results = [database.ctl("import", "--shop", SHOP, write(folder / "input", content), check=False)
               for database, content in [(twin, SAMPLES[name]), (db, large(SAMPLES[name]))]]
    small, staged = ((result.returncode, result.stdout, sorted(result.stderr.splitlines()))
                     for result in results)
    assert staged == small
    assert db.export(SHOP) == twin.export(SHOP) and leftovers(db) == 0
    db.ctl("check")


@pytest.mark.parametrize("records, complaint", [
    ({"contracts": [{"id": 9}]}, "lines"),
    ({"billingAttempts": [attempt(1, 999_999)]}, "not a contract of the shop"),
    ({"billingAttempts": [attempt(1, 5), attempt(1, 6)]}, "already belongs to contract 5"),
    ({"billingAttempts": [attempt(1, 5)], "oneOffs": [
        {"id": 1, "subscriptionContractId": 6, "billingAttemptId": 1, "variantId": 1}]},
     "not a billing attempt of contract 6")])
def test_a_fault_at_its_end_leaves_nothing(db, records, complaint):
    before = db.export(SHOP)
    good = {"settings": {"name": "Renamed"},
            "contracts": [made_contract(number, 1) for number in range(1, 700)]}
    assert complaint in refusal(db, json_lines([good, records]))
    assert db.export(SHOP) == before and leftovers(db) == 0


def test_a_key_and_if_match_work_as_for_a_small_one(api, db):
    content = large(made_contract(1001, 2, updatedAt=LATER))
    assert upload(api, content, headers={"If-Match": '"7"'}).outcome == (412, "REVISION_MISMATCH")
    headers = {"If-Match": '"1"', "Idempotency-Key": "first"}
    first, again = (upload(api, content, headers=headers) for _ in range(2))
    assert first.ok()["imported"]["contracts"] == 1
    assert (again.body, again.headers["Idempotent-Replayed"]) == (first.body, "true")
    assert leftovers(db) == 0


NEW = range(2000, 2600)
PUSH = {"settings": {"name": "Renamed"},
        "contracts": [made_contract(7, 4, updatedAt=LATER),
                      *(made_contract(number, 2) for number in NEW)],
        "billingAttempts": [attempt(1, 2001), attempt(2, 2001)],
        "groups": [{"id": 302, "groupName": "New"}]}


def refuse_updates(db, condition):
    """Stops an import where a kill would: between two transactions, with nobody to clear up."""
    return db.refuse("UPDATE ON staged_imports", condition)


@pytest.fixture
def committed(db):
    """PUSH counts, and none of its records has been applied."""
    db.load(made_contract(7, 2), "--shop", SHOP)
    allow_updates = refuse_updates(db, "OLD.status = 'committed'")
    assert "takes effect in full" in refusal(db, PUSH)
    allow_updates()
    assert db.count("staged_records") == len(NEW) + 4


def test_whatever_is_asked_for_is_applied_first(serve, db, committed):
    api = serve("SubRemoveWorker Off").api
    assert len(line_ids(api.remove(7, made_line_id(7, 3)).ok())) == 3
    assert api.get("subscription-contract-details/current-cycle/2001").ok() == 3
    assert api.get("subscription-customers/2002").status == 200
    assert len(api.get("subscription-contract-details", customerId=2003).ok()) == 1
    assert [group["id"] for group in api.get("subscription-groups").ok()] == [301, 302]
    assert db.count("staged_records") == len(NEW) - 3
    exported = db.export(SHOP)
    assert (len(exported["contracts"]), exported["settings"]["name"]) == (7 + len(NEW), "Renamed")
    assert len(line_ids(api.contract(7))) == 3


@pytest.mark.once
def test_a_list_shows_no_part_of_it(serve, db, committed):
    server = serve("SubRemoveWorker Off\nSubRemoveAPIKey other other.example key-2")
    server.expect_log("is being applied")
    assert_unavailable(server.api.get("subscription-contract-details"))
    assert server.api.get("subscription-contract-details",
                          headers={"X-API-Key": "key-2"}).ok() == []


def test_the_worker_finishes_it(serve, db, committed):
    api = serve().api
    wait_until(lambda: db.count("staged_records") == 0)
    assert api.get("subscription-contract-details").headers["X-Total-Count"] == str(7 + len(NEW))
    db.ctl("check")


def test_what_was_only_staged_counts_for_nothing_and_is_cleared_away(serve, db):
    before = db.export(SHOP)
    allow_updates = refuse_updates(db, "NEW.status <> 'staging'")
    assert "halted" in refusal(db, PUSH)
    allow_updates()
    api = serve().api
    assert api.get("subscription-contracts/contract-external/2000").status == 404
    assert db.export(SHOP) == before and db.count("staged_records") > len(NEW)
    db.sql("UPDATE staged_imports SET touched_at = 1")
    wait_until(lambda: leftovers(db) == 0)


@pytest.mark.parametrize("status", ["staging", "committed"])
def test_a_kill_leaves_all_or_nothing(db, folder, status):
    count = 4000
    path = write(folder / "input", json_lines(
        made_contract(number, 6) for number in range(10_000, 10_000 + count)))
    with importing(db, path) as process:
        wait_until(lambda: process.poll() is not None
                   or db.count(f"staged_imports WHERE status = '{status}'"), timeout=120)
    allowed = [6 + count] if status == "committed" else [6, 6 + count]
    assert len(db.export(SHOP)["contracts"]) in allowed
    db.ctl("check")


@pytest.mark.parametrize("options, stamp, is_back, report", [
    ([], "2026-02-06T09:00:00Z", False, "removed here, and stays removed"),
    ([], LATER, True, "had been removed here, and is back"),
    (["--force"], "2026-02-06T09:00:00Z", True, "had been removed here, and is back")])
def test_a_removal_made_while_it_reads_is_served_and_reported(serve, db, folder, shim, options,
                                                              stamp, is_back, report):
    db.load(made_contract(7, 3), "--shop", SHOP)
    api = serve().api
    path = write(folder / "input", json_lines([
        made_contract(7, 3, updatedAt=stamp, note="New"),
        *(made_contract(number, 1) for number in NEW)]))
    with shim.holding("INSERT*INTO owners*, 2599, 2599)*"), \
            importing(db, path, *options, env=preloading(shim.environment)) as process:
        wait_until(lambda: shim.held)
        wait_until(lambda: db.count("staged_records WHERE contract_id = 7") == 1)
        api.remove(7, made_line_id(7, 0)).ok()
        assert api.get("subscription-contract-details").headers["X-Total-Count"] == "7"
        shim.holds_pattern = False
        assert report in process.communicate()[1] and process.returncode == 0
    assert (made_line_id(7, 0) in line_ids(api.contract(7))) == is_back
    assert len(api.activity(7, "LINE_RESTORED_BY_IMPORT")) == is_back


ZOE = 71


@pytest.fixture
def held_import(db, folder, shim):
    """Has staged a newer copy of Zoe's contract, and stands still."""
    db.load(personal_contract(1, ZOE), "--shop", SHOP)
    path = write(folder / "input", json_lines([
        {**personal_contract(1, ZOE), "updatedAt": LATER, "status": "PAUSED"},
        *(made_contract(number, 1) for number in NEW)]))
    with shim.holding("INSERT*INTO owners*, 2599, 2599)*"), \
            importing(db, path, env=preloading(shim.environment)) as process:
        wait_until(lambda: shim.held)
        assert db.count(f"staged_records WHERE customer_id = {ZOE}") == 1
        process.path = path
        yield process


def test_one_that_died_does_not_hold_up_an_erasure(api, db, held_import):
    held_import.kill()
    db.load(held_import.path, "--shop", SHOP)
    # So that the erasure has less long to wait.
    db.sql("UPDATE staged_imports SET touched_at = touched_at - 4000000")
    erase(api, ZOE).ok()
    assert leftovers(db) == 0 and not is_held(db, mark(ZOE))


def test_one_that_was_taken_for_dead_imports_nothing(api, db, shim, held_import):
    db.sql("UPDATE staged_imports SET touched_at = touched_at - 6000000")
    erase(api, ZOE).ok()
    shim.holds_pattern = False
    assert "was abandoned" in held_import.communicate()[1] and held_import.returncode == 1
    assert (db.count("contracts"), leftovers(db)) == (7, 0) and not is_held(db, mark(ZOE))


def test_one_that_shows_signs_of_life_is_left_alone(api, db, shim, held_import):
    def is_answered():
        db.sql(f"UPDATE staged_imports SET touched_at = {time.time_ns() // 1000}")
        return erasing.done()

    with ThreadPoolExecutor() as threads:
        db.sql(f"UPDATE staged_imports SET touched_at = {time.time_ns() // 1000}")
        erasing = threads.submit(erase, api, ZOE)
        wait_until(is_answered)
    assert erasing.result().outcome == (409, "ERASURE_BLOCKED")
    shim.holds_pattern = False
    assert held_import.wait() == 0 and db.count("contracts") == 7 + len(NEW)


def written_state(db):
    """Changes with every write, also with one that is deleted again."""
    if isinstance(db, SqliteDatabase):
        return db.path.stat().st_mtime_ns, db.path.read_bytes()
    tables = db.sql("SELECT tablename FROM pg_tables WHERE schemaname = current_schema()")
    return sorted(db.sql(" UNION ALL ".join(
        f"SELECT '{table}', pg_relation_size('{table}'), string_agg(xmin::text, ' ') FROM {table}"
        for table, in tables)))


def odd_shop():
    """With every kind of record, and a warning of each kind that needs the database."""
    shop = plain_shop()
    committed = made_contract(7, 2, createdAt="2020-01-05T09:00:00Z",
                              nextBillingDate="2021-01-05T09:00:00Z",
                              billingPolicy={"interval": "MONTH", "intervalCount": 1})
    committed["lines"]["nodes"][0]["customAttributes"] = [{"key": "_min-cycles", "value": "3"}]
    return {**shop, "contracts": [*shop["contracts"], committed]}


@pytest.mark.parametrize("form", [as_bytes, large])
def test_importing_the_same_again_writes_nothing(empty_db, folder, form):
    path = write(folder / "input", form(odd_shop()))
    first = empty_db.load(path)
    assert "has been billed" in first.stderr
    before = written_state(empty_db)
    for options in [], ["--force"]:
        again = empty_db.load(path, *options)
        assert (again.stdout, again.stderr) == (first.stdout, first.stderr)
        assert written_state(empty_db) == before


@pytest.mark.once
@pytest.mark.parametrize("section", ["settings", "contracts", "billingAttempts", "oneOffs",
                                     "groups", "collections"])
def test_one_change_among_unchanged_records_is_imported(db, folder, section):
    shop = plain_shop()
    if section == "settings":
        shop[section]["name"] = "Changed"
    else:
        shop[section][-1]["title"] = "Changed"
    db.load(write(folder / "input", large(shop)))
    assert "Changed" in str(db.export(SHOP)[section]) and leftovers(db) == 0


@pytest.mark.parametrize("options, report", [([], "removed here, and stays removed"),
                                             (["--force"], "had been removed here, and is back")])
def test_a_removal_during_an_unchanged_import_is_held_against_it(serve, db, folder, shim, options,
                                                                 report):
    path = write(folder / "input", large([made_contract(7, 3), made_contract(8, 1)]))
    db.load(path, "--shop", SHOP)
    api = serve().api
    with shim.holding("INSERT*INTO owners*, 8, 8)*"), \
            importing(db, path, *options, env=preloading(shim.environment)) as process:
        wait_until(lambda: shim.held)
        api.remove(7, made_line_id(7, 0)).ok()
        shim.holds_pattern = False
        assert report in process.communicate()[1] and process.returncode == 0
    assert (made_line_id(7, 0) in line_ids(api.contract(7))) == bool(options)


def test_removals_go_on_throughout(serve, db, load, webhooks):
    load.start(serve(webhooks.start().directive).api)
    db.load([made_contract(number, 6) for number in range(10_000, 11_200)], "--shop", SHOP)
    load.audit(webhooks)
    assert not load.failures

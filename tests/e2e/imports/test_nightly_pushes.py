"""A large import stages only the records that differ, and ends as if it had staged them all."""

import json
import random
import re
import time

import pytest

from harness.builders import attempt, committed, contract, gid, in_box, line, stock
from harness.bulk import group, product_line
from harness.client import OWN, Client
from harness.edits import edit
from harness.httpd import preloading
from harness.imports import as_bytes, bulk_rows, importing, json_lines, large, upload, write
from harness.privacy import erase, mark, personal_contract
from harness.rows import row, table
from harness.shops import SHOP
from harness.system import wait_until

pytestmark = pytest.mark.per_store

TWIN = "twin.example.com"
OLDER, STORED, NEWER, NEWEST, FUTURE = (f"{year}-01-01T00:00:00Z"
                                        for year in (2019, 2020, 2021, 2022, 2099))
NUMBERS = range(1, 31)
LAST = 9999
READING_THE_LAST = f"INSERT*INTO owners*, {LAST}, {LAST})*"


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(60 if metafunc.config.getoption("long") else 3))


@pytest.fixture
def db(empty_db):
    return empty_db


def copy_of(number, stamp=STORED, quantity=3, **fields):
    """Every fifth has a commitment and no success, of which an import warns at its end."""
    lines = [product_line(name, variant=ord(name), quantity=quantity,
                          attributes=committed(2) if name == "d" and number % 5 == 0 else None)
             for name in "abcd"]
    return contract(number, lines, updatedAt=stamp, createdAt=OLDER, nextBillingDate=NEWEST,
                    billingPolicy={"interval": "MONTH", "intervalCount": 1}, **fields)


def rows_of(record):
    return [row(int(record["id"].rpartition("/")[2]), each["title"], each["quantity"],
                updatedAt=record["updatedAt"]) for each in record["lines"]["nodes"]]


def one_off(number, **fields):
    return {"id": number, "contractId": number, "billingAttemptId": number, "variantId": 5,
            "updatedAt": STORED, **fields}


def stored_shop():
    return {"settings": {"skips": True}, "contracts": [copy_of(number) for number in NUMBERS],
            "billingAttempts": [attempt(number, number, "QUEUED") for number in NUMBERS],
            "oneOffs": [one_off(number) for number in NUMBERS],
            "groups": [{**group(number, [1, 2, 3]), "updatedAt": STORED} for number in (1, 2, 3)]}


def disturb(api, dice, count):
    """Returns the statuses."""
    removals = []

    def remove(number):
        reply = api.remove(number, gid(dice.choice("abc")))
        removals.extend([reply.json["removal"]["id"]] if reply.status == 200 else [])
        return reply

    def push(number):
        return upload(api, dice.choice([
            copy_of(number, dice.choice([STORED, NEWER, NEWEST]), dice.choice([3, 4])),
            [attempt(number, number, dice.choice(["SUCCESS", "FAILURE"]))],
            [one_off(number, quantity=2)], [{**group(number % 3 + 1, [2]), "updatedAt": STORED}]]))

    actions = [remove, remove, push, push, push,
               lambda number: edit(api, number, {"a": 2}),
               lambda number: edit(api, number, {"b": 0}, once=True),
               lambda number: api.restore(removals.pop()) if removals else remove(number),
               lambda number: api.remove_one_off(number, number, 5),
               lambda number: api.remove_from_group(number % 3 + 1, productIds=1)]
    return [dice.choice(actions)(dice.choice(NUMBERS)).status for _ in range(count)]


def nightly_files(dice):
    """Mostly what is stored. The last file ends with a new contract."""
    def some_copy(number):
        stamp = dice.choice([STORED] * 4 + [NEWER] * 4 + [OLDER, NEWEST, FUTURE])
        tag = {"ifMatch": '"1"'} if dice.random() < 0.1 else {}
        return copy_of(number, stamp, dice.choice([3] * 9 + [4]), **tag)

    shop = stored_shop()
    shop["contracts"] = [some_copy(number) for number in dice.sample(NUMBERS, 20)]
    for number in dice.sample(NUMBERS, 4):
        shop["billingAttempts"][number - 1]["status"] = "SUCCESS"
    dice.choice(shop["oneOffs"])["quantity"] = 3
    rows = [each for number in dice.sample(NUMBERS, 10) for each in rows_of(some_copy(number))]
    rows.insert(0, rows.pop(3))
    rows.append(rows.pop(1))
    rules = dice.choice([{}] * 5 + [{"keepRemoved": True}])
    return [as_bytes(shop), table(sorted(rows, key=lambda each: each["lineId"] == "d")),
            json_lines(each for number in dice.sample(NUMBERS, 4)
                       for each in bulk_rows(some_copy(number))),
            json_lines([{"settings": rules}, copy_of(LAST)])]


def state_of(db, shop, report, began):
    """Without the shop's name, removals' ids, and the times that were taken from the clock."""
    def timeless(match):
        return "now" if began <= match[0][:19] <= time.strftime("%FT%T", time.gmtime(
            time.time() + 5)) else match[0]

    state = [sorted(report), db.export(shop),
             db.sql("SELECT id, revision, COALESCE(pushed_at, 0) FROM contracts "
                    f"LEFT JOIN last_pushes USING (pk) WHERE shop = '{shop}' ORDER BY id"),
             db.sql(f"SELECT entity_id, event_type FROM activity WHERE shop = '{shop}' "
                    "ORDER BY 1, 2")]
    text = json.dumps(state, default=str, indent=1).replace(shop, "shop")
    text = re.sub(r'"removalId": .*', "", text)
    return re.sub(r"\d{4}-\d\d-\d\dT[\d:.]+Z", timeless, text).splitlines()


def test_it_ends_as_a_small_one_at_its_commit_would(serve, db, folder, shim, seed):
    began = time.strftime("%FT%T", time.gmtime())
    dice = random.Random(seed)
    for shop in SHOP, TWIN:
        db.load({"shop": shop, **stored_shop()})
    server = serve(f"SubRemoveWorker Off\nSubRemoveAPIKey twin {TWIN} twin-key read write admin")
    apis = {shop: Client(server.port, key, validate=False)
            for shop, key in [(SHOP, server.api.key), (TWIN, "twin-key")]}

    def disturb_both(count):
        seed = dice.random()
        statuses = [disturb(api, random.Random(seed), count) for api in apis.values()]
        assert statuses[0] == statuses[1] and max(statuses[0]) < 500

    disturb_both(10)
    options = {shop: [[], ["--changes-through", api.get(f"{OWN}changes").ok()["cursor"]],
                      ["--force"]][seed % 3] for shop, api in apis.items()}
    disturb_both(5)
    *others, last = nightly_files(dice)
    paths = [write(folder / f"{index}.txt", content) for index, content in enumerate(others)]
    with shim.holding(READING_THE_LAST), importing(
            db, write(folder / "last", large(last)), *options[SHOP], *paths,
            env=preloading(shim.environment)) as process:
        wait_until(lambda: shim.held == 1)
        disturb_both(10)
        # On to its last look at the feed, after which only the commit can see an edit.
        shim.holds_transactions, shim.holds_pattern = True, False
        wait_until(lambda: shim.held == 2)
        shim.pattern = b"SELECT serial, subject FROM rewrites*"
        shim.holds_pattern, shim.holds_transactions = True, False
        wait_until(lambda: shim.held == 3 or process.poll() is not None)
        is_held_again = process.poll() is None
        if is_held_again:
            disturb_both(10)
        shim.holds_pattern = False
        report = "".join(process.communicate())
        assert process.returncode == 0, report
    small = db.ctl("import", "--shop", TWIN, *options[TWIN], *paths, write(folder / "last", last))
    assert state_of(db, SHOP, report.splitlines(), began) == \
        state_of(db, TWIN, (small.stdout + small.stderr).splitlines(), began)
    assert db.count("staged_imports") + db.count("staged_records") == 0


def staged_ids(db, content):
    """Of the contracts that it stages. It is stopped at its commit."""
    allow_updates = db.refuse("UPDATE ON staged_imports", "NEW.status <> 'staging'")
    assert "halted" in db.ctl("import", "--shop", SHOP, "-", input=large(content).decode(),
                              check=False).stderr
    allow_updates()
    found = db.sql("SELECT contract_id FROM staged_records ORDER BY 1")
    db.sql("DELETE FROM staged_records")
    db.sql("DELETE FROM staged_imports")
    return [int(number) for number, in found]


def test_only_what_differs_is_staged(serve, db):
    """Though all are newer, and some have a line that stays removed."""
    db.load({"shop": SHOP, **stored_shop()})
    api = serve("SubRemoveWorker Off").api
    for number in 2, 3, 4:
        api.remove(number, gid("a")).ok()
    shop = {**stored_shop(), "contracts": [copy_of(number, NEWER, 3 + (number == 7))
                                           for number in NUMBERS]}
    shop["billingAttempts"].append(attempt(100, 8, "QUEUED"))
    push_times = -1
    assert staged_ids(db, shop) == [push_times, 7, 7, 7, 8, 8]
    rows = [each for record in shop["contracts"] for each in rows_of(record)]
    assert staged_ids(db, table(rows)) == [push_times, 7]


def test_a_list_does_not_wait_for_it_but_a_push_does(serve, db):
    stock(db, *map(copy_of, NUMBERS))
    allow_deleting = db.refuse("DELETE ON staged_records", "OLD.contract_id < 0")
    night = [copy_of(number, NEWEST, status="PAUSED" if number % 10 == 0 else "ACTIVE")
             for number in NUMBERS]
    assert "takes effect in full" in db.ctl("import", "--shop", SHOP, "-", check=False,
                                            input=large(night).decode()).stderr
    allow_deleting()
    api = serve("SubRemoveWorker Off").api
    assert len(api.get("subscription-contract-details", status="paused").ok()) == 3
    assert db.count("staged_records") == 1
    assert "is older than the stored 2022" in stock(db, copy_of(1, NEWER, 5)).stderr


@pytest.mark.once
def test_a_slow_commit_leaves_the_rest_for_later(db, folder, shim):
    """It holds up every writer. Here it commits, though its last record cannot be applied."""
    stock(db, *map(copy_of, NUMBERS))
    allow_deleting = db.refuse("DELETE ON staged_records", "OLD.contract_id = 30")
    night = write(folder / "night", large([copy_of(number, NEWER, 3 + (number > 1))
                                           for number in NUMBERS]))
    with shim.holding("INSERT*INTO contracts*, 25, 1, 0,*"), \
            importing(db, night, env=preloading(shim.environment)) as process:
        wait_until(lambda: shim.held)
        held_at = time.monotonic()
        wait_until(lambda: time.monotonic() > held_at + 1)
        shim.holds_pattern = False
        assert "takes effect in full" in process.communicate()[1]
    allow_deleting()
    assert [each["lines"]["nodes"][0]["quantity"] for each in db.export(SHOP)["contracts"]] == \
        [3] + [4] * 29


@pytest.mark.once
def test_a_push_that_it_overtakes_is_held_against_it(db, folder, shim):
    stock(db, *map(copy_of, NUMBERS))
    allow_deleting = db.refuse("DELETE ON staged_records", "OLD.contract_id < 0")
    late = write(folder / "late", copy_of(1, NEWER, 5))
    with shim.holding("SELECT domain FROM shops*"), \
            importing(db, late, env=preloading(shim.environment)) as process:
        wait_until(lambda: shim.held)
        db.ctl("import", "--shop", SHOP, "-", check=False,
               input=large([copy_of(number, NEWEST) for number in NUMBERS]).decode())
        allow_deleting()
        db.sql("UPDATE staged_imports SET touched_at = touched_at + 3600000000")
        shim.holds_pattern = False
        assert "is older than the stored 2022" in process.communicate()[1]


@pytest.mark.once
def test_the_report_lists_them_all_in_order(serve, db):
    def copy(number, is_changed):
        made = copy_of(number * 5 + 1, OLDER if number % 2 else STORED, 3 + is_changed)
        made["lines"]["nodes"].append(line("boxed", attributes=in_box("unknown")))
        if number > 230:
            made["lines"]["nodes"][1]["lineDiscountedPrice"] = {"amount": "1.00"}
        return made

    stock(db, *({**copy(number, False), "updatedAt": STORED} for number in range(260)))
    night = [copy(number, number % 14 == 0) for number in reversed(range(260))]
    api = serve("SubRemoveWorker Off").api
    foreseen, report = (upload(api, night, dryRun=is_dry).ok() for is_dry in ("true", "false"))
    assert report == foreseen and report["contracts"]["changed"] == 19
    assert min(report["skippedCount"], report["warningCount"]) > 100
    assert len(report["warningGroups"]) == 2


@pytest.mark.parametrize("meanwhile", ["erasure", "rules", "large push", "rewritten file"])
def test_what_else_may_happen_while_it_reads(serve, db, folder, shim, meanwhile):
    night = [personal_contract(1, 71), copy_of(2), copy_of(LAST)]
    stock(db, *night)
    path = write(folder / "night", large(night[:2]) + as_bytes(night[2]))
    with shim.holding(READING_THE_LAST), \
            importing(db, path, env=preloading(shim.environment)) as process:
        wait_until(lambda: shim.held)
        if meanwhile == "erasure":
            erase(serve().api, 71).ok()
        elif meanwhile == "rules":
            stock(db, settings={"rounding": "half-up"})
        else:
            db.load(write(folder / "other", large(copy_of(2, quantity=4))), "--shop", SHOP)
        if meanwhile == "rewritten file":
            path.write_bytes(path.read_bytes().replace(b'"quantity": 3', b'"quantity": 9'))
        shim.holds_pattern = False
        report = "".join(process.communicate())
    assert process.returncode == (meanwhile == "rewritten file"), report
    if meanwhile == "erasure":
        assert "ERASED_CUSTOMER_STRIPPED" in report and mark(71) not in str(db.export(SHOP))
    elif meanwhile == "rules":
        assert "18.44" in report, "it is judged by the new rounding"
    elif meanwhile == "large push":
        assert db.export(SHOP)["contracts"][1]["lines"]["nodes"][0]["quantity"] == 3
    else:
        assert "changed while it was being read" in report

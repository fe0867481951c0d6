"""A bulk removal changes, logs and mails each contract once, whatever happens meanwhile."""

import http.client
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.builders import contract, gid
from harness.bulk import VARIANT, Job, holder, product_line, sole_holder
from harness.client import Client
from harness.load import STORE_TROUBLE
from harness.receivers import DELIVERY_FAILED
from harness.shops import SHOP, line_ids
from harness.system import wait_until

COUNT = 600
SOLE = range(1, COUNT + 1, 10)


@pytest.fixture
def hosts(request, serve, db, folder):
    """Two on PostgreSQL. Their mail stays queued, since its folder cannot be made."""
    count = 2 if request.config.getoption("store") == "pgsql" else 1
    (folder / "mail").touch()
    servers = [
        serve(f"SubRemoveMail maildir:{folder}/mail/new shop@example.com") for _ in range(count)]
    for server in servers:
        server.expect_log(f"{STORE_TROUBLE}|{DELIVERY_FAILED}")
    return servers


def assert_once_each(db, table, column, kinds, count=COUNT):
    rows = db.sql(
        f"SELECT {column}, event_type FROM {table} WHERE {column} > 0 ORDER BY {column}, id")
    assert rows == [
        (str(number), kind) for number in range(1, count + 1) for kind in kinds(number in SOLE)]


def disturb(job, action, hosts, db, rounds):
    """Each fault comes as soon as the job has got further."""
    def rows_left():
        return db.count("job_rows WHERE step = " + ("1" if action == "start" else "5"))

    job.send(action).ok()
    for fault in ["kill", "graceful"] * len(rounds):
        left = rows_left()
        wait_until(lambda: rows_left() < max(left, 1), "the job to go on", 60)
        for host in hosts:
            getattr(host, fault)()
        # Skips the wait for what a dead worker had.
        db.sql("UPDATE jobs SET worker = ''")
        for host in hosts * (fault == "kill"):
            host.start()
    job.rest()


def test_through_kills_and_reloads(hosts, db, rounds):
    db.load([(sole_holder if number in SOLE else holder)(number) for number in range(1, COUNT + 1)],
            "--shop", SHOP)
    job = Job(hosts[0].api, variantIds=[VARIANT], lastLine="pause")
    disturb(job, "start", hosts, db, rounds)
    assert job.actual() == {"REMOVED": COUNT - len(SOLE), "PAUSED": len(SOLE)}
    assert job.shown["money"][0]["actual"] == job.shown["money"][0]["expected"]
    assert_once_each(db, "outbox", "subject",
                     lambda is_sole: ["mail.paused" if is_sole else "mail.removed"])
    disturb(job, "restore", hosts, db, rounds)
    assert job.actual() == {"RESTORED": COUNT}
    assert_once_each(
        db, "activity", "entity_id", lambda is_sole: ["CONTRACT_PAUSED", "CONTRACT_RESUMED"]
        if is_sole else ["LINE_ITEM_REMOVED", "REMOVAL_UNDONE"])
    assert db.count(f"contracts WHERE id <= {COUNT} AND status = 'active'") == COUNT
    db.ctl("check")


@pytest.mark.per_store
def test_overlapping_jobs_and_customers_leave_each_contract_one_line(hosts, db):
    numbers = list(range(1, 201))
    db.load([
        contract(number,
                 [product_line(name, variant=variant) for name, variant in zip("abc", (1, 2, 3))])
        for number in numbers], "--shop", SHOP)
    jobs = [
        Job(hosts[index % len(hosts)].api, variantIds=[variant])
        for index, variant in enumerate((1, 2, 1))]
    customer = Client(hosts[-1].port, hosts[-1].api.key, validate=False)
    random.Random(1).shuffle(numbers)
    with ThreadPoolExecutor(4) as threads:
        replies = threads.map(lambda number: customer.remove(number, gid("c")), numbers)
        for job in jobs:
            job.send("start").ok()
        outcomes = [reply.outcome for reply in replies]
    for job in jobs:
        job.rest()
    assert set(outcomes) <= {(200, None), (400, "LAST_RECURRING_LINE")}
    assert {len(line_ids(record)) for record in db.export(SHOP)["contracts"]
            if int(record["id"].rpartition("/")[2]) <= 200} == {1}
    assert outcomes.count((200, None)) + sum(job.actual().get("REMOVED", 0) for job in jobs) == 400
    assert db.count("activity WHERE entity_id > 0") == db.count("outbox") == 400
    db.ctl("check")


@pytest.mark.per_store
def test_a_long_run_keeps_to_its_limit(api, db):
    db.load([holder(number) for number in range(1, 2001)], "--shop", SHOP)
    job = Job(api)
    job.run(limit=251)
    assert job.actual() == {"REMOVED": 251}
    job.run()
    assert job.actual() == {"REMOVED": 2000}
    assert db.count("changes") == db.count("changes WHERE taken <> ''") == 2000


@pytest.mark.once
def test_a_failing_statement_loses_nothing_and_cuts_no_csv_short_unseen(serve, db, shim):
    db.load([holder(number) for number in range(1, 251)], "--shop", SHOP)
    server = serve(environment=shim.environment)
    server.expect_log(STORE_TROUBLE)
    job = Job(server.api)
    with shim.failing(70, "UPDATE job_rows*"):
        job.run()
    assert (shim.fired, job.actual(), job.shown["problem"]) == (1, {"REMOVED": 250}, None)
    assert db.count("activity WHERE entity_id > 0") == db.count("changes") == 250
    with shim.failing(2, "SELECT *, '' FROM job_rows*", keeps_failing=True):
        with pytest.raises(http.client.IncompleteRead):
            job.csv()


@pytest.mark.per_store
def test_a_long_run_goes_on_from_the_batch_that_failed(hosts, db):
    """From 2,000 rows on, a batch has 256."""
    count = 2100
    db.load([(sole_holder if number in SOLE else holder)(number) for number in range(1, count + 1)],
            "--shop", SHOP)
    for host in hosts:
        host.expect_log("halted")
    job = Job(hosts[0].api, variantIds=[VARIANT], lastLine="pause")
    relent = db.refuse("INSERT ON activity", "NEW.entity_id = 1500")
    job.send("start").ok()
    held = job.until(lambda shown: shown["problem"], "the failure to show")
    assert 1500 - 256 <= count - held["counts"]["pending"] < 1500
    # Each new try begins with a batch of 64, so the run creeps on until that one fails.
    held = job.until(lambda shown: count - shown["counts"]["pending"] >= 1500 - 64,
                     "the run to stand still")
    done = count - held["counts"]["pending"]
    assert done < 1500
    assert db.count("activity WHERE entity_id > 0") == done
    relent()
    finished = job.rest()
    assert finished["counts"]["actual"] == finished["counts"]["expected"]
    assert [money["actual"] for money in finished["money"]] == \
        [money["expected"] for money in finished["money"]]
    assert_once_each(db, "activity", "entity_id",
                     lambda is_sole: ["CONTRACT_PAUSED" if is_sole else "LINE_ITEM_REMOVED"], count)
    assert db.count("outbox") == finished["mail"]["queued"] == count

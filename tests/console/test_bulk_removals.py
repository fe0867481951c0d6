"""Bulk removals in the console. What each flow does and asserts is in flows/bulk.js."""

import json
import time

import pytest

from harness.appstle import refusal, says
from harness.builders import stock
from harness.bulk import VARIANT, Job, holder
from harness.client import OWN
from harness.shops import SHOP
from harness.system import wait_until
from standin import StandIn

pytestmark = pytest.mark.once

MAIL = "SubRemoveMail maildir:{folder}/mail shop@example.com"
JOBS = f"{OWN}bulk-removals"


@pytest.fixture
def db(db, subscribers):
    db.load(subscribers(60))
    return db


def test_a_job_from_its_form_to_its_restore(serve, run_flow):
    run_flow("bulk.previewRunAndRestore", serve(MAIL))


def test_the_form_keeps_ids_and_text_as_they_are(serve, run_flow):
    run_flow("bulk.formKeepsIdsAndText", serve(MAIL))


def test_a_column_is_chosen_and_an_empty_restore_is_not_offered(serve, run_flow):
    run_flow("bulk.columnIsAskedForAndNothingIsRestored", serve())


def test_a_running_job_is_followed_stopped_and_scheduled(serve, db, run_flow):
    server = serve()

    def await_states(*states):
        wait_until(lambda: tuple(job["state"] for job in server.api.get(JOBS).ok()) == states)

    for _ in range(3):
        server.api.post(JOBS, {"productIds": [13]})
    await_states("ready", "ready", "ready")
    server.api.post(f"{JOBS}/1/start", limit=10).ok()
    await_states("ready", "ready", "stopped")
    server.stop()

    # Without the worker, a job that is started stays running, and as the test leaves it.
    server = serve("SubRemoveWorker Off")
    an_hour_ago = int(time.time() - 3600) * 10**6
    for job_id, course in [(2, {"pacedRows": 11, "pacedSince": an_hour_ago}),
                           (3, {"problemCode": "STORE_UNAVAILABLE", "problem": "<b>Down</b>"})]:
        server.api.post(f"{JOBS}/{job_id}/start").ok()
        db.sql(f"UPDATE jobs SET course = '{json.dumps(course)}' WHERE id = {job_id}")
    run_flow("bulk.followStopAndSchedule", server)


def test_failed_rows_and_warnings_show(serve, db, run_flow):
    stock(db, holder(1), holder(2))
    server = serve()
    job = Job(server.api, variantIds=[VARIANT], contractIds=[1, 2, 3])
    (state,), = db.sql("SELECT state FROM contracts WHERE id = 2")
    db.sql("UPDATE contracts SET state = 'damaged' WHERE id = 2")
    job.run()
    db.sql(f"UPDATE contracts SET state = '{state}' WHERE id = 2")
    run_flow("bulk.failedRowsAreShownAndTriedAgain", server)


def test_a_shop_in_shopify_is_run_and_restored(serve, run_flow):
    with StandIn() as shopify:
        shopify.reset({"contracts": [holder(1), holder(2)]})
        server = serve(f"SubRemoveShopify {SHOP} token={shopify.TOKEN} url={shopify.url}")
        for number in 1, 2:
            server.api.remove(number, "gid://shopify/SubscriptionLine/none")  # mirrors it
        run_flow("bulk.runAndRestoreInShopify", server)
        assert [len(shopify.contract(number)["lines"]["nodes"]) for number in (1, 2)] == [2, 2]


def test_a_shop_on_appstle_is_offered_less(gateway, run_flow):
    run_flow("bulk.estimateAtAppstle", gateway())


def test_a_recall_is_checked_and_followed_up(serve, run_flow):
    run_flow("bulk.recallIsCheckedAndFollowedUp", serve())


def test_failed_mail_leads_to_its_customers(serve, db, run_flow):
    stock(db, holder(1), holder(2))
    server = serve(MAIL)
    Job(server.api, variantIds=[VARIANT]).run()
    wait_until(lambda: server.api.outbox() == [])
    second, = [row["id"] for row in server.api.outbox("delivered") if row["contractId"] == 2]
    db.sql(f"UPDATE outbox SET status = 'failed' WHERE id = {second}")
    run_flow("bulk.failedMailLeadsToItsCustomers", server)


def test_groups_that_were_refused_are_tried_again(gateway, appstle, run_flow):
    server = gateway()
    server.expect_log("groups")
    appstle.misbehave("remove-products", says(refusal("UserGeneratedError:Not today")))
    Job(server.api, productIds=[13], groups=True).run()
    run_flow("bulk.refusedGroupsAreTriedAgain", server)

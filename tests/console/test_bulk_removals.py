"""Bulk removals in the console. What each flow does and asserts is in flows/bulk.js."""

import pytest

from harness.client import OWN
from harness.system import wait_until

pytestmark = pytest.mark.once

MAIL = "SubRemoveMail maildir:{folder}/mail shop@example.com"
JOB = f"{OWN}bulk-removals/1"


@pytest.fixture
def db(db, subscribers):
    db.load(subscribers(60))
    return db


def test_a_job_from_its_form_to_its_restore(serve, run_flow):
    run_flow("bulk.previewRunAndRestore", serve(MAIL))


def test_the_form_keeps_ids_and_text_as_they_are(serve, run_flow):
    run_flow("bulk.formKeepsIdsAndText", serve(MAIL))


def test_a_running_job_is_followed_stopped_and_scheduled(serve, run_flow):
    server = serve()

    def reach(state):
        wait_until(lambda: server.api.get(JOB).ok()["state"] == state, f"a job that is {state}")

    server.api.post(f"{OWN}bulk-removals", {"productIds": [13]})
    reach("ready")
    server.api.post(f"{JOB}/start", limit=10).ok()
    reach("stopped")
    server.stop()
    # Without the worker, a job that is started stays running.
    run_flow("bulk.followStopAndSchedule", serve("SubRemoveWorker Off"))


def test_a_shop_on_appstle_is_offered_less(gateway, run_flow):
    run_flow("bulk.estimateAtAppstle", gateway())

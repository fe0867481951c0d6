"""A row belongs to the customer it was made for, also in a shop on Appstle."""

import pytest

from harness import ownership
from harness.builders import gid
from harness.old_databases import Recording
from harness.ownership import EARLIER, KINDS, LATER, THEIRS, handed_over, two_customers

pytestmark = pytest.mark.per_store
NO_WORKER = "SubRemoveMaxWaiting 1000\nSubRemoveWorker Off\n"


@pytest.fixture
def ledger(gateway, appstle, webhooks):
    appstle.stock(two_customers())
    with_worker = gateway()
    ownership.run_job(with_worker.api)
    with_worker.stop()
    api = gateway(directives=NO_WORKER + webhooks.directive).api
    return ownership.change_everything(api, can_undo=False)


def test_text_that_names_a_customer_does_not_make_a_row_theirs(ledger, empty_db):
    ownership.assert_text_decides_nothing(ledger, empty_db, set(KINDS) - {"undoPoints"})


@pytest.mark.parametrize("erased_first", [EARLIER, LATER])
def test_rows_stay_with_the_earlier_owner(ledger, appstle, empty_db, erased_first):
    def hand_over():
        """The gateway learns of it from a removal. If-Match makes it read afresh."""
        appstle.stock({"contracts": handed_over()["contracts"]})
        for number in THEIRS:
            tag = ledger.api.remove(number, gid("later-b"), dryRun=True).headers["ETag"]
            ledger.api.remove(number, gid("later-b"), headers={"If-Match": tag}).ok()

    ownership.assert_rows_stay_with_the_earlier_owner(ledger, empty_db, hand_over, erased_first)


def test_older_rows_have_their_owners_after_an_upgrade(gateway, empty_db):
    old = Recording("1.1.0", "appstle")
    old.upgrade(empty_db)
    ownership.assert_owners_were_found(old, gateway(directives=NO_WORKER).api, empty_db,
                                       [101, 102, 103, *range(111, 115)])

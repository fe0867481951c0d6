"""A row belongs to the customer it was made for, whatever its text says and whoever has the
contract now."""

import pytest

from harness import ownership
from harness.builders import discount_id, gid
from harness.bulk import Job
from harness.imports import upload
from harness.old_databases import Recording
from harness.ownership import (EARLIER, KINDS, LATER, NEIGHBOUR, Ledger, assert_erased_alone,
                               assert_private, handed_over, push, rows_of, two_customers)
from harness.privacy import is_held, mark
from harness.shops import SHOP

pytestmark = pytest.mark.per_store


@pytest.fixture
def db(empty_db):
    push(empty_db, two_customers())
    return empty_db


@pytest.fixture
def ledger(serve, webhooks, folder):
    """Its mail and webhooks are pending."""
    with_worker = serve()
    ownership.run_job(with_worker.api)
    with_worker.stop()
    return ownership.change_everything(serve(f"""
        SubRemoveWorker Off
        SubRemoveMail maildir:{folder}/mail shop@example.com
        {webhooks.directive}""").api)


def test_text_that_names_a_customer_does_not_make_a_row_theirs(ledger, db):
    ownership.assert_text_decides_nothing(ledger, db, KINDS)


@pytest.mark.parametrize("erased_first", [EARLIER, LATER])
def test_rows_stay_with_the_earlier_owner(ledger, db, erased_first):
    ownership.assert_rows_stay_with_the_earlier_owner(
        ledger, db, lambda: push(db, handed_over()), erased_first)


def test_a_restore_gives_the_later_owner_nothing_of_the_earlier(api, db):
    job = ownership.run_job(api)
    push(db, handed_over())
    job.restore()
    assert_private(api, EARLIER, LATER)
    assert_erased_alone(api, db, EARLIER, [LATER, NEIGHBOUR])


@pytest.mark.parametrize("variant, outcome", [(2, "REMOVED"), (4, "GONE")])
def test_a_contract_that_changes_owner_between_preview_and_run(api, db, variant, outcome):
    job = Job(api, variantIds=[variant], contractIds=[5])
    push(db, handed_over())
    job.run()
    assert job.actual() == {outcome: 1}
    assert_private(api, EARLIER, LATER)
    db.ctl("erase", "--shop", SHOP, "--customer", LATER, "--yes")
    assert not is_held(db, mark(LATER))


def test_an_imports_report_is_nobodys_and_keeps_nothing_personal(api, db):
    """It names both customers' contracts, and what the push brought back."""
    for number in 1, 11:
        api.remove_discount(number, discount_id("code")).ok()
        api.remove(number, gid("b")).ok()
    again = [{**record, "updatedAt": "2090-01-01T00:00:00Z"}
             for record in two_customers()["contracts"]]
    assert Ledger(api).send(None, "report", upload, api, again).ok()["warningCount"] >= 2
    assert_private(api, EARLIER, NEIGHBOUR)
    assert ["keptAnswers" in rows_of(api, each) for each in (EARLIER, NEIGHBOUR)] == [False] * 2
    assert_erased_alone(api, db, EARLIER, [NEIGHBOUR])


class TestAfterAnUpgrade:
    @pytest.fixture
    def db(self, empty_db, old):
        return old.upgrade(empty_db)

    @pytest.mark.parametrize("old, ordinary", [
        (Recording("1.0.0", "database"), range(101, 109)),
        (Recording("1.1.0", "database"), [*range(101, 108), *range(111, 119)])],
        ids=["1.0.0", "1.1.0"])
    def test_older_rows_have_their_owners(self, serve, db, old, ordinary):
        api = serve("SubRemoveWorker Off").api
        assert not any("report" in rows_of(api, each).get("keptAnswers", ())
                       for each in (71, 711, 72, 73))
        ownership.assert_owners_were_found(old, api, db, ordinary)

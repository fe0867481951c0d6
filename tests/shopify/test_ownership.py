"""A row belongs to the customer it was made for, also in a shop in Shopify."""

import pytest

from harness import ownership
from harness.builders import gid, stock, without
from harness.old_databases import Recording
from harness.ownership import (EARLIER, KINDS, LATER, NEIGHBOUR, assert_erased_alone,
                               assert_private, handed_over, two_customers)
from harness.privacy import erase, is_held, mark, marks_in
from live_shop import sync_words

pytestmark = pytest.mark.per_store


@pytest.fixture
def db(empty_db):
    stock(empty_db, settings={"name": "Demo"})
    return empty_db


@pytest.fixture
def mirror(shopify, db):
    """Orders are in our own database."""
    def load(shop):
        shopify.load({"contracts": shop["contracts"]})
        db.ctl(*sync_words(shopify))
        stock(db, **without(shop, "contracts"))

    shopify.reset()
    load(two_customers())
    return load


@pytest.fixture
def ledger(mirror, connect, webhooks):
    with_worker = connect()
    ownership.run_job(with_worker.api)
    with_worker.wait_outbox()
    with_worker.server.stop()
    return ownership.change_everything(
        connect(directives=f"SubRemoveWorker Off\n{webhooks.directive}").api)


def test_text_that_names_a_customer_does_not_make_a_row_theirs(ledger, db):
    ownership.assert_text_decides_nothing(ledger, db, KINDS)


@pytest.mark.parametrize("erased_first", [EARLIER, LATER])
def test_rows_stay_with_the_earlier_owner(ledger, db, mirror, erased_first):
    ownership.assert_rows_stay_with_the_earlier_owner(
        ledger, db, lambda: mirror(handed_over()), erased_first)


def test_a_removal_is_for_the_owner_that_shopify_has(mirror, connect, shopify, db):
    """The mirror still has the earlier one."""
    shopify.load({"contracts": handed_over()["contracts"]})
    ledger = ownership.Ledger(connect(directives="SubRemoveWorker Off").api)
    ledger.send(LATER, "first", ledger.api.remove, 1, gid("later-b")).ok()
    assert_private(ledger.api, EARLIER, LATER)
    ledger.assert_disclosed(LATER)
    assert_erased_alone(ledger.api, db, LATER, [EARLIER, NEIGHBOUR])


def test_a_restore_gives_the_later_owner_nothing_of_the_earlier(mirror, live, shopify):
    job = ownership.run_job(live.api)
    live.wait_outbox()
    mirror(handed_over())
    job.restore()
    assert marks_in(shopify.contract(5)) == {LATER}


def test_a_fetch_brings_an_erased_customer_back_only_once_the_contract_has_changed(
        mirror, live, shopify, db):
    erase(live.api, EARLIER).ok()
    tag = live.api.get("subscription-contracts/contract-external/1").headers["ETag"]
    db.ctl(*sync_words(shopify))
    assert live.api.remove(1, gid("a"), dryRun=True).headers["ETag"] == tag
    assert not is_held(db, mark(EARLIER)) and live.api.activity(None, "CUSTOMER_RETURNED") == []

    live.api.remove(1, gid("a"), headers={"If-Match": tag}).ok()
    assert [row["entityId"] for row in live.api.activity(None, "CUSTOMER_RETURNED")] == [EARLIER]
    db.ctl(*sync_words(shopify))
    live.wait_outbox()
    assert assert_erased_alone(live.api, db, EARLIER, [NEIGHBOUR])["contractIds"] == [1]


class TestAfterAnUpgrade:
    @pytest.fixture
    def db(self, empty_db, old):
        return old.upgrade(empty_db)

    @pytest.mark.parametrize("old, ordinary", [
        (Recording("1.0.0", "shopify"), [101, 102]),
        (Recording("1.1.0", "shopify"), [101, 102, 103, *range(111, 115)])], ids=["1.0.0", "1.1.0"])
    def test_older_rows_have_their_owners(self, connect, shopify, db, old, ordinary):
        shopify.reset(old.upstream_shop())
        api = connect(directives="SubRemoveWorker Off").api
        ownership.assert_owners_were_found(old, api, db, ordinary)

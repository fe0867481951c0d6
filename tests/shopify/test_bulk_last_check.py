"""What a job in Shopify says of deleted products, shipping quotes and commits in doubt."""

import pytest

from harness.bulk import (PRODUCT, VARIANT, Job, group, holder, prepaid, sole_holder, without_ids)
from harness.client import OWN
from harness.shops import SHOP
from live_shop import sync_words, titles

pytestmark = pytest.mark.per_store


@pytest.fixture
def db(empty_db):
    empty_db.seed({"shop": SHOP})
    return empty_db


def mirror(shopify, db, *records, **sections):
    shopify.reset({"contracts": list(records), **sections})
    db.ctl(*sync_words(shopify))


def test_a_deleted_product_still_goes_and_the_rest_is_listed(connect, shopify, db):
    mirror(shopify, db, holder(1), holder(2), prepaid(holder(3)), sole_holder(4),
           groups=[group(9, [PRODUCT])])
    shopify.load({"contracts": [{**without_ids(holder(2)), "revisionId": "2000"}]})
    db.ctl(*sync_words(shopify))
    live = connect()
    assert Job(live.api).warning("quote shipping again").startswith("For 2 contracts")
    job = Job(live.api, variantIds=[VARIANT], keepShipping=True)
    shopify.delivery_options([{"code": "Standard", "title": "Standard", "price": "6.45"}])
    shopify.load({"contracts": [{**without_ids(holder(1), "sku"), "revisionId": "2000"}]})
    job.run()
    live.wait_outbox()
    assert [titles(shopify.contract(number)) for number in (1, 2)] == [["kept1"], ["kept2"]]
    assert float(shopify.contract(1)["deliveryPrice"]["amount"]) == 1
    assert job.remaining() == {3: "PREPAID", 4: "LAST_RECURRING_LINE", "group 9": "WHOLE_PRODUCT"}
    assert "copy of" in job.shown["check"]["unchecked"][0] and not job.warning("quote")


def test_a_price_that_was_held_is_not_quoted_again_in_a_restore(connect, shopify, db):
    mirror(shopify, db, holder(1), holder(2))
    live = connect()
    shopify.delivery_options([{"code": "Standard", "title": "Standard", "price": "6.45"}])
    job = Job(live.api, variantIds=[VARIANT], keepShipping=True)
    job.run()
    live.api.post(f"{OWN}removals/{job.rows()[1]['removalId']}/restore").ok()
    job.restore()
    live.wait_outbox()
    assert [(len(titles(record)), float(record["deliveryPrice"]["amount"]))
            for record in map(shopify.contract, (1, 2))] == [(2, 1), (2, 1)]


def test_what_a_sync_brings_back_shows_at_once(connect, shopify, db):
    mirror(shopify, db, holder(1), sole_holder(2))
    job = Job(connect().api, variantIds=[VARIANT], lastLine="pause", keepShipping=True)
    job.run()
    shopify.load({"contracts": [{**record, "revisionId": "9000"}
                                for record in (holder(1), sole_holder(2))]})
    db.ctl(*sync_words(shopify))
    assert job.remaining() == {1: "CAME_BACK", 2: "RESUMED"}


@pytest.mark.parametrize("drop, outcome", [("after", "REMOVED"), ("before", "FAILED")])
def test_a_commit_in_doubt_stays_in_view_after_a_stop(connect, shopify, db, drop, outcome):
    mirror(shopify, db, holder(1), holder(2))
    live = connect()
    live.server.expect_log("SHOPIFY_OUTCOME_UNKNOWN|SHOPIFY_SHOP_FROZEN|background work")
    job = Job(live.api, variantIds=[VARIANT], keepShipping=True)
    shopify.fault("DraftCommit", drop=drop)
    shopify.fault("Contract", status=402, skip=1, times=1000)
    job.send("start").ok()
    job.until(lambda shown: shown["counts"]["actual"]["UNKNOWN"], "the doubt to show")
    job.send("stop").ok()
    assert job.outcomes() == {1: "SHOPIFY_OUTCOME_UNKNOWN", 2: None}
    assert job.warning("may or may not")
    if drop == "before":
        shopify.edit(1)
    shopify.clear_faults()
    live.end_turns()
    job.until(lambda shown: not shown["counts"]["actual"]["UNKNOWN"], "the outcome")
    assert (job.actual(), job.shown["state"], job.warning("may or may not")) == \
        ({outcome: 1}, "stopped", None)
    assert job.run()["money"][0]["actual"]["change"] == "-20.00"
    assert (job.actual(), job.remaining()) == ({"REMOVED": 2}, {})


@pytest.mark.once
@pytest.mark.parametrize("drop", ["after", "before"])
def test_so_does_one_of_a_restore(connect, shopify, db, drop):
    mirror(shopify, db, holder(1), holder(2))
    live = connect()
    live.server.expect_log("SHOPIFY_OUTCOME_UNKNOWN|SHOPIFY_SHOP_FROZEN|background work")
    job = Job(live.api, variantIds=[VARIANT], keepShipping=True)
    job.run()
    shopify.fault("DraftCommit", drop=drop)
    shopify.fault("Contract", status=402, skip=1, times=1000)
    job.send("restore").ok()
    job.until(lambda _: job.warning("may or may not"), "the doubt to show")
    assert "may or may not" in str(job.send("stop").ok()["warnings"])
    shopify.clear_faults()
    live.end_turns()
    job.until(lambda _: not job.warning("may or may not"), "the outcome")
    assert (job.actual(), job.shown["state"]) == ({"RESTORED": 1, "REMOVED": 1}, "stopped")
    assert [len(titles(shopify.contract(number))) for number in (1, 2)] == [2, 1]

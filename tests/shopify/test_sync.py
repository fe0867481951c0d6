"""Filling the mirror with subremovectl sync, and the worker's catching up on lost webhooks."""

import os
import subprocess

import pytest

from harness.shops import SHOP, example_shop, line_id, made_contract
from harness.system import BUILD, wait_until
from live_shop import (CLIENT_CREDENTIALS, COLOMBIA, DECAF, ROAST, LiveShop, in_background,
                       sync_words, titles)

pytestmark = pytest.mark.per_store


def mirrored(db):
    return sorted(int(number) for number, in db.sql("SELECT id FROM contracts"))


def with_falling_ids(count):
    """Two are made in each second, and each has a lower id than the last."""
    return {"contracts": [
        made_contract(count - age, 2,
                      createdAt=f"2027-02-01T00:{age // 120:02}:{age // 2 % 60:02}Z")
        for age in range(count)]}


def test_sync_fills_a_new_database(empty_db, shopify):
    shopify.load({"contracts": [made_contract(number, 3) for number in range(1, 41)]})
    shopify.fault("Contracts", error="THROTTLED", skip=1)
    result = empty_db.ctl(*sync_words(shopify, CLIENT_CREDENTIALS))
    assert "46 contracts and 1 group " in result.stdout
    LiveShop.assert_no_secret(result.stdout + result.stderr)
    mirror = empty_db.export(SHOP)
    LiveShop.assert_no_secret(str(mirror))
    assert {contract["id"]: titles(contract) for contract in mirror["contracts"][40:]} == \
        {contract["id"]: titles(contract) for contract in example_shop()["contracts"]}
    assert [group["groupName"] for group in mirror["groups"]] == ["Monthly coffee"]
    empty_db.ctl("check")


def test_sync_again_changes_only_what_changed(db, shopify):
    shopify.page_size(2)
    db.ctl(*sync_words(shopify))
    db.load({"shop": SHOP, "groups": [{"id": 9, "groupName": "Deleted in Shopify"}]})
    shopify.edit(1001, remove_line=line_id(DECAF))
    db.ctl(*sync_words(shopify))
    assert db.sql("SELECT id FROM contracts WHERE revision > 1") == [("1001",)]
    mirror = db.export(SHOP)
    assert titles(mirror["contracts"][0]) == [ROAST, COLOMBIA]
    assert [group["id"] for group in mirror["groups"]] == [301]


def test_a_sync_that_fails_keeps_its_pages_and_says_why(db, shopify):
    shopify.page_size(2)
    shopify.fault("Contracts", status=401, skip=1)
    result = db.ctl(*sync_words(shopify), check=False)
    assert result.returncode != 0 and "rejected the access token" in result.stderr
    assert db.count("contracts") == 2


@pytest.mark.once
def test_sync_shows_progress_on_a_terminal(db, shopify):
    screen, terminal = os.openpty()
    with open(screen, "rb", 0) as reader, open(terminal, "wb") as writer:
        subprocess.run([BUILD / "subremovectl", "--db", db.spec, *sync_words(shopify)],
                       stdout=subprocess.DEVNULL, stderr=writer, check=True, timeout=60)
        writer.write(b"end")
        writer.flush()
        assert b"Contracts: 6, groups: 0" in reader.read(4096)


@pytest.mark.once
@pytest.mark.parametrize("reach", [25000, 20])
def test_ids_have_no_order_and_cursors_a_limit(db, shopify, reach):
    shopify.reset(with_falling_ids(70))
    shopify.switches(cursor_limit=reach)
    db.ctl(*sync_words(shopify))
    assert mirrored(db) == list(range(1, 71))


@pytest.mark.once
def test_a_sync_repairs_a_mirror_whose_revision_is_higher(db, shopify):
    db.ctl(*sync_words(shopify))
    shopify.switches(revisions="falling")
    shopify.edit(1001, remove_line=line_id(DECAF))
    db.ctl(*sync_words(shopify))
    assert titles(db.export(SHOP)["contracts"][0]) == [ROAST, COLOMBIA]


@pytest.mark.parametrize("revisions", ["rising", "falling"])
def test_a_slow_page_does_not_overwrite_a_removal(live, shopify, revisions):
    shopify.switches(revisions=revisions)
    shopify.fault("Contracts", hold="after")
    sync = in_background(live.db.ctl, *sync_words(shopify))
    shopify.wait_held(timeout=30)
    live.remove(DECAF).ok()
    shopify.release()
    sync.result()
    live.assert_removed(DECAF)


def test_a_killed_sync_goes_on_from_its_page(db, shopify):
    shopify.reset(with_falling_ids(70))
    shopify.fault("Contracts", hold="before", skip=2)
    with subprocess.Popen([BUILD / "subremovectl", "--db", db.spec, *sync_words(shopify)]) as sync:
        shopify.wait_held(timeout=30)
        sync.kill()
    shopify.calls(clear=True)
    said = db.ctl(*sync_words(shopify)).stdout
    assert "70 contracts" in said and "interrupted" in said
    assert (len(shopify.calls("Contracts")), mirrored(db)) == (2, list(range(1, 71)))


def test_a_bad_contract_is_named_and_left_to_the_worker(db, shopify, connect):
    shopify.spoil(1003)
    result = db.ctl(*sync_words(shopify), check=False)
    assert result.returncode == 1 and "contract 1003 could not be copied" in result.stderr
    assert "5 contracts and 1 group " in result.stdout and 1003 not in mirrored(db)
    shopify.spoil(1003, present=False)
    connect().wait_outbox()
    assert 1003 in mirrored(db)


@pytest.mark.once
@pytest.mark.parametrize("size", [1000, 2000])
def test_half_of_the_bucket_is_left_to_the_owning_app(db, shopify, size):
    shopify.load(with_falling_ids(60))
    shopify.bucket(size=size, rate=size, level=size * 0.6)
    db.ctl(*sync_words(shopify))
    assert len(mirrored(db)) == 66
    assert min(call["pointsLeft"] for call in shopify.calls()) >= size / 2


def test_only_what_changed(db, shopify):
    """With nothing to go by, the first takes everything."""
    assert "6 contracts" in db.ctl(*sync_words(shopify), "--changed").stdout
    shopify.edit(1001, remove_line=line_id(DECAF))
    assert "Copied 1 contract " in db.ctl(*sync_words(shopify), "--changed").stdout
    assert titles(db.export(SHOP)["contracts"][0]) == [ROAST, COLOMBIA]


def test_the_worker_catches_up_on_a_lost_webhook(db, shopify, connect):
    db.ctl(*sync_words(shopify))
    live = connect("token=test-token syncEvery=1s")
    shopify.edit(1001, remove_line=line_id(DECAF))
    wait_until(lambda: titles(live.api.contract(1001)) == [ROAST, COLOMBIA], "the worker's sync")

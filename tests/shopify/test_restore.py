"""Putting back in Shopify: the same results as in the database, and each made once."""

import pytest

from harness.builders import at_once, attempt, contract
from harness.bulk import Job, sole_holder
from harness.edits import edit
from harness.restoring import (BACK_ALREADY, CASES, PAUSING, World,
                               a_resumed_contract_is_billed_ahead, coffee, decaf, every, removal_id,
                               tea)
from live_shop import keyed, sync_words

pytestmark = pytest.mark.per_store


class ShopifyWorld(World):
    def __init__(self, live):
        super().__init__(live.api, live.db)
        self.shopify = live.shopify
        self.shopify.reset({})

    def stock(self, *records):
        self.shopify.load({"contracts": list(records)})
        self.db.ctl(*sync_words(self.shopify))

    def change(self, record):
        self.stock({**record, "revisionId": None})

    def bill(self, contract_id, times=1):
        self.shopify.load({"billingAttempts": [
            attempt(contract_id * 10 + i, contract_id, "SUCCESS") for i in range(times)]})


@pytest.fixture
def world(live):
    return ShopifyWorld(live)


@pytest.mark.once
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_what_the_customer_would_have_had(world, case):
    case(world)
    world.db.ctl("check")


def test_the_date_moves_before_the_contract_resumes(world, live, shopify):
    shopify.fault("DraftCommit", drop="after")
    date = a_resumed_contract_is_billed_ahead(world, live.wait_outbox)
    assert [name for name in shopify.operations()
            if name in ("DraftCommit", "ContractActivate")] == \
        ["DraftCommit", "ContractActivate"] * 2 + ["ContractActivate"]
    live.wait_outbox()
    assert any(f"Next billing date: {date}" in path.read_text()
               for path in live._maildir.glob("new/*"))


@pytest.mark.once
def test_the_job_warns_if_shopify_keeps_the_date(world, shopify):
    world.stock(sole_holder(1, nextBillingDate="2020-01-05T09:00:00Z", **every(1)))
    job = Job(world.api, **PAUSING)
    job.run()
    shopify.future_edits(1)
    assert "in the past" in str(job.restore()["warnings"])
    assert shopify.contract(1)["status"] == "ACTIVE"


@pytest.fixture(params=[{"decaf": 1}, {"decaf": 1, "tea": 0}], ids=["lowering", "both"])
def removal(request, world, live, shopify):
    """Its mail has gone out, and someone else has changed the contract since."""
    world.stock(contract(1, [coffee(), decaf(quantity=3), tea()]))
    shopify.switches(line_ids="renewed")
    made = removal_id(edit(live.api, 1, request.param))
    live.wait_outbox()
    shopify.edit(1)
    return made


def assert_restored_once(world, live):
    live.wait_settled()
    live.wait_outbox()
    assert world.holds(1) == [("coffee", 1, "20.00"), ("decaf", 3, "48.00"), ("tea", 1, "5.00")]
    assert [node["quantity"] for node in live.shopify.contract(1)["lines"]["nodes"]] == [1, 3, 1]
    [row] = live.api.activity(1, "REMOVAL_UNDONE")
    assert [each["line"]["title"] for each in row["info"]["raised"]] == ["decaf"]
    assert [item["eventType"] for item in live.api.outbox("delivered")].count("mail.restored") == 1


@pytest.mark.once
@pytest.mark.parametrize("step, when", [("DraftLineUpdate", "after"), ("DraftCommit", "before"),
                                        ("DraftCommit", "after")])
def test_a_lost_reply(world, live, shopify, removal, step, when):
    shopify.fault(step, drop=when)
    live.api.restore(removal).ok()
    assert_restored_once(world, live)


def test_a_crash_in_the_commit(world, live, shopify, removal):
    live.hold("DraftCommit", "after", live.api.restore, removal, reason="asked", **keyed())
    live.crash()
    live.end_turns()
    assert "Idempotent-Replayed" in live.api.restore(removal, reason="asked", **keyed()).headers
    assert_restored_once(world, live)
    assert live.api.activity(1)[-1]["info"]["reason"] == "asked"


def test_two_hosts(world, live, connect, removal):
    hosts = [live.api, connect().api]
    outcomes = at_once(lambda number: hosts[number % 2].restore(removal).outcome, range(4))
    assert sorted(outcomes) == [(200, None)] + [BACK_ALREADY] * 3
    assert_restored_once(world, live)

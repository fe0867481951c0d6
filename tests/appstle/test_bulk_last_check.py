"""What a job at Appstle reaches, and what it says of the rest."""

import pytest

from harness.appstle import Answer, refusal, says
from harness.builders import contract
from harness.bulk import (JOBS, PRODUCT, VARIANT, Job, bystander, group, holder, orders, prepaid,
                          product_line, sole_holder, without_ids)

pytestmark = pytest.mark.per_store


def one_offs(appstle):
    return [each["id"] for each in appstle.one_offs if each["variantId"] == VARIANT]


def test_it_lists_what_appstle_still_holds(gateway, appstle):
    appstle.stock({
        "contracts": [holder(1), sole_holder(2), holder(3), prepaid(holder(4)), bystander(5),
                      bystander(6), holder(7, status="CANCELLED")],
        **orders((1, "SUCCESS"), (1, "SKIPPED"), (5, "QUEUED"), (5, "PROGRESS"), (2, "QUEUED")),
        "groups": [group(9, [PRODUCT])]})
    api = gateway().api
    job = Job(api, variantIds=[VARIANT], contractIds=[1, 2, 3, 4, 5, 8])
    assert [each["billingAttemptId"] for each in job.rows()[5]["oneOffs"]] == [3]
    assert job.shown["unmatchedContractIds"] == [8] and job.warning("prepaid")
    appstle.stock({"contracts": [holder(6)]})
    appstle.misbehave("remove-line-item", says(refusal("No.")), contract=3)
    job.run()
    assert (job.outcomes()[5], one_offs(appstle)) == ("REMOVED", [1, 4, 5])
    assert job.remaining() == {
        2: "LAST_RECURRING_LINE", 3: "APPSTLE_REFUSED", 4: "PREPAID", 6: "NOT_NAMED",
        (2, 5): "LAST_RECURRING_LINE", (5, 4): "ORDER_LOCKED", "group 9": "WHOLE_PRODUCT"}
    assert "One-offs were looked for only" in job.shown["check"]["unchecked"][0]
    follow_up = Job(api, followUpOf=job.id, lastLine="pause")
    follow_up.run()
    assert follow_up.outcomes() == {2: "PAUSED", 3: "REMOVED", 6: "REMOVED"}
    assert api.post(JOBS, {"skus": ["A"], "keepShipping": True}).outcome == \
        (400, "NOT_SUPPORTED_BY_APPSTLE")


@pytest.mark.once
def test_ended_contracts_show_variants_and_paid_deliveries(gateway, appstle):
    sister = contract(2, [product_line("big", variant=VARIANT + 1)], status="CANCELLED")
    appstle.stock({"contracts": [holder(1), prepaid(sister)], **orders((1, "QUEUED", VARIANT + 1)),
                   "groups": [group(9, variants=[VARIANT + 1])]})
    job = Job(gateway().api, productIds=[PRODUCT], groups=True)
    job.run()
    assert (appstle.groups[9]["variantIds"], job.remaining()) == ([], {2: "PREPAID"})
    assert job.rows()[1]["oneOffs"]


@pytest.mark.once
def test_it_does_not_lean_on_the_list_alone(gateway, appstle):
    appstle.stock({"contracts": [sole_holder(1, status="PAUSED"), without_ids(holder(2))],
                   **orders((1, "CONTRACT_PAUSED"))})
    job = Job(gateway().api, variantIds=[VARIANT], lastLine="pause", contractIds=[1, 2])
    appstle.misbehave("GET subscription-contract-details", says(Answer(200, [])))
    job.run()
    assert job.remaining() == {1: "ALREADY_PAUSED", 2: "LINE_WITHOUT_IDS"}
    assert one_offs(appstle) == []


@pytest.mark.once
def test_what_cannot_be_read_is_said_and_does_not_hold_the_job_up(gateway, appstle):
    appstle.stock({"contracts": [holder(1)], **orders((1, "SKIPPED"))})
    job = Job(gateway().api)
    appstle.misbehave("past-orders", *[says(Answer(200, b"<html>"))] * 2)
    appstle.misbehave("GET subscription-groups", says(refusal("Not on this plan.")))
    job.run()
    assert (job.remaining(), one_offs(appstle)) == ({(1, 1): "ORDER_LOCKED"}, [1])
    assert job.shown["check"]["unchecked"][1].startswith("The groups could not be read")


def test_a_refused_removal_from_groups_can_be_tried_again(gateway, appstle):
    appstle.stock({"contracts": [holder(1)], "groups": [group(9, [PRODUCT, 800])]})
    job = Job(gateway().api, productIds=[PRODUCT], groups=True)
    appstle.misbehave("PUT subscription-groups", says(refusal("No.")))
    assert job.run()["actions"] == ["start"] and job.warning("every group")
    assert job.remaining() == {"group 9": "GROUP_NOT_CHANGED"}
    assert (job.run()["actions"], job.warning("every group"), job.remaining()) == ([], None, {})

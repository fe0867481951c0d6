"""Made, not made or unknown, on the screen. The flows are in flows/outcomes.js."""

import pytest

from harness import appstle as habits
from harness.appstle import Answer, refusal, says
from harness.bulk import VARIANT, Job, holder
from harness.shops import SHOP, SHOP_FILE
from standin import StandIn

pytestmark = pytest.mark.once
NO = says(refusal("No."))
TOO_FAST = says(Answer(429, habits.TOO_FAST, {"Retry-After": "120"}))


@pytest.fixture
def server(gateway, appstle):
    appstle.misbehave("POST echo", lambda serve: (appstle.land(), serve())[1])
    server = gateway()
    server.expect_log("APPSTLE_|bulk removal")
    return server


def test_a_late_removal_is_in_doubt_until_it_lands(server, appstle, run_flow):
    appstle.misbehave("PUT", appstle.lands_later, NO, NO)
    run_flow("outcomes.lateRemovalStaysInDoubt", server)


def test_what_was_never_sent_is_not_made(server, appstle, run_flow):
    appstle.misbehave("PUT", habits.KEY_REJECTED)
    appstle.misbehave("DELETE", TOO_FAST)
    run_flow("outcomes.whatWasNeverSentIsNotMade", server)


def test_half_a_batch_is_finished(server, appstle, run_flow):
    appstle.misbehave("PUT", lambda serve: serve(), habits.KEY_REJECTED)
    run_flow("outcomes.halfABatchIsFinished", server)
    assert appstle.titles(1001) == ["Dark roast"]


def test_a_refusal_does_not_end_a_dialogs_doubt(server, appstle, run_flow):
    appstle.misbehave("PUT", appstle.lands_later, NO)
    run_flow("outcomes.dialogStaysInDoubt", server)


def test_a_stopped_job_keeps_its_doubt(server, appstle, run_flow):
    appstle.stock({"contracts": [holder(1), holder(2)]})
    job = Job(server.api, variantIds=[VARIANT])
    appstle.misbehave("PUT", appstle.lands_later, *[NO] * 20)
    job.send("start").ok()
    job.until(lambda shown: shown["counts"]["actual"]["UNKNOWN"], "the doubt")
    job.send("stop").ok()
    run_flow("outcomes.stoppedJobKeepsItsDoubt", server)


def test_the_start_dialog_counts_likely_failures(server, appstle, run_flow):
    appstle.stock({"contracts": [holder(1), holder(2)]})
    appstle.misbehave("GET subscription-contracts/", NO, contract=2)
    Job(server.api, variantIds=[VARIANT])
    run_flow("outcomes.likelyFailuresAreCounted", server)


@pytest.mark.parametrize("flow, operation, fault", [
    ("shopifyCommitStaysInDoubt", "Contract", {"status": 402, "skip": 2}),
    ("refusalOfASecondCommitSettlesNothing", "DraftCommit", {"user_error": "INVALID", "times": 9}),
], ids=["no answer", "second commit refused"])
def test_a_commit_in_shopify_is_in_doubt_for_everyone(serve, run_flow, flow, operation, fault):
    with StandIn() as shopify:
        shopify.reset(SHOP_FILE)
        server = serve(f"SubRemoveShopify {SHOP} token={shopify.TOKEN} url={shopify.url}")
        server.expect_log("SHOPIFY_OUTCOME_UNKNOWN")
        server.api.remove(1001, "gid://shopify/SubscriptionLine/none")  # brings the mirror in step
        shopify.fault("DraftCommit", drop="before")
        shopify.fault(operation, **fault)
        run_flow(f"outcomes.{flow}", server)
        server.stop()

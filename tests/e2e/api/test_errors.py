"""Each refusal's status, code and sentence. The client checks the error object's shape."""

import pytest

from harness.builders import gid, result_statuses
from harness.changes import DECAF
from harness.client import ONE_OFF, OWN
from harness.shops import SHOP, line_id


def test_refusals_name_their_cause_and_change_nothing(api, db):
    before = db.export(SHOP)
    refusals = [
        (api.remove(1001, gid("x")), 400, "LINE_NOT_FOUND", f"Couldn't find LineId={gid('x')}"),
        (api.remove(1002, DECAF), 400, "LINE_NOT_FOUND", f"Couldn't find LineId={DECAF}"),
        (api.remove(1001, "391ada15"), 400, "INVALID_PARAMETER", "lineId"),
        (api.put("subscription-contracts-remove-line-item"), 400, "INVALID_PARAMETER",
         "contractId is missing"),
        (api.remove_many(1001, [DECAF, 5]), 400, "INVALID_BODY", "Element 1"),
        (api.remove_many(1001, [DECAF] * 251), 400, "TOO_MANY_LINES",
         "251 lines; the limit is 250"),
        (api.remove_from_group(301), 400, "NOTHING_SELECTED", "productIds"),
        (api.remove(77, DECAF), 404, "CONTRACT_NOT_FOUND", "77"),
        (api.get("subscription-customers/77"), 404, "CUSTOMER_NOT_FOUND", "77"),
        (api.remove_from_group(77, productIds=11), 404, "GROUP_NOT_FOUND", "77"),
        (api.remove_from_group(301, collectionId=77), 404, "COLLECTION_NOT_FOUND", "77"),
        (api.post(f"{OWN}outbox/77/retry"), 404, "OUTBOX_ITEM_NOT_FOUND", "77"),
        (api.get("subscription-groups/301/x"), 404, "ROUTE_NOT_FOUND", "subscription-groups/301/x"),
        (api.get(f"{OWN}nothing"), 404, "ROUTE_NOT_FOUND", "nothing"),
        (api.remove(1004, line_id("Grinder plan")), 422, "MIN_CYCLES_NOT_MET", "cycle 4"),
        (api.remove_many(1003, [line_id("Kenya"), line_id("Peru")], atomic=True), 422,
         "BOX_BELOW_MINIMUM", "3"),
        (api.remove_one_off(1004, 503, 9003), 422, "ATTEMPT_PROCESSED", "503 is SUCCESS"),
        (api.put(ONE_OFF, contractId=1001, billingAttemptId=504, variantId=1), 422,
         "NO_QUEUED_ATTEMPT", "1001")]
    for reply, status, code, words in refusals:
        assert reply.outcome == (status, code)
        assert reply.headers["Content-Type"] == "application/json"
        assert words in reply.json["message"]
        assert b"UserGeneratedError" not in reply.body
    assert len({reply.json["requestId"] for reply, *_ in refusals}) == len(refusals)
    assert (db.export(SHOP), api.activity()) == (before, [])


def test_the_last_line_is_refused_in_the_words_that_clients_match(api):
    reply = api.remove(1002, line_id("House blend"))
    assert reply.outcome == (400, "LAST_RECURRING_LINE")
    assert reply.json["message"] == ("UserGeneratedError:Cannot remove line item. Atleast one "
                                     "subscription product must be present in a subscription")


def test_a_wrong_method_is_told_the_right_ones(api):
    for method, path, allowed in [("GET", "subscription-contracts-remove-line-item", "PUT"),
                                  ("POST", ONE_OFF, "DELETE, PUT"),
                                  ("DELETE", "subscription-groups/301", "GET, HEAD"),
                                  ("OPTIONS", f"{OWN}import", "POST"),
                                  ("TRACE", f"{OWN}health", "GET, HEAD"),
                                  ("BREW", f"{OWN}health", "GET, HEAD")]:
        reply = api.request(method, path)
        assert (reply.outcome, reply.headers["Allow"]) == ((405, "METHOD_NOT_ALLOWED"), allowed)


@pytest.mark.once
def test_a_batch_reports_on_every_line(api):
    refused = api.remove_many(1001, [gid("x"), DECAF])
    assert refused.outcome == (400, "LINE_NOT_FOUND")
    assert refused.json["removal"] == {"id": None, "dryRun": False, "results": [
        {"lineId": gid("x"), "status": "FAILED", "code": "LINE_NOT_FOUND",
         "message": refused.json["message"]}, {"lineId": DECAF, "status": "NOT_ATTEMPTED"}]}

    welcome = api.contract(1001)["discounts"]["nodes"][0]["id"]
    partial = api.remove_many(1001, [DECAF, gid("x"), gid("y")], removeDiscount=True)
    assert partial.outcome == (207, "LINE_NOT_FOUND")
    assert result_statuses(partial) == ["REMOVED", "FAILED", "NOT_ATTEMPTED"]
    assert partial.json["removal"]["results"][0]["discountsRemoved"] == [welcome]

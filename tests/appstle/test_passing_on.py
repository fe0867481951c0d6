"""What a client means reaches Appstle, and Appstle's answer comes back, but never a key."""

from urllib.parse import quote

import pytest

from harness import appstle as habits
from harness.appstle import APPSTLE_KEY, Answer, says
from harness.bulk import Job, holder
from harness.gateway import CLIENT_KEY
from harness.shops import line_id

pytestmark = pytest.mark.once
CONTRACT = "subscription-contracts/contract-external/1001"
PARTNER = {"X-App-Key": "partner/key+of=an-app"}


def test_free_text_is_no_dry_run(gateway, appstle):
    api = gateway().api
    notes = ["Ring twice; laundry run until ten", "Why? A dry run", "Wet & dry-run the oven",
             "a;laundry-run", "tea&laundryRun=5", "Careful; dry-run"]
    for note in notes:
        assert api.put("echo/laundry-run", orderNote=note).status == 200
    for value in ["1?dryRun=true", "1;dryRun=true", "1&dry_run=1", "1; dryRun=true", "1;dryRun",
                  "1;dry run=true", "1?a=b;isDryRun=true", "Ring twice;DRYRUN=1"]:
        assert api.put("echo", orderNote=value).outcome == (400, "NOT_SUPPORTED_BY_APPSTLE"), value
    assert [call.query["orderNote"] for call in appstle.calls] == notes


def test_a_403_keeps_its_words_unless_the_key_is_refused_for_everything(gateway, appstle):
    server = gateway()
    server.expect_log("APPSTLE_KEY_REJECTED")
    api = server.api
    for route, send in [("contract-external", lambda: api.get(CONTRACT)),
                        ("echo", lambda: api.put("echo")),
                        ("remove-line-item", lambda: api.remove(1001, line_id("Decaf")))]:
        appstle.misbehave(route, habits.FORBIDDEN)
        reply = send()
        assert (reply.status, reply.json) == (403, habits.NOT_YOURS)
    appstle.misbehave("", *[says(Answer(403, {"message": "Upgrade your plan"}))] * 2)
    reply = api.put("echo")
    assert reply.outcome == (502, "APPSTLE_KEY_REJECTED")
    assert "Upgrade your plan" in reply.json["message"]


def test_a_job_fails_a_forbidden_row_and_waits_for_a_rejected_key(gateway, appstle):
    appstle.stock({"contracts": [holder(number) for number in (1, 2, 3)]})
    server = gateway()
    server.expect_log("waits, after APPSTLE_KEY_REJECTED")
    job = Job(server.api)
    appstle.misbehave("PUT", habits.FORBIDDEN, contract=1)
    appstle.misbehave("GET", habits.FORBIDDEN, contract=2)
    job.run()
    assert [(row["outcome"], row["message"]) for row in job.rows().values()] == \
        [("FAILED", habits.NOT_YOURS["detail"])] * 2 + [("REMOVED", None)]
    appstle.misbehave("", *[habits.FORBIDDEN] * 1000)
    job.send("start").ok()
    assert job.until(lambda shown: shown["problem"], "the job to wait")["problem"]["code"] == \
        "APPSTLE_KEY_REJECTED"
    appstle.behave()
    job.rest()
    assert job.actual()["REMOVED"] >= 2


def test_keys_go_where_appstle_wants_them_and_never_come_back(gateway, appstle, empty_db):
    server = gateway()
    api = server.api
    assert api.get("activity-logs").status == 400
    assert api.post("bulk-automations/replace-product", api_key=CLIENT_KEY).status == 204
    assert "x-app-key" not in appstle.calls[-1].headers
    appstle.calls.clear()
    api.remove(1001, line_id("Decaf"), headers=PARTNER).ok()
    api.get(CONTRACT, headers=PARTNER).ok()

    spellings = [APPSTLE_KEY, APPSTLE_KEY.replace("_", "%5f"), APPSTLE_KEY.replace("-", "\\u002D"),
                 PARTNER["X-App-Key"], quote(PARTNER["X-App-Key"], safe="")]
    address = f"{appstle.url}{habits.PREFIX}x?api_key={APPSTLE_KEY}"
    appstle.misbehave("echo", says(Answer(201, "\0".join(spellings).encode(), {
        "Location": address, "Link": f'<{address}>; rel="next"'})))
    reply = api.put("echo", api_key=CLIENT_KEY, headers={**PARTNER, "Idempotency-Key": "a"})
    assert set(reply.body) == set(b"*\0") and "api_key" not in str(reply.headers)
    assert {call.headers["x-app-key"] for call in appstle.calls} == {PARTNER["X-App-Key"]}
    assert api.get(CONTRACT, headers={"X-App-Key": CLIENT_KEY}).outcome == \
        (400, "INVALID_PARAMETER")
    server.stop()
    written = server.log_text() + server.access_log.read_text() + \
        repr(empty_db.sql("SELECT info FROM activity"))
    assert not any(secret in written for secret in spellings)


def test_a_search_by_name(gateway, appstle):
    appstle.stock({"contracts": [holder(77)]})
    found = gateway().api.get("subscription-contract-details", customerName="C77@example").ok()
    assert [row["subscriptionContractId"] for row in found] == [77]

"""Routes that are passed through: what goes, what comes back, and what is sent only once."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import appstle as habits
from harness.appstle import APPSTLE_KEY, PREFIX, Answer, Appstle, says
from harness.builders import at_once
from harness.client import EXTERNAL, OWN, Client
from harness.gateway import CLIENT_KEY, READER_KEY, GatewayClient, await_settled, end_turns
from harness.shops import SHOP, SHOP_FILE, line_id

pytestmark = pytest.mark.per_store
CONTRACT = "subscription-contracts/contract-external/1001"
PAUSE = "subscription-contracts-update-status?contractId=1001&status=PAUSED"
ONCE = {"Idempotency-Key": "once"}
UNKNOWN = (504, "APPSTLE_OUTCOME_UNKNOWN")
NOT_SUPPORTED = (400, "NOT_SUPPORTED_BY_APPSTLE")


def test_a_read_comes_back_as_appstle_wrote_it(gateway, appstle):
    api = gateway().api
    reply = api.get("subscription-contract-details?size=2&status=active", api_key=CLIENT_KEY,
                    headers={"Cookie": "session=ours", "Authorization": "Basic dXM=",
                             "X-HTTP-Method-Override": "DELETE", "X-Forwarded-Host": "a.example"})
    assert [row["subscriptionContractId"] for row in reply.ok()] == [1001, 1002]
    assert int(reply.headers["X-Total-Count"]) > 2
    assert reply.headers["Link"] == ",".join(
        f'<{EXTERNAL}subscription-contract-details?size=2&status=active&page={page}>; rel="{name}"'
        for page, name in [(0, "first"), (1, "next")])
    assert reply.headers["Set-Cookie"] is None
    call, = appstle.calls
    assert call.target == f"{PREFIX}subscription-contract-details?size=2&status=active" \
        f"&api_key={APPSTLE_KEY}"
    assert set(call.headers) == {"host", "user-agent", "accept", "x-api-key"}

    assert api.get("activity-logs", api_key=CLIENT_KEY).ok() == {"from": "Appstle"}
    assert api.request("HEAD", CONTRACT).body == b""
    missing = api.get(CONTRACT + "0")
    assert (missing.status, missing.json["title"]) == (404, "Not Found")
    assert api.activity() == []


def test_nothing_is_answered_from_a_copy(gateway, appstle, empty_db):
    empty_db.load(SHOP_FILE)
    api = gateway().api
    first = api.get(CONTRACT)
    appstle.contracts[1001]["note"] = "Changed in the portal"
    second = api.get(CONTRACT)
    assert second.json["note"] == "Changed in the portal"
    assert first.headers["ETag"] != second.headers["ETag"] == \
        api.get(f"{OWN}contracts/1001/summary").headers["ETag"]


@pytest.mark.parametrize("method", ["POST", "PUT", "PATCH", "DELETE"])
def test_a_change_goes_with_its_method_query_and_body(gateway, appstle, method):
    api = gateway().api
    body = b"\x00\xff binary"
    headers = {"Content-Type": "application/x-thing", **ONCE}
    for is_repeat in False, True:
        reply = api.request(method, "echo/a%20b?x=%2B+1&x=&y&dryRun=false", body, headers)
        assert (reply.status, reply.body) == (200, body)
        assert reply.headers["Content-Type"] == "application/x-thing"
        assert (reply.headers["Idempotent-Replayed"] == "true") == is_repeat
    call, = appstle.calls
    assert (call.method, call.target, call.body) == \
        (method, f"{PREFIX}echo/a%20b?x=%2B+1&x=&y", body)
    assert "idempotency-key" not in call.headers
    assert api.request(method, "echo/other?x=%2B+1&x=&y&dryRun=false", body, headers).outcome == \
        (422, "IDEMPOTENCY_KEY_REUSED")


def test_every_change_is_logged_without_personal_data(gateway):
    api = gateway().api
    assert api.put(PAUSE).status == 204
    refused = api.put(PAUSE)
    assert (refused.status, refused.headers["Content-Type"]) == (400, "application/problem+json")
    assert "code" not in refused.json
    api.post("echo/ann@example.com", {"address1": "1 Private Road"}, email="ann@example.com",
             customerId=5, api_key=CLIENT_KEY).ok()
    pause = {"method": "PUT", "path": "subscription-contracts-update-status",
             "parameters": {"contractId": "1001", "status": "PAUSED"}}
    assert [(row["eventType"], row["status"], row["entityId"], row["activityBy"], row["info"])
            for row in api.activity()] == [
        ("CHANGE_FORWARDED", "SUCCESS", 1001, "tester", {**pause, "status": 204}),
        ("CHANGE_REFUSED", "FAILURE", 1001, "tester", {**pause, "status": 400}),
        ("CHANGE_FORWARDED", "SUCCESS", None, "tester", {
            "method": "POST", "path": "echo/" + "*" * 15, "status": 200,
            "parameters": {"email": None, "customerId": "5"}})]
    assert len(api.get(f"{OWN}activity", **{"status.equals": "FAILURE"}).ok()) == 1


@pytest.mark.parametrize("route", ["subscription-contracts-email-magic-link",
                                   "manage-subscription-link/5",
                                   "subscription-customers/sync-info/5",
                                   "associate-shopify-customer-to-external-payment-gateways",
                                   "customer-payments/token/5"])
def test_a_get_that_acts_is_a_change(gateway, appstle, route):
    server = gateway()
    server.expect_log(UNKNOWN[1])
    reader = GatewayClient(server.port, READER_KEY)
    for spelling in route, route.upper(), route.replace("-", "%2d"):
        assert reader.get(spelling).outcome == (403, "FORBIDDEN")
    assert reader.request("HEAD", route).status == reader.put(PAUSE).status == 403
    assert server.api.get(route, dryRun="true").outcome == NOT_SUPPORTED
    assert appstle.calls == []
    appstle.misbehave(route, habits.LOST_REPLY)
    assert server.api.get(route).outcome == UNKNOWN
    assert server.api.get(route, headers=ONCE).ok() == {"from": "Appstle"}
    assert len(appstle.calls) == 2
    assert server.api.events() == ["CHANGE_OUTCOME_UNKNOWN", "CHANGE_FORWARDED"]


@pytest.mark.once
def test_only_listed_gets_are_reads(gateway, appstle):
    reader = GatewayClient(gateway("reads=echo/{id},echo/*/label").port, READER_KEY)
    for path in ["echo", "echo/5x", "echo/5/more", "echo//label", "ECHO/5", "echo/%7Bid%7D",
                 "subscription-customers/merge", "subscription-groups/5/publish"]:
        refused = reader.get(path)
        assert refused.outcome == (403, "FORBIDDEN"), path
        assert "reads= of SubRemoveAppstle" in refused.json["message"]
    assert reader.put("echo/5").status == 403 and appstle.calls == []
    for path in "echo/5", "echo/5/", "echo/any/label", "subscription-groups/301":
        assert reader.get(path).status == 200


@pytest.mark.parametrize("habit", [
    habits.LOST_REPLY, habits.LOST_REQUEST, habits.LATE_LANDING, says(Answer(500, {})),
    says(Answer(503, b"", {"Retry-After": "0"})), says(Answer(200, b"x" * (2**24 + 1)))],
    ids=["lost reply", "lost request", "504", "500", "503", "huge reply"])
def test_a_change_in_doubt_is_not_sent_again(gateway, appstle, habit):
    server = gateway()
    server.expect_log(UNKNOWN[1])
    server.api.get(CONTRACT).ok()
    appstle.misbehave("update-status", habit)
    assert [server.api.put(PAUSE, headers=ONCE).outcome for _ in range(2)] == [UNKNOWN] * 2
    assert len(appstle.changes()) == 1
    assert [(row["eventType"], row["status"]) for row in server.api.activity()] == \
        [("CHANGE_OUTCOME_UNKNOWN", "INFO")]


@pytest.mark.parametrize("habit", [habits.CONFLICT, habits.BILLING_UNDER_WAY, habits.DECLINED],
                         ids=["conflict", "billing", "declined"])
def test_a_refused_change_is_not_sent_again(gateway, appstle, habit):
    api = gateway().api
    appstle.misbehave("update-status", habit)
    sent = habit(None)
    for _ in range(2):
        reply = api.put(PAUSE, headers=ONCE)
        assert (reply.status, reply.json) == (sent.status, sent.body)
    assert (len(appstle.changes()), api.events()) == (1, ["CHANGE_REFUSED"])


@pytest.mark.parametrize("is_repeated", [True, False])
def test_a_change_is_not_sent_again_after_a_kill(gateway, appstle, empty_db, is_repeated):
    server = gateway()
    appstle.misbehave("update-status", appstle.held(after_landing=True))
    with ThreadPoolExecutor() as threads:
        threads.submit(server.api.put, PAUSE, headers=ONCE)
        appstle.await_changes(1)
        server.kill()
    end_turns(empty_db)
    server.start()
    if is_repeated:
        assert server.api.put(PAUSE, headers=ONCE).outcome == UNKNOWN
    await_settled(empty_db)
    assert (len(appstle.changes()), server.api.events()) == (1, ["CHANGE_OUTCOME_UNKNOWN"])


def test_simultaneous_repeats_send_one_change(gateway, appstle):
    api = gateway("writes=4").api
    appstle.change_time = 0.05
    replies = at_once(lambda _: api.post("echo", b"hello", headers=ONCE), range(6))
    assert {(reply.status, reply.body) for reply in replies} == {(200, b"hello")}
    assert (len(appstle.calls), api.events()) == (1, ["CHANGE_FORWARDED"])


def test_passing_failures_are_retried(gateway, appstle):
    api = gateway().api
    appstle.misbehave("GET", habits.LOST_REQUEST, habits.GATEWAY_TIMEOUT, habits.THROTTLED,
                      says(Answer(500, {})))
    assert api.get(CONTRACT).ok()["status"] == "ACTIVE"
    appstle.misbehave("PUT", habits.THROTTLED, says(Answer(429, habits.PARALLEL)))
    assert api.put(PAUSE).status == 204
    assert (appstle.mails, api.events()) == ([1001], ["CHANGE_FORWARDED"])
    metrics = api.get(f"{OWN}metrics").body.decode()
    for outcome, count in ("ok", 2), ("throttled", 3), ("failed", 3):
        assert f'subremove_appstle_calls_total{{shop="{SHOP}",outcome="{outcome}"}} {count}\n' \
            in metrics
        assert f'subremove_shopify_calls_total{{shop="{SHOP}",outcome="{outcome}"}} 0\n' in metrics
    assert 'route="forwarded-change",status="200",code="OK"} 1' in metrics


def test_a_change_that_was_never_taken_can_be_repeated(gateway, appstle):
    server = gateway()
    server.expect_log("APPSTLE_")
    for answer, outcome in [(Answer(401, {}), (502, "APPSTLE_KEY_REJECTED")),
                            (Answer(200, habits.WEB_PAGE), (404, "ROUTE_NOT_FOUND"))]:
        appstle.misbehave("PUT", says(answer))
        assert server.api.put(PAUSE, headers=ONCE).outcome == outcome
    assert server.api.get("no-such-route").outcome == (404, "ROUTE_NOT_FOUND")
    assert server.api.put(PAUSE, headers=ONCE).status == 204
    assert server.api.events() == ["CHANGE_FORWARDED"]


def test_out_of_time_with_nothing_sent(gateway, appstle):
    server = gateway()
    server.expect_log("APPSTLE_UNAVAILABLE")
    appstle.misbehave("PUT", says(Answer(429, habits.TOO_FAST, {"Retry-After": "120"})))
    for reply in server.api.put(PAUSE, headers=ONCE), server.api.get(CONTRACT):
        assert reply.outcome == (503, "APPSTLE_UNAVAILABLE") and reply.headers["Retry-After"]
    assert (len(appstle.calls), server.api.events()) == (1, [])


def test_an_appstle_that_is_down(gateway):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        server = gateway(f"url=http://127.0.0.1:{closed.getsockname()[1]}")
        server.expect_log("APPSTLE_UNAVAILABLE")
        assert server.api.put(PAUSE).outcome == (503, "APPSTLE_UNAVAILABLE")
    assert server.api.events() == []


@pytest.mark.once
def test_what_appstle_would_ignore_is_never_sent(gateway, appstle):
    api = gateway().api
    removal = f"subscription-contracts-remove-line-item?contractId=1001&lineId={line_id('Decaf')}"
    routes = [("PUT", PAUSE), ("POST", "echo?a=1"), ("PUT", removal),
              ("GET", "manage-subscription-link/5?a=1"),
              ("PUT", "subscription-groups/301/remove-products?productIds=11")]
    for method, route in routes:
        for extra in ["&dry_run=true", "&DRYRUN=1", "&dry-run", "&dry%52un_=true", "&dryRun=maybe",
                      "&dry.run=true", "&dryRun[]=true", "&+dryRun=true", "&amp;dryRun=true",
                      "&isDryRun=true", "?dryRun=true", ";dryRun=true", "&dryRun=", "&atomic=true",
                      "&Atomic=true", "&dryRun=false&dryRun=true"]:
            assert api.request(method, route + extra).status == 400, (route, extra)
        for options in [{"body": {"dryRun": True}}, {"body": b"a=1&dry_run=true"},
                        {"headers": {"X-Dry-Run": "true"}}]:
            assert api.request(method, route, **options).outcome == NOT_SUPPORTED, (route, options)
    for reply in [api.put(PAUSE, dryRun="true"), api.put(PAUSE, headers={"If-Match": '"1"'}),
                  api.put("echo&dryRun=true"),
                  api.remove_many(1001, [line_id("Decaf")], atomic="true")]:
        assert reply.outcome == NOT_SUPPORTED
    assert appstle.calls == []
    api.post("echo", {"note": "A dry run of the oven", "dryRun": False}, atomic="false").ok()
    api.get(CONTRACT, dryRun="true").ok()
    assert [call.query for call in appstle.calls] == [{}, {}]


@pytest.mark.once
@pytest.mark.parametrize("slashes", ["Off", "On", "NoDecode"])
def test_no_path_or_header_leads_elsewhere(gateway, appstle, slashes):
    server = gateway(directives=f"AllowEncodedSlashes {slashes}\nMergeSlashes Off")
    server.expect_log("AH10244|AH00026|AH00128")
    with Appstle() as elsewhere:
        other = f"127.0.0.1:{elsewhere.port}"
        for path in ["../v1/x", "..;/x", "a/..;b=c/..;/x", "%2e%2e/x", "%252e%252e/x",
                     "..%2f..%2fx",
                     "a%2f..%2f..%2fx", "..%5cx", "a/.../x", "..%20/x", f"/{other}/x",
                     f"@{other}/x",
                     f"http://{other}/x", "a%0d%0aHost:b", "a%3fb%23c", "a?b=%0d%0aHost:b#c"]:
            server.api.get(EXTERNAL + path, headers={"Host": other, "X-Forwarded-Host": other})
        for status in 301, 307:
            appstle.misbehave("GET", says(Answer(status, b"", {"Location": f"{elsewhere.url}/x"})))
            reply = server.api.get(CONTRACT)
            assert (reply.status, reply.headers["Location"]) == (status, None)
        assert elsewhere.calls == []
    assert [call.target.removeprefix(PREFIX) for call in appstle.calls] == [
        f"@{other}/x", "a%3Fb%23c", CONTRACT, CONTRACT]
    assert {call.headers["host"] for call in appstle.calls} == {f"127.0.0.1:{appstle.port}"}
    assert server.api.request("TRACE", "echo").outcome == (405, "METHOD_NOT_ALLOWED")


@pytest.mark.once
def test_neither_key_reaches_the_other_side_or_a_log(gateway, appstle, empty_db):
    server = gateway()
    keyless = GatewayClient(server.port)
    keyless.get(CONTRACT, api_key=CLIENT_KEY).ok()
    keyless.post("echo", b"1", headers={"Authorization": f"Bearer {CLIENT_KEY}"}).ok()
    for options in [{"apiKey": CLIENT_KEY}, {"token": CLIENT_KEY}, {"body": {"key": CLIENT_KEY}}]:
        assert server.api.post("echo", **options).outcome == (400, "INVALID_PARAMETER")
    assert GatewayClient(server.port, APPSTLE_KEY).get("echo").outcome == (401, "UNAUTHENTICATED")
    appstle.misbehave("PUT", says(Answer(400, {"detail": f"Bad call with {APPSTLE_KEY}"}, {
        "Link": f'<{appstle.url}{PREFIX}x?api_key={APPSTLE_KEY}&page=1>; rel="next"'})))
    reply = server.api.put(PAUSE, headers=ONCE)
    assert reply.headers["Link"] == f'<{EXTERNAL}x?page=1>; rel="next"'
    assert reply.json["detail"] == "Bad call with " + "*" * len(APPSTLE_KEY)
    server.stop()
    assert len(appstle.calls) == 3 and CLIENT_KEY not in repr(appstle.calls)
    stored = repr([empty_db.sql(f"SELECT * FROM {table}") for table in ("answers", "activity")])
    written = server.log_text() + stored + "".join(
        line for line in server.access_log.read_text().split("\n") if "token=" not in line)
    assert "Appstle's answer" in written and APPSTLE_KEY not in written
    assert CLIENT_KEY not in written


@pytest.mark.once
def test_a_body_or_a_reply_past_its_limit(gateway, appstle):
    server = gateway(directives="SubRemoveMaxBodyBytes 100")
    server.expect_log("APPSTLE_REPLY_TOO_LARGE")
    assert server.api.post("echo", b"x" * 101).outcome == (413, "BODY_TOO_LARGE")
    assert appstle.calls == []
    appstle.misbehave("GET", says(Answer(200, b"x" * 2**24)), says(Answer(200, b"x" * (2**24 + 1))))
    assert len(server.api.get(CONTRACT).body) == 2**24
    reply = server.api.get(CONTRACT)
    assert reply.outcome == (502, "APPSTLE_REPLY_TOO_LARGE") and "16777216" in reply.json["message"]
    assert len(appstle.calls) == 2


@pytest.mark.once
def test_json_that_is_too_large_to_check_is_not_sent_on(gateway, appstle):
    api = gateway().api
    reply = api.post("echo", {"ids": [{}] * 25_000, "dryRun": True})
    assert reply.outcome == (400, "INVALID_BODY") and "100000 values" in reply.json["message"]
    assert appstle.calls == []
    table = b"[1],2," * 150_000
    assert api.post("echo", table).body == table


@pytest.mark.once
def test_other_shops_on_the_host_are_served_as_before(gateway, appstle, empty_db):
    empty_db.load({**json.loads(SHOP_FILE.read_text()), "shop": "other.example"})
    server = gateway(directives="SubRemoveAPIKey other other.example other-key\n"
                                "SubRemoveUnknownRoutes Pass")
    other = Client(server.port, "other-key")
    other.remove(1001, line_id("Decaf")).ok()
    assert other.get("echo").headers.get_content_type() == "text/html"
    assert appstle.calls == []
    assert server.api.post("echo", b"ours").body == b"ours"
    assert [(shop["backEnd"], shop["features"]["undo"])
            for shop in (api.get(f"{OWN}shop").ok() for api in (other, server.api))] == \
        [("database", True), ("appstle", False)]
    assert other.get(f"{OWN}activity").ok() == other.get("activity-logs").ok() != []


@pytest.mark.once
@pytest.mark.parametrize("unknown_routes", ["Refuse", "Pass"])
def test_the_key_that_httpd_sets_is_the_one_that_counts(gateway, appstle, unknown_routes):
    server = gateway("reads=echo", modules=["headers", "rewrite"], directives=f"""
        SubRemoveUnknownRoutes {unknown_routes}
        RewriteEngine On
        RewriteRule ^/(.*) /application?page=$1 [PT]
        <Location /api>
            RequestHeader set X-API-Key {READER_KEY}
        </Location>""")
    for key in (server.api.key, "unknown", None):
        api = Client(server.port, key, validate=False)
        assert api.post("echo", b"a change").outcome == (403, "FORBIDDEN")
        assert api.get(CONTRACT).status == api.get("echo").status == 200
    assert len(appstle.calls) == 6


@pytest.mark.once
@pytest.mark.parametrize("options, complaint", [
    ("", "give key="), ("key=secret-word rate=0", "rate= must be"),
    ("key=secret-word writes=65", "writes= must be"), ("key=secret-word deadline=3m", "deadline="),
    ("secret-word", "option 1 is none of key=, url=, rate=, writes=, deadline= and reads="),
    ("key=secret-word reads=/api/external/v2/a", "reads= takes"),
    ("key=secret-word reads=*", "reads= takes"), ("key=secret-word reads=a/{name}", "reads= takes"),
    ("key=secret-word url=http://example.invalid", "loopback only"),
    ("key=secret-word url=http://127.0.0.1:1/admin", "only a scheme, a host and a port"),
    (f"key=secret-word\nSubRemoveShopify {SHOP} token=a", "named twice")])
def test_a_bad_directive_is_named(make_httpd, options, complaint):
    result = make_httpd(f"SubRemoveAppstle {SHOP} {options}").configtest()
    assert result.returncode != 0 and complaint in result.stderr
    assert "secret-word" not in result.stderr

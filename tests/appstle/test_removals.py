"""Removals at Appstle: checked, counted in calls, and made and logged once."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import appstle as habits
from harness.appstle import ADDRESS, CARD_DIGITS, Answer, lands_then, says
from harness.builders import gid, member_ids, prices, result_statuses
from harness.client import OWN
from harness.gateway import await_settled, end_turns
from harness.shops import SHOP, example_shop, line_id, line_ids, made_contract, made_line_id
from harness.system import wait_until

pytestmark = pytest.mark.per_store
DECAF = line_id("Decaf")
LEFT = ["Dark roast", "Café de Colombia"]
ONCE = {"Idempotency-Key": "once"}
UNKNOWN = (504, "APPSTLE_OUTCOME_UNKNOWN")
REMOVED = ["LINE_ITEM_REMOVED"]
REFUSED = ["CHANGE_REFUSED"]
DOUBTED = ["CHANGE_OUTCOME_UNKNOWN"]


def titles(contract):
    return [line["title"] for line in contract["lines"]["nodes"]]


@pytest.mark.parametrize("lists", ["nodes", "edges"])
def test_a_removal_is_logged_and_announced_in_two_calls(gateway, appstle, empty_db, lists):
    appstle.lists = lists
    api = gateway(directives=f"""
        SubRemoveWorker Off
        SubRemoveMail maildir:mail shop@example.com
        SubRemoveWebhook {SHOP} http://127.0.0.1:1/ whsec_{"A" * 32}""").api
    own, = [each["id"] for each in appstle.contracts[1001]["discounts"]["nodes"]
            if line_ids(each["entitledLines"]) == [DECAF]]
    answer = api.remove(1001, DECAF, headers=ONCE).ok()
    assert api.remove(1001, DECAF, headers=ONCE).ok() == answer
    assert [(call.method, call.query.get("removeDiscount")) for call in appstle.calls] == \
        [("GET", None), ("PUT", "true")]

    removal = answer.pop("removal")
    assert answer == api.contract(1001) and appstle.titles(1001) == LEFT
    assert removal["results"] == [{"lineId": DECAF, "status": "REMOVED", "discountsRemoved": [own]}]
    assert "estimate" not in removal
    assert [removal["totals"][side]["subtotal"] for side in ("before", "after")] == \
        ["74.50", "66.50"]
    row, = api.activity()
    assert (row["entityId"], row["activityBy"], row["info"]["line"]["title"], row["info"]["mail"],
            row["info"]["removalId"]) == (1001, "tester", "Decaf", "LEFT_TO_APPSTLE", removal["id"])
    assert [each["id"] for each in row["info"]["discountsRemoved"]] == [own]
    assert [(each["kind"], each["eventType"]) for each in api.outbox()] == \
        [("webhook", "subscription.updated")]
    kept = repr([empty_db.sql("SELECT info FROM activity"),
                 empty_db.sql("SELECT body FROM sightings")])
    assert ADDRESS not in kept and f'"{CARD_DIGITS}"' not in kept
    assert api.undo(removal["id"]).outcome == (409, "UNDO_UNAVAILABLE")


@pytest.mark.once
def test_the_webhook_holds_appstles_contract(gateway, webhooks):
    api = gateway(directives=webhooks.start().directive).api
    api.remove(1001, DECAF).ok()
    hook, = webhooks.wait(1)
    assert hook.json["data"] == api.contract(1001)


def test_a_batch_goes_as_single_removals(gateway, appstle):
    appstle.stock({"contracts": [made_contract(7, 6)]})
    api = gateway().api
    ids = [made_line_id(7, index) for index in range(6)]
    answer = api.remove_many(7, ids[:3]).ok()
    assert [answer["removal"]["totals"][side]["total"] for side in ("before", "after")] == \
        ["60.00", "30.00"]
    assert [call.query.get("removeDiscount") for call in appstle.calls] == [None] + ["false"] * 3

    for _ in range(2):
        partial = api.remove_many(7, [ids[3], ids[0], ids[4]], headers=ONCE)
        assert partial.outcome == (207, "LINE_NOT_FOUND") and line_ids(partial.json) == ids[4:]
        assert result_statuses(partial) == ["REMOVED", "FAILED", "NOT_ATTEMPTED"]
    refused = api.remove_many(7, [ids[0], ids[4]])
    assert refused.outcome == (400, "LINE_NOT_FOUND")
    assert result_statuses(refused) == ["FAILED", "NOT_ATTEMPTED"]
    assert api.events() == REMOVED * 4 + REFUSED * 2


def test_appstle_decides_and_its_words_are_passed_on(gateway, appstle, empty_db):
    empty_db.load({name: part for name, part in example_shop().items()
                   if name in ("shop", "settings", "boxes")})
    api = gateway().api
    committed = line_id("Grinder plan")
    assert api.remove(1004, committed, dryRun="true").outcome == (422, "MIN_CYCLES_NOT_MET")
    api.remove(1004, committed).ok()

    last = api.remove(1002, line_id("House blend"))
    assert last.json == {**habits.refusal(habits.LAST_LINE).body, "code": "LAST_RECURRING_LINE"}
    assert api.remove(1001, gid("none")).outcome == (400, "LINE_NOT_FOUND")
    assert api.remove(99, gid("none")).json["title"] == "Not Found"
    appstle.misbehave("PUT", says(habits.refusal("UserGeneratedError:Not on Sundays", "10001")),
                      habits.BILLING_UNDER_WAY, habits.DECLINED)
    assert api.remove(1001, DECAF).json == \
        habits.refusal("UserGeneratedError:Not on Sundays", "10001").body
    assert api.remove(1001, DECAF, headers=ONCE).outcome == (400, "BILLING_IN_PROGRESS")
    declined = api.remove(1001, DECAF)
    assert (declined.outcome, declined.json["message"]) == \
        ((400, "APPSTLE_REFUSED"), "maxiterations")
    api.remove(1001, DECAF, headers=ONCE).ok()
    assert api.events() == REMOVED + REFUSED * 6 + REMOVED


@pytest.mark.parametrize("lagging_reads", [0, 2, 5])
@pytest.mark.parametrize("failures", [
    [habits.LOST_REPLY], [habits.LATE_LANDING], [habits.LOST_REQUEST, habits.GATEWAY_TIMEOUT],
    [habits.CONFLICT, habits.THROTTLED], [lands_then(Answer(200, {}))]],
    ids=["lost reply", "504 that landed", "lost request", "conflict", "empty 200"])
def test_a_disturbed_removal_is_made_and_logged_once(gateway, appstle, empty_db, failures,
                                                     lagging_reads):
    api = gateway().api
    appstle.lagging_reads = lagging_reads
    appstle.misbehave("PUT", *failures)
    answer = api.remove(1001, DECAF).ok()
    assert titles(answer) == LEFT and "estimate" not in answer["removal"]
    assert (appstle.mails, api.events(), empty_db.count("shopify_turns")) == ([1001], REMOVED, 0)


def test_not_found_on_a_resend_is_success_whatever_the_reads_show(gateway, appstle):
    api = gateway().api
    appstle.lagging_reads = 100
    appstle.misbehave("PUT", habits.LOST_REPLY)
    answer = api.remove(1001, DECAF).ok()
    assert titles(answer) == LEFT and answer["removal"]["estimate"]
    assert "totals" not in answer["removal"] and api.events() == REMOVED


def test_a_200_that_still_has_the_line_is_not_believed(gateway, appstle):
    server = gateway()
    server.expect_log(UNKNOWN[1])
    appstle.misbehave("PUT", *[says(Answer(200, server.api.contract(1001)))] * 3)
    assert server.api.remove(1001, DECAF, headers=ONCE).outcome == UNKNOWN
    assert server.api.events() == DOUBTED
    assert titles(server.api.remove(1001, DECAF, headers=ONCE).ok()) == LEFT
    assert server.api.events() == DOUBTED + REMOVED


def test_a_lagging_read_does_not_make_a_second_removal_of_the_first(gateway, appstle):
    api = gateway().api
    appstle.lagging_reads = 3
    api.remove(1001, DECAF).ok()
    appstle.misbehave("PUT", habits.LOST_REPLY)
    assert api.remove(1001, DECAF).outcome == (400, "LINE_NOT_FOUND")
    assert api.remove(1001, DECAF, dryRun="true").outcome == (400, "LINE_NOT_FOUND")
    assert api.events() == REMOVED + REFUSED


@pytest.mark.parametrize("has_landed, is_repeated, lagging_reads", [
    (True, True, 0), (True, True, 3), (True, False, 1), (False, True, 0)])
def test_a_kill_in_mid_call(gateway, appstle, empty_db, has_landed, is_repeated, lagging_reads):
    server = gateway()
    appstle.lagging_reads = lagging_reads
    appstle.misbehave("PUT", appstle.held(after_landing=True) if has_landed else appstle.silent)
    with ThreadPoolExecutor() as threads:
        threads.submit(server.api.remove, 1001, DECAF, headers=ONCE)
        wait_until(lambda: appstle.mails if has_landed else appstle.changes())
        server.kill()
    end_turns(empty_db)
    server.start()
    if not is_repeated:
        await_settled(empty_db)
    assert titles(server.api.remove(1001, DECAF, headers=ONCE).ok()) == LEFT
    await_settled(empty_db)
    assert (appstle.mails, server.api.events()) == ([1001], REMOVED)


def test_a_removal_that_lands_after_its_504_is_logged_then(gateway, appstle, empty_db):
    server = gateway()
    server.expect_log(UNKNOWN[1])
    late = []
    appstle.misbehave("PUT", *[lambda serve: late.append(serve)] * 3)
    assert server.api.remove(1001, DECAF, headers=ONCE).outcome == UNKNOWN
    late[0]()
    await_settled(empty_db)
    replay = server.api.remove(1001, DECAF, headers=ONCE)
    assert titles(replay.ok()) == LEFT and replay.headers["Idempotent-Replayed"]
    assert server.api.events() == DOUBTED + REMOVED


def test_a_preview_is_an_estimate_and_its_tag_guards_the_removal(gateway, appstle):
    appstle.shows_entitled_lines = False
    api = gateway().api
    preview = api.remove(1001, DECAF, dryRun="true")
    assert preview.ok()["removal"]["estimate"] and preview.json["removal"]["id"] is None
    assert api.remove(1002, line_id("House blend"), dryRun="true").json["removal"]["estimate"]
    assert appstle.changes() == [] == api.events()

    appstle.contracts[1001]["note"] = "Changed in the portal"
    stale = {"If-Match": preview.headers["ETag"]}
    assert api.remove(1001, DECAF, headers=stale).outcome == (412, "REVISION_MISMATCH")
    assert api.remove_one_off(1004, 504, 9001, headers=stale).outcome == (412, "REVISION_MISMATCH")
    assert appstle.changes() == []
    appstle.lagging_reads = 2
    tag = api.remove(1001, DECAF, dryRun="true").headers["ETag"]
    made = api.remove(1001, DECAF, headers={"If-Match": tag})
    assert prices(made.ok()) == prices(preview.json)
    other = line_id("Dark roast")
    assert api.remove(1001, other, headers={"If-Match": tag}).outcome == (412, "REVISION_MISMATCH")
    api.remove(1001, other, headers={"If-Match": made.headers["ETag"]}).ok()


def test_a_contract_that_is_cut_short_is_not_previewed_but_is_changed(gateway, appstle):
    appstle.stock({"contracts": [made_contract(7, 6)]})
    appstle.page_of_lines = 2
    api = gateway().api
    assert api.remove(7, made_line_id(7, 0), dryRun="true").outcome == \
        api.get(f"{OWN}contracts/7/summary").outcome == (400, "NOT_SUPPORTED_BY_APPSTLE")
    assert "totals" not in api.remove(7, made_line_id(7, 5)).ok()["removal"]
    assert [row["info"]["line"] for row in api.activity()] == [{"id": made_line_id(7, 5)}]


@pytest.mark.parametrize("failures", [[], [habits.LOST_REPLY], [habits.LOST_REQUEST]],
                         ids=["undisturbed", "lost reply", "lost request"])
def test_discounts_orders_and_group_products(gateway, appstle, failures):
    api = gateway().api
    discount = appstle.contracts[1001]["discounts"]["nodes"][0]["id"]
    answers = []
    for remove in [lambda **more: api.remove_discount(1001, discount, **more),
                   lambda **more: api.remove_one_off(1004, 504, 9001, **more),
                   lambda **more: api.remove_from_group(301, variantIds=21, **more),
                   lambda **more: api.remove_from_all_groups(productIds=11, **more)]:
        changes = len(appstle.changes())
        preview = remove(dryRun="true")
        assert (preview.status, len(appstle.changes())) == (200, changes)
        calls = len(appstle.calls)
        appstle.misbehave("remove-" if len(answers) != 1 else "DELETE", *failures)
        answers.append((preview, remove()))
        assert answers[-1][1].status == 200 and (failures or len(appstle.calls) == calls + 2)
    assert answers[1][0].json == answers[1][1].json
    assert member_ids(answers[2][0].json) == member_ids(answers[2][1].json)
    assert answers[3][1].body == b"Product Deleted Successfully"

    assert api.remove_from_group(301, collectionId=401, dryRun="true").outcome == \
        (400, "NOT_SUPPORTED_BY_APPSTLE")
    appstle.misbehave("PUT", *failures)
    api.remove_from_group(301, collectionId=401).ok()
    api.remove_one_off(1004, 504, 9001).ok()
    rows = api.activity()
    assert [(row["eventType"], row["entityId"]) for row in rows] == \
        [("DISCOUNT_REMOVED", 1001),
         ("ONE_OFF_REMOVED", 1004)] + [("GROUP_PRODUCTS_REMOVED", 301)] * 3
    assert [(row["info"]["removedProductIds"], row["info"]["removedVariantIds"])
            for row in rows[2:]] == [([], [21]), ([11], []), ([13, 14], [])]

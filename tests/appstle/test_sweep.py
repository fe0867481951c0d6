"""Each habit of the stand-in at each step, and what we said against what it then holds.
With --long every combination runs, and otherwise a share in which each habit and step comes up."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import appstle as habits
from harness.appstle import Answer, lands_then, refusal, says
from harness.builders import attempt, contract, discount, discount_id, gid, percent
from harness.bulk import VARIANT, Job, product_line
from harness.gateway import hurry_jobs, outwait_intents

pytestmark = pytest.mark.once
FIRST_ID = 5000


def all_habits(appstle):
    return {
        **{name: getattr(habits, name) for name in [
            "CONFLICT", "BILLING_UNDER_WAY", "THROTTLED", "DECLINED", "LOST_REQUEST", "LOST_REPLY",
            "GATEWAY_TIMEOUT", "LATE_LANDING", "LANDS_THEN_408", "LANDS_THEN_CONFLICT", "FORBIDDEN",
            "KEY_REJECTED"]},
        "refused": says(refusal("No.")), "web page": says(Answer(200, habits.WEB_PAGE)),
        "empty 200": lands_then(Answer(200, {})), "lands later": appstle.lands_later}


def cases(request, share, *axes):
    """By the id of the contract or group that each is to have."""
    places = itertools.product(*(range(len(axis)) for axis in axes))
    return dict(enumerate((
        [list(axis)[index] for axis, index in zip(axes, place)] for place in places
        if request.config.getoption("long") or sum(place) % share == 0), FIRST_ID))


def stock(appstle, number, keeps_a_line=True):
    kept = [product_line("kept", variant=8001)] * keeps_a_line
    appstle.stock({
        "contracts": [contract(number, [*kept, product_line("x"), product_line("y")],
                               [discount("d", percent(10))])],
        "billingAttempts": [attempt(number, number, "QUEUED")],
        "oneOffs": [{"id": number, "subscriptionContractId": number, "billingAttemptId": number,
                     "variantId": VARIANT, "quantity": 1}],
        "groups": [{"id": number, "productIds": [{"id": 1}], "variantIds": []}]})


def has_one_off(appstle, number):
    return any(each["subscriptionContractId"] == number for each in appstle.one_offs)


def holders(appstle):
    return {number for number in appstle.contracts if {"x", "y"} & set(appstle.titles(number))} | \
        {(each["subscriptionContractId"], each["billingAttemptId"])
         for each in appstle.one_offs if each["variantId"] == VARIANT}


def passes(serve):
    return serve()


def what_we_said(reply):
    if reply.status == 200:
        return "made"
    return "unknown" if b"APPSTLE_OUTCOME_UNKNOWN" in reply.body else "not made"


def test_removals(gateway, appstle, empty_db, request):
    server = gateway("writes=64 deadline=120s")
    server.expect_log("APPSTLE_|was not read")
    api, known = server.api, all_habits(appstle)
    appstle.refuses_parallel_changes = False
    # How each is asked for, whether it is still there, and its event.
    kinds = {
        "line": (lambda n: api.remove(n, gid("y")), lambda n: "y" in appstle.titles(n),
                 "LINE_ITEM_REMOVED"),
        "second line": (lambda n: api.remove_many(n, [gid("x"), gid("y")]),
                        lambda n: "y" in appstle.titles(n), "LINE_ITEM_REMOVED"),
        "discount": (lambda n: api.remove_discount(n, discount_id("d")),
                     lambda n: appstle.contracts[n]["discounts"]["nodes"], "DISCOUNT_REMOVED"),
        "one-off": (lambda n: api.remove_one_off(n, n, VARIANT),
                    lambda n: has_one_off(appstle, n), "ONE_OFF_REMOVED"),
        "group": (lambda n: api.remove_from_group(n, productIds=1),
                  lambda n: appstle.groups[n]["productIds"], "GROUP_PRODUCTS_REMOVED")}
    # The habits of the reads and of the sends, of which None is the one on trial.
    steps = {"first read": ([None], []), "send": ([], [None]),
             "look": ([passes, None], [habits.LOST_REPLY]),
             "resend": ([], [appstle.lands_later, None])}
    trials = cases(request, len(kinds), known, steps, kinds)
    for number, (habit, step, kind) in trials.items():
        stock(appstle, number)
        reads, sends = ([each or known[habit] for each in part] for part in steps[step])
        appstle.misbehave("GET", *reads, contract=number)
        appstle.misbehave("DELETE" if kind == "one-off" else "PUT",
                          *[passes] * (kind == "second line"), *sends, contract=number)
    with ThreadPoolExecutor(16) as threads:
        said = dict(zip(trials, threads.map(
            lambda number: what_we_said(kinds[trials[number][2]][0](number)), trials)))
    appstle.behave()
    for number, (_, _, kind) in trials.items():
        is_there = bool(kinds[kind][1](number))
        assert not (said[number] == "made" and is_there), trials[number]
        if is_there and kind != "group":
            assert bool(api.unknown_outcomes(number)) == (said[number] == "unknown"), trials[number]

    appstle.land()
    outwait_intents(empty_db)
    log = [(row["entityId"], row["eventType"]) for row in api.activity()]
    for number, (_, _, kind) in trials.items():
        _, is_there, event = kinds[kind]
        is_gone = not is_there(number)
        assert said[number] in ("unknown", "made" if is_gone else "not made"), trials[number]
        went = 3 - len(appstle.titles(number)) if "line" in kind else is_gone
        assert log.count((number, event)) == went, trials[number]
    assert set(said.values()) == {"made", "not made", "unknown"}


def test_a_job(gateway, appstle, empty_db, request):
    server = gateway()
    server.expect_log("APPSTLE_|waits, after|was not read")
    known = all_habits(appstle)
    # The route, and how many of its calls pass first.
    steps = {"read": ("contract-external", 0), "first line": ("remove-line-item", 0),
             "second line": ("remove-line-item", 1), "pause": ("update-status", 0),
             "one-offs": ("GET subscription-contract-one-offs", 0), "orders": ("top-orders", 0),
             "one-off": ("DELETE", 0)}
    trials = cases(request, len(steps), known, steps)
    for number, (_, step) in trials.items():
        stock(appstle, number, keeps_a_line=step != "pause")
    job = Job(server.api, variantIds=[VARIANT], lastLine="pause")
    for number, (habit, step) in trials.items():
        route, earlier = steps[step]
        appstle.misbehave(route, *[passes] * earlier, known[habit], contract=number)

    def run():
        job.send("start").ok()
        job.until(lambda shown: hurry_jobs(empty_db) or shown["state"] == "done", "the job to end")
        appstle.behave()
        appstle.land()
        outwait_intents(empty_db)
        job.until(lambda shown: not shown["counts"]["actual"]["UNKNOWN"], "every row to be known")
        job.until(lambda shown: shown["check"]["state"] == "done", "the last check")
        assert set(job.remaining()) == holders(appstle)
        for number, row in job.rows().items():
            titles, totals = appstle.titles(number), row["totals"]
            is_paused = appstle.contracts[number]["status"] == "PAUSED"
            held = "FAILED" if has_one_off(appstle, number) else "PAUSED" if is_paused else \
                "REMOVED" if titles == ["kept"] else "FAILED"
            assert row["outcome"] == held, trials[number]
            assert bool(row["oneOffs"]) != has_one_off(appstle, number), trials[number]
            assert [line["title"] for line in row["lines"]] == ["x", "y"], trials[number]
            first_total = "19.00" if trials[number][1] == "pause" else "28.00"
            assert totals["before"]["total"] == first_total, trials[number]
            assert totals["after"]["total"] == f"{9 * len(titles) + 1}.00", trials[number]

    run()
    assert job.actual()["FAILED"]
    run()
    assert job.shown["counts"]["actual"] == job.shown["counts"]["expected"]
    assert job.shown["money"][0]["actual"] == job.shown["money"][0]["expected"]
    assert server.api.events().count("ONE_OFF_REMOVED") == len(trials)


def test_a_last_check(gateway, appstle, empty_db, request):
    server = gateway()
    server.expect_log("APPSTLE_|waits, after|was not read")
    known = all_habits(appstle)
    stock(appstle, 1, keeps_a_line=False)
    appstle.stock({"groups": [{"id": 1, "productIds": [], "variantIds": [{"id": VARIANT}]}]})
    job = Job(server.api)
    job.run()
    steps = ["GET subscription-contract-details", "contract-external",
             "GET subscription-contract-one-offs", "top-orders", "GET subscription-groups"]
    for habit, route in cases(request, len(steps), known, steps).values():
        appstle.misbehave(route, known[habit])
        job.send("check").ok()
        job.until(lambda shown: hurry_jobs(empty_db) or shown["check"]["at"], "its end")
        found = job.remaining()
        admits_a_gap = len(job.shown["check"]["unchecked"]) > 1 or "UNREADABLE" in found.values()
        assert set(found) == {1, (1, 1), "group 1"} or admits_a_gap, (habit, route)
        appstle.behave()

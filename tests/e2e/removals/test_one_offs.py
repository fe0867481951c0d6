"""Adding and removing one-offs. Contract 1004 has the queued attempts 504 and 505."""

import pytest

from harness.builders import at_once, attempt, stock, without
from harness.client import ONE_OFF
from harness.shops import SHOP, example_shop

pytestmark = pytest.mark.per_store
LIST = "subscription-contract-one-offs-by-contractId"


def add(api, attempt_id, variant_id, contract_id=1004, **more):
    return api.put(ONE_OFF, contractId=contract_id, billingAttemptId=attempt_id,
                   variantId=variant_id, **more)


def test_the_list_has_exact_prices_as_numbers(api):
    reply = api.get(LIST, contractId=1004)
    assert reply.ok() == [{**one_off, "shop": SHOP} for one_off in example_shop()["oneOffs"]]
    assert reply.body.count(b'"price":19.99}') == 4
    assert api.get(LIST, contractId=1001).ok() == []


def test_a_removal_is_logged_once_and_leaves_the_contract(api):
    before = api.contract(1004)
    scoop, *others = api.get(LIST, contractId=1004).ok()
    assert [api.remove_one_off(1004, 504, 9001).ok() for _ in range(2)] == [others, others]
    assert [(row["eventType"], row["entityId"], row["info"]) for row in api.activity()] == \
        [("ONE_OFF_REMOVED", 1004, scoop)]
    assert api.contract(1004) == before


def test_removing_what_is_not_there_is_a_silent_success(api, db):
    before = db.export(SHOP)
    for ids, count in [((1004, 503, 9001), 4), ((1004, 77, 9001), 4), ((1001, 504, 9001), 0)]:
        assert len(api.remove_one_off(*ids).ok()) == count
    assert (db.export(SHOP), api.activity()) == (before, [])


@pytest.mark.parametrize("status, outcome", [
    ("SKIPPED", (200, None)), ("CONTRACT_PAUSED", (200, None)),
    ("FAILURE", (422, "ATTEMPT_PROCESSED")), ("PROGRESS", (422, "ATTEMPT_PROCESSED"))])
def test_the_attempts_status_decides(api, db, status, outcome):
    stock(db, billingAttempts=[attempt(504, 1004, status)])
    assert api.remove_one_off(1004, 504, 9002).outcome == outcome
    assert len(api.get(LIST, contractId=1004).ok()) == (3 if outcome[0] == 200 else 4)


def test_adding(api):
    answer = add(api, 505, 2 ** 63 - 1, variantHandle="crème-jug", quantity=999).ok()
    assert answer == api.get(LIST, contractId=1004).ok()
    assert without(answer[4], "id") == {
        "shop": SHOP, "billingAttemptId": 505, "subscriptionContractId": 1004, "price": None,
        "variantId": 2 ** 63 - 1, "variantHandle": "crème-jug", "quantity": 999}
    assert [(row["eventType"], row["info"]) for row in api.activity()] == \
        [("ONE_OFF_ADDED", answer[4])]
    assert api.remove_one_off(1004, 505, 2 ** 63 - 1).ok() == answer[:4]


def test_an_attempt_that_is_not_queued_means_the_next_one(api, db):
    stock(db, billingAttempts=[attempt(600, 1001, "QUEUED")])
    for attempt_id in (503, 77, 600):
        added = add(api, attempt_id, variant_id=attempt_id).ok()[-1]
        assert (added["variantId"], added["billingAttemptId"], added["quantity"]) == \
            (attempt_id, 504, 1)


def test_a_repeat_adds_no_duplicate_but_may_set_the_quantity(api):
    first = add(api, 504, 5, quantity=2).ok()
    assert add(api, 504, 5, quantity=2).ok() == add(api, 77, 5).ok() == first
    assert add(api, 504, 5, quantity=3).ok() == first[:4] + [{**first[4], "quantity": 3}]
    assert [row["eventType"] for row in api.activity()] == ["ONE_OFF_ADDED", "ONE_OFF_UPDATED"]


def test_bounds_of_an_addition(api):
    for bad in [{"quantity": 0}, {"quantity": 1000}, {"quantity": 1.5},
                {"variantHandle": "a" * 256}]:
        assert add(api, 504, 5, **bad).outcome == (400, "INVALID_PARAMETER"), bad


def test_simultaneous_additions_get_their_own_ids(api, db):
    stock(db, billingAttempts=[attempt(600, 1001, "QUEUED")])
    wanted = [(variant, number) for variant in range(1, 5) for number in (1001, 1004)] * 2
    at_once(lambda pair: add(api, 77, *pair).ok(), wanted)
    assert sorted((each["variantId"], each["subscriptionContractId"])
                  for each in db.export(SHOP)["oneOffs"][4:]) == sorted(set(wanted))


def test_a_shop_that_has_used_up_its_ids_gets_an_error_that_the_log_explains(serve, db):
    stock(db, oneOffs=[{**example_shop()["oneOffs"][0], "id": 9 * 10 ** 15 - 1}])
    server = serve()
    server.expect_log("used up its one-off ids")
    reply = add(server.api, 504, 5, headers={"Idempotency-Key": "k"})
    assert reply.outcome == (500, "INTERNAL_ERROR")
    assert reply.json["requestId"] in server.log_text()
    assert (db.count("answers"), server.api.activity()) == (0, [])

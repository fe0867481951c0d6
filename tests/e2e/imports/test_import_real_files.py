"""Files as Appstle and its clients write them."""

import pytest

from harness.builders import attempt, committed, contract, gid, line, prices, stock
from harness.imports import json_lines, real_file, refusal, upload
from harness.shops import SHOP

pytestmark = pytest.mark.once

ROUTE_TO_READ = "subscription-contracts/contract-external/{id}"
ATTEMPT = {**attempt(11, 1001, "QUEUED"), "shop": SHOP, "billingAttemptId": None, "variantList": []}
ONE_OFF = {"id": 12, "shop": SHOP, "contractId": 1001, "billingAttemptId": 11, "variantId": 2}
GROUP = {"id": 13, "groupName": "Tea", "subscriptionPlans": [], "productIds": None}


def imported(report):
    return {name: count for name, count in report.ok()["imported"].items() if count}


def test_an_event_names_its_shop(empty_db):
    assert empty_db.load(real_file("event-with-shop")).stdout.startswith("Imported 1 contract,")
    assert len(empty_db.export(SHOP)["contracts"]) == 1


def test_an_event_or_a_record_of_another_shop_is_refused(api):
    for body in [real_file("event-with-shop"), ATTEMPT]:
        assert upload(api, {**body, "shop": "other.example"}).outcome == (403, "FORBIDDEN")


def test_a_customers_reply(api):
    assert imported(upload(api, real_file("customer-reply"))) == {"contracts": 1}


def test_a_discount_on_all_lines(api):
    upload(api, real_file("all-lines-target")).ok()
    stored = api.contract(1)
    assert prices(stored) == {"coffee": "27.00"}
    assert stored["discounts"]["nodes"][0]["entitledLines"]["all"]


def test_a_one_off_that_names_its_contract_by_contract_id(empty_db):
    empty_db.load(real_file("one-off-by-contract-id"))
    [stored] = empty_db.export(SHOP)["oneOffs"]
    assert (stored["subscriptionContractId"], stored["variantId"]) == (1, 22)


def test_a_line_of_no_items_is_not_the_one_that_remains(api):
    assert imported(upload(api, real_file("quantity-zero"))) == {"contracts": 2}
    assert api.remove(1, gid("coffee")).outcome == (400, "LAST_RECURRING_LINE")
    assert list(prices(api.remove(1, gid("tea")).ok())) == ["coffee"]


def test_bare_arrays_import_as_what_they_hold(api):
    assert [imported(upload(api, [record])) for record in (ATTEMPT, ONE_OFF, GROUP)] == [
        {"billingAttempts": 1}, {"oneOffs": 1}, {"groups": 1}]
    assert len(imported(upload(api, json_lines([ATTEMPT, ONE_OFF, GROUP])))) == 3


@pytest.mark.parametrize("status", ["SUCCESS", None])
def test_a_billing_success_advances_the_cycle(api, status):
    event = {"type": "subscription.billing-success", "data": {**ATTEMPT, "status": status}}
    assert imported(upload(api, event)) == {"billingAttempts": 1}
    assert api.get("subscription-contract-details/current-cycle/1001").ok() == 2


def test_the_event_of_a_removal_does_not_add_what_it_names(db):
    assert "reports a removal" in refusal(db, {"type": "subscription.one-off-removed",
                                               "data": ONE_OFF})


@pytest.mark.parametrize("content", [
    {"shop": SHOP, "subscriptions": [{"id": 1}]}, {"shop": SHOP, "payload": {"id": 1}},
    {"contracts": [], "subscriptions": [{"id": 1}]},
    {"id": "gid://shopify/Order/1", "__parentId": "gid://shopify/Customer/1"}], ids=str)
def test_data_of_which_nothing_is_recognised_is_an_error(db, content):
    assert "nothing else here can be imported" in refusal(db, content)


def test_empty_lists_and_pages_succeed(api):
    for content in [[], {"shop": SHOP}, {"contracts": [], "page": {"number": 3}}, {"nodes": []},
                    {"data": {"customer": {"subscriptionContracts": {"edges": []}}}}]:
        assert imported(upload(api, content)) == {}


def test_list_rows_and_tables_name_the_route_to_read(api, db):
    rows = api.get("subscription-contract-details").ok()
    for content in [rows, rows[0], {"contracts": rows}]:
        message = refusal(db, content)
        assert "a row of subscription-contract-details" in message and ROUTE_TO_READ in message
    for table in ["ID,Status\n1,active\n", '"ID";"Status"\r\n"1";"active"', "Export\nID\tSKU\n"]:
        message = refusal(db, table)
        assert "looks like CSV" in message and ROUTE_TO_READ in message


def test_attempts_that_are_cut_short_are_warned_of(db):
    assert "cycle may be too low" in db.load(real_file("attempts-cut-short")).stderr


@pytest.mark.per_store
def test_a_commitment_without_attempts_is_warned_of_if_the_dates_show_billing(db):
    def begun(number, next_billing="2026-06-05", attributes=committed(3)):
        return contract(number, [line("a", attributes=attributes)], createdAt="2026-01-05",
                        nextBillingDate=next_billing, billingPolicy={"interval": "MONTH"})

    said = stock(db, begun(1), begun(2), begun(3, "2026-02-05"), begun(4, attributes={}),
                 billingAttempts=[attempt(1, 1, "QUEUED"), attempt(2, 2, "SUCCESS")]).stderr
    assert said.count("warning") == 1 and "contract 1: by its dates it has been billed" in said
    assert stock(db, begun(2)).stderr == ""
    assert "warning: 20 more" in stock(db, *map(begun, range(100, 220))).stderr

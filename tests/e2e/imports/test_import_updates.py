"""Importing over what is stored: upserts, late pushes and warnings."""

import pytest

from harness.imports import bulk_rows, json_lines, plain_shop, upload
from harness.shops import SHOP, SHOP_FILE, line_id, line_ids, made_contract, made_line_id, money

EARLIER, LATER = "2026-01-01T00:00:00Z", "2026-06-01T00:00:00Z"


def test_a_late_push_cannot_bring_a_removed_line_back(api):
    pushed = plain_shop()["contracts"][0]
    edited = line_ids(api.remove(1001, line_id("Decaf")).ok())

    report = upload(api, [pushed, made_contract(7, 1)]).ok()
    assert report["contracts"] == {"new": 1, "changed": 0, "unchanged": 1, "skipped": 0}
    assert report["warnings"] == \
        ["contract 1001: 1 of its lines and discounts had been removed here, and stays removed"]
    assert line_ids(api.contract(1001)) == edited
    assert line_ids(api.contract(7)) == [made_line_id(7, 0)]

    assert upload(api, pushed, force="true").ok()["skipped"] == []
    assert line_ids(api.contract(1001)) == line_ids(pushed)


@pytest.mark.per_store
def test_the_command_reports_late_records_and_force_takes_them(api, db):
    before = db.export(SHOP)
    api.remove(1001, line_id("Decaf")).ok()
    api.remove_one_off(1004, 504, 9001).ok()
    edited = db.export(SHOP)
    late = {"shop": SHOP, "contracts": [{**plain_shop()["contracts"][0], "updatedAt": EARLIER}],
            "oneOffs": [{**plain_shop()["oneOffs"][0], "updatedAt": EARLIER}]}
    result = db.load(late)
    assert "skipped contract 1001" in result.stderr and "skipped one-off 1" in result.stderr
    assert "Skipped 2 records." in result.stdout
    assert db.export(SHOP) == edited
    db.load(SHOP_FILE, "--force")
    assert db.export(SHOP) == before


@pytest.mark.per_store
@pytest.mark.parametrize("section", ["contracts", "billingAttempts", "oneOffs", "groups",
                                     "collections"])
def test_which_version_of_a_record_wins(db, section):
    def push(note, updated_at):
        db.load({"shop": SHOP,
                 section: [{**plain_shop()[section][0], "note": note, "updatedAt": updated_at}]})
        return db.export(SHOP)[section][0]["note"]

    assert push("newer", LATER) == "newer"
    assert push("older", EARLIER) == "newer"
    assert push("a second older, in another zone", "2026-06-01T01:59:59+02:00") == "newer"
    assert push("as old", LATER) == "as old"
    assert push("undated", None) == ("as old" if section == "contracts" else "undated")


@pytest.mark.per_store
def test_a_late_push_cannot_refill_a_group(api):
    emptied = api.remove_from_group(301, deleteAllProductsAndVariants="true").ok()
    late = {"groups": [{**plain_shop()["groups"][0], "updatedAt": EARLIER}]}
    assert upload(api, late).ok()["warnings"][0].endswith("stay removed")
    assert api.get("subscription-groups/301").ok() == {**emptied, "updatedAt": EARLIER}


@pytest.mark.per_store
def test_a_contract_is_replaced_whole_and_not_repriced(db):
    before = db.export(SHOP)
    contract = made_contract(1001, 1, updatedAt=LATER, deliveryPrice=money("1.234"),
                             deliveryMethod={"__typename": "SubscriptionDeliveryMethodShipping"})
    contract["lines"]["nodes"][0]["lineDiscountedPrice"] = money("9.0")
    db.load(contract, "--shop", SHOP)
    after = db.export(SHOP)
    stored = after["contracts"].pop(0)
    assert (line_ids(stored), stored["discounts"]["nodes"]) == ([made_line_id(1001, 0)], [])
    assert stored["lines"]["nodes"][0]["lineDiscountedPrice"] == money("9.0")
    assert stored["deliveryPrice"] == money("1.234")
    assert after == {**before, "contracts": before["contracts"][1:]}


@pytest.mark.per_store
def test_rules_are_upserted(db):
    given = plain_shop()
    box = {"ref": "Tasting-Box", "minProductCount": 1}
    discount = {"title": "Tea multibuy", "tiers": [{"minQuantity": 2, "percentage": 5}]}
    rate = {"currencyCode": "USD", "price": "3.00"}
    db.load({"shop": SHOP, "settings": {"emitEdges": True, "attributes": {"box": "_b"}},
             "boxes": [box], "productDiscounts": [discount], "shippingRates": [rate]})
    db.load({"shop": SHOP, "settings": {"attributes": {"free": "_f"}}, "boxes": []})
    stored = db.export(SHOP)
    assert stored["settings"] == \
        {**given["settings"], "emitEdges": True, "attributes": {"box": "_b", "free": "_f"}}
    assert stored["boxes"] == [box]
    assert stored["productDiscounts"] == [*given["productDiscounts"], discount]
    assert stored["shippingRates"] == [*given["shippingRates"][3:], rate]


def test_rules_are_deleted_by_name(db):
    db.load({"shop": SHOP, "boxes": [{"ref": "TASTING-BOX", "deleted": True}],
             "productDiscounts": [{"title": "Filter multibuy", "deleted": True}],
             "shippingRates": [{"currencyCode": "USD", "deleted": True}]})
    stored = db.export(SHOP)
    assert (stored["boxes"], stored["productDiscounts"]) == ([], [])
    assert stored["shippingRates"] == plain_shop()["shippingRates"][3:]


def test_a_running_server_uses_new_rules_at_once(api, db):
    def delivery_price():
        return api.remove(1001, line_id("Dark roast"), dryRun="true").ok()["deliveryPrice"]

    assert [delivery_price() for _ in range(8)] == [money("7.95")] * 8
    db.load({"shop": SHOP, "shippingRates": [
        {"currencyCode": "USD", "price": "1.50"},
        {"currencyCode": "USD", "minSubtotal": "60", "price": "0"}]})
    assert [delivery_price() for _ in range(8)] == [money("1.50")] * 8


def with_line(**fields):
    contract = made_contract(7, 2)
    contract["lines"]["nodes"][1].update(fields)
    return contract


WARNINGS = {
    'contract 7, lines[1]: the shop defines no box "gift"':
        with_line(customAttributes=[{"key": "_appstle-bb-id", "value": "gift"}]),
    "contract 7, lines[1]: _min-cycles is not a whole number":
        with_line(customAttributes=[{"key": "_min-cycles", "value": "three"}]),
    "contract 7, lines[1]: an allocation names a discount that is not among":
        with_line(discountAllocations=[{"amount": money(1), "discount": {"id": "gone"}}]),
    '"customers" is not a section': {"customers": [], "contracts": [with_line()]},
    "settings.freezeUntilMinCycle is not a setting":
        {"settings": {"freezeUntilMinCycle": True}, "contracts": [with_line()]},
    "the list of contracts has a next page":
        {"nodes": [with_line()], "pageInfo": {"hasNextPage": True}},
    "the row gid://shopify/Order/1 is not a line": json_lines(
        [*bulk_rows(with_line()), {"id": "gid://shopify/Order/1",
                                   "__parentId": "gid://shopify/SubscriptionContract/7"}]),
}


@pytest.mark.once
def test_doubtful_values_are_imported_with_a_warning(api, db):
    for warning, content in WARNINGS.items():
        report = upload(api, content).ok()
        assert (report["imported"]["contracts"], report["warningCount"]) == (1, 1), warning
        assert warning in report["warnings"][0]
    warning, content = next(iter(WARNINGS.items()))
    assert f"subremovectl: warning: {warning}" in db.load(content, "--shop", SHOP).stderr


@pytest.mark.once
def test_the_report_lists_a_hundred_remarks_and_counts_the_rest(api, db):
    upload(api, [made_contract(number, 1) for number in range(1, 131)]).ok()
    late = [made_contract(number, 1, updatedAt=EARLIER) for number in range(1, 131)]
    report = upload(api, late).ok()
    assert (report["skippedCount"], len(report["skipped"])) == (130, 100)
    assert db.load(late, "--shop", SHOP).stderr.splitlines()[100:] == \
        ["subremovectl: skipped 30 more"]

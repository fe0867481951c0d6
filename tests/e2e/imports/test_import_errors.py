"""Input that is refused: the message says where, and nothing is stored."""

import json

import pytest

from harness.imports import bulk_rows, json_lines, plain_shop, refusal, upload, write
from harness.shops import SHOP, SHOP_FILE, made_contract, money

GOOD = made_contract(7, 2)
ATTEMPT, ONE_OFF = plain_shop()["billingAttempts"][0], plain_shop()["oneOffs"][0]


def with_line(**fields):
    contract = made_contract(8, 2)
    contract["lines"]["nodes"][1].update(fields)
    return contract


def with_discount(**fields):
    return made_contract(8, 2, discounts=[{"id": "d", "value": {"percentage": 5}, **fields}])


FAULTS = {
    "it is empty": " \n",
    "line 2: record 2: not valid JSON": json_lines([GOOD]) + json.dumps(GOOD)[:-1],
    "line 2: record 2 must be a JSON object, not 5": json_lines([GOOD, 5]),
    "not valid JSON: ']' where a value should be": f"[{json.dumps(GOOD)},]",
    "groups: not valid JSON": '{"groups": none}',
    'the member "contracts" twice': '{"contracts": [], "contracts": []}',
    "duplicate object key": '{"id": 8, "lines": [], "id": 9}',
    "holds a NUL": made_contract(8, 1, note="\0"),
    "id must be a number from 1 to 2^63-1": made_contract(2**63, 1),
    "id is missing": {"lines": []},
    "contract 8: lines is missing": {"id": 8},
    "lines.pageInfo.hasNextPage is true":
        made_contract(8, 1, lines={**GOOD["lines"], "pageInfo": {"hasNextPage": True}}),
    "discounts.pageInfo.hasNextPage is true":
        made_contract(8, 1, discounts={"nodes": [], "pageInfo": {"hasNextPage": True}}),
    "updatedAt must be a time with its zone": made_contract(8, 1, updatedAt="2026-02-05T09:00:00"),
    "lines[1].id repeats": with_line(id="8-0"),
    "lines[1].quantity must be a whole number": with_line(quantity=1.5),
    "lines[1].currentPrice is missing": with_line(currentPrice=None),
    'lines[1].currentPrice.amount must be an amount such as "19.99"':
        with_line(currentPrice=money("10,50")),
    "lines[1].currentPrice must be an amount": with_line(currentPrice=-1),
    "lines[1].currentPrice.currencyCode must be USD": with_line(currentPrice=money(1, "EUR")),
    "lines[1].discountAllocations add up to more than the line":
        with_line(discountAllocations=[{"amount": "10.01"}]),
    "discounts[0].value.percentage must be": with_discount(value={"percentage": 101}),
    "discounts[0].targetType must be": with_discount(targetType="ORDER"),
    "the GraphQL reply has errors":
        {"data": {"subscriptionContract": GOOD}, "errors": [{"message": "Throttled"}]},
    "subscriptionContract is null": {"data": {"subscriptionContract": None}},
    "line 4: __parentId names no contract":
        json_lines([*bulk_rows(GOOD), *list(bulk_rows(made_contract(8, 1)))[1:]]),
    "line 4: contract 8: lines[1].quantity":
        json_lines([*bulk_rows(GOOD), *bulk_rows(with_line(quantity=-1))]),
    "billingAttempts[0] (id 501): contractId 9 is not a contract":
        {"contracts": [GOOD], "billingAttempts": [{**ATTEMPT, "contractId": 9}]},
    "this id already belongs to contract 1004":
        {"billingAttempts": [{**ATTEMPT, "contractId": 1001}]},
    "oneOffs[0] (id 1): billingAttemptId 9 is not a billing attempt of contract 1004":
        {"oneOffs": [{**ONE_OFF, "billingAttemptId": 9}]},
    "groups[0] (id 1): productIds[1] must be": {"groups": [{"id": 1, "productIds": [1, "x"]}]},
    "collections must be an array": {"settings": {"name": "Changed"}, "collections": {}},
    'the section "one_offs" is misspelled': {"contracts": [GOOD], "one_offs": []},
    "settings.freeze_until_min_cycles is misspelled":
        {"settings": {"freeze_until_min_cycles": True}},
    "boxes[0].minproductcount is misspelled": {"boxes": [{"ref": "a", "minproductcount": 2}]},
    "productDiscounts[0].Tiers is misspelled": {"productDiscounts": [{"title": "a", "Tiers": []}]},
    "shippingRates[0].minSubTotal is misspelled":
        {"shippingRates": [{"currencyCode": "USD", "minSubTotal": 50, "price": 0}]},
    "settings.attributes must be": {"settings": {"attributes": {"oneOff": "_x"}}},
    "settings.mail must be": {"settings": {"mail": "never"}},
    "boxes[0].maxProductCount must be a whole number from 3":
        {"boxes": [{"ref": "a", "minProductCount": 3, "maxProductCount": 2}]},
    'boxes[1] repeats "a"': {"boxes": [{"ref": "a"}, {"ref": "A"}]},
    "shippingRates[1].minSubtotal repeats":
        {"shippingRates": [{"currencyCode": "USD", "price": price} for price in (1, 2)]},
}


@pytest.mark.per_store
def test_the_command_names_each_fault_and_stores_nothing(db):
    before = db.export(SHOP)
    for fault, content in FAULTS.items():
        message = refusal(db, content)
        assert message.startswith("subremovectl: standard input, line ") and fault in message
    assert db.export(SHOP) == before


def test_http_names_each_fault_and_stores_nothing(api, db):
    before = db.export(SHOP)
    for fault, content in FAULTS.items():
        reply = upload(api, content)
        assert reply.outcome == (400, "INVALID_BODY") and fault in reply.json["message"]
    assert upload(api, {"shop": "other.myshopify.com", "contracts": [GOOD]}).outcome == \
        (403, "FORBIDDEN")
    upload(api, GOOD, dryRun="true").ok()
    assert (db.export(SHOP), db.count("shops"), db.count("bulk_rows")) == (before, 1, 0)


@pytest.mark.per_store
def test_a_fault_in_the_last_file_undoes_the_earlier_files(empty_db, folder):
    text = json.dumps({"shop": SHOP, "contracts": [GOOD, with_line(quantity=-1)]}, indent=1)
    line = text[:text.index("SubscriptionContract/8")].count("\n")
    bad = write(folder / "bad.json", text)
    result = empty_db.ctl("import", SHOP_FILE, bad, check=False)
    assert result.returncode == 1
    assert result.stderr == (
        f"subremovectl: {bad}, line {line}: contracts[1] (id gid://shopify/SubscriptionContract/8):"
        " lines[1].quantity must be a whole number from 0 to 100000, not -1."
        " Nothing was imported.\n")
    assert [empty_db.count(table) for table in ("shops", "contracts", "catalog")] == [0, 0, 0]


@pytest.mark.once
def test_unusable_files(db, folder):
    accented = json.dumps(made_contract(8, 1, note="Café"), ensure_ascii=False)
    for arguments, fault in [
            ([folder / "absent"], "absent: No such file"),
            ([folder], "Is a directory"),
            ([write(folder / "a", GOOD)], "pass --shop DOMAIN"),
            ([write(folder / "b", {"shop": "https://a.example/"})], "shop must be a domain"),
            (["--shop", "other.myshopify.com", SHOP_FILE], f"is for the shop {SHOP}"),
            (["--shop", SHOP, write(folder / "c", accented.encode("cp1252"))], "not valid UTF-8"),
            (["--shop", SHOP, write(folder / "d", accented.encode("utf-16")[:-1])],
             "not valid UTF-16LE")]:
        result = db.ctl("import", *arguments, check=False)
        assert result.returncode == 1 and fault in result.stderr
    assert (db.count("shops"), db.count("contracts")) == (1, 6)


def with_discounts(lines, count):
    return made_contract(8, lines, discounts=[{"id": f"d{n}", "value": {"percentage": 0}}
                                              for n in range(count)])


def of_size(size):
    return made_contract(8, 1, note="x" * (size - len(json.dumps(made_contract(8, 1, note="")))))


def numbered(name, count, **fields):
    return [{name: number + 1, **fields} for number in range(count)]


# The limit, what makes input of a given size, and the words of the refusal.
LIMITS = {
    "record bytes": (16 << 20, of_size, "larger than the limit of 16777216 bytes"),
    "depth": (64, lambda n: made_contract(8, 1, extra=json.loads("[" * (n - 1) + "]" * (n - 1))),
              "nested deeper than 64"),
    "lines": (5000, lambda n: made_contract(8, n), "the limit is 5000"),
    "discounts": (1000, lambda n: with_discounts(1, n), "the limit is 1000"),
    "coverage": (100, lambda n: with_discounts(1000, n), "cover more than 100000 lines"),
    "attributes": (250, lambda n: with_line(customAttributes=numbered("key", n)), "limit is 250"),
    "quantity": (100000, lambda n: with_line(quantity=n), "from 0 to 100000"),
    "amount": (10**15 - 1, lambda n: with_line(currentPrice=n), "10^15"),
    "line total": (9, lambda n: with_line(currentPrice=10**14, quantity=n), "below 10^15"),
    "decimal places": (18, lambda n: with_line(currentPrice="0." + "1" * n), "18 decimal places"),
    "line id": (128, lambda n: with_line(id="x" * n), "lines[1].id must be an id"),
    "one-off quantity": (999, lambda n: {"oneOffs": [{**ONE_OFF, "quantity": n}]}, "1 to 999"),
    "group": (100000, lambda n: {"groups": [{"id": 1, "variantIds": list(range(1, n + 1))}]},
              "the limit is 100000"),
    "collection": (100000, lambda n: {"collections": [{"id": 1, "productIds": numbered("id", n)}]},
                   "the limit is 100000"),
    "boxes, with the stored one": (999, lambda n: {"boxes": numbered("ref", n)}, "limit is 1000"),
    "tiers": (100, lambda n: {"boxes": [{"ref": "a",
                                         "tiers": numbered("minQuantity", n, percentage=1)}]},
              "the limit is 100"),
    "members": (1000, lambda n: {"shop": SHOP, **{f"x{i}": 0 for i in range(n - 1)}},
                "more than 1000 members"),
}


@pytest.mark.once
@pytest.mark.parametrize("name", LIMITS)
def test_input_at_a_limit_is_taken_and_past_it_is_refused(db, name):
    limit, make, fault = LIMITS[name]
    assert fault in refusal(db, make(limit + 1))
    db.load(make(limit), "--shop", SHOP)
    db.ctl("check")


@pytest.mark.once
def test_a_contract_of_the_greatest_depth_survives_an_export(db):
    db.load(LIMITS["depth"][1](64), "--shop", SHOP)
    exported = db.ctl("export", "--shop", SHOP).stdout
    assert "Imported 7 contracts" in db.ctl("import", "-", input=exported).stdout


@pytest.mark.once
def test_a_bulk_contract_with_too_many_rows(db):
    assert "more than 20000 child rows" in \
        refusal(db, json_lines(bulk_rows(made_contract(8, 20001))))


def test_an_upload_has_its_own_size_limit(serve, db):
    api = serve("SubRemoveMaxImportBytes 4000\nSubRemoveMaxBodyBytes 100").api
    too_large = json.dumps(of_size(4001)).encode()
    assert upload(api, too_large).outcome == (413, "BODY_TOO_LARGE")
    assert db.count("contracts") == 6
    assert upload(api, of_size(4000)).ok()["imported"]["contracts"] == 1

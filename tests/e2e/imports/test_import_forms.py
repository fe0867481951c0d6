"""Every form in which contracts arrive gives the same shop."""

import json
import resource
from decimal import Decimal

import pytest

from harness.client import Client
from harness.imports import bulk_rows, json_lines, plain_shop, upload, write
from harness.shops import SHOP, SHOP_FILE, example_shop, made_contract, made_line_id, money

OTHER = "other.myshopify.com"
CONTRACTS = plain_shop()["contracts"]
ROWS = [row for contract in CONTRACTS for row in bulk_rows(contract)]


def edges(nodes):
    return {"edges": [{"cursor": "c", "node": node} for node in nodes]}


def with_connections(value, wrap):
    if isinstance(value, list):
        return [with_connections(element, wrap) for element in value]
    if not isinstance(value, dict):
        return value
    if "nodes" in value:
        return wrap(with_connections(value["nodes"], wrap))
    return {name: with_connections(member, wrap) for name, member in value.items()}


def with_short_ids(contract):
    def short(record):
        return {**record, "id": record["id"].rpartition("/")[2]}

    return {**contract, "id": int(short(contract)["id"]),
            "lines": [short(line) for line in contract["lines"]["nodes"]],
            "discounts": [short(discount) for discount in contract["discounts"]["nodes"]]}


FORMS = {
    "array": CONTRACTS,
    "JSON Lines": json_lines(CONTRACTS),
    "JSON Lines from Windows": json_lines(CONTRACTS).replace("\n", "\r\n\r\n").rstrip(),
    "indented files joined": "".join("\ufeff" + json.dumps(one, indent=2) for one in CONTRACTS),
    "section without a shop": {"contracts": CONTRACTS},
    "reply with nodes": {"data": {"subscriptionContracts": {"nodes": CONTRACTS}},
                         "extensions": {"cost": {}}},
    "reply with edges": {"data": {"subscriptionContracts": edges(CONTRACTS)}},
    "reply with both": {"data": {"subscriptionContracts": {"nodes": CONTRACTS,
                                                           **edges(CONTRACTS)}}},
    "reply with empty nodes": {"data": {"subscriptionContracts": {"nodes": [],
                                                                  **edges(CONTRACTS)}}},
    "a reply each": json_lines({"data": {"subscriptionContract": one}} for one in CONTRACTS),
    "inner edges": with_connections(CONTRACTS, edges),
    "inner arrays": with_connections(CONTRACTS, list),
    "short ids": [with_short_ids(contract) for contract in CONTRACTS],
    "bulk": json_lines(ROWS),
    "bulk in an array": ROWS,
    "bulk, children first": json_lines(
        sorted(ROWS, key=lambda row: ("__parentId" not in row, "title" in row))),
    "bulk, contracts interleaved": json_lines(
        row for _, row in sorted(((index, row) for contract in CONTRACTS
                                  for index, row in enumerate(bulk_rows(contract))),
                                 key=lambda pair: pair[0])),
}


def assert_holds(stored, given):
    """Everything given comes back. More may be there, such as pageInfo."""
    if isinstance(given, dict):
        for name, value in given.items():
            assert_holds(stored[name], value)
    elif isinstance(given, list):
        assert len(stored) == len(given)
        for pair in zip(stored, given):
            assert_holds(*pair)
    else:
        assert stored == given


@pytest.mark.per_store
def test_the_shop_file_comes_back_as_it_was_given(db):
    stored, given = db.export(SHOP), example_shop()
    for group in stored["groups"] + given["groups"]:
        group.update({name: json.loads(group[name]) for name in ("productIds", "variantIds")})
    assert_holds(stored, given)


@pytest.mark.per_store
@pytest.mark.parametrize("form", FORMS)
def test_the_command_takes_each_form(db, folder, form):
    result = db.load(write(folder / "input", FORMS[form]), "--shop", OTHER)
    assert result.stdout.startswith("Imported 6 contracts,")
    assert db.export(OTHER)["contracts"] == db.export(SHOP)["contracts"]
    assert db.count("bulk_rows") == 0


def test_http_takes_each_form_for_the_shop_of_the_key(serve, db):
    bodies = [*FORMS.values(), json_lines(ROWS).encode("utf-16"),
              iter(line.encode() for line in json_lines(ROWS).splitlines(keepends=True))]
    server = serve("\n".join(f"SubRemoveAPIKey k{n} shop{n}.example key{n} admin"
                             for n in range(len(bodies))))
    expected = db.export(SHOP)["contracts"]
    for number, body in enumerate(bodies):
        report = upload(Client(server.port, f"key{number}"), body).ok()
        assert (report["shop"], report["imported"]["contracts"]) == (f"shop{number}.example", 6)
        assert db.export(report["shop"])["contracts"] == expected


@pytest.mark.once
@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["bare", "marked"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_encodings(empty_db, folder, encoding, mark):
    # Long enough that surrogate pairs straddle the converter's buffers, at both alignments.
    note = "é抹茶" + "🍵" * 9000 + "x" + "🍵" * 9000
    text = mark + json.dumps(made_contract(1, 1, note=note), ensure_ascii=False)
    empty_db.load(write(folder / "input", text.encode(encoding)), "--shop", SHOP)
    assert empty_db.export(SHOP)["contracts"][0]["note"] == note


@pytest.mark.once
@pytest.mark.parametrize("name", ["-", "/dev/stdin"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_pipe(db, name, encoding):
    # Latin-1 carries any bytes through a text pipe.
    db.ctl("import", "--shop", OTHER, name, encoding="latin-1",
           input=json_lines(ROWS).encode(encoding).decode("latin-1"))
    assert db.export(OTHER)["contracts"] == db.export(SHOP)["contracts"]


@pytest.mark.per_store
def test_sections_may_come_in_any_order(db):
    backwards = dict(reversed({**plain_shop(), "shop": OTHER}.items()))
    [warning] = db.load(backwards).stderr.splitlines()
    assert f"the shop {OTHER} is new" in warning
    assert db.ctl("export", "--shop", OTHER).stdout.replace(OTHER, SHOP) == \
        db.ctl("export", "--shop", SHOP).stdout


@pytest.mark.per_store
def test_files_of_several_shops_go_in_one_command(empty_db, folder):
    other = write(folder / "other", {"shop": " Other.MyShopify.com", "oneOffs": None,
                                     "contracts": [made_contract(1001, 1)]})
    empty_db.ctl("import", SHOP_FILE, other)
    assert [len(empty_db.export(shop)["contracts"]) for shop in (SHOP, OTHER)] == [6, 1]


@pytest.mark.once
def test_more_files_than_the_usual_limit_of_open_ones(empty_db, folder):
    files = [write(folder / f"{n}.json", made_contract(n, 1)) for n in range(1, 101)]
    hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    empty_db.ctl("import", "--shop", SHOP, *files,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (50, hard_limit)))
    assert empty_db.count("contracts") == 100


@pytest.mark.once
@pytest.mark.parametrize("allocated, covers_all", [([1], False), ([0, 2], False), ([], True)])
def test_a_discount_without_entitled_lines_follows_the_allocations(empty_db, allocated, covers_all):
    discount = {"id": "gid://shopify/SubscriptionManualDiscount/d", "value": {"percentage": 10}}
    contract = made_contract(1, 3, discounts=[discount])
    for index in allocated:
        contract["lines"]["nodes"][index]["discountAllocations"] = [
            {"amount": money("1.00"), "discount": {"id": discount["id"]}}]
    empty_db.load(contract, "--shop", SHOP)
    stored = empty_db.export(SHOP)["contracts"][0]
    assert stored["discounts"]["nodes"][0]["entitledLines"] == {
        "all": covers_all, "lines": {"nodes": [{"id": made_line_id(1, n)} for n in allocated]}}
    assert [line["lineDiscountedPrice"]["amount"] for line in stored["lines"]["nodes"]] == \
        ["9.00" if index in allocated or covers_all else "10.00" for index in range(3)]


@pytest.mark.per_store
def test_bulk_billing_attempts_count_towards_the_cycle(api):
    contract = made_contract(1, 1)
    attempts = [{"id": f"gid://shopify/SubscriptionBillingAttempt/{number}", "order": order,
                 "__parentId": contract["id"]}
                for number, order in enumerate([{"name": "#1"}, None, {"name": "#2"}], 1)]
    upload(api, json_lines([*bulk_rows(contract), *attempts])).ok()
    assert api.get("subscription-contract-details/current-cycle/1").ok() == 3


@pytest.mark.per_store
def test_numbers_never_pass_through_a_double(api, db):
    big = 2**63 - 1
    upload(api, f"""{{
        "contracts": [{{"id": {big}, "currencyCode": "USD", "customer": {{"id": {2**53 + 1}}},
            "extra": [0.1000000000000000055, 123456789012345678901234567890, 1e400],
            "lines": [{{"id": "a", "quantity": 3, "currentPrice": 99999999999999.99}}]}}],
        "billingAttempts": [{{"id": {big - 1}, "contractId": {big}, "status": "queued",
            "billingDate": "2030-01-01"}}],
        "oneOffs": [{{"id": {big - 2}, "subscriptionContractId": {big}, "variantId": {big - 3},
            "billingAttemptId": {big - 1}, "price": 90071992547409.93}}],
        "collections": [{{"id": {big}, "productIds": [{2**53 + 1}]}}]}}""").ok()
    contract = api.contract(big)
    assert contract["extra"] == \
        [Decimal("0.1000000000000000055"), 123456789012345678901234567890, Decimal("1e400")]
    assert contract["customer"]["id"] == 2**53 + 1
    assert contract["lines"]["nodes"][0]["currentPrice"] == money("99999999999999.99")
    assert contract["lines"]["nodes"][0]["lineDiscountedPrice"] == money("299999999999999.97")
    shop = db.export(SHOP)
    assert_holds(shop["oneOffs"][-1], {"id": big - 2, "billingAttemptId": big - 1,
                                       "variantId": big - 3, "price": Decimal("90071992547409.93")})
    assert shop["collections"][-1] == {"id": big, "productIds": [2**53 + 1]}

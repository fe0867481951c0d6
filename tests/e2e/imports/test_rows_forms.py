"""Rows give the same contracts whatever wrote them, and what is ambiguous is refused."""

import csv
import re
import subprocess

import pytest

from harness.builders import gid
from harness.imports import refusal, upload
from harness.rows import REQUIRED, push_rows, row, table, warnings_of
from harness.shops import SHOP

TITLES = ['Café "noir", 12" tin', "Tea; green\nand\tblack", "C:\\new\\"]
ROWS = [
    row(71, "a", 2, "1234.50", title=TITLES[0], oneTime="false", status="ACTIVE",
        updatedAt="2026-02-05T08:00:00Z", nextBillingDate="2030-07-25T07:00:00Z", lastName="Null"),
    row(72, "17", 1, "0.99", title=TITLES[1], oneTime="false", status="PAUSED",
        updatedAt="2026-02-15T08:00:00Z", nextBillingDate="", lastName=""),
    row(71, "b", 3, "16.00", title=TITLES[2], oneTime="true", status="ACTIVE",
        updatedAt="2026-02-05T08:00:00Z", nextBillingDate="2030-07-25T07:00:00Z", lastName="Null")]
MEANING = [
    ("ACTIVE", "2030-07-25T07:00:00Z", "Null",
     [("a", TITLES[0], 2, "2469.00", False), ("b", TITLES[2], 3, "48.00", True)]),
    ("PAUSED", None, None, [("17", TITLES[1], 1, "0.99", False)])]


@pytest.fixture
def api(serve, db):
    db.load({"shop": SHOP, "settings": {"timeZone": "Europe/Berlin"},
             "shippingRates": [{"currencyCode": each, "deleted": True} for each in ("USD", "JPY")]})
    return serve().api


def meaning(api, contract_id):
    contract = api.contract(contract_id)
    return (contract["status"],
            api.get(f"/api/subremove/v1/contracts/{contract_id}/next-order").ok()["billingDate"],
            (contract["customer"] or {}).get("lastName"),
            [(each["id"].removeprefix(gid("")), each["title"], each["quantity"],
              each["lineDiscountedPrice"]["amount"], each["customAttributes"] != [])
             for each in contract["lines"]["nodes"]])


def assert_read_rightly(api, content, **options):
    """Returns the report."""
    blank = [{"id": number, "currencyCode": "USD", "lines": []} for number in (71, 72)]
    upload(api, blank, force=True).ok()
    report = upload(api, content, **options).ok()
    assert [meaning(api, 71), meaning(api, 72)] == MEANING
    return report


def changed(rows=ROWS, **changes):
    return [{**each, **{name: change(each[name]) if each[name] else ""
                        for name, change in changes.items()}} for each in rows]


def as_mysql(rows, null="NULL"):
    def escaped(value):
        return str(value).replace("\\", "\\\\").replace("\t", "\\t").replace("\n", "\\n") or null

    return "".join("\t".join(map(escaped, cells)) + "\n"
                   for cells in [rows[0], *(each.values() for each in rows)])


@pytest.mark.once
def test_as_spreadsheets_and_mysql_write_them(api):
    plain = table(ROWS)
    header, _, body = plain.partition("\n")
    german = changed(
        price={"1234.50": "1.234,50 $", "0.99": "0,99", "16.00": "16"}.get,
        oneTime={"true": "WAHR", "false": "FALSCH"}.get,
        nextBillingDate=lambda _: "25.07.2030 09:00")
    american = changed(price=lambda text: f"${float(text):,.2f}", oneTime=str.upper,
                       nextBillingDate=lambda _: "7/25/2030 9:00 AM", contractId="{}.0".format)
    mysql = changed(oneTime={"true": "1", "false": "0"}.get, price="{}00".format,
                    nextBillingDate=lambda _: "2030-07-25 09:00:00")
    for content in [
            plain, plain.rstrip("\n"), plain.replace("\n", "\r"),
            table(ROWS, quoting=csv.QUOTE_ALL), table(ROWS, delimiter="|"),
            table(ROWS, delimiter="\t"), table(american, lineterminator="\r\n").encode("utf-8-sig"),
            table(ROWS, delimiter="\t", lineterminator="\r\n").encode("utf-16"),
            plain.encode("utf-16-be"), "sep=;\r\n" + table(german, delimiter=";"),
            "Contract_ID,line-id, QUANTITY " + header.removeprefix("contractId,lineId,quantity")
            + "\n\n" + body + ",,,\n",
            table(ROWS[:2]) + "\ufeff" + table(ROWS[2:]),
            table(changed(nextBillingDate=lambda _: "25 Jul 2030 07:00 UTC",
                          price=lambda text: f"{float(text):.5e}", lineId='="{}"'.format))]:
        assert assert_read_rightly(api, content)["warnings"] == [], content

    for content, words in [
            (table(german, delimiter=";").encode("cp1252"), 'Windows-1252, which gives "Café'),
            ("Subscribers, 2030\n\n" + plain, "the header is on line 3"),
            (as_mysql(mysql), "escapes"), (as_mysql(mysql, "\\N"), "escapes")]:
        assert words in "".join(warnings_of(assert_read_rightly(api, content), "FILE_FORM"))

    # To MySQL a quote and a carriage return are text. Taken for a pair, these would hide a row.
    titles = ['"Big', "one\rtwo", '12"']
    upload(api, as_mysql([row(73, name, title=title) for name, title in zip("abc", titles)])).ok()
    assert [each["title"] for each in api.contract(73)["lines"]["nodes"]] == titles


@pytest.mark.only(store="pgsql", mpm="event")
def test_as_psql_writes_them(api, db, postgres):
    def psql(*options, **more):
        return subprocess.check_output(
            [postgres.programs / "psql", "-Xq", *options, db.conninfo],
            env={"PGTZ": "Asia/Kolkata", "PGCLIENTENCODING": "UTF8"}, **more)

    psql("-c", "CREATE TABLE items (subscription_id bigint, line_id text, quantity int, price "
         "numeric(10, 3), currency char(3), title text, one_time boolean, status text, updated_at "
         "timestamptz, next_billing_date timestamptz, last_name text)",
         "-c", "COPY items FROM STDIN CSV HEADER", input=table(ROWS).encode())
    for options in [("--csv", "-c", "SELECT * FROM items"),
                    ("--csv", "-c", "SET timezone = 'UTC'", "-c", "SELECT * FROM items"),
                    ("--csv", "-P", "null=\\N", "-P", "csv_fieldsep=\t", "-c", "TABLE items"),
                    ("-c", "COPY items TO STDOUT (FORMAT csv, HEADER, FORCE_QUOTE *)")]:
        report = assert_read_rightly(api, psql(*options), map="contractId=subscription_id")
        assert report["warnings"] == []
    upload(api, psql("--csv", "-c", "SELECT 7 attempt_id, 71 contract_id, 'SUCCESS' status, "
                     "timestamp '2030-07-25 09:00:00.5' billing_date")).ok()
    assert db.export(SHOP)["billingAttempts"][0]["billingDate"] == "2030-07-25T09:00:00.5+02:00"


@pytest.mark.once
def test_times_in_the_shops_zone(api):
    for written, meant in [
            ("2030-01-15", "2030-01-15T00:00:00+01:00"),
            ("2030/7/5 9:30", "2030-07-05T09:30:00+02:00"),
            ("2030-03-31 01:59", "2030-03-31T01:59:00+01:00"),
            ("2030-03-31 03:00", "2030-03-31T03:00:00+02:00"),
            ("2030-10-27 03:00", "2030-10-27T03:00:00+01:00"),
            ("13/04/2030", "2030-04-13T00:00:00+02:00"), ("3.4.2030", "2030-04-03T00:00:00+02:00"),
            ("March 4, 2030 12:05 am", "2030-03-04T00:05:00+01:00"),
            ("2030-01-15 09:00:00-05", "2030-01-15T09:00:00-05:00"), ("0000-00-00 00:00:00", None)]:
        push_rows(api, row(71, "a", nextBillingDate=written))
        assert api.contract(71)["nextBillingDate"] == meant
    for written, words in [("2030-03-31 02:30", "does not exist"), ("2030-10-27 02:30", "twice")]:
        reply = upload(api, table([row(71, "a", nextBillingDate=written)]))
        assert reply.outcome == (400, "INVALID_BODY") and words in reply.json["message"]


@pytest.mark.once
def test_refusals_name_the_line_and_the_column(serve, db):
    api = serve().api
    before = db.export(SHOP)

    def refused(content, **options):
        reply = upload(api, content, **options)
        assert reply.outcome == (400, "INVALID_BODY"), content
        return reply.json["message"]

    for column, value, words in [
            ("price", "1,234", "ambiguous"), ("price", "-1", "an amount"),
            ("price", "€5", "of USD"),
            ("price", "1,23,456.00", "an amount"), ("price", "NULL", "empty"),
            ("quantity", "1,000", "ambiguous"), ("quantity", "1.5", "whole number"),
            ("contractId", "1.23457E+11", "rounded"), ("contractId", "1,234", "formatted"),
            ("contractId", "1234567890123450000", "rounded"), ("contractId", "0", "id from 1"),
            ("lineId", "1,23457E+11", "rounded"), ("lineId", "#N/A", "a line id"),
            ("variantId", "4.4E+13", "rounded"), ("sku", "4.00638E+12", "rounded"),
            ("updatedAt", "03/04/2030", "ambiguous"), ("updatedAt", "30-03-04", "four-digit"),
            ("updatedAt", "2030-02-30", "a date"), ("updatedAt", "47546", "count of days"),
            ("updatedAt", "2030-03-04 09:00", "settings.timeZone"),
            ("updatedAt", "2030-03-04 09:00 CET", "a date"), ("oneTime", "maybe", "true or false"),
            ("interval", "fortnight", "day, week"), ("deliveryMethod", "drone", "shipping or"),
            ("currency", "$", "currency code"), ("status", "<b>ACTIVE</b>", "not a status")]:
        good = {column: "", **row(71, "a")}
        message = refused(table([good, {**good, "contractId": 72, column: value}]))
        assert f"line 3, column {column}: " in message and words in message, message

    for content, words in [
            (table([row(71, "a", status="ACTIVE"), row(72, "a", status=""),
                    row(71, "b", status="PAUSED")]),
             'line 4, column status: contract 71 has "PAUSED" here, and "ACTIVE" on line 2'),
            (table([row(71, "a"), row(71, gid("a"))]), "line 3, column lineId: .* on line 2 too"),
            (table([row(71, "a", price="1.234")], delimiter=";"),
             "line 2, column price: .*ambiguous"),
            (table([row(71, "a", price="1.234"), row(72, "a", price="2,50")], delimiter="\t"),
             'line 2, column price: "1.234" is ambiguous.* line 3 has "2,50"'),
            (f"{REQUIRED},sku\n71,a,1,12,50,USD,\n",
             "line 2: it has 7 cells, and the header has 6"),
            (f"{REQUIRED},sku\n71,a,1,5,USD", "line 2: it has 5 cells"),
            (f'{REQUIRED},title\n71,a,1,5,USD,"Big\n71,b,1,5,USD,12"\n',
             "line 2, column 6: its quote"),
            (f'{REQUIRED},title\n71,a,1,5,USD,"Big\n', "line 2: .*never closed"),
            (f"{REQUIRED},title\n71,a,1,5,USD,a\0\n", "line 2: .*NUL"),
            (f"{REQUIRED},title\n71,a,1,5,USD,".encode() + b"\x81",
             "line 2, column title: .*UTF-8"),
            (f"{REQUIRED},Price\n", "line 1: columns 4 and 6 are both named"),
            ("contractId,lineId,qty,price\n", "line 1: .*too: currency, quantity"),
            ("subscription_id,subscription_status,billing_period,order_items\n"
             "5,wc-active,month,product_id:9|name:Tea|quantity:2|total:20.00\n",
             "WooCommerce.*docs/guides/billing.md"),
            (table([row(71, number) for number in range(5001)]), "line 5002: .*more than 5000"),
            ("attemptId,contractId,status,billingDate\n1,99,SUCCESS,2030-01-01\n",
             "line 2, column contractId: .*not a contract"),
            ("attemptId,contractId,status,billingDate\n1,1001,SUCCESS,2030-01-01\n"
             "1,1001,FAILURE,2030-01-01\n", "line 3, column status: attempt 1 .* on line 2")]:
        assert re.search(words, refused(content)), refused(content)
    assert 'no column "net"' in refused(table([row(71, "a")]), map="price=net")
    for options in [{"map": "cost=price"}, {"map": "price"}, {"asOf": "yesterday"}]:
        assert upload(api, table([row(71, "a")]), **options).outcome == (400, "INVALID_PARAMETER")
    assert "standard input, line 2, column price" in refusal(db, table([row(71, "a", price="x")]))
    assert db.export(SHOP) == before


@pytest.mark.once
def test_maps_serve_both_kinds_of_file_in_one_command(db, folder):
    (folder / "lines.csv").write_text(
        "sub,variant_id,qty,price,currency,colour\n71,9,2,5,usd,red\n")
    (folder / "attempts.csv").write_text(
        "id,contract_id,status,billing_date\n7,71,success,2030-01-01\n")
    maps = ["contractId=sub", "lineId=Variant ID", "quantity=qty", "attempt_id=id"]
    result = db.ctl("import", "--shop", SHOP, "--as-of", "2026-03-01T00:00:00Z",
                    *(f"--map={each}" for each in maps),
                    folder / "lines.csv", folder / "attempts.csv")
    assert "1 contract, 1 billing attempt," in result.stdout
    assert "these columns are not used: colour\n" in result.stderr
    assert "contract 71: it has goods to ship and no deliveryMethod" in result.stderr
    shop = db.export(SHOP)
    line, = shop["contracts"][0]["lines"]["nodes"]
    assert (line["id"], line["variantId"], line["quantity"]) == \
        (gid("9"), "gid://shopify/ProductVariant/9", 2)
    assert [shop[name][0]["updatedAt"] for name in ("contracts", "billingAttempts")] == \
        ["2026-03-01T00:00:00Z"] * 2

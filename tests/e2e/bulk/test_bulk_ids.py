"""Contract ids from pasted lists and spreadsheets, and subremovectl bulk."""

import csv
import io

import pytest

from harness.builders import stock
from harness.bulk import JOBS, VARIANT, holder, sole_holder
from harness.shops import SHOP, line_ids

pytestmark = pytest.mark.once
A, B = 12345678901, 9223372036854775807
EXPORT = f'ID,Status,Name,Line title\r\n{A},active,"Doe, J.",12" pot\r\n' \
         f'{A},active,"Doe, J.","Two\r\nlines, 7"\r\n{B},paused,Zoë,Tea\r\n,,,\r\n'


def read(api, text):
    return api.post(f"{JOBS}/contract-ids", text if isinstance(text, bytes) else text.encode())


def test_the_forms_that_people_and_spreadsheets_make(api):
    for text in [
            EXPORT, "\ufeff" + EXPORT,
            EXPORT.encode("cp1252"),
            EXPORT.encode("utf-16"),
            EXPORT.encode("utf-16-be"),
            EXPORT.replace("\r\n", "\r"), "Report, March\n2026\n\n" + EXPORT,
            f"sep=;\nName, first;Contract ID;id\na,b;{B};1\nc;{A};2",
            f"id\tcontractId\n1\t{A}\n2\t{B}\n", f'"contract_id"\n"=""{A}"""\n\'{B}\n',
            f"ID\n{A}.0\ngid://shopify/SubscriptionContract/{B}", f"{B}, {A} {A};",
            f" {A}\n\n{B}\n", f"{A}, {A},\n{B}", f"[{A},{B}]"]:
        assert read(api, text).ok() == {"contractIds": [A, B]}, text


def test_subscription_id_is_read_and_beside_id_must_be_chosen(api):
    assert read(api, "Name,Subscription ID\na,7").ok() == {"contractIds": [7]}
    both = b"ID,Subscription ID\n1,7"
    assert '"ID" and "Subscription ID"' in read(api, both).json["message"]
    for column, ids in [("id", [1]), ("Subscription ID", [7]), ("Other", None)]:
        assert api.post(f"{JOBS}/contract-ids", both, column=column).json.get("contractIds") == ids


def test_what_could_be_misread_is_refused_by_its_line(api):
    for text, words in [
            ("ID,Name\n1,a\n1.23457E+11,b", "Line 3 has 1.23457E+11, an id that a spreadsheet"),
            ("ID\n1,23457E+11", "1,23457E+11, an id"), ("1,23457E+11", "1,23457E+11, an id"),
            ("7\n1.2e11", "Line 2 has 1.2e11"), ('ID\n"12,345,678"', "12,345,678"),
            ("12,345,678", "12,345,678"), ("ID,Name\n,a", "Line 2"), ("ID\n0", "Line 2"),
            (f"ID\n{B + 1}", "Line 2"), ("ID\n12.5", "12.5"),
            ("ID\nZoë😀".encode("utf-16"), "Zoë😀"), ("Name,ID\nDoe, 5,7", "more cells"),
            ("ID,id\n1,2", "two columns"), ('ID,Name\n1,"a\n2,b', "never closed"),
            ("1001,2\n1002,1", "several columns"), ("Customer ID\n7", "no line names a column"),
            ("", "no contract ids"), ("ID\n", "no contract ids"), (b"PK\x03\x04\x00\xff", "Line 1"),
            ("\n".join(map(str, range(1, 50_002))), "50000"), ("1" * 2 ** 21, "1 MiB")]:
        reply = read(api, text)
        assert reply.outcome == (400, "INVALID_BODY") and words in reply.json["message"], text[:40]
    assert len(
        read(api,
             "ID\n" + "\n".join(map(str, [*range(1, 50_001)] * 3))).ok()["contractIds"]) == 50_000


def test_an_id_with_grouped_digits_is_never_split(api):
    for text in ['"27,910,340,781"', "27,910,340,781,", "27,910,340,781.00", '"279,103,407,812"',
                 "27,910,340,781 27,910,340,782", "27,910,340,781,27,910,340,782", '"1,001"',
                 f"{A}; 27 910 340 781", "279,103,040,781", "1,001\n1,002", "1,234,\n1,235,",
                 "279,103,407,812.00", "1,234.00", "1,234 5,678", "279,103,407 279,103,408"]:
        reply = read(api, text)
        assert reply.outcome == (400, "INVALID_BODY") and "Line 1 " in reply.json["message"], text
    for ids in [27, 28, 29], [101, 102, 103], [99, 100, 1001], [1001, 1002]:
        assert read(api, ",".join(map(str, ids))).ok() == {"contractIds": ids}


def test_a_job_from_the_command_line(api, db, folder):
    def bulk(*words, **options):
        return db.ctl("bulk", "--shop", SHOP, *words, **options)

    stock(db, holder(1), holder(2), sole_holder(3), holder(4))
    (folder / "ids.csv").write_text("Name;ID\na;1\nb;2\nc;3\n")
    preview = bulk("preview", f"sku=SKU-{VARIANT}", "lastLine=pause", "mail=false",
                   f"contracts={folder}/ids.csv").stdout
    assert "Bulk removal 1 is ready" in preview
    assert "change by -20.00 USD per billing, and 11.00 USD is paused" in preview
    assert "is stopped" in bulk("start", 1, "limit=1").stdout
    assert [len(line_ids(api.contract(number))) for number in (1, 2)] == [1, 2]
    assert "scheduled for 2099" in bulk("start", 1, "at=2099-01-01").stdout
    assert "is stopped" in bulk("stop", 1).stdout
    assert "is done" in bulk("start", 1).stdout
    assert bulk("rows", 1).stdout.split() == api.get(f"{JOBS}/1/rows",
                                                     format="csv").body.decode().split()
    assert [
        row["contractId"]
        for row in csv.DictReader(io.StringIO(bulk("rows", 1, "outcome=paused").stdout))] == ["3"]
    assert "by 20.00 USD per billing, and 11.00 USD is resumed" in bulk("restore", 1).stdout
    assert "restored" in bulk().stdout and "RESTORED" in bulk("show", 1).stdout
    assert "No contract matches" in bulk("preview", "sku=mistyped").stdout

    for words, status, complaint in [(["start", 1], 1, "cannot be started"),
                                     (["show", 9], 1, "no bulk removal 9"),
                                     (["start", 1, "limt=1"], 2, "limt=1"), (["start"], 2, "id"),
                                     (["undo", 1], 2, "undo"),
                                     (["preview", "sku=A", "contract="], 2, "contract="),
                                     (["preview"], 1, "Nothing is selected"),
                                     (["preview", "sku=A", "contract=,"], 1, "empty"),
                                     (["preview", "sku=A", "mail=no"], 2, "true or false"),
                                     (["preview", "sku=A", "contracts=-"], 1, "1.23457E+11")]:
        result = bulk(*words, check=False, input="ID\n1.23457E+11\n")
        assert (result.returncode, complaint in result.stderr) == (status, True), result.stderr
    assert db.count("jobs") == 2

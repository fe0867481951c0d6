"""Customers whose every personal value has a mark that can be searched for."""

import contextlib
import re
import sqlite3

from .builders import attempt, contract, discount, fixed, in_box, line, percent
from .client import OWN
from .database import SqliteDatabase
from .documents import stored_bodies, texts_within, unpack

COLUMNS = """SELECT table_name, column_name, data_type FROM information_schema.columns
             WHERE table_schema = current_schema() AND data_type IN ('text', 'bytea')"""


def mark(customer_id):
    return f"zq{customer_id}x"


def marks_in(content):
    return {int(number) for number in re.findall(r"zq(\d+)x", str(content), re.I)}


def email(customer_id):
    return f"{mark(customer_id)}@example.com"


def personal_contract(contract_id, customer_id, note_length=10):
    """With the customer's mark wherever real records have personal text."""
    text = mark(customer_id)
    address = {"name": f"Zoë {text}", "address1": f"12 {text} Street", "zip": text, "phone": text}
    lines = [{**line(name, "12.35", 2, {"Gift message": f"For {text}", **in_box("tasting-box")}),
              "variantId": f"gid://shopify/ProductVariant/{number}"}
             for number, name in enumerate("abcd", 1)]
    return contract(
        contract_id, lines,
        [discount("code", fixed("3.00"), ["a"], title=f"FRIEND-{text}", code=text),
         discount("box", percent(15), title="BUILD_A_BOX_DISCOUNT_1")],
        customer={"id": f"gid://shopify/Customer/{customer_id}", "displayName": f"Zoë {text}",
                  "firstName": text, "email": email(customer_id).upper()},
        customerPaymentMethod={"instrument": {"name": text, "lastDigits": "4242"}},
        deliveryMethod={"__typename": "SubscriptionDeliveryMethodShipping", "address": address},
        originOrder={"name": f"#{text}"}, note=f"{text} " * note_length, title=f"Dr {text}",
        state=text, customAttributes=[{"key": text, "value": text}], crm={text: [text]})


def personal_orders(contract_id, customer_id):
    text = mark(customer_id)
    return {"billingAttempts": [{**attempt(contract_id, contract_id, "QUEUED"), "orderNote": text}],
            "oneOffs": [{"id": contract_id * 10 + variant, "contractId": contract_id, "note": text,
                         "billingAttemptId": contract_id, "variantId": variant, "engraving": text}
                        for variant in (1, 2)]}


def _files_of(db):
    """An idle server may move the log into the database's file meanwhile, so that comes last."""
    contents = []
    for path in sorted(db.path.parent.glob(f"{db.path.name}?*")):
        with contextlib.suppress(FileNotFoundError):
            contents.append(path.read_bytes())
    return [*contents, db.path.read_bytes()]


def _postgres_values(db):
    """Of every column that the schema has for text or bytes."""
    values = " UNION ".join(
        f'SELECT "{column}" FROM "{table}"' if kind == "bytea" else
        f"""SELECT convert_to("{column}", 'UTF8') FROM "{table}" """
        for table, column, kind in db.sql(COLUMNS))
    rows = db.sql(f"SELECT encode(value, 'hex') FROM ({values}) every (value) WHERE value <> ''")
    return [bytes.fromhex(value) for value, in rows]


def _sqlite_blobs(db):
    """One that is spread over pages cannot be read from the files."""
    with contextlib.closing(sqlite3.connect(db.path, timeout=30)) as connection:
        tables = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
        return [value for table, in tables.fetchall()
                for row in connection.execute(f'SELECT * FROM "{table}"')
                for value in row if isinstance(value, bytes)]


def all_text(db):
    """In lower case, and also decompressed. For SQLite, all that its files hold."""
    if isinstance(db, SqliteDatabase):
        files = _files_of(db)
        values = [*files, *_sqlite_blobs(db)]
        texts = [text for content in files for text in texts_within(content)]
    else:
        values, texts = _postgres_values(db), []
    return b"\0".join([*values, *texts, *(unpack(value) or b"" for value in values)]).lower()


def is_held(db, text):
    assert len(text) >= 4, "a shorter text turns up by chance in times and compressed data"
    return text.lower().encode() in all_text(db)


def pieces_left(db, old_bodies):
    """Of documents that SQLite once stored. is_held() cannot read a stale copy that is partly
    overwritten or spread over pages. Pieces that today's documents have too do not count."""
    def pieces(content, step):
        return (content[at:at + 32] for at in range(0, len(content) - 31, step))

    old = {piece for body in old_bodies for piece in pieces(body, 1) if len(set(piece)) > 16}
    for body in stored_bodies(db).values():
        old.difference_update(pieces(body, 1))
    return [piece for content in _files_of(db) for piece in pieces(content, 16) if piece in old]


def erase(api, customer_id, **options):
    return api.post(f"{OWN}customers/{customer_id}/erase", **options)


def data_of(api, customer_id):
    return api.get(f"{OWN}customers/{customer_id}/data")

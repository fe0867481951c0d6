"""Customers whose every personal value has a mark that can be searched for."""

from .builders import attempt, contract, discount, fixed, in_box, line, percent
from .client import OWN
from .database import SqliteDatabase
from .documents import stored_bodies, texts_within, unpack

TABLES = ["contracts", "documents", "contract_terms", "attempts", "one_offs", "activity",
          "removals", "answers", "outbox", "shopify_turns", "sightings", "staged_records",
          "job_rows", "job_takings", "term_items"]


def mark(customer_id):
    return f"zq{customer_id}x"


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
    return [path.read_bytes() for path in db.path.parent.glob(f"{db.path.name}*")]


def _all_text(db):
    if isinstance(db, SqliteDatabase):
        for content in _files_of(db):
            yield content
            yield from texts_within(content)
    else:
        yield from (str(db.sql(f"SELECT * FROM {table}")).lower().encode() for table in TABLES)
    for place in [("documents", "pk"), ("staged_records", "seq"),
                  ("answers", "ROW_NUMBER() OVER ()", "packed")]:
        yield from (unpack(body) or body for body in stored_bodies(db, *place).values())


def is_held(db, text):
    """In any case, compressed or not. For SQLite, anywhere in its files."""
    return any(text.lower().encode() in content.lower() for content in _all_text(db))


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

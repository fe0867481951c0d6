"""CSV for the importer, and the orders that are due."""

import csv
import io
import json
from decimal import Decimal

from .client import OWN
from .imports import upload
from .openapi import DOCUMENT, closed, resolved, validator

REQUIRED = "contractId,lineId,quantity,price,currency"
ORDERS = f"{OWN}next-orders"


def table(rows, **dialect):
    """A list of dicts with the same keys."""
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], **{"lineterminator": "\n", **dialect})
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def row(contract_id, line_id, quantity=1, price="10.00", **columns):
    return {"contractId": contract_id, "lineId": line_id, "quantity": quantity, "price": price,
            "currency": "USD", **columns}


def push_rows(api, *rows, **options):
    return upload(api, table(rows), **options).ok()


def warnings_of(report, kind):
    return [text for group in report["warningGroups"] if group["kind"] == kind
            for text in group["examples"]]


def orders_in(text):
    *lines, rest = text.split("\n")
    assert rest == ""
    return [json.loads(line, parse_float=Decimal) for line in lines]


def due_orders(api, before):
    reply = api.get(ORDERS, dueBefore=before)
    assert reply.status == 200, reply.body
    orders = orders_in(reply.body.decode())
    content = DOCUMENT["paths"][ORDERS]["get"]["responses"]["200"]["content"]
    schema = validator(closed(resolved(content["application/x-ndjson"]["schema"])))
    for order in orders[:3]:
        schema.validate(order)
    return orders

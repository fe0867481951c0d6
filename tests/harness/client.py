"""An API client that keeps numbers exact, and checks every answer against openapi.json."""

import contextlib
import gzip
import http.client
import json
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from urllib.parse import urlencode

from .openapi import check_answer, is_api_answer

EXTERNAL = "/api/external/v2/"
OWN = "/api/subremove/v1/"
PORTAL = "/subremove-portal/"
ONE_OFF = "subscription-contract-one-offs-by-contractId-and-billing-attempt-id"


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @cached_property
    def json(self):
        is_compressed = self.headers["Content-Encoding"] == "gzip"
        body = gzip.decompress(self.body) if is_compressed else self.body
        return json.loads(body.decode(), parse_float=Decimal)

    @property
    def outcome(self):
        """(status, code), where the code is an error's, or the failed line's in a 207."""
        if self.status == 207:
            return 207, next(result["code"] for result in self.json["removal"]["results"]
                             if result["status"] == "FAILED")
        return self.status, self.json["code"] if self.status >= 400 else None

    def ok(self):
        assert self.status == 200, self.body
        return self.json


class Client:
    def __init__(self, port, key=None, host=None, validate=True):
        """Validating costs more than the request, so turn it off to put a server under load."""
        self.port = port
        self.key = key
        self.host = host
        self.validate = validate

    def request(self, method, path, body=None, headers=None, **parameters):
        """A path without a leading slash is under the external prefix. A list or a dict is sent
        as JSON, and an iterator of bytes in chunks."""
        path = path if path.startswith("/") else EXTERNAL + path
        if parameters:
            path += ("&" if "?" in path else "?") + urlencode(parameters)
        if isinstance(body, (list, dict)):
            body = json.dumps(body, default=str).encode()
        headers = {"X-API-Key": self.key, "Host": self.host, **(headers or {})}
        headers = {name: value for name, value in headers.items() if value is not None}
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=90)
        try:
            connection.connect()
            # A server that refuses a body may answer and hang up before all of it is sent.
            with contextlib.suppress(BrokenPipeError, ConnectionResetError):
                connection.request(method, path, body, headers)
            response = connection.getresponse()
            reply = Reply(response.status, response.headers, response.read())
        finally:
            connection.close()
        if self.validate and path.startswith((EXTERNAL, OWN, PORTAL)) and is_api_answer(reply):
            check_answer(method, path, reply)
        return reply

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def put(self, path, body=None, **options):
        return self.request("PUT", path, body, **options)

    def post(self, path, body=None, **options):
        return self.request("POST", path, body, **options)

    def contract(self, contract_id):
        return self.get(f"subscription-contracts/contract-external/{contract_id}").ok()

    def remove(self, contract_id, line_id, **options):
        return self.put("subscription-contracts-remove-line-item", contractId=contract_id,
                        lineId=line_id, **options)

    def remove_many(self, contract_id, line_ids, **options):
        return self.put("subscription-contracts-remove-line-items", line_ids,
                        contractId=contract_id, **options)

    def remove_discount(self, contract_id, discount_id, **options):
        return self.put("subscription-contracts-remove-discount", contractId=contract_id,
                        discountId=discount_id, **options)

    def remove_from_all_groups(self, **options):
        return self.put("subscription-groups/remove-products", **options)

    def remove_one_off(self, contract_id, attempt_id, variant_id, **options):
        return self.request("DELETE", ONE_OFF, contractId=contract_id, billingAttemptId=attempt_id,
                            variantId=variant_id, **options)

    def remove_from_group(self, group_id, **options):
        return self.put(f"subscription-groups/{group_id}/remove-products", **options)

    def undo(self, removal_id, **options):
        return self.post(f"{OWN}removals/{removal_id}/undo", **options)

    def restore(self, removal_id, **options):
        return self.post(f"{OWN}removals/{removal_id}/restore", **options)

    def activity(self, entity_id=None, event_type=None):
        """Oldest first, each with its additionalInfo parsed as `info`."""
        filters = {"entityId.equals": entity_id or "", "eventType.equals": event_type or ""}
        rows = self.get("activity-logs", size=2000, sort="id,asc", **filters).ok()
        return [{**row, "info": json.loads(row["additionalInfo"], parse_float=Decimal)}
                for row in rows]

    def outbox(self, status=""):
        """Oldest first."""
        return self.get(f"{OWN}outbox", size=2000, sort="id,asc", status=status).ok()

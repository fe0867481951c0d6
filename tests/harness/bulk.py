"""Bulk removals through the API, and contracts that hold a product to take off."""

import csv
import io

from .builders import attempt, contract, line
from .client import OWN
from .system import wait_until

JOBS = f"{OWN}bulk-removals"
AT_WORK = ("previewing", "running", "restoring")
VARIANT = 7001
PRODUCT = 700


def product_line(name, price="10.00", variant=VARIANT, **options):
    return {**line(name, price, **options), "sku": f"SKU-{variant}",
            "variantId": f"gid://shopify/ProductVariant/{variant}",
            "productId": f"gid://shopify/Product/{variant // 10}"}


def holder(contract_id, **fields):
    """Keeps one line when the product goes."""
    return contract(contract_id, [product_line(f"kept{contract_id}", "20.00", 8001),
                                  product_line(f"gone{contract_id}")], **fields)


def sole_holder(contract_id, **fields):
    return contract(contract_id, [product_line(f"only{contract_id}")], **fields)


def bystander(contract_id, **fields):
    return contract(contract_id, [product_line(f"kept{contract_id}", "20.00", 8001)], **fields)


def prepaid(record):
    return {**record, "billingPolicy": {"interval": "MONTH", "intervalCount": 6},
            "deliveryPolicy": {"interval": "MONTH", "intervalCount": 1}}


def without_ids(record, *names):
    """As Shopify shows the last line once its product has been deleted."""
    *others, last = record["lines"]["nodes"]
    blanks = dict.fromkeys(["variantId", "productId", *names])
    return {**record, "lines": {"nodes": [*others, {**last, **blanks}]}}


def orders(*specs):
    """The sections for one-offs, each (contract, its order's status[, variant]). A one-off and its
    order have their place as their id."""
    return {"billingAttempts": [attempt(number, spec[0], spec[1], f"2030-01-{number:02}T00:00:00Z")
                                for number, spec in enumerate(specs, 1)],
            "oneOffs": [{"id": number, "subscriptionContractId": spec[0], "quantity": 1,
                         "billingAttemptId": number, "variantId": (*spec, VARIANT)[2]}
                        for number, spec in enumerate(specs, 1)]}


def group(group_id, products=(), variants=()):
    return {"id": group_id, "groupName": f"Plan {group_id}",
            "productIds": [{"id": each, "title": "Tea"} for each in products],
            "variantIds": [{"id": each, "title": "Tea"} for each in variants]}


def nonzero(counts):
    return {name: count for name, count in counts.items() if count}


class Job:
    """A new job, once its preview has ended. `shown` is the job as last read."""

    def __init__(self, api, **request):
        self.api = api
        reply = api.post(JOBS, request or {"variantIds": [VARIANT]})
        assert (reply.status, reply.json.get("state")) == (202, "previewing"), reply.body
        self.id = reply.json["id"]
        self.path = f"{JOBS}/{self.id}"
        assert self.rest()["state"] == "ready", self.shown

    def read(self):
        self.shown = self.api.get(self.path).ok()
        return self.shown

    def until(self, condition, what):
        wait_until(lambda: condition(self.read()), what, 120)
        return self.shown

    def rest(self):
        return self.until(lambda job: job["state"] not in AT_WORK, "the job to rest")

    def send(self, action, **parameters):
        return self.api.post(f"{self.path}/{action}", **parameters)

    def run(self, **parameters):
        self.send("start", **parameters).ok()
        return self.rest()

    def restore(self, **parameters):
        self.send("restore", **parameters).ok()
        return self.rest()

    def rows(self, **filters):
        """By contract, in the order of the run."""
        return {row["contractId"]: row
                for row in self.api.get(f"{self.path}/rows", size=2000, **filters).ok()}

    def outcomes(self, name="outcome"):
        """Each as its code, if it has one."""
        return {contract_id: row["code"] or row[name] for contract_id, row in self.rows().items()}

    def actual(self):
        return nonzero(self.read()["counts"]["actual"])

    def findings(self, **filters):
        return self.api.get(f"{self.path}/remaining", size=2000, **filters).ok()

    def remaining(self):
        """The reason for each place: a contract's id, (contract, order), or "group 9"."""
        return {(each["contractId"], each["billingAttemptId"]) if each["kind"] == "order" else
                each["contractId"] or f"group {each['groupId']}": each["reason"]
                for each in self.findings()}

    def check(self):
        assert self.send("check").ok()["check"]["state"] == "checking"
        self.until(lambda job: job["check"]["state"] == "done", "the check to end")
        return self.remaining()

    def warning(self, words):
        """The one that has them, or None."""
        found = [text for text in self.read()["warnings"] if words in text]
        assert len(found) <= 1, found
        return found[0] if found else None

    def csv(self, **filters):
        reply = self.api.get(f"{self.path}/rows", format="csv", **filters)
        assert reply.status == 200
        return list(csv.DictReader(io.StringIO(reply.body.decode(), newline="")))

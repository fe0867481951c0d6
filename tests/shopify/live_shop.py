"""An httpd in front of the stand-in, and what the tests ask of the two together."""

import base64
import email
import email.policy
import hmac
import json
import re
from concurrent.futures import ThreadPoolExecutor

from harness.client import OWN, Client
from harness.shops import SHOP, line_id
from harness.system import wait_until
from standin import StandIn

# The lines of contract 1001.
ROAST, COLOMBIA, DECAF = TITLES = ["Dark roast", "Café de Colombia", "Decaf"]
CLIENT_CREDENTIALS = f"clientId={StandIn.CLIENT_ID} clientSecret={StandIn.CLIENT_SECRET}"


def titles(contract):
    return [line["title"] for line in contract["lines"]["nodes"]]


def discount_titles(contract):
    return [discount["title"] for discount in contract["discounts"]["nodes"]]


def statuses(reply):
    return [result["status"] for result in reply.json["removal"]["results"]]


def sync_words(shopify, credentials=f"token={StandIn.TOKEN}"):
    return ["sync", "--shop", SHOP, *credentials.split(), f"url={shopify.url}"]


def keyed(key="first"):
    return {"headers": {"Idempotency-Key": key}}


def in_background(function, *arguments, **options):
    """A future for the call."""
    executor = ThreadPoolExecutor(1)
    future = executor.submit(function, *arguments, **options)
    executor.shutdown(wait=False)
    return future


class LiveShop:
    def __init__(self, server, shopify, db, maildir):
        self.server = server
        self.api = server.api
        self.shopify = shopify
        self.db = db
        self._maildir = maildir

    @staticmethod
    def assert_no_secret(text):
        assert not re.search(f"{StandIn.TOKEN}|{StandIn.CLIENT_SECRET}|issued-[0-9a-f]"
                             "|eyJhbGci|PRIVATE KEY", text)

    def remove(self, title, **options):
        return self.api.remove(1001, line_id(title), **options)

    def remove_many(self, *names, **options):
        return self.api.remove_many(1001, [line_id(title) for title in names], **options)

    def hold(self, operation, when, function, *arguments, skip=0, **options):
        """Starts a request, and returns its future once Shopify is sitting on that operation."""
        held = self.shopify.status()["held"]
        self.shopify.fault(operation, hold=when, skip=skip)
        future = in_background(function, *arguments, **options)
        self.shopify.wait_held(held + 1, timeout=30)
        return future

    def deliver(self, payload, topic="subscription_contracts/update", identifier="1",
                secret=StandIn.CLIENT_SECRET, shop=SHOP, tail=b""):
        """Sends a webhook as Shopify would."""
        body = json.dumps(payload, indent=3).encode()
        signature = secret and base64.b64encode(hmac.digest(secret.encode(), body, "sha256"))
        return Client(self.server.port).post(f"{OWN}shopify/webhook", body + tail, headers={
            "X-Shopify-Topic": topic, "X-Shopify-Webhook-Id": identifier,
            "X-Shopify-Shop-Domain": shop, "X-Shopify-Hmac-Sha256": signature})

    def verdict(self, payload, **options):
        """What became of a webhook, once any work that it caused is done."""
        status = self.deliver(payload, **options).ok()["status"]
        self.wait_outbox()
        return status

    def crash(self):
        """Kills httpd and starts it again. The dead process's turn still has time to run."""
        self.server.kill()
        self.server.start()

    def end_turns(self):
        self.db.sql("UPDATE shopify_turns SET expires_at = 1")

    def wait_settled(self):
        wait_until(lambda: self.db.count("shopify_turns") == 0, "every intent to be settled")

    def wait_outbox(self):
        wait_until(lambda: not self.api.outbox("pending"), "the outbox to empty")

    def logged(self, contract_id=1001):
        return [row["info"]["line"]["title"]
                for row in self.api.activity(contract_id, "LINE_ITEM_REMOVED")]

    def mailed(self):
        """For each mail, the titles that it says were removed. Sorted."""
        self.wait_outbox()
        mails = [email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
                 for path in self._maildir.glob("new/*")]
        texts = [mail.get_body(["plain"]).get_content() for mail in mails]
        return sorted([title for title in TITLES if title in text.partition("It now holds")[0]]
                      for text in texts)

    def assert_removed(self, *names):
        """Exactly these lines of contract 1001 went, and each was logged and mailed once."""
        left = [title for title in TITLES if title not in names]
        assert titles(self.shopify.contract(1001)) == left
        assert titles(self.api.contract(1001)) == left
        assert self.logged() == list(names)
        assert self.mailed() == sorted([title] for title in names)

"""Fixtures for a shop on Appstle. The module is only ever given the stand-in's address."""

import json
from decimal import Decimal

import pytest

from .appstle import APPSTLE_KEY, Appstle
from .client import OWN, Client
from .shops import SHOP, example_shop
from .system import wait_until

CLIENT_KEY = "our-own-key-for-the-client"
READER_KEY = "our-own-key-that-only-reads"


class GatewayClient(Client):
    """Appstle's shapes are not those of openapi.json, so only our own routes are held to it."""

    def request(self, method, path, *arguments, **options):
        client = Client(self.port, self.key, validate=path.startswith(OWN))
        return client.request(method, path, *arguments, **options)

    def activity(self, event_type=""):
        rows = self.get(f"{OWN}activity", size=2000, sort="id,asc",
                        **{"eventType.equals": event_type}).ok()
        return [{**row, "info": json.loads(row["additionalInfo"], parse_float=Decimal)}
                for row in rows]

    def unknown_outcomes(self, contract_id):
        return self.get(f"{OWN}contracts/{contract_id}/summary").ok()["unknownOutcomes"]

    def events(self):
        return [row["eventType"] for row in self.activity()]


def end_turns(db):
    """Skips the wait for what a dead process had taken."""
    db.sql("UPDATE shopify_turns SET expires_at = 1")
    db.sql("DELETE FROM turn_queue")
    db.sql("UPDATE jobs SET worker = ''")


def await_settled(db):
    wait_until(lambda: db.count("shopify_turns") == 0, "every intent to be settled", 60)


def outwait_intents(db):
    """Skips the minutes for which the worker watches a change that got no answer."""
    def has_settled():
        db.sql("""UPDATE shopify_turns
                  SET intent = replace(intent, '"sentAt":', '"sentAt":1,"was":')
                  WHERE intent NOT LIKE '%"was":%'""")
        return db.count("shopify_turns") == 0

    wait_until(has_settled, "every intent to run out", 60)


def hurry_jobs(db):
    """Skips a job's pause after a failure."""
    db.sql("UPDATE jobs SET due_at = 1 WHERE due_at > 0")


@pytest.fixture
def appstle():
    with Appstle() as standin:
        standin.stock(example_shop())
        yield standin


@pytest.fixture
def gateway(make_httpd, empty_db, appstle):
    """Starts an httpd on an empty database. Its `api` has every scope."""
    def start(options="", directives="SubRemoveMaxWaiting 1000", rate=1000, **httpd_options):
        empty_db.ctl("migrate")
        server = make_httpd(f"""
            CustomLog access.log "%r %>s %q"
            LogLevel warn subremove:debug
            SubRemoveEngine On
            SubRemoveDatabase "{empty_db.spec}"
            SubRemoveAPIKey tester {SHOP} {CLIENT_KEY} read write admin
            SubRemoveAPIKey reader {SHOP} {READER_KEY} read
            SubRemoveAppstle {SHOP} key={APPSTLE_KEY} url={appstle.url} rate={rate} {options}
            {directives}""", **httpd_options).start()
        server.api = GatewayClient(server.port, CLIENT_KEY)
        return server

    return start

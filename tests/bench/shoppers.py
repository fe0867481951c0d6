"""Shoppers' edits beside a key's, and how long they wait for their page at Appstle."""

import time

from bench import dataset
from bench.rig import Figures
from harness.appstle import APPSTLE_KEY, Appstle
from harness.builders import at_once
from harness.database import SqliteDatabase
from harness.httpd import Httpd
from harness.portal import portal_directive, shopper, token
from harness.shops import SHOP, made_contract

DIRECTIVE = portal_directive()
CROWD = range(1, 11)


def beside_keyed_removals(rig, seconds, rounds):
    """The figures of each. Every contract has a customer of its own, so the usual limits hold."""
    tokens = rig.httpd.folder / "tokens"
    tokens.write_text("".join(f"{token(dataset.FIRST_ID + place)}\n"
                              for place in range(rig.contracts)))
    runs = [(rig.run("keyed", length), rig.run("shopper", length, key=tokens))
            for length in [1] + [seconds] * rounds]
    return map(Figures.median, zip(*runs[1:]))


def waits_at_appstle(folder):
    """The seconds that each of ten shoppers waits, if all come at once, and the calls made. As the
    page does, they ask again when they are told to."""
    def wait_for_page(customer_id):
        start = time.monotonic()
        while (reply := shopper(server, customer_id).get("subscriptions")).status in (429, 503):
            time.sleep(int(reply.headers["Retry-After"]))
        assert len(reply.ok()) == 1
        return time.monotonic() - start

    database = SqliteDatabase(folder / "shoppers.db")
    database.ctl("migrate")
    with Appstle() as appstle:
        appstle.stock({"contracts": [made_contract(number, 3) for number in CROWD]})
        server = Httpd(folder / "portal", "event", f"""
            SubRemoveEngine On
            SubRemoveDatabase {database.spec}
            SubRemoveAPIKey bench {SHOP} benchmark-key
            SubRemoveAppstle {SHOP} key={APPSTLE_KEY} url={appstle.url}
            {DIRECTIVE}""").start()
        try:
            return sorted(at_once(wait_for_page, CROWD)), len(appstle.calls)
        finally:
            server.stop()

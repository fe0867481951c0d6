"""Mail says only what is true of the contract's status, orders and schedule, and of the prices."""

import re

import pytest

from harness.builders import attempt, gid, stock
from harness.bulk import VARIANT, Job, holder, sole_holder
from harness.imports import refusal
from harness.old_databases import restore
from harness.receivers import SENDER, await_empty_outbox, parse_mail, part_of
from harness.shops import SHOP
from harness.system import DATA

MARCH, APRIL = "2030-03-05T09:00:00Z", "2030-04-05T09:00:00Z"
PREPAID = {"billingPolicy": {"interval": "MONTH", "intervalCount": 6},
           "deliveryPolicy": {"interval": "MONTH", "intervalCount": 1}}


class Mailing:
    def __init__(self, serve, db, directives=""):
        self.db = db
        server = serve(f"SubRemoveMail maildir:Maildir {SENDER}\n{directives}")
        self.api = server.api
        self.maildir = server.folder / "Maildir/new"

    def take(self):
        """{contract: (text, HTML)} of the mails since the last call."""
        await_empty_outbox(self.db)
        mails = {}
        for path in list(self.maildir.iterdir()):
            message = parse_mail(path.read_bytes())
            path.unlink()
            number = int(re.search(r"<c(\d+)@", message["To"])[1])
            mails[number] = part_of(message, "plain"), part_of(message, "html")
        return mails


@pytest.fixture
def shop(serve, db):
    return Mailing(serve, db)


def saying(mails, words):
    """The contracts whose mail has the words. Both parts must agree."""
    assert all((words in text) == (words in html) for text, html in mails.values())
    return {number for number, (text, _) in mails.items() if words in text}


@pytest.mark.once
def test_every_mail_allows_for_the_status_and_for_paid_deliveries(shop, db):
    stock(db, holder(1), holder(2, status="CANCELLED"), holder(3, status="EXPIRED", **PREPAID),
          holder(4, status="PAUSED"), holder(5, **PREPAID), sole_holder(6),
          sole_holder(7, **PREPAID))
    job = Job(shop.api, variantIds=[VARIANT], lastLine="pause", note="Do not drink it.",
              statuses=["active", "paused", "cancelled", "expired"])
    job.run()
    removals = shop.take()
    assert saying(removals, "Do not drink it.") == set(range(1, 8))
    assert saying(removals, "We have removed this") == {1, 2, 3, 4, 5}
    assert saying(removals, "USD") == saying(removals, "It now holds") == {1, 4, 5}
    assert saying(removals, "already paid for are not changed") == {3, 5, 7}
    assert saying(removals, "pays for 6 deliveries") == {5}
    job.restore()
    undos = shop.take()
    assert saying(undos, "put this back") == {1, 4, 5}
    assert saying(undos, "USD") == saying(undos, "before tax") == {1, 4, 5, 6, 7}
    assert saying(undos, "pays for 6 deliveries") == {5, 7}
    assert saying(removals, "has ended") == {2, 3}
    assert saying(removals, "until it resumes") == saying(undos, "until it resumes") == {4}


@pytest.mark.once
def test_a_shops_own_template_quotes_no_price_for_an_ended_contract(serve, db, folder):
    (folder / "removed.txt").write_text("Now {{total}}")
    stock(db, holder(1), holder(2, status="CANCELLED"))
    shop = Mailing(serve, db, f"SubRemoveMailTemplates {folder}")
    for number in 1, 2:
        removal = shop.api.remove_many(number, [gid(f"gone{number}")]).ok()["removal"]
    mails = shop.take()
    assert mails[1][0] == "Now 21.00 USD"
    assert saying(mails, "USD") == {1} and saying(mails, "has ended") == {2}
    shop.api.undo(removal["id"]).ok()
    mails = shop.take()
    assert saying(mails, "put this back") == saying(mails, "has ended") == {2}
    assert saying(mails, "USD") == saying(mails, "We have removed") == set()


@pytest.mark.per_store
def test_the_next_billing_date_is_that_of_the_next_queued_order(shop, db):
    cases = dict(enumerate([
        (MARCH, [], "2030-03-05"),
        (MARCH, [("SKIPPED", MARCH), ("QUEUED", "2030-05-05"), ("QUEUED", APRIL)], "2030-04-05"),
        (None, [("QUEUED", APRIL)], "2030-04-05"),
        (MARCH, [("QUEUED", "2030-04-05T23:00:00-08:00")], "2030-04-05"),
        ("2030-03-04T23:00:00-10:00", [("QUEUED", MARCH)], "2030-03-04"),
        (APRIL, [("SUCCESS", MARCH)], "2030-04-05"),
        (MARCH, [("SKIPPED", "2030-03-05")], None),
        (MARCH, [("SUCCESS", MARCH)], None),
        ("2020-03-05T09:00:00Z", [], None),
        (MARCH, [("QUEUED", "2020-03-05")], None)], 1))
    stock(db, *(holder(number, nextBillingDate=case[0]) for number, case in cases.items()),
          billingAttempts=[attempt(number * 10 + index, number, *order)
                           for number, case in cases.items()
                           for index, order in enumerate(case[1])])
    for number in 1, 2:
        shop.api.remove(number, gid(f"gone{number}")).ok()
    Job(shop.api).run()
    assert {number: (re.findall(r"billing date: (\S+)", text) or [None])[0]
            for number, (text, _) in shop.take().items()} == \
        {number: case[2] for number, case in cases.items()}


@pytest.mark.once
def test_no_mail_says_before_tax_if_prices_include_it(shop, db):
    assert "settings.taxesIncluded" in refusal(db, {"settings": {"taxesIncluded": "maybe"}})
    stock(db, holder(1), sole_holder(2), settings={"taxesIncluded": True},
          billingAttempts=[attempt(10, 1, "QUEUED")],
          oneOffs=[{"id": 10, "contractId": 1, "billingAttemptId": 10, "variantId": 5,
                    "price": "4"}])
    job = Job(shop.api, variantIds=[VARIANT], lastLine="pause")
    for action in job.run, job.restore:
        action()
        mails = shop.take()
        assert saying(mails, "Next order with extras") == {1} and len(mails) == 2
        assert saying(mails, "tax") == set()


@pytest.mark.per_store
def test_an_upgrade_sets_aside_a_setting_that_had_no_meaning(empty_db):
    restore(empty_db, DATA / "format-2.sql")
    empty_db.sql("""UPDATE shops SET rules = '{"settings": {"taxesIncluded": "VAT"}}'""")
    assert "settings.taxesIncluded" in empty_db.ctl("migrate").stderr
    assert empty_db.export(SHOP)["settings"] == {"unused.taxesIncluded": "VAT"}

"""What any release stored opens in this one. harness/format_dump.py records each format."""

import contextlib
import json
from decimal import Decimal

import pytest

from harness.client import Client
from harness.format_dump import IDEMPOTENCY
from harness.old_databases import restore
from harness.receivers import WebhookReceiver, await_empty_outbox, parse_mail, part_of
from harness.shops import SHOP, line_id, line_ids
from harness.system import DATA

pytestmark = pytest.mark.per_store

DUMPS = sorted(DATA.glob("format-*.sql"))


@pytest.fixture(params=DUMPS, ids=lambda path: path.stem)
def dump(request):
    return request.param


@pytest.fixture
def old_db(dump, empty_db):
    restore(empty_db, dump)
    empty_db.ctl("migrate")
    return empty_db


@pytest.fixture
def start(make_httpd, old_db):
    return lambda directives: Client(make_httpd(f"""
        SubRemoveEngine On
        SubRemoveDatabase "{old_db.spec}"
        SubRemoveAPIKey tester {SHOP} key
        {directives}""").start().port, "key")


def prices(contract):
    return [line["lineDiscountedPrice"]["amount"] for line in contract["lines"]["nodes"]]


def test_the_current_format_has_been_recorded(db):
    (version,), = db.sql("SELECT version FROM subremove_schema")
    assert DATA / f"format-{version}.sql" in DUMPS


def test_it_passes_the_check_and_exports_as_it_did(old_db, dump):
    assert old_db.ctl("check").stdout.endswith("1 shop, 2 contracts\n")
    assert old_db.export(SHOP) == \
        json.loads(dump.with_suffix(".json").read_text(), parse_float=Decimal)


def test_its_answer_is_replayed_and_its_removal_can_be_undone(start):
    api = start("SubRemoveWorker Off")
    replay = api.remove(1001, line_id("Decaf"), headers=IDEMPOTENCY)
    assert replay.headers["Idempotent-Replayed"] == "true"
    assert prices(replay.ok()) == prices(api.contract(1001)) == ["44.39", "17.11"]
    assert prices(api.undo(replay.json["removal"]["id"]).ok()) == ["44.39", "17.11", "8.00"]
    assert [row["eventType"] for row in api.activity(1003)] == ["LINE_ITEM_REMOVED"]


def test_its_pending_mail_and_webhooks_are_delivered(start, old_db, folder):
    with contextlib.closing(WebhookReceiver().start()) as receiver:
        (destination,), = old_db.sql(
            "SELECT DISTINCT destination FROM outbox WHERE destination LIKE '127.0.0.1:%'")
        old_db.ctl("outbox", "redirect", destination, receiver.url)
        api = start(f"{receiver.directive}SubRemoveMail maildir:{folder}/mail orders@example.com")
        await_empty_outbox(old_db)
    updates = [hook.json["data"] for hook in receiver.hooks
               if hook.json["type"] == "subscription.updated"]
    assert len(receiver.hooks) == 4
    assert sorted(map(line_ids, updates)) == sorted(line_ids(api.contract(n)) for n in (1001, 1003))
    mails = {message["To"].addresses[0].addr_spec: part_of(message, "plain") for message in
             (parse_mail(path.read_bytes()) for path in folder.glob("mail/new/*"))}
    assert len(mails) == 2
    assert "Decaf" in mails["c1001@example.com"] and "Kenya" in mails["c1003@example.com"]

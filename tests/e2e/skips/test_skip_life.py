"""What pushes, removals, jobs and restores do to a skip that stands."""

import json

import pytest

from harness.builders import ONE_TIME, attempt, contract, gid, gids, line, stock
from harness.bulk import Job, product_line
from harness.client import OWN
from harness.database import SqliteDatabase
from harness.imports import refusal, upload
from harness.orders import (Mailbox, boxed, edit, moment, next_order, push, push_attempt, skip,
                            skipped, total_in)
from harness.shops import SHOP

pytestmark = pytest.mark.per_store
LATER = "2029-01-01T00:00:00Z"
PADDING = " " * 140000
ENDED = "no longer applies:\n\n  kenya"


def renewed(record):
    return json.loads(json.dumps(record).replace("SubscriptionLine/", "SubscriptionLine/new-"))


def with_quantities(record, **quantities):
    for each in record["lines"]["nodes"]:
        each["quantity"] = quantities.get(each["title"], each["quantity"])
    return record


def endings(api, contract_id=1):
    return [(row["info"]["lineId"], row["info"]["code"], row["info"]["mail"])
            for row in api.activity(contract_id, "SKIP_ENDED")]


@pytest.fixture(params=["small", "large", "command"])
def send(request, mailbox, db):
    """Imports a shop file in each of the ways there are, and returns the warnings."""
    def by_route(**sections):
        text = json.dumps(sections) + PADDING * (request.param == "large")
        return "\n".join(upload(mailbox.api, text).ok()["warnings"])

    def by_command(**sections):
        return db.load({"shop": SHOP, **sections}).stderr

    return by_command if request.param == "command" else by_route


def test_a_skip_lasts_until_its_order_succeeds(mailbox, send):
    api = mailbox.api
    overdue = moment(days=-3)
    skip(api, 1, {"kenya": 1}, mail=False).ok()
    for status, number, date in [("SUCCESS", 1, moment(days=-30)), ("QUEUED", 2, overdue),
                                 ("REQUESTING", 2, overdue), ("FAILURE", 2, overdue),
                                 ("SKIPPED", 3, moment(days=5)), ("SUCCESS", 4, moment(days=-9))]:
        send(billingAttempts=[attempt(number, 1, status, date)])
        assert skipped(api, 1) == {"kenya": 1}
    # Its first flight was before this one was made.
    skip(api, 1, {"java": 0}, mail=False).ok()
    send(billingAttempts=[attempt(2, 1, "SUCCESS", overdue)])
    assert skipped(api, 1) == {"java": 0}
    send(billingAttempts=[attempt(5, 1, "SUCCESS", LATER)])
    assert skipped(api, 1) == {}

    skip(api, 1, {"java": 0}, mail=False).ok()
    paid = {"id": "gid://shopify/SubscriptionBillingAttempt/5", "createdAt": LATER, "order": {}}
    send(billingAttempts=[{**attempt(5, 1, "SUCCESS", LATER), "orderName": "#5"}],
         contracts=[boxed(1, billingAttempts=[paid])])
    assert skipped(api, 1) == {"java": 0}
    send(contracts=[boxed(1, billingAttempts=[paid, {**paid, "id": 6}])])
    assert skipped(api, 1) == {}
    skip(api, 1, {"java": 0}, mail=False).ok()
    send(billingAttempts=[attempt(6, 1, "SUCCESS", LATER)])
    assert (skipped(api, 1), endings(api), mailbox.take()) == ({"java": 0}, [], [])


def test_a_push_that_breaks_a_skip_ends_it_and_says_so(mailbox, send, db):
    api = mailbox.api
    skip(api, 1, {"kenya": 0, "descaler": 0}, mail=False).ok()
    warnings = send(contracts=[with_quantities(boxed(1), peru=1, java=0)])
    assert 'the skip of "kenya"' in warnings and "BOX_BELOW_MINIMUM" in warnings
    assert skipped(api, 1) == {"descaler": 0}
    assert endings(api) == [(gid("kenya"), "BOX_BELOW_MINIMUM", "QUEUED")]
    [mail] = mailbox.take()
    assert ENDED in mail and total_in(mail) == next_order(api, 1)["totals"]["total"]
    assert db.count("changes WHERE type = 'SKIP_ENDED' AND customer_id = 1") == 1

    skip(api, 1, {"kenya": 1}, mail=False).ok()
    assert "kenya" in send(boxes=[{"ref": "tasting-box", "minProductCount": 4}])
    prepaid = boxed(1, deliveryPolicy={"interval": "WEEK"})
    assert "PREPAID_CONTRACT" in send(contracts=[prepaid])
    assert (skipped(api, 1), len(mailbox.take())) == ({}, 2)
    db.ctl("check")


def test_the_push_that_follows_an_order_ends_its_skip_in_silence(mailbox, send, db):
    stock(db, contract(2, [line("a"), line("gift", quantity=2, attributes=ONE_TIME)],
                       billingPolicy={"interval": "MONTH"}))
    skip(mailbox.api, 2, {"gift": 1}, mail=False).ok()
    assert send(contracts=[contract(2, [line("a")], billingPolicy={"interval": "MONTH"},
                                    nextBillingDate="2030-04-05T09:00:00Z")],
                billingAttempts=[attempt(2, 2, "SUCCESS", "2030-03-05T09:00:00Z")]) == ""
    assert (endings(mailbox.api, 2), mailbox.take()) == ([], [])


def test_a_date_that_moves_by_a_period_is_a_warning(mailbox, send):
    skip(mailbox.api, 1, {"kenya": 1}).ok()
    assert send(contracts=[boxed(1, nextBillingDate="2030-04-04T09:00:00Z")]) == ""
    assert "moved by a whole period" in send(
        contracts=[boxed(1, nextBillingDate="2030-04-05T08:00:00Z")])
    assert skipped(mailbox.api, 1) == {"kenya": 1}


def test_the_order_takes_the_smaller_quantity(api):
    skip(api, 1, {"kenya": 1}).ok()
    for pushed, ordered in [(4, 1), (1, 1), (0, 0), (3, 1)]:
        push(api, with_quantities(boxed(1), kenya=pushed))
        first = next_order(api, 1)["lines"][0]
        assert (first["contractQuantity"], first["quantity"]) == (pushed, ordered)
    assert "skipsEnded" not in edit(api, 1, {"kenya": 2}).ok()["removal"]
    assert (skipped(api, 1), endings(api)) == ({"kenya": 1}, [])


def test_a_skip_follows_its_variant_only_if_every_id_is_new(api, db):
    def twins(*names):
        return contract(2, [{**product_line(name, attributes={"for": name}), "title": "Twin"}
                            for name in names] + [line("other")])

    stock(db, twins("ann", "bob"), boxed(3))
    for number, name in [(1, "java"), (2, "bob"), (3, "java")]:
        skip(api, number, {name: 0}).ok()
    renamed = renewed(boxed(1))
    renamed["lines"]["nodes"][2]["title"] = "Java, new harvest"
    renamed["lines"]["nodes"].reverse()
    one_new = json.loads(json.dumps(boxed(3)).replace("Line/java", "Line/new-java"))
    push(api, renamed, renewed(twins("bob", "ann")), one_new)
    assert [skipped(api, number) for number in (1, 2, 3)] == [{"new-java": 0}, {"new-bob": 0}, {}]
    assert endings(api, 3) == [(gid("java"), "LINE_NOT_FOUND", "NOT_SENT_NOT_CONFIGURED")]


@pytest.mark.parametrize("change", [
    lambda api, **more: api.remove(1, gid("peru"), **more),
    lambda api, **more: edit(api, 1, {"peru": 1, "java": 0}, dry_run=more.get("dryRun", False))],
    ids=["removal", "lowering"])
def test_an_edit_ends_the_skip_that_it_breaks_and_its_undo_brings_that_back(mailbox, change):
    api = mailbox.api
    push(api, settings={"mail": "perRequest"})
    skip(api, 1, {"kenya": 0, "descaler": 0}, mail=False).ok()
    before = next_order(api, 1)
    assert change(api, dryRun=True).ok()["removal"]["skipsEnded"] == gids(["kenya"])
    assert next_order(api, 1) == before
    removal = change(api).ok()["removal"]
    assert (removal["skipsEnded"], skipped(api, 1)) == (gids(["kenya"]), {"descaler": 0})
    assert endings(api) == [(gid("kenya"), "BOX_BELOW_MINIMUM", "QUEUED")]
    [mail] = mailbox.take()
    assert ENDED in mail and total_in(mail) == next_order(api, 1)["totals"]["total"]
    api.undo(removal["id"]).ok()
    assert next_order(api, 1) == before
    assert list(map(total_in, mailbox.take())) == [before["totals"]["total"]]


def test_a_job_ends_a_skip_also_while_the_order_is_charged(mailbox):
    api = mailbox.api
    skip(api, 1, {"kenya": 0}, mail=False).ok()
    push_attempt(api, 1, 1, "REQUESTING", moment())
    job = Job(api, variantIds=[7011])
    assert any("skip" in warning for warning in job.shown["warnings"])
    job.run()
    assert (job.outcomes(), skipped(api, 1)) == ({1: "REMOVED"}, {})
    assert endings(api) == [(gid("kenya"), "BOX_BELOW_MINIMUM", "QUEUED")]
    assert [ENDED in mail for mail in mailbox.take()] == [True]


@pytest.mark.parametrize("is_by_job", [False, True])
def test_a_line_that_comes_back_can_end_a_skip(mailbox, is_by_job):
    """With the rest of its box skipped, it would be alone there."""
    api, ended = mailbox.api, gids(["eth", "peru"])
    if is_by_job:
        job = Job(api, variantIds=[7021])
        job.run()
        assert len(mailbox.take()) == 1
    else:
        removal = edit(api, 1, {"java": 0}, mail=False).ok()["removal"]["id"]
    skip(api, 1, {"kenya": 0, "peru": 0, "eth": 0}, mail=False).ok()
    if is_by_job:
        job.restore()
    else:
        assert api.restore(removal, dryRun=True).ok()["skipsEnded"] == ended
        assert api.restore(removal).ok()["skipsEnded"] == ended
    assert (skipped(api, 1), [each[0] for each in endings(api)]) == ({"kenya": 0}, ended)
    [mail] = mailbox.take()
    assert "no longer applies" in mail and total_in(mail) == next_order(api, 1)["totals"]["total"]


def test_a_skip_does_not_come_back_into_an_order_that_is_being_charged(api):
    skip(api, 1, {"kenya": 0}).ok()
    removal = api.remove(1, gid("peru")).ok()["removal"]["id"]
    push_attempt(api, 1, 1, "REQUESTING", moment())
    assert api.undo(removal).outcome == api.restore(removal).outcome == (409, "ORDER_CLOSED")


def test_a_skip_outlasts_a_pause(mailbox, db):
    stock(db, contract(2, [product_line("a", variant=9901, quantity=3)]))
    skip(mailbox.api, 2, {"a": 1}, mail=False).ok()
    job = Job(mailbox.api, variantIds=[9901], lastLine="pause")
    job.run()
    assert ["order only" in mail for mail in mailbox.take()] == [False]
    job.restore()
    assert list(map(total_in, mailbox.take())) == ["11.00"]


@pytest.mark.once
def test_a_shops_own_template_from_before_skips_still_tells_of_them(serve, db, folder):
    (folder / "mail").mkdir()
    (folder / "mail/removed.txt").write_text("Weg: {{#changed}}{{title}}{{/changed}}, {{total}}\n")
    mailbox = Mailbox(serve, db, f"SubRemoveMailTemplates {folder}/mail")
    mailbox.api.remove(1, gid("descaler")).ok()
    assert mailbox.take() == ["Weg: descaler, 50.01 USD\n"]
    skip(mailbox.api, 1, {"kenya": 1}).ok()
    assert len(mailbox.take()) == 1
    mailbox.api.remove(1, gid("java")).ok()
    [mail] = mailbox.take()
    assert mail.startswith("Weg: java")
    assert total_in(mail) == next_order(mailbox.api, 1)["totals"]["total"]


@pytest.mark.parametrize("padding", ["", PADDING], ids=["small", "large"])
def test_an_export_carries_skips_and_a_late_import_does_not_repeat_them(api, db, folder, padding):
    def load(target):
        return target.ctl("import", "-", input=exported + padding)

    assert "skips" not in db.export(SHOP)
    skip(api, 1, {"kenya": 0, "peru": 0}, overrideRules=True).ok()
    push_attempt(api, 1, 1, "REQUESTING", moment(days=-1))
    exported = db.ctl("export", "--shop", SHOP).stdout
    copy = SqliteDatabase(folder / "copy.db")
    assert ", the skips of 1 contract." in load(copy).stdout
    assert copy.export(SHOP) == db.export(SHOP)
    copy.ctl("check")
    copy.load({"shop": SHOP, "billingAttempts": [attempt(1, 1, "SUCCESS", moment(days=-1))]})
    assert "skips" not in copy.export(SHOP)

    tag = api.get(f"{OWN}contracts/1/next-order").headers["ETag"]
    assert "skipped" not in load(db).stderr
    assert api.get(f"{OWN}contracts/1/next-order").headers["ETag"] == tag
    skip_time = db.export(SHOP)["skips"][0]["updatedAt"]
    push_attempt(api, 1, 1, "SUCCESS", moment(days=-1))
    assert skip_time in exported and "the skips of contract 1: they changed here" in load(db).stderr
    assert skipped(api, 1) == {}


@pytest.mark.once
def test_a_bad_record_of_skips_is_named_and_check_finds_a_damaged_one(api, db):
    good = {"lineId": "java", "quantity": 0, "createdAt": moment()}
    for record, words in [({"contractId": 9, "lines": []}, "not a contract of the shop"),
                          ({"contractId": 1}, "lines is missing"),
                          ({"contractId": 1, "lines": [good, good]}, "lines[1].lineId repeats"),
                          ({"contractId": 1, "lines": [{**good, "quantity": -1}]}, "quantity"),
                          ({"contractId": 1, "lines": [{**good, "createdAt": None}]}, "createdAt")]:
        assert words in refusal(db, {"skips": [record]})
    report = push(api, skips=[{"contractId": 1, "lines": [{**good, "lineId": "none"}]}])
    assert "Couldn't find LineId" in report["skipped"][0]
    assert push(api, skips=[{"contractId": 1, "lines": [good]}])["imported"]["skips"] == 1
    assert skipped(api, 1) == {"java": 0}

    for damage, words in [("replace(body, 'Line/java', 'Line/x')", "breaks the shop's rules"),
                          ("'{'", "skips are damaged")]:
        db.sql(f"UPDATE skips SET body = {damage}")
        result = db.ctl("check", check=False)
        assert result.returncode == 1 and words in result.stdout + result.stderr
    db.load({"shop": SHOP, "skips": [{"contractId": 1, "lines": []}]}, "--force")
    db.ctl("check")

"""Mail to servers that are slow, that refuse, or that know no SMTPUTF8."""

import base64
import socket
import time

import pytest

from harness.portal import token
from harness.receivers import (DELIVERY_FAILED, MAIL_PASSWORD, MAIL_USER, SENDER, Certificate,
                               SmtpReceiver, await_attempts, await_empty_outbox, hurry, part_of)
from harness.shops import SHOP, line_id, made_contract, made_line_id
from harness.system import wait_until

pytestmark = pytest.mark.once

GIVEN_UP = r"outbox item \d+ for mail is kept as failed"


def lease_end(db):
    return int(db.sql("SELECT due_at FROM outbox")[0][0]) / 1e6


def test_a_slow_answer_is_awaited_and_the_lease_is_kept(serve, db, smtp):
    smtp.gate.clear()
    serve(smtp.start().directive()).api.remove(1001, line_id("Decaf")).ok()
    smtp.wait(1)
    # A lease runs for 30 s, so this one was renewed after a webhook would have timed out.
    goal = time.time() + 16 + 30
    wait_until(lambda: lease_end(db) > goal, "the renewals", 60)
    smtp.gate.set()
    await_empty_outbox(db)
    assert (len(smtp.envelopes), db.count("outbox WHERE attempts = 1")) == (1, 1)


@pytest.mark.parametrize("option, connections", [("", 8), ("connections=3", 3)])
def test_several_connections_keep_each_contracts_order(serve, db, smtp, option, connections):
    numbers = range(1, 11)
    db.load([made_contract(number, 4) for number in numbers], "--shop", SHOP)
    smtp.gate.clear()
    api = serve(smtp.start().directive(option)).api
    for number in numbers:
        api.remove_many(number, [made_line_id(number, index) for index in range(3)]).ok()
    smtp.wait(connections)
    assert db.count("outbox WHERE lease <> ''") == connections
    smtp.gate.set()
    await_empty_outbox(db)
    for number in numbers:
        texts = [part_of(mail, "plain") for mail in smtp.messages if f"c{number}@" in mail["To"]]
        assert [text.split("Item ")[1][0] for text in texts] == ["0", "1", "2"]
    assert len({id(envelope.session) for envelope in smtp.envelopes}) < len(smtp.envelopes) == 30


def test_shops_that_share_a_slow_server_get_each_mail_once(serve, db, smtp):
    shops = [f"shop{number}.example" for number in range(4)]
    smtp.gate.clear()
    server = serve(smtp.start().directive("connections=2") + "\n".join(
        f"SubRemoveAPIKey {shop} {shop} key-{shop}" for shop in shops))
    for shop in shops:
        db.load([made_contract(number, 2) for number in (1, 2, 3)], "--shop", shop)
        for number in (1, 2, 3):
            server.api.remove(number, made_line_id(number, 0),
                              headers={"X-API-Key": f"key-{shop}"}).ok()
    wait_until(lambda: len(db.sql("SELECT DISTINCT shop FROM outbox WHERE lease <> ''")) == 4)
    assert len(smtp.wait(2)) == 2
    smtp.gate.set()
    await_empty_outbox(db)
    assert len({mail["Message-ID"] for mail in smtp.messages}) == len(smtp.envelopes) == 12


def test_a_restart_before_the_message_sends_no_empty_one(serve, db, smtp):
    smtp.data_gate.clear()
    server = serve(smtp.start().directive())
    server.api.remove(1001, line_id("Decaf")).ok()
    wait_until(lambda: smtp.data_commands == 1)
    server.graceful()
    wait_until(lambda: smtp.data_commands == 2)
    smtp.data_gate.set()
    await_empty_outbox(db)
    assert ["Decaf" in part_of(mail, "plain") for mail in smtp.messages] == [True]


def test_a_restart_after_the_message_waits_for_the_answer(serve, db, smtp):
    smtp.gate.clear()
    server = serve(smtp.start().directive())
    server.api.remove(1001, line_id("Decaf")).ok()
    smtp.wait(1)
    server.graceful()
    goal = time.time() + 4 + 30
    wait_until(lambda: lease_end(db) > goal, "the old child to renew its lease")
    smtp.gate.set()
    await_empty_outbox(db)
    assert len(smtp.envelopes) == 1


def test_a_failure_is_followed_by_a_new_connection(serve, db, smtp):
    smtp.reply = "451 Later"
    server = serve(smtp.start().directive("connections=1"))
    server.expect_log(DELIVERY_FAILED)
    server.api.remove(1001, line_id("Decaf")).ok()
    await_attempts(db, 1)
    smtp.reply = "250 OK"
    hurry(db)
    await_empty_outbox(db)
    assert smtp.envelopes[0].session is not smtp.envelopes[1].session


@pytest.mark.parametrize("refused, reply, status", [
    ("c1001@example.com", "550 5.1.1 No such user", "failed"),
    ("the message", "554 5.7.1 Spam", "failed"), ("the message", "552 Too large", "failed"),
    ("c1001@example.com", "450 Greylisted", "pending"),
    ("c1001@example.com", "552 Too many recipients", "pending"),
    ("c1001@example.com", "530 5.7.0 Authentication required", "pending"),
    (SENDER, "550 Sender unknown", "pending")])
def test_only_a_lasting_refusal_of_this_mail_is_final(serve, db, smtp, refused, reply, status):
    smtp.refusals[refused] = smtp.reply = reply
    server = serve(smtp.start().directive())
    server.expect_log(GIVEN_UP if status == "failed" else DELIVERY_FAILED)
    server.api.remove(1001, line_id("Decaf")).ok()
    await_attempts(db, 1)
    [item] = server.api.outbox()
    assert (item["status"], item["lastError"][:8]) == (status, f"SMTP {reply[:3]}")


LIMITS = [
    "550 5.4.5 Daily user sending quota exceeded.",
    "550-5.4.5 For more information, go to\r\n550 5.4.5 https://example.com/help",
    "550-Your account has reached\r\n550-its daily limit.\r\n550 Come back tomorrow.",
    "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException",
    "554 5.2.2 mailbox full; STOREDRV.Submission.Exception:SubmissionQuotaExceededException",
    "550 5.1.90 Your message can't be sent",
    "550 5.4.6 Unusual sending activity detected. Please try after sometime.",
    "554 5.7.1 <c@example.com>: Recipient address rejected: You have exceeded your quota.",
    "550 Domain shop.example has exceeded the max emails per hour (200/200 (100%)) allowed.",
    "550 Requested action not taken: mailbox unavailable. Mail send limit exceeded.",
    "554 5.7.1 Too many messages from this sender", "550 Insufficient credits",
    "550 You have reached your daily cap", "554 Message rejected: Sending paused for this account",
    "454 Throttling failure: Daily message quota exceeded"]
LASTING = [
    "550 5.1.1 No such user", "550 <quota.limit@example.com>: unknown",
    "550 5.1.1 No such user at Tea Limited", "550 5.2.2 The account is over quota",
    "554 Mailbox quota exceeded", "554 5.3.4 Message exceeds the limit for sending",
    "550 Message size exceeds fixed limit", "554 5.4.14 Hop count exceeded",
    "550 Spam, see https://example.com/sending-limits"]


def test_mail_waits_for_the_senders_allowance(serve, db, smtp):
    replies = dict(enumerate(LIMITS + LASTING, 1))
    smtp.refusals = {f"c{number}@example.com": reply for number, reply in replies.items()}
    db.load([made_contract(number, 2) for number in replies], "--shop", SHOP)
    server = serve(smtp.start().directive())
    server.expect_log(f"{GIVEN_UP}|{DELIVERY_FAILED}")
    for number in replies:
        server.api.remove(number, made_line_id(number, 0)).ok()
    wait_until(lambda: db.count("outbox WHERE last_error <> ''") == len(replies))
    failed = db.sql("SELECT subject FROM outbox WHERE status = 'failed' ORDER BY subject")
    assert [replies[int(row[0])] for row in failed] == LASTING
    smtp.refusals = {}
    wait_until(lambda: hurry(db) or len(smtp.envelopes) == len(LIMITS), "the mail")


@pytest.mark.parametrize("days_overdue, status", [(30, "pending"), (32, "failed")])
def test_an_allowance_is_awaited_for_a_month_longer(serve, db, smtp, days_overdue, status):
    smtp.reply = LIMITS[0]
    server = serve(smtp.start().directive())
    server.expect_log(f"{GIVEN_UP}|{DELIVERY_FAILED}")
    server.api.remove(1001, line_id("Decaf")).ok()
    wait_until(lambda: db.count("outbox WHERE last_error <> ''"))
    db.sql(f"UPDATE outbox SET expires_at = {int(time.time() - days_overdue * 86400) * 10**6}")
    # One attempt may have been under way.
    goal = int(db.sql("SELECT attempts FROM outbox")[0][0]) + 1
    wait_until(lambda: hurry(db) or db.count(
        f"outbox WHERE attempts > {goal} OR status = 'failed'"))
    [item] = server.api.outbox()
    assert (item["status"], item["lastError"]) == (
        status, "SMTP 550: a sending limit was reached: 5.4.5 Daily user sending quota exceeded.")


@pytest.mark.once
def test_a_servers_words_are_kept_without_addresses_or_secrets(serve, db, folder, make_receiver):
    login = base64.b64encode(f"\0{MAIL_USER}\0{MAIL_PASSWORD}".encode()).decode()
    cases = dict(enumerate([
        ("550 5.1.1 <c1@example.com>: No such user", "5.1.1 [address] No such user"),
        ("550-Sorry,\r\n550 'C2' is unknown", "Sorry, [address] is unknown"),
        (f"550 Not with {MAIL_PASSWORD}, or {login}", "Not with [secret], or [secret]"),
        ("550 Zurückgewiesen\x1b[2J".encode() + b" \xff", "Zurückgewiesen [2J ?"),
        (f"550 Spam: https://example.com/subremove-portal/#token=3D{token(7)} is listed",
         "Spam: [secret] is listed"),
        ("550 " + "long " * 90, "long " * 36 + "...")], 1))
    certificate = Certificate(folder)
    smtp = make_receiver(SmtpReceiver, "smtp", certificate).start()
    smtp.refusals = {f"c{number}@example.com": case[0] for number, case in cases.items()}
    db.load([made_contract(number, 2) for number in cases], "--shop", SHOP)
    server = serve(smtp.directive(f"user={MAIL_USER} password={MAIL_PASSWORD}") +
                   certificate.directive)
    server.expect_log(GIVEN_UP)
    for number in cases:
        server.api.remove(number, made_line_id(number, 0)).ok()
    await_empty_outbox(db)
    assert [item["lastError"] for item in server.api.outbox()] == [
        f"SMTP 550: the recipient was refused: {words}" for _, words in cases.values()]
    assert "5.1.1 [address] No such user" in server.log_text()


def test_a_refused_address_does_not_block_the_corrected_one(serve, db, smtp):
    smtp.refusals["c7@example.com"] = "550 No such user"
    db.load(made_contract(7, 3), "--shop", SHOP)
    server = serve(smtp.start().directive())
    server.expect_log(GIVEN_UP)
    server.api.remove(7, made_line_id(7, 0)).ok()
    db.load(made_contract(7, 3, customer={"email": "new@example.com"}), "--shop", SHOP, "--force")
    server.api.remove(7, made_line_id(7, 1)).ok()
    await_empty_outbox(db)
    assert [envelope.rcpt_tos for envelope in smtp.envelopes] == [["new@example.com"]]


@pytest.mark.parametrize("path, directive, fallback", [
    ("", "ServerName https://shop.example.org:8443", "shop.example.org"),
    ("/", "", SENDER.partition("@")[2]), ("/mail.example.net", "", None)])
def test_the_greeting_has_a_full_name(serve, smtp, path, directive, fallback):
    serve(f"SubRemoveMail {smtp.start().url}{path} {SENDER}\n{directive}").api.remove(
        1001, line_id("Decaf")).ok()
    smtp.wait(1)
    machine = socket.gethostname().lower()
    has_full_name = "." in machine and not machine.startswith("localhost")
    assert smtp.envelopes[0].session.host_name == (
        path[1:] or (machine if has_full_name else fallback))


@pytest.mark.parametrize("offers_utf8, domain", [(False, "xn--strae-oqa.xn--bcher-kva.example"),
                                                 (True, "straße.bücher.example")])
def test_an_international_domain(serve, db, smtp, offers_utf8, domain):
    smtp.offers_utf8 = offers_utf8
    db.load(made_contract(7, 2, customer={"email": "to@straße.bücher.example"}), "--shop", SHOP)
    serve(f"SubRemoveMail {smtp.start().url} from@straße.bücher.example").api.remove(
        7, made_line_id(7, 0)).ok()
    smtp.wait(1)
    [envelope] = smtp.envelopes
    assert (envelope.mail_from, envelope.rcpt_tos) == (f"from@{domain}", [f"to@{domain}"])
    assert envelope.content.isascii() != offers_utf8
    assert f"<to@{domain}>".encode() in envelope.content

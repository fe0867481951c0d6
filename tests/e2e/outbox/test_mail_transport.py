"""Mail on its way to a real SMTP server, and what an undo does about it."""

import pytest

from harness.client import Client
from harness.receivers import (DELIVERY_FAILED, MAIL_PASSWORD, MAIL_USER, SENDER, Certificate,
                               SmtpReceiver, await_attempts, await_empty_outbox, end_leases, hurry,
                               part_of)
from harness.shops import SHOP, line_id, made_contract, made_line_id

LOGIN = f"user={MAIL_USER} password={MAIL_PASSWORD}"
CHANGED = "Your Demo Coffee subscription has changed"
RESTORED = "Your Demo Coffee subscription is back as it was"


def remove_decaf(server):
    return server.api.remove(1001, line_id("Decaf")).ok()["removal"]["id"]


def fail_once(server, db):
    """Returns the removal's id, and why its mail did not go."""
    server.expect_log(DELIVERY_FAILED)
    removal = remove_decaf(server)
    await_attempts(db, 1)
    [item] = server.api.outbox("pending")
    return removal, item["lastError"]


def undo(server, removal):
    """Returns what the activity log says about mail."""
    server.api.undo(removal).ok()
    return server.api.activity(event_type="REMOVAL_UNDONE")[-1]["info"]["mail"]


def subjects(smtp):
    return [message["Subject"] for message in smtp.messages]


def test_plain_smtp(serve, db, smtp):
    remove_decaf(serve(smtp.start().directive()))
    await_empty_outbox(db)
    [envelope] = smtp.envelopes
    assert (envelope.mail_from, envelope.rcpt_tos) == (SENDER, ["c1001@example.com"])
    assert b"\n" not in envelope.content.replace(b"\r\n", b"")
    assert "1 x Café de Colombia (Standard): 17.11 USD" in part_of(smtp.messages[0], "plain")


@pytest.mark.once
def test_a_lone_dot_does_not_end_the_message(serve, folder, smtp):
    (folder / "removed.txt").write_text(".\n..\n.{{total}}\n")
    remove_decaf(serve(f"{smtp.start().directive()}SubRemoveMailTemplates {folder}"))
    assert part_of(smtp.wait(1)[0], "plain") == ".\n..\n.61.50 USD\n"


@pytest.mark.once
def test_an_address_outside_ascii(serve, db, smtp):
    db.load(made_contract(7, 2, customer={"email": "café@example.com"}), "--shop", SHOP)
    serve(smtp.start().directive()).api.remove(7, made_line_id(7, 0)).ok()
    smtp.wait(1)
    assert (smtp.envelopes[0].rcpt_tos, smtp.envelopes[0].smtp_utf8) == (["café@example.com"], True)


@pytest.mark.once
@pytest.mark.parametrize("scheme", ["smtp", "smtps"])
def test_tls_with_a_password(serve, folder, make_receiver, scheme):
    certificate = Certificate(folder)
    smtp = make_receiver(SmtpReceiver, scheme, certificate).start()
    (folder / "password").write_text(MAIL_PASSWORD + "\n")
    remove_decaf(serve(smtp.directive(f"user={MAIL_USER} password=file:{folder}/password") +
                       certificate.directive))
    assert smtp.wait(1)[0]["Subject"] == CHANGED
    assert smtp.logins == [(MAIL_USER, MAIL_PASSWORD)]


@pytest.mark.once
@pytest.mark.parametrize("scheme", ["smtp", "smtps"])
@pytest.mark.parametrize("name, is_trusted", [("IP:127.0.0.1", False), ("DNS:other.example", True)])
def test_a_bad_certificate_gets_neither_password_nor_mail(serve, db, folder, make_receiver, scheme,
                                                          name, is_trusted):
    certificate = Certificate(folder, name)
    smtp = make_receiver(SmtpReceiver, scheme, certificate).start()
    server = serve(smtp.directive(LOGIN) + certificate.directive * is_trusted)
    assert "certificate" in fail_once(server, db)[1]
    assert (smtp.logins, smtp.envelopes) == ([], [])


@pytest.mark.once
def test_a_server_without_starttls_gets_no_password(serve, db, smtp):
    assert "SSL" in fail_once(serve(smtp.start().directive(LOGIN)), db)[1]
    assert (smtp.logins, smtp.envelopes) == ([], [])


@pytest.mark.once
def test_a_wrong_password_is_reported_but_not_logged(serve, db, folder, make_receiver):
    certificate = Certificate(folder)
    smtp = make_receiver(SmtpReceiver, "smtp", certificate).start()
    server = serve(smtp.directive(f"user={MAIL_USER} password=mistyped-password") +
                   certificate.directive + "LogLevel subremove:trace8")
    assert fail_once(server, db)[1] == \
        "SMTP 535: Login denied: 5.7.8 Authentication credentials invalid"
    assert "SMTP 535" in server.log_text() and "mistyped-password" not in server.log_text()


@pytest.mark.per_store
def test_a_deferred_mail_is_sent_again_unchanged(serve, db, smtp):
    smtp.reply = "451 Later"
    assert fail_once(serve(smtp.start().directive()), db)[1].startswith("SMTP 451")
    smtp.reply = "250 OK"
    hurry(db)
    await_empty_outbox(db)
    first, second = smtp.envelopes
    assert first.content == second.content


@pytest.mark.once
def test_a_maildir_that_cannot_be_written_is_tried_again(serve, db, folder):
    (folder / "Maildir").touch()
    server = serve(f"SubRemoveMail maildir:{folder}/Maildir {SENDER}")
    assert fail_once(server, db)[1] == "cannot write to the Maildir: Not a directory"
    (folder / "Maildir").unlink()
    hurry(db)
    await_empty_outbox(db)
    assert len(list(folder.glob("Maildir/new/*"))) == 1


def test_a_mail_server_that_hangs_holds_up_no_webhook(serve, db, smtp, webhooks):
    smtp.gate.clear()
    server = serve(smtp.start().directive() + webhooks.start().directive)
    remove_decaf(server)
    smtp.wait(1)
    server.api.remove_from_group(301, productIds=11).ok()
    webhooks.wait(2)
    smtp.gate.set()
    # Had the webhook waited for the mail's timeout, that attempt would have failed.
    await_empty_outbox(db)
    assert len(smtp.envelopes) == 1


@pytest.mark.once
def test_a_mail_server_that_hangs_holds_up_no_other_hosts_mail(make_httpd, db, smtp, make_receiver):
    healthy = make_receiver(SmtpReceiver).start()
    db.load(made_contract(7, 2), "--shop", "other.example")
    smtp.gate.clear()
    server = make_httpd(f"""
        SubRemoveDatabase "{db.spec}"
        <VirtualHost *>
            ServerName first.example
            SubRemoveEngine On
            SubRemoveAPIKey demo {SHOP} key-1
            {smtp.start().directive()}
        </VirtualHost>
        <VirtualHost *>
            ServerName second.example
            SubRemoveEngine On
            SubRemoveAPIKey other other.example key-2
            {healthy.directive()}
        </VirtualHost>""").start()
    Client(server.port, "key-1", "first.example").remove(1001, line_id("Decaf")).ok()
    smtp.wait(1)
    Client(server.port, "key-2", "second.example").remove(7, made_line_id(7, 0)).ok()
    healthy.wait(1)
    smtp.gate.set()
    await_empty_outbox(db)
    assert [[envelope.rcpt_tos for envelope in receiver.envelopes] for receiver in (smtp, healthy)
            ] == [[["c1001@example.com"]], [["c7@example.com"]]]


@pytest.mark.per_store
@pytest.mark.parametrize("is_listening", [False, True])
def test_undo_withdraws_a_mail_that_was_refused(serve, db, smtp, is_listening):
    smtp.reply = "451 Later"
    server = serve((smtp.start() if is_listening else smtp).directive())
    assert undo(server, fail_once(server, db)[0]) == "WITHDRAWN"
    assert db.count("outbox") == 0


@pytest.mark.per_store
def test_undo_withdraws_only_its_own_removals_mail(serve, smtp):
    server = serve(smtp.directive() + "SubRemoveWorker Off")
    server.api.remove(1003, line_id("Java")).ok()
    kept = server.api.outbox()
    reply = server.api.remove_many(1003, [line_id("Descaler"), line_id("Ethiopia")]).ok()
    assert undo(server, reply["removal"]["id"]) == "WITHDRAWN"
    assert len(kept) == 1 and server.api.outbox() == kept


@pytest.mark.per_store
@pytest.mark.parametrize("is_in_flight", [False, True])
def test_undo_tells_a_customer_who_has_been_mailed(serve, db, smtp, is_in_flight):
    if is_in_flight:
        smtp.gate.clear()
    server = serve(smtp.start().directive())
    removal = remove_decaf(server)
    smtp.wait(1) if is_in_flight else await_empty_outbox(db)
    assert undo(server, removal) == "QUEUED"
    smtp.gate.set()
    text = part_of(smtp.wait(2)[1], "plain")
    assert subjects(smtp) == [CHANGED, RESTORED]
    assert "1001:\n\n  1 x Decaf (Standard)\n" in text and "before tax: 69.50 USD" in text


@pytest.mark.per_store
def test_undo_tells_a_customer_whose_mail_was_never_confirmed(serve, db, smtp):
    smtp.reply = None
    server = serve(smtp.start().directive())
    assert undo(server, fail_once(server, db)[0]) == "QUEUED"
    smtp.reply = "250 OK"
    hurry(db)
    await_empty_outbox(db)
    assert subjects(smtp)[-2:] == [CHANGED, RESTORED]


@pytest.mark.per_store
def test_undo_tells_a_customer_whose_mail_a_crash_cut_short(serve, db, smtp):
    smtp.gate.clear()
    server = serve(smtp.start().directive())
    server.expect_log(DELIVERY_FAILED)
    removal = remove_decaf(server)
    smtp.wait(1)
    server.kill()
    smtp.reply = "451 Later"
    smtp.gate.set()
    end_leases(db)
    server.start()
    await_attempts(db, 2)
    assert undo(server, removal) == "QUEUED"


@pytest.mark.once
def test_undoing_a_one_time_line_needs_no_mail(serve, db, smtp):
    server = serve(smtp.directive())
    removal = server.api.remove(1002, line_id("Travel mug")).ok()["removal"]["id"]
    assert (undo(server, removal), db.count("outbox")) == ("NOT_NEEDED", 0)

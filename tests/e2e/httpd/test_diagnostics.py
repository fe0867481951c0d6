"""POST diagnostics, with the shop's own database. The upstreams' folders have the rest."""

from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest

from harness.client import OWN, Client
from harness.diagnostics import diagnose, verdicts
from harness.receivers import (MAIL_PASSWORD, MAIL_USER, SENDER, Certificate,
                               SmtpReceiver, WebhookReceiver, part_of, verify_signatures)
from harness.shops import SHOP, line_id
from harness.stalls import TURNED_AWAY
from harness.system import hand_over

SOUND = {"database": True, "worker": True, "mail": True, "webhook": True, "outbox": True}


def hosts(**bodies):
    return "".join(f"<VirtualHost *:{{port}}>\nServerName {name}\n{body}\n</VirtualHost>\n"
                   for name, body in bodies.items())


def test_a_sound_shop_passes_and_nothing_changes(serve, db, webhooks, smtp, make_receiver):
    foreign = make_receiver(WebhookReceiver).start()
    server = serve(webhooks.start().directive + smtp.start().directive() +
                   foreign.directive.replace(SHOP, "other.example") +
                   "SubRemoveAPIKey other other.example key-of-the-other-shop admin")
    before = db.export(SHOP)
    assert verdicts(diagnose(server.api)) == SOUND
    assert (webhooks.hooks, smtp.envelopes) == ([], [])

    checks = diagnose(server.api, send="true", mailTo="me@example.com")
    assert verdicts(checks) == SOUND and str(foreign.port) + "#" not in str(checks)
    [hook], [mail] = webhooks.hooks, smtp.messages
    assert hook.json == {"type": "diagnostics.test", "data": {"test": True, "shop": SHOP}}
    assert (mail["To"], foreign.hooks) == ("me@example.com", []) and SHOP in part_of(mail, "plain")
    assert (db.export(SHOP), db.count("outbox"), db.count("activity")) == (before, 0, 0)

    missing = diagnose(Client(server.port, "key-of-the-other-shop"))["database"]
    assert not missing["ok"] and "no contract of other.example" in missing["message"]
    for bad in ({"mailTo": ""}, {"mailTo": "a@example.com\r\nDATA"}, {"send": "maybe"},
                {"mail_to": "a@example.com"}, {"dryRun": "true"}):
        assert server.api.post(f"{OWN}diagnostics", **bad).outcome == (400, "INVALID_PARAMETER")
    assert len(smtp.envelopes) == 1


@pytest.mark.once
def test_each_fault_of_mail_is_named_without_a_secret(serve, folder, make_receiver):
    certificate = Certificate(folder)
    strict = make_receiver(SmtpReceiver, "smtp", certificate).start()
    picky = make_receiver(SmtpReceiver).start()
    picky.refusals["me@example.com"] = "554 5.7.1 <me@example.com>: Relay access denied"
    login = f"user={MAIL_USER} password={MAIL_PASSWORD}"
    (folder / "open").mkdir()
    hand_over(folder / "open")
    (folder / "shut").mkdir(0o555)
    cases = {
        "right": (strict.directive(login) + certificate.directive, None, "lets us in", None),
        "wrong": (strict.directive(f"user={MAIL_USER} password=mistyped-password") +
                  certificate.directive, None, "SMTP 535: Login denied: 5.7.8", "password="),
        "anonymous": (strict.directive("starttls=on") + certificate.directive, None,
                      "SMTP 530: the sender was refused: 5.7.0 Authentication required", "user="),
        "untrusted": (strict.directive(login), None, "certificate", "SubRemoveCAFile"),
        "down": (make_receiver(SmtpReceiver).directive(), None, "connect", "the port"),
        "relay": (picky.directive(), "me@example.com", "Relay access denied", "recipient"),
        "none": ("", "me@example.com", "No mail is set up", "SubRemoveMail"),
        "maildir": (f"SubRemoveMail maildir:{folder}/open/a/b {SENDER}", None, "written", None),
        "shut": (f"SubRemoveMail maildir:{folder}/shut/a {SENDER}", None, "denied", "write")}
    server = serve("LogLevel subremove:trace8\n" +
                   hosts(**{name: case[0] for name, case in cases.items()}))
    said = ""
    for name, (_, address, message, advice) in cases.items():
        check = diagnose(Client(server.port, server.api.key, name),
                         **({"mailTo": address} if address else {}))["mail"]
        assert message in check["message"] and check["ok"] == (not advice), (name, check)
        assert not advice or advice in check["advice"], (name, check)
        said += str(check)
    assert (strict.envelopes, list((folder / "open").iterdir())) == ([], [])
    for secret in (MAIL_PASSWORD, "mistyped-password"):
        assert secret not in said + server.log_text()


@pytest.mark.once
def test_each_webhook_is_tried(serve, make_receiver):
    good, wary, down = (make_receiver(WebhookReceiver) for _ in range(3))
    wary.answer = lambda hook: 401
    wary.url += "?token=secret-of-the-url"
    server = serve(good.start().directive + wary.start().directive + down.directive)

    def webhooks(**options):
        reply = server.api.post(f"{OWN}diagnostics", **options)
        assert not reply.ok()["ok"] and b"secret-of-the-url" not in reply.body
        return [check for check in reply.json["checks"] if check["name"] == "webhook"]

    assert [check["ok"] for check in webhooks()] == [True, True, False]
    passed, refused, _ = webhooks(send="true")
    assert passed["ok"] and refused["destination"].startswith(f"127.0.0.1:{wary.port}#")
    assert "HTTP 401" in refused["message"] and "secret" in refused["advice"]
    assert verify_signatures(good.secret, [(each.headers, each.body) for each in good.hooks]) == [
        "ok"]


@pytest.mark.per_store
def test_the_worker_the_outbox_and_the_database(serve, db, webhooks, folder):
    server = serve(f"SubRemoveWorker Off\n{webhooks.start().directive}" + hosts(
        main="", broken=f"SubRemoveDatabase {folder}/absent.db"))
    server.expect_log("absent.db")
    server.api.remove(1001, line_id("Decaf")).ok()
    is_shared = db.spec.startswith("pgsql:")
    assert verdicts(diagnose(server.api)) == {**SOUND, "worker": is_shared}
    for change, words in [("due_at = 1", "ten minutes behind: 1"),
                          ("last_error = 'HTTP 500'", "will be retried: 1"),
                          ("destination = 'old.example:443#0'", "this host lacks: 1"),
                          ("status = 'failed'", "given up: 1")]:
        db.sql(f"UPDATE outbox SET {change}")
        check = diagnose(server.api)["outbox"]
        assert not check["ok"] and words in check["message"]

    checks = diagnose(Client(server.port, server.api.key, "broken"))
    assert not checks["database"]["ok"] and "outbox" not in checks
    assert "absent.db" in server.log_text() and "absent.db" not in str(checks)


@pytest.mark.once
def test_silent_receivers_take_a_place_and_are_given_up(serve, webhooks, smtp):
    server = serve(webhooks.start().directive + smtp.start().directive() + "SubRemoveMaxWaiting 1",
                   limits_waiting=True)
    assert diagnose(server.api)["worker"]["ok"]
    webhooks.gate.clear()
    smtp.data_gate.clear()
    with ThreadPoolExecutor() as threads:
        both = [threads.submit(diagnose, server.api, send="true") for _ in range(2)]
        first = next(as_completed(both)).result()
        assert TURNED_AWAY in first["webhook"]["message"]
        assert TURNED_AWAY in diagnose(server.api, mailTo="me@example.com")["mail"]["message"]
        assert [each.result()["webhook"]["message"] for each in both].count(
            "Events cannot be sent: Timeout was reached") == 1
    smtp.data_gate.set()

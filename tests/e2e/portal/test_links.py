"""Links to the portal: given out, mailed on request, and in every customer's mail."""

import re
import time
from datetime import datetime

import pytest

from harness import shopping
from harness.builders import at_once, gid, stock
from harness.client import OWN, Client
from harness.edits import edit
from harness.orders import Mailbox
from harness.portal import Shopper, mac
from harness.privacy import all_text, data_of, erase
from harness.receivers import SENDER, await_empty_outbox, parse_mail, part_of
from harness.shopping import ANNA, BEN, BENS, BOX, PORTAL, PRIVATE, Customer, address, plain
from harness.shops import SHOP

pytestmark = pytest.mark.per_store
LINK = re.compile(r"http://127\.0\.0\.1:\d+/subremove-portal/#token=([\w.:-]+)")
DAY = 86400
NOBODYS = 41


@pytest.fixture
def db(empty_db):
    nobodys = {**plain(NOBODYS, 0), "customer": {"email": "guest@example.com"}}
    stock(empty_db, *shopping.contracts(), nobodys, **shopping.RULES)
    return empty_db


def opens(server, token):
    return [int(each["id"]) for each in Shopper(server.port, token).get("subscriptions").ok()]


def assert_not_kept(server, db, token):
    signature = token.rpartition(":")[2]
    assert signature.encode() not in all_text(db) + data_of(server.api, ANNA).body
    assert signature not in server.log_text() + server.access_log.read_text()


def test_a_key_that_reads_and_writes_gets_a_link(serve, db):
    server = serve(f"{PORTAL}SubRemoveAPIKey blind {SHOP} a-key-that-only-writes write")
    path = f"{OWN}customers/{BEN}/portal-link"
    assert server.api.get(f"{OWN}shop").ok()["features"]["portal"] is True
    for body, query, life in (None, {}, DAY), ({"expiresIn": 30 * DAY}, {}, 30 * DAY), \
            (None, {"expiresIn": 600}, 600):
        start = int(time.time())
        link = server.api.post(path, body, headers={"Idempotency-Key": str(life)}, **query).ok()
        expires = int(datetime.fromisoformat(link["expiresAt"]).timestamp())
        text = f"{SHOP}:{BEN}:{expires}"
        assert start <= expires - life <= time.time()
        assert link["token"] == f"{text}:{mac(text)}" == LINK.fullmatch(link["url"])[1]
        assert opens(server, link["token"]) == [BENS]
    assert server.api.post(path, headers={"Idempotency-Key": "600"}, expiresIn=600).ok() == link
    assert [(row["entityId"], row["activityBy"])
            for row in server.api.activity(None, "PORTAL_LINK_CREATED")] == [(BEN, "tester")] * 3
    assert_not_kept(server, db, link["token"])

    for body in {"expiresIn": 30 * DAY + 1}, {"expiresIn": 0}, {"expires": 5}, [1]:
        assert server.api.post(path, body).outcome == (400, "INVALID_BODY")
    assert server.api.post(f"{OWN}customers/0/portal-link").status == 400
    assert Client(server.port, "a-key-that-only-writes").post(path).outcome == (403, "FORBIDDEN")
    assert Customer(server, BEN).post("link").outcome == (403, "FORBIDDEN")


@pytest.mark.once
def test_without_a_portal_there_is_no_link(serve, db):
    mailbox = Mailbox(serve, db)
    assert mailbox.api.get(f"{OWN}shop").ok()["features"]["portal"] is False
    assert mailbox.api.post(f"{OWN}customers/{BEN}/portal-link").outcome == (404, "ROUTE_NOT_FOUND")
    edit(mailbox.api, BOX, {"kenya": 1}).ok()
    mail, = mailbox.take()
    assert "link" not in mail


def test_a_flood_of_requests_sends_three_links_to_the_address_on_file(serve, db, folder):
    server = serve(f"{PORTAL}SubRemoveMail maildir:{folder}/mail {SENDER}")
    lapsed = Customer(server, ANNA, expires_in=-89 * DAY)
    assert lapsed.get("subscriptions").outcome == (401, "TOKEN_EXPIRED")
    first, again = [lapsed.post("link", {"email": "thief@example.com"}, key="k") for _ in range(2)]
    assert (first.status, again.headers["Idempotent-Replayed"]) == (202, "true")
    replies = at_once(lambda _: lapsed.post("link"), range(12))
    assert sorted(reply.status for reply in replies) == [202] * 2 + [429] * 10
    assert int(lapsed.post("link").headers["Retry-After"]) > DAY / 2
    assert Customer(server, 73).post("link").body == first.body
    assert Customer(server, BEN, expires_in=-91 * DAY).post("link").status == 401

    await_empty_outbox(db)
    mails = [parse_mail(path.read_bytes()) for path in (folder / "mail/new").iterdir()]
    assert [mail["To"].addresses[0].addr_spec for mail in mails] == [address(ANNA)] * 3
    token = LINK.search(part_of(mails[0], "plain"))[1]
    assert token in part_of(mails[0], "html") and BOX in opens(server, token)
    assert PRIVATE not in part_of(mails[0], "plain")
    assert_not_kept(server, db, token)

    db.sql(f"UPDATE activity SET created_at = created_at - {DAY * 10 ** 6}")
    assert lapsed.post("link").status == 202
    await_empty_outbox(db)
    erase(server.api, ANNA).ok()
    assert lapsed.post("link").status == 202
    assert [(row["activityBy"], row["clientIp"])
            for row in server.api.activity(None, "PORTAL_LINK_REQUESTED")] == [(None, None)] * 4
    db.ctl("check")


@pytest.mark.once
def test_a_customers_mail_has_their_own_link(serve, db, webhooks):
    mailbox = Mailbox(serve, db, f"""{webhooks.start().directive}
        <VirtualHost *:*>
            ServerName portal.example.com
            {PORTAL}
        </VirtualHost>""")
    server = mailbox.server
    lines = [{"lineId": gid(name), "quantity": 0} for name in ("beans", "tea")]
    lines[0]["quantity"] = 2
    Customer(server, BEN).post(f"subscriptions/{BENS}/edits", {"lines": lines}).ok()
    mail, = mailbox.take()
    assert "beans" in mail and "tea" in mail
    assert opens(server, LINK.search(mail)[1]) == [BENS]
    assert "token" not in str([delivery.json for delivery in webhooks.wait(1)])
    edit(mailbox.api, NOBODYS, {"tea": 1}).ok()
    mail, = mailbox.take("html")
    assert "href" not in mail

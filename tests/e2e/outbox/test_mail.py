"""What the customer is sent, and when nothing is."""

import html
import re
from email.header import decode_header, make_header

import pytest

from harness.builders import attempt, gid, stock
from harness.imports import real_file, refusal
from harness.receivers import SENDER, await_empty_outbox, parse_mail, part_of
from harness.shops import SHOP, line_id, made_contract, made_line_id


class Shop:
    """The example shop, mailing into a Maildir."""

    def __init__(self, serve, db, directives="", sender=SENDER):
        self.db = db
        server = serve(f"SubRemoveMail maildir:Maildir {sender}\n{directives}")
        self.api = server.api
        self.maildir = server.folder / "Maildir"

    def raw_mails(self):
        await_empty_outbox(self.db)
        return [next(self.maildir.glob(f"new/*{item['messageId']}*")).read_bytes()
                for item in self.api.outbox("delivered")]

    def mails(self):
        return [parse_mail(raw) for raw in self.raw_mails()]

    def mail_log(self):
        return [row["info"]["mail"] for row in self.api.activity()]

    def mail_about(self, contract):
        self.db.load(contract, "--shop", SHOP)
        self.api.remove(7, made_line_id(7, 0)).ok()
        [raw] = self.raw_mails()
        return raw


@pytest.fixture
def shop(serve, db):
    return Shop(serve, db)


def removed_titles(message):
    return re.findall(r"^  \d+ x (\w+)", part_of(message, "plain").partition("It now")[0], re.M)


def decoded_header(raw, name):
    """Python's newer parser puts a space between the encoded words of a display name."""
    return str(make_header(decode_header(dict(parse_mail(raw).raw_items())[name])))


def test_a_mail_says_what_went_and_what_is_left_to_pay(shop):
    shop.api.remove(1003, line_id("Kenya")).ok()
    [message] = shop.mails()
    assert message["From"] == f"Demo Coffee <{SENDER}>"
    assert message["To"] == "Customer 1003 <c1003@example.com>"
    assert message["Subject"] == "Your Demo Coffee subscription has changed"
    assert message["Auto-Submitted"] == "auto-generated"
    [item] = shop.api.outbox("delivered")
    assert message["Message-ID"] == f"<{item['messageId']}@shop.example>"
    assert message["Date"].datetime.isoformat()[:19] == item["createdAt"][:19]
    assert [(part.get_content_type(), part.defects) for part in message.walk()] == [
        ("multipart/alternative", []), ("text/plain", []), ("text/html", [])]
    # Four left in the box earn 10%, and 37.51 ships for 4.95.
    assert part_of(message, "plain") == """Hello Customer,

We have removed this from your subscription 1003:

  2 x Kenya (Standard)

It now holds:

  2 x Peru (Standard): 15.30 USD
  1 x Java (Standard): 7.88 USD
  1 x Ethiopia (Standard): 8.33 USD
  1 x Descaler (Standard): 6.00 USD

Shipping: 4.95 USD
New total, before tax: 42.46 USD
Next billing date: 2030-03-05

Demo Coffee
"""
    for fact in ["2 &times; Kenya", "2 &times; Peru", "15.30 USD", "42.46 USD", "2030-03-05"]:
        assert fact in part_of(message, "html")
    assert list(shop.maildir.glob("tmp/*")) == []
    assert shop.mail_log() == ["QUEUED"]


@pytest.mark.once
@pytest.mark.parametrize("contract, title, shipping, total", [
    (9007199254740993, "抹茶", "600 JPY", "4100 JPY"),
    (1001, "Decaf", "0.00 USD", "61.50 USD"),
    (1001, "Dark roast", "0.00 USD", "21.50 USD"),  # its 7.95 is discounted away
])
def test_the_total(shop, contract, title, shipping, total):
    shop.api.remove(contract, line_id(title)).ok()
    text = part_of(shop.mails()[0], "plain")
    assert f"subscription {contract}:" in text and f" x {title} " in text
    assert f"Shipping: {shipping}\nNew total, before tax: {total}\n" in text


@pytest.mark.per_store
@pytest.mark.parametrize("mode, atomic, expected", [
    ("perLine", False, [(["Java"], "48.74"), (["Descaler"], "42.74")]),
    ("perLine", True, [(["Java"], "42.74"), (["Descaler"], "42.74")]),
    ("perRequest", False, [(["Java", "Descaler"], "42.74")]),
])
def test_a_batch(shop, db, mode, atomic, expected):
    db.load({"shop": SHOP, "settings": {"mail": mode, "shipping": "always"}, "shippingRates": [
        {"currencyCode": "USD", "minSubtotal": "0", "price": "2.91"}]})
    shop.api.remove_many(1003, [line_id("Java"), line_id("Descaler")], atomic=atomic).ok()
    assert [(removed_titles(message), re.search(r"tax: (\S+)", part_of(message, "plain"))[1])
            for message in shop.mails()] == expected


@pytest.mark.once
@pytest.mark.parametrize("mode", ["perLine", "perRequest"])
def test_one_time_lines_and_refused_lines_are_not_mentioned(shop, db, mode):
    db.load({"shop": SHOP, "settings": {"mail": mode}})
    titles = ["Travel mug", "Sample", "House blend"]
    assert shop.api.remove_many(1002, [line_id(title) for title in titles]).status == 207
    assert [removed_titles(message) for message in shop.mails()] == [["Sample"]]
    assert shop.mail_log() == ["NOT_SENT_ONE_TIME_LINE", "QUEUED"]


@pytest.mark.once
def test_a_shop_can_turn_mail_off(shop, db):
    db.load({"shop": SHOP, "settings": {"mail": "off"}})
    shop.api.remove(1001, line_id("Decaf")).ok()
    assert (shop.mail_log(), db.count("outbox")) == (["NOT_SENT_TURNED_OFF"], 0)


@pytest.mark.once
def test_without_a_mail_directive_nothing_is_queued(api, db):
    api.remove(1001, line_id("Decaf")).ok()
    assert api.activity()[0]["info"]["mail"] == "NOT_SENT_NOT_CONFIGURED"
    assert db.count("outbox") == 0


@pytest.mark.once
def test_a_contract_without_a_usable_address_is_still_edited(shop, db):
    customers = [None, {}, *({"email": address} for address in [
        None, "", "nobody", "a@example.com, b@example.com", "a@example.com\r\nBcc: b@example.com",
        "<a@example.com>", "a" * 250 + "@example.com"])]
    db.load([made_contract(number, 2, customer=customer)
             for number, customer in enumerate(customers, 1)], "--shop", SHOP)
    for number in range(1, len(customers) + 1):
        shop.api.remove(number, made_line_id(number, 0)).ok()
    assert shop.mail_log() == ["NOT_SENT_NO_ADDRESS"] * len(customers)
    assert db.count("outbox") == 0


@pytest.mark.once
@pytest.mark.parametrize("text", [
    "Café 抹茶 🍵" * 12, '<b onclick="x">Tom & Jerry\'s</b>', "Tea\r\nBcc: b@example.com\n\n.\nEnd",
    "=?UTF-8?B?eA==?= =41", "{{total}} {{#changed}}", "Back\\slash, comma", "x" * 1200,
    "a\n--=_subremove--\nb"], ids=range(8))
def test_any_text_stays_text(shop, db, text):
    db.load({"shop": SHOP, "settings": {"name": text}})
    contract = made_contract(7, 2)
    contract["customer"].update(displayName=text, firstName=text)
    for line in contract["lines"]["nodes"]:
        line.update(title=text, variantTitle=text)
    raw = shop.mail_about(contract)
    message, flat = parse_mail(raw), re.sub("[\r\n]", " ", text)
    assert raw.isascii() and max(map(len, raw.splitlines())) <= 78
    assert message.keys() == ["From", "To", "Subject", "Date", "Message-ID", "Auto-Submitted",
                              "MIME-Version", "Content-Type"]
    assert message["Subject"] == f"Your {flat} subscription has changed"
    assert [address.addr_spec for address in message["To"].addresses] == ["c7@example.com"]
    assert decoded_header(raw, "To") in [f"{flat} <c7@example.com>", f'"{flat}" <c7@example.com>']
    # The greeting, two titles with their variants, and the shop's name.
    assert part_of(message, "plain").count(flat) == 6
    assert part_of(message, "html").count(html.escape(flat).replace("&#x27;", "&#39;")) == 6


@pytest.mark.once
def test_what_a_contract_lacks_is_left_out(shop):
    contract = made_contract(7, 2, status="CANCELLED", customer={"email": "c7@example.com"})
    contract["lines"]["nodes"][0]["variantTitle"] = "Default Title"
    message = parse_mail(shop.mail_about(contract))
    text = part_of(message, "plain")
    assert message["To"].addresses[0].display_name == ""
    assert text.startswith("Hello,\n") and "  1 x Item 0\n" in text and "Next billing" not in text


@pytest.mark.once
@pytest.mark.parametrize("name", ["Tea, Inc.", '"Tea, Inc."'])
def test_the_sender_may_have_a_name(serve, db, name):
    shop = Shop(serve, db, sender=f"'{name} <{SENDER}>'")
    shop.api.remove(1001, line_id("Decaf")).ok()
    [sender] = shop.mails()[0]["From"].addresses
    assert (sender.display_name, sender.addr_spec) == ("Tea, Inc.", SENDER)


@pytest.mark.once
def test_templates_are_overridden_file_by_file(serve, db, folder):
    (folder / "removed.subject").write_text("Änderung an {{contractId}}\n")
    (folder / "removed.txt").write_text(
        "{{ customerName }}: {{#changed}}-{{title}}{{/changed}} \r\n"
        "{{#remaining}}[{{title}} {{price}} {{shopName}}]{{/remaining}}\n{{subtotal}}")
    shop = Shop(serve, db, f"SubRemoveMailTemplates {folder}")
    shop.api.remove(1004, line_id("Espresso")).ok()
    [message] = shop.mails()
    assert message["Subject"] == "Änderung an 1004"
    assert part_of(message, "plain") == (
        "Customer 1004: -Espresso \n"
        "[Grinder plan 30.00 USD Demo Coffee][Kettle plan 12.00 USD Demo Coffee]\n42.00 USD")
    assert "We have removed this" in part_of(message, "html")


@pytest.mark.once
@pytest.mark.parametrize("source, complaint", [
    (b"{{totl}}", "{{totl}} is not a known value"),
    (b"{{#changed}}{{price}}{{/changed}}", "{{price}} is not a known value"),
    (b"{{changed}}", "{{changed}} is not a known value"),
    (b"{{/changed}}", "{{/changed}} is not a known value"),
    (b"{{#firstName}}", "{{#firstName}} is never closed"),
    (b"{{total", "a {{ is never closed"),
    (b"caf\xe9", "is not UTF-8"),
    (b"x" * 65537, "is larger than 65536 bytes"),
], ids=range(8))
def test_configtest_names_a_bad_template(make_httpd, folder, source, complaint):
    (folder / "restored.html").write_bytes(source)
    result = make_httpd(f"SubRemoveMailTemplates {folder}").configtest()
    assert result.returncode != 0
    assert f"SubRemoveMailTemplates: {folder}/restored.html" in result.stderr
    assert complaint in result.stderr


def dates_in(mails):
    return [re.search(r"billing date: (\S+)", part_of(message, "plain"))[1] for message in mails]


@pytest.mark.once
@pytest.mark.parametrize("zone, expected", [
    (None, ["2030-03-05", "2030-03-05", "2030-03-05", "2030-07-05"]),
    ("America/Los_Angeles", ["2030-03-04", "2030-03-05", "2030-03-05", "2030-07-05"]),
    ("Asia/Kolkata", ["2030-03-05", "2030-03-06", "2030-03-05", "2030-07-05"])])
def test_the_date_is_the_customers(shop, db, zone, expected):
    """The third has a date alone. The fourth is on the 4th in Los Angeles but for summer time."""
    first, second = real_file("billing-date-in-mail")["contracts"]
    stock(db, first, second, {**first, "id": 3, "nextBillingDate": "2030-03-05"},
          {**first, "id": 4, "nextBillingDate": "2030-07-05T07:30:00Z"},
          settings={"timeZone": zone})
    for number in range(1, 5):
        shop.api.remove(number, gid("tea")).ok()
    assert dates_in(shop.mails()) == expected


@pytest.mark.once
def test_zones_are_the_systems_and_older_names_still_serve(shop, db):
    """The first four changed or came after 2022. Only ICU knows the last three."""
    cases = [("America/Mexico_City", "2036-07-16T05:30:00Z", "2036-07-15"),
             ("Africa/Cairo", "2036-07-14T21:00:00Z", "2036-07-15"),
             ("Africa/Cairo", "2127-07-14T21:00:00Z", "2127-07-15"),
             ("America/Ciudad_Juarez", "2036-07-16T06:30:00Z", "2036-07-16"),
             ("ART", "2036-07-14T21:00:00Z", "2036-07-15"),
             ("US/Pacific-New", "2036-07-16T06:30:00Z", "2036-07-15"),
             ("SystemV/EST5EDT", "2036-07-16T03:30:00Z", "2036-07-15")]
    contract = real_file("billing-date-in-mail")["contracts"][0]
    for number, (zone, time, _) in enumerate(cases, 1):
        stock(db, {**contract, "id": number, "nextBillingDate": time}, settings={"timeZone": zone})
        shop.api.remove(number, gid("tea")).ok()
        assert dates_in(shop.mails())[-1] == cases[number - 1][2], zone


@pytest.mark.once
@pytest.mark.parametrize("zone", ["Mars/Olympus", "GMT+2:00", "", "X" * 200, "Europe", "localtime",
                                  "Europe/../UTC", "/usr/share/zoneinfo/UTC", "right/UTC"])
def test_an_unknown_time_zone_is_refused(db, zone):
    assert "settings.timeZone must be an IANA time zone" in \
        refusal(db, {"settings": {"timeZone": zone}})


@pytest.mark.once
@pytest.mark.parametrize("price, shown", [("239.852", "239.85"), ("239.855", "239.86")])
def test_amounts_are_in_whole_minor_units(shop, price, shown):
    record = made_contract(7, 2)
    record["lines"]["nodes"][1]["currentPrice"] = price
    text = part_of(parse_mail(shop.mail_about(record)), "plain")
    assert f"Item 1: {shown} USD" in text and f"before tax: {shown} USD" in text


@pytest.mark.per_store
@pytest.mark.parametrize("price", ["2.50", None])
def test_the_one_offs_of_the_next_order_are_listed(shop, db, price):
    def one_off(number, attempt_id, **fields):
        return {"id": number, "contractId": 7, "billingAttemptId": attempt_id, "variantId": number,
                **fields}

    stock(db, made_contract(7, 2),
          billingAttempts=[attempt(70, 7, "SKIPPED", "2029-01-01"), attempt(71, 7, "QUEUED"),
                           attempt(72, 7, "QUEUED", "2031-01-01")],
          oneOffs=[one_off(70, 70, variantHandle="skipped"), one_off(73, 72, variantHandle="later"),
                   one_off(71, 71, productTitle="<Tin>", quantity=2, price="4"),
                   one_off(72, 71, variantHandle="scoop", price=price)])
    shop.api.remove(7, made_line_id(7, 0)).ok()
    [message] = shop.mails()
    extras = part_of(message, "plain").partition("does not include:\n\n")[2]
    assert extras == "  2 x <Tin>: 8.00 USD\n  1 x scoop" + (
        ": 2.50 USD\n\nNext order with extras, before tax: 20.50 USD" if price else "") + \
        "\n\nDemo Coffee\n"
    assert "2 &times; &lt;Tin&gt;" in part_of(message, "html")

"""What a shopper may see and do, checked alike on every back end."""

import json

from .builders import (ONE_TIME, attempt, committed, contract, discount, gid, percent, short,
                       without)
from .bulk import product_line
from .client import OWN, Client
from .edits import edit as edit_by_key
from .openapi import check_answer
from .orders import boxed
from .portal import NO_LIMITS, PORTAL_API, Shopper, portal_directive, token
from .privacy import erase
from .shops import example_shop, money

PORTAL = portal_directive(NO_LIMITS)
ANNA, BEN = 71, 72
BOX, PLAIN, ENDED, BENS, MISSING = 11, 12, 13, 21, 99
MUG, BENS_MUG = 5, 6
PRIVATE = "zq-private-qz"
RULES = {name: example_shop()[name] for name in ("shop", "boxes", "shippingRates")}


def address(customer_id):
    return f"customer{customer_id}@example.com"


def owned(record, customer_id):
    """With the mark wherever a record can have text that is not for the shopper."""
    for line in record["lines"]["nodes"]:
        line["customAttributes"].append({"key": f"_{PRIVATE}", "value": PRIVATE})
        line.update(sku=PRIVATE, supplier=PRIVATE)
    return {**record, "note": PRIVATE, "crm": {"removal": {"id": PRIVATE}},
            "customAttributes": [{"key": PRIVATE, "value": PRIVATE}],
            "customerPaymentMethod": {"instrument": {"name": PRIVATE}},
            "customer": {"id": f"gid://shopify/Customer/{customer_id}", "displayName": PRIVATE,
                         "firstName": "Sam", "email": address(customer_id)}}


def plain(contract_id, customer_id, **fields):
    """A usual order comes to 60.00, and so just ships free."""
    lines = [product_line("beans", "10.00", 9001, quantity=3, attributes={"_min_quantity": "2"}),
             product_line("tea", "5.00", 9011, quantity=2),
             product_line("filters", "21.00", 9021, attributes=committed(3)),
             product_line("spoon", "6.00", 9031, attributes=ONE_TIME)]
    return owned(contract(contract_id, lines, [discount("TEA10", percent(10), ["tea"])],
                          deliveryPrice=money("0"), **fields), customer_id)


def contracts():
    return [owned(boxed(BOX), ANNA), plain(PLAIN, ANNA), plain(ENDED, ANNA, status="CANCELLED"),
            plain(BENS, BEN)]


def orders():
    places = {MUG: PLAIN, BENS_MUG: BENS, 7: ENDED}
    return {"billingAttempts": [{**attempt(place, place, "QUEUED"), "orderNote": PRIVATE}
                                for place in places.values()],
            "oneOffs": [{"id": number, "subscriptionContractId": place, "billingAttemptId": place,
                         "variantId": 1, "productTitle": "Mug", "quantity": 2, "price": "4.50",
                         "note": PRIVATE} for number, place in places.items()]}


class Customer(Shopper):
    """No answer may show the mark, or have a member that openapi.json lacks."""

    def __init__(self, server, customer_id, **options):
        super().__init__(server.port, token(customer_id, **options), validate=False)

    def request(self, method, path, body=None, key=None, tag=None, **parameters):
        reply = super().request(method, path, body, {"Idempotency-Key": key, "If-Match": tag},
                                **parameters)
        assert PRIVATE not in f"{reply.headers}{reply.body}"
        check_answer(method, PORTAL_API + path, reply)
        return reply

    def page(self):
        return {int(each["id"]): each for each in self.get("subscriptions").ok()}

    def lines(self, contract_id):
        return {short(each["lineId"]): each for each in self.page()[contract_id]["lines"]}

    def edit(self, contract_id, name, quantity, once=False, reason=None, **options):
        body = {"lines": [{"lineId": gid(name), "quantity": quantity}], "once": once,
                "reason": reason}
        return self.post(f"subscriptions/{contract_id}/edits", body, **options)

    def preview(self, *arguments, **options):
        return self.edit(*arguments, dryRun="true", **options).ok()["preview"]

    def drop(self, contract_id, one_off_id, **options):
        return self.request("DELETE", f"subscriptions/{contract_id}/one-offs/{one_off_id}",
                            **options)

    def put_back(self, removal_id, **options):
        return self.post(f"removals/{removal_id}/restore", **options)


def removal_of(reply):
    return reply.ok()["removal"]["id"]


def essence(reply):
    """All by which a caller could tell two answers apart."""
    return (reply.status, without(reply.json, "requestId"),
            {name: value for name, value in reply.headers.items() if name != "Date"})


def log_of(server):
    return server.api.get(f"{OWN}activity", size=100, sort="id,asc").ok()


def assert_draws_the_page(server):
    page = Customer(server, ANNA).page()
    assert list(page) == [BOX, PLAIN, ENDED]
    assert list(Customer(server, BEN).page()) == [BENS] and Customer(server, 73).page() == {}
    usual, following = page[PLAIN]["totals"], page[PLAIN]["nextOrder"]
    assert (usual["total"], following["totals"]["total"]) == ("60.00", "75.00")
    assert following["oneOffs"] == [{"id": str(MUG), "title": "Mug", "variantTitle": None,
                                     "quantity": 2, "price": "9.00", "may": {"remove": True}}]
    assert page[BOX]["discounts"] == [{"title": None, "kind": "TIER", "percentage": "15"}]
    beans = page[PLAIN]["lines"][0]
    assert (beans["lowestQuantity"], beans["may"]["reduce"], beans["may"]["remove"]) == \
        (2, True, True)
    assert {(line["may"]["remove"], line["whyNot"]["remove"]) for line in page[ENDED]["lines"]} \
        == {(False, "CONTRACT_ENDED")}


def assert_previews_say_why(server):
    anna = Customer(server, ANNA)
    before, log = anna.page(), log_of(server)
    fewer = anna.preview(BOX, "kenya", 1, tag=before[BOX]["etag"])["recurring"]
    assert fewer["why"] == [{"code": "TIER_CHANGED", "title": None, "from": "15", "to": "10"}]
    assert (fewer["before"], fewer["after"]["total"]) == (before[BOX]["totals"], "50.56")
    gone = anna.preview(PLAIN, "tea", 0)["nextOrder"]
    assert gone["why"] == [{"code": "DISCOUNT_LOST", "title": "TEA10", "from": "10", "to": None},
                           {"code": "FREE_SHIPPING_LOST", "from": "0.00", "to": "4.95"}]
    assert (gone["before"], gone["after"]["total"]) == (before[PLAIN]["nextOrder"]["totals"],
                                                        "70.95")
    mug = anna.drop(PLAIN, MUG, tag=before[PLAIN]["etag"], dryRun="true").ok()["preview"]
    assert (mug["nextOrder"]["after"]["total"], mug["nextOrder"]["why"]) == ("66.00", [])
    assert (anna.page(), log_of(server)) == (before, log)


def assert_our_rules_bind(server):
    anna = Customer(server, ANNA)
    before = anna.page()
    for options in {"dryRun": "true"}, {}, {"key": "refused"}, {"key": "refused"}:
        refusal = anna.edit(PLAIN, "filters", 0, **options)
        assert refusal.outcome == (422, "MIN_CYCLES_NOT_MET")
        assert (refusal.json["lineId"], refusal.json["cyclesLeft"]) == (gid("filters"), 2)
    assert refusal.headers["Idempotent-Replayed"] == "true"
    for options in {"dryRun": "true"}, {}:
        refusal = anna.edit(PLAIN, "beans", 1, **options)
        assert (refusal.json["code"], refusal.json["minQuantity"]) == ("LINE_BELOW_MINIMUM", 2)
        assert anna.edit(PLAIN, "beans", 4, **options).outcome == (422, "QUANTITY_NOT_LOWER")
        assert anna.edit(PLAIN, "tea", 1, tag='"999"', **options).status == 412
        assert anna.edit(ENDED, "tea", 1, **options).outcome == (409, "CONTRACT_ENDED")
        assert anna.drop(ENDED, 7, **options).outcome == (409, "CONTRACT_ENDED")
    for name in "overrideRules", "mail":
        body = {"lines": [{"lineId": gid("filters"), "quantity": 0}], name: True}
        assert anna.post(f"subscriptions/{PLAIN}/edits", body).outcome == (400, "INVALID_BODY")
    assert anna.drop(PLAIN, MUG, quantity=1).outcome == (400, "INVALID_PARAMETER")
    assert anna.page() == before


def assert_changes_are_made_once(server):
    anna = Customer(server, ANNA)
    before = anna.page()

    def twice(call, *arguments, **options):
        first, again = call(*arguments, **options), call(*arguments, **options)
        assert (again.ok(), again.headers["Idempotent-Replayed"]) == (first.ok(), "true")
        return first

    removal = removal_of(twice(anna.edit, PLAIN, "tea", 1, reason="too-much", key="fewer",
                               tag=before[PLAIN]["etag"]))
    lowered = anna.page()[PLAIN]
    assert [(each["id"], each["lines"]) for each in lowered["restorable"]] == [
        (removal, [{"title": "tea", "variantTitle": None, "from": 2, "to": 1}])]
    preview = anna.put_back(removal, dryRun="true").ok()["preview"]["recurring"]
    assert (preview["before"], preview["after"]) == (lowered["totals"], before[PLAIN]["totals"])
    twice(anna.put_back, removal, key="back", tag=lowered["etag"])
    assert anna.put_back(removal).outcome == (409, "ALREADY_RESTORED")
    twice(anna.drop, PLAIN, MUG, key="mug", tag=anna.page()[PLAIN]["etag"])
    assert anna.drop(PLAIN, MUG).outcome == (404, "ONE_OFF_NOT_FOUND")
    after = anna.page()[PLAIN]
    assert (after["restorable"], after["nextOrder"]["totals"]["total"]) == ([], "66.00")
    rows = [row for row in log_of(server) if row["eventSource"] == "CUSTOMER_PORTAL"]
    assert [(row["eventType"], row["activityBy"]) for row in rows] == [
        (kind, str(ANNA)) for kind in ("LINE_ITEM_REDUCED", "REMOVAL_UNDONE", "ONE_OFF_REMOVED")]
    assert json.loads(rows[0]["additionalInfo"])["reason"] == "too-much"


def assert_others_ids_do_not_exist(server, more_ids=()):
    anna, ben = Customer(server, ANNA), Customer(server, BEN)
    bens = removal_of(ben.edit(BENS, "tea", 1, key="shared"))
    shops = removal_of(edit_by_key(Client(server.port, server.api.key, validate=False), BOX,
                                   {"peru": 1}, note=PRIVATE, reason=PRIVATE))
    before = ben.page()[BENS]
    for options in {}, {"dryRun": "true"}, {"key": "shared"}, {"key": "shared"}, {"tag": '"9"'}:
        for call, ids, outcome in [
                (lambda number: anna.edit(number, "tea", 1, **options),
                 [BENS, *more_ids, MISSING], (404, "CONTRACT_NOT_FOUND")),
                (lambda number: anna.drop(number, BENS_MUG, **options),
                 [BENS, *more_ids, MISSING], (404, "CONTRACT_NOT_FOUND")),
                (lambda number: anna.drop(BOX, number, **options),
                 [BENS_MUG, MISSING], (404, "ONE_OFF_NOT_FOUND")),
                (lambda name: anna.put_back(name, **options),
                 [bens, shops, "none"], (409, "UNDO_UNAVAILABLE"))]:
            *others, missing = map(call, ids)
            assert missing.outcome == outcome
            assert [essence(reply) for reply in others] == [essence(missing)] * len(others)
    assert ben.page()[BENS] == before and anna.page()[BOX]["restorable"] == []


def assert_goes_with_the_contract(server, hand_over):
    """`hand_over` takes the contract as it is to be."""
    anna, ben = Customer(server, ANNA), Customer(server, BEN)
    removal = removal_of(anna.edit(PLAIN, "beans", 2, key="before"))
    record = plain(PLAIN, BEN, updatedAt="2029-01-01T00:00:00Z")
    record["lines"]["nodes"][0]["quantity"] = 2
    hand_over(record)
    for options in {}, {"dryRun": "true"}, {"key": "before"}:
        assert essence(anna.edit(PLAIN, "beans", 2, **options)) == \
            essence(anna.edit(MISSING, "beans", 2, **options))
    assert essence(anna.put_back(removal)) == essence(ben.put_back(removal)) == \
        essence(anna.put_back("none"))
    assert PLAIN not in anna.page() and ben.page()[PLAIN]["restorable"] == []


def assert_erasure_closes_it(server):
    anna = Customer(server, ANNA)
    removal = removal_of(anna.edit(BOX, "kenya", 1, key="last"))
    erase(server.api, ANNA).ok()
    assert anna.page() == {}
    assert anna.edit(BOX, "kenya", 1, key="last").outcome == (404, "CONTRACT_NOT_FOUND")
    assert anna.put_back(removal).outcome == (409, "UNDO_UNAVAILABLE")


def assert_only_lowering_is_allowed(server):
    """With allow=reduce."""
    anna = Customer(server, ANNA)
    removal = removal_of(anna.edit(PLAIN, "tea", 1))
    before = anna.page()[PLAIN]
    assert [name for name, may in before["may"].items() if may] == ["reduce"]
    assert not any(line["may"]["remove"] for line in before["lines"])
    assert (before["restorable"], before["nextOrder"]["oneOffs"][0]["may"]) == \
        ([], {"remove": False})
    for options in {}, {"dryRun": "true"}:
        assert {anna.edit(PLAIN, "tea", 0, **options).outcome,
                anna.drop(PLAIN, MUG, **options).outcome,
                anna.put_back(removal, **options).outcome} == {(403, "FORBIDDEN")}
        assert anna.edit(BENS, "tea", 0, **options).status == 404
    assert anna.page()[PLAIN] == before

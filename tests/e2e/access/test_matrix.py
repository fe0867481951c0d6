"""Every route of the table, by every kind of caller, on their own ids and on other people's."""

import pytest

from harness import matrix
from harness.builders import attempt
from harness.bulk import JOBS
from harness.client import OWN, PORTAL, Client
from harness.matrix import CONTRACT, CUSTOMER, MISSING, PORTAL_ROUTES
from harness.portal import NO_LIMITS, portal_directive, shopper, token
from harness.routes import ROUTES
from harness.shops import SHOP, made_contract
from harness.staff import PASSWORD_MODULES, STAFF_ROOT, basic, password_sign_in, staff

OTHER = "other.myshopify.com"
SCOPES = ["read", "write", "admin", "metrics"]
PUBLIC = {"health", "openapi", "shopify-webhook", "portal-proxy"}
SHOP_ROUTES = [route for route in ROUTES if set(route.scopes) <= set(SCOPES)]
DAY = 86400
# Everywhere, and never in the way: it is the module that must refuse.
OPTIONAL_PASSWORD = """Require all granted
    <If "req('Authorization') =~ /^Basic/">
        Require valid-user
    </If>"""


@pytest.fixture
def server(serve, db, folder):
    db.load({"shop": OTHER, "contracts": [made_contract(77, 2, customer=None)]})
    db.load({"shop": SHOP, "billingAttempts": [attempt(600, CONTRACT, "QUEUED")],
             "oneOffs": [{"id": 60, "subscriptionContractId": CONTRACT, "billingAttemptId": 600,
                          "variantId": 9001, "quantity": 1, "price": 5}]})
    return serve("\n".join([
        password_sign_in(folder, [*SCOPES, "all", "other", "guest"], OPTIONAL_PASSWORD, "/"),
        *(f"SubRemoveAPIKey {scope} {SHOP} key-{scope} {scope}\n"
          f"SubRemoveStaff {SHOP} {scope} \"%{{REMOTE_USER}} in {{'{scope}', 'all'}}\""
          for scope in SCOPES),
        f"SubRemoveAPIKey other {OTHER} key-other {' '.join(SCOPES)}",
        f"SubRemoveStaff {OTHER} {','.join(SCOPES)} \"%{{REMOTE_USER}} == 'other'\"",
        portal_directive(NO_LIMITS), portal_directive(NO_LIMITS, OTHER),
        f"SubRemoveWorker Off\nSubRemoveMail maildir:{folder}/mail shop@example.com"]),
        modules=PASSWORD_MODULES)


@pytest.mark.once
def test_no_row_of_the_table_is_open_wider_than_it_should_be():
    assert {route.name for route in ROUTES if "none" in route.scopes} == PUBLIC
    for route in ROUTES:
        allowed = {"shopper", "lapsed"} if route.path.startswith(PORTAL) else set(SCOPES)
        assert route.name in PUBLIC or set(route.scopes) <= allowed, route.name
        assert route.method == "GET" or not {"read", "metrics"} & set(route.scopes), route.name
    assert [route.path for route in ROUTES if "lapsed" in route.scopes] == [f"{PORTAL}api/link"]


def callers():
    """{name: (the one address at which it counts, its scopes there, its headers)}"""
    def bearer(text):
        return {"Authorization": f"Bearer {text}"}

    live = token(987654)
    return {
        "nobody": (None, [], {}),
        **{f"key {scope}": ("usual", [scope], {"X-API-Key": f"key-{scope}"}) for scope in SCOPES},
        "key as bearer": ("usual", ["write"], bearer("key-write")),
        **{f"staff {scope}": ("staff", [scope], {"Authorization": basic(scope)})
           for scope in SCOPES},
        "guest": (None, [], {"Authorization": basic("guest")}),
        "shopper": ("portal", ["shopper", "lapsed"], bearer(live)),
        "token as key": (None, [], {"X-API-Key": live}),
        "lapsed shopper": ("portal", ["lapsed"], bearer(token(987654, -DAY))),
        "long gone shopper": (None, [], bearer(token(987654, -91 * DAY)))}


def is_turned_away(reply):
    """A second scope, which a handler may ask for, is not the table's business."""
    if reply.status == 404:
        return b"ROUTE_NOT_FOUND" in reply.body or b"<html" in reply.body
    return reply.status in (401, 403, 405) and b" scope, which " not in reply.body


@pytest.mark.once
def test_a_route_opens_only_to_the_scopes_of_its_row_at_the_callers_own_address(server):
    client = Client(server.port, validate=False)
    wrong = []
    for route in ROUTES:
        if route.name in PUBLIC:
            continue
        path = matrix.path_of(route, MISSING)
        addresses = {"portal": path, "below the console": STAFF_ROOT + path} \
            if route in PORTAL_ROUTES else \
            {"usual": path, "staff": STAFF_ROOT + path, "below the portal": PORTAL + path[1:]}
        for name, (home, scopes, headers) in callers().items():
            for address, target in addresses.items():
                reply = client.request(route.method, target,
                                       headers={"Subremove-Console": "1", **headers})
                may = address == home and bool(set(scopes) & set(route.scopes))
                if may == is_turned_away(reply) or reply.status >= 500:
                    wrong.append((route.name, name, address, reply.status))
    assert wrong == []
    assert staff(server, "all").post(f"{OWN}shopify/webhook").outcome == (403, "FORBIDDEN")


@pytest.mark.per_store
def test_another_shops_ids_answer_as_those_that_nothing_has(server, db):
    api = server.api
    ids = {**matrix.lower_as_the_customer(server), "group": 301, "message": api.outbox()[0]["id"],
           "job": api.post(JOBS, {"variantIds": [9001]}).json["id"]}

    def state():
        return db.export(SHOP), api.activity(), api.outbox(), api.get(JOBS).ok()

    before = state()
    for stranger in Client(server.port, "key-other", validate=False), staff(server, "other"):
        matrix.check_stranger(stranger, SHOP_ROUTES, ids)
    matrix.check_stranger(shopper(server, CUSTOMER, shop=OTHER), PORTAL_ROUTES, ids)
    assert state() == before
    for owner in api, staff(server, "all"):
        matrix.check_owner(owner, SHOP_ROUTES, ids)


@pytest.mark.per_store
def test_another_customers_ids_answer_as_those_that_nothing_has(server):
    matrix.check_portal(server)
    assert len(server.api.get("subscription-contract-one-offs-by-contractId",
                              contractId=CONTRACT).ok()) == 1


@pytest.mark.once
def test_so_they_do_at_appstle(gateway):
    matrix.check_portal(gateway(directives=portal_directive(NO_LIMITS)))

"""Aims any route of the table at the example shop's contract 1003 and what belongs to it, or at ids
that nothing has."""

import re

from .client import PORTAL
from .portal import shopper
from .routes import ROUTES
from .shops import SHOP, line_id

CONTRACT, CUSTOMER, NEIGHBOUR = 1003, 6003, 6001
LINE = line_id("Kenya")
# By the word before an id in a path.
KINDS = {"contracts": "contract", "contract-external": "contract", "current-cycle": "contract",
         "subscriptions": "contract", "customers": "customer", "subscription-customers": "customer",
         "subscription-groups": "group", "removals": "removal", "outbox": "message",
         "bulk-removals": "job", "one-offs": "one-off"}
ID_PARAMETERS = {"contractId": "contract", "subscriptionContractId": "contract",
                 "entityId.equals": "contract", "customerId": "customer"}
DETAILS = {"lineId": LINE, "billingAttemptId": 600, "variantId": 9001, "variantHandle": "scoop",
           "productIds": 11,
           "discountId": "gid://shopify/SubscriptionManualDiscount/"
                         "22fe83ae-a20f-54fc-b436-cec85c94c5e8"}
REMOVAL = {"lines": [{"lineId": LINE, "quantity": 0}]}
BODIES = {"remove-line-items": [LINE], "edit": REMOVAL, "portal-edit": REMOVAL,
          "import": {"shop": SHOP, "settings": {"name": "Taken over"}}}
MISSING = {**{kind: 987000 + place for place, kind in enumerate(KINDS.values())},
           "removal": "01900000-0000-7000-8000-000000000000"}
PRIVATE_WORDS = [SHOP, "Kenya", "Monthly coffee", "@example."]
PORTAL_ROUTES = [route for route in ROUTES if route.path.startswith(f"{PORTAL}api/")]


def path_of(route, ids):
    def filled(found):
        assert found[1] in KINDS, f"{route.name}: add '{found[1]}' to KINDS in harness/matrix.py"
        return f"{found[1]}/{ids[KINDS[found[1]]]}"

    return re.sub(r"([\w-]+)/\{\w+\}", filled, route.path)


def queries_of(route, ids):
    """A change gets all that it names at once, and a read one filter at a time."""
    named = {name: ids[kind] for name, kind in ID_PARAMETERS.items() if name in route.parameters}
    if route.method == "GET":
        return [{name: value} for name, value in named.items()] or [{}]
    return [{**named, **{name: DETAILS[name] for name in DETAILS.keys() & route.parameters}}]


def send(client, route, ids, headers=None, **more):
    return [client.request(route.method, path_of(route, ids), BODIES.get(route.name), headers,
                           **query, **more) for query in queries_of(route, ids)]


def names_something(route):
    return "{" in route.path or bool(ID_PARAMETERS.keys() & route.parameters)


def looks(replies):
    """All that could tell two answers apart, but for the ids and tokens in them."""
    return [(reply.status, sorted(reply.headers.keys()),
             re.sub(r"[0-9a-f]{64}|[0-9a-f-]{36}|\d+", "#", reply.body.decode()))
            for reply in replies]


def assert_alike(replies, others, route):
    assert looks(replies) == looks(others), (route.name, looks(replies), looks(others))


def check_stranger(client, routes, ids):
    """As a preview, for real, and under the key of the owner's own change."""
    for route in routes:
        ways = [{}, {"dryRun": "true"}] if "dryRun" in route.parameters else [{}]
        for way in ways:
            replies = send(client, route, ids, **way)
            assert [word for word in PRIVATE_WORDS for reply in replies
                    if word.encode() in reply.body and word not in str(BODIES.get(route.name))] \
                == [], route.name
            if names_something(route):
                assert_alike(replies, send(client, route, MISSING, **way), route)
        if route.method != "GET" and names_something(route):
            assert_alike(send(client, route, ids, {"Idempotency-Key": f"{route.name} 1"}),
                         send(client, route, MISSING, {"Idempotency-Key": f"{route.name} 2"}),
                         route)


def check_owner(client, routes, ids):
    """Without this, a request that names nothing real would pass for a stranger's."""
    for route in routes:
        way = {"dryRun": "true"} if "dryRun" in route.parameters else {}
        if "{" in route.path or (route.method != "GET" and names_something(route)):
            replies = send(client, route, ids, **way)
            assert all(reply.status < 300 for reply in replies) or \
                looks(replies) != looks(send(client, route, MISSING, **way)), route.name


def lower_as_the_customer(server):
    """Returns the ids of what the customer owns, with a change that they can put back."""
    lowered = shopper(server, CUSTOMER).post(
        f"subscriptions/{CONTRACT}/edits", {"lines": [{"lineId": LINE, "quantity": 1}]},
        headers={"Idempotency-Key": "portal-edit 1"}).ok()
    return {"contract": CONTRACT, "customer": CUSTOMER, "one-off": 60,
            "removal": lowered["removal"]["id"]}


def check_portal(server):
    """For a shop on any back end."""
    ids = lower_as_the_customer(server)
    before = server.api.contract(CONTRACT)
    named = [route for route in PORTAL_ROUTES if names_something(route)]
    check_stranger(shopper(server, NEIGHBOUR), named, ids)
    check_stranger(shopper(server, 987654), PORTAL_ROUTES, ids)
    assert b"Kenya" not in shopper(server, NEIGHBOUR).get("subscriptions").body
    check_owner(shopper(server, CUSTOMER), PORTAL_ROUTES, ids)
    assert server.api.contract(CONTRACT) == before

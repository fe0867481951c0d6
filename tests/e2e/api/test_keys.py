"""Keys, scopes, and the wall between shops."""

import hashlib

import pytest

from harness.builders import contract, gid, line, stock, without
from harness.changes import CHANGES, DECAF, QUEUEING
from harness.client import OWN, Client
from harness.openapi import DOCUMENT
from harness.portal import PORTAL, portal_directive
from harness.shops import SHOP, example_shop, line_ids

OTHER_SHOP = "other.example.com"
OTHER_KEY = f"SubRemoveAPIKey other {OTHER_SHOP} other-key read write admin"
CONTRACT = "subscription-contracts/contract-external/1001"
REFUSED = (401, "UNAUTHENTICATED")


def keyed_routes():
    """(method, path, scope), with the scope that the path and the method call for."""
    for path, operations in DOCUMENT["paths"].items():
        for method, operation in operations.items():
            if operation["security"] and not path.startswith(PORTAL):
                is_admin = path.startswith(
                    tuple(
                        OWN + name
                        for name in ("import", "outbox", "metrics", "customers", "bulk-removals",
                                     "diagnostics"))) and not path.endswith("/portal-link")
                scope = "admin" if is_admin else "read" if method == "get" else "write"
                assert operation["security"][0] == {"headerKey": [scope]}
                yield method.upper(), path.replace("{id}", "1"), scope


def test_where_the_key_may_be(serve):
    server = serve(OTHER_KEY)
    key = server.api.key
    for header, parameter, outcome in [
            (key, None, (200, None)), (None, key, (200, None)), (key, key, (200, None)),
            ("", key, (200, None)), (key, "", (200, None)), (f"{key}, {key}", None, (200, None)),
            (None, None, REFUSED), ("", "", REFUSED), (key[:-1], None, REFUSED),
            (key.upper(), None, REFUSED), (key, "other-key", REFUSED), (key, "unknown", REFUSED),
            (f"{key}, other-key", None, REFUSED), (key, "\0", REFUSED), (key, b"\xff", REFUSED)]:
        query = {} if parameter is None else {"api_key": parameter}
        reply = Client(server.port, header).get(CONTRACT, **query)
        assert reply.outcome == outcome, (header, parameter)
        assert key.encode() not in reply.body


@pytest.mark.once
def test_the_parameter_can_be_turned_off(serve):
    api = serve("SubRemoveQueryKey Off").api
    assert Client(api.port).get(CONTRACT, api_key=api.key).outcome == REFUSED
    assert api.get(CONTRACT, api_key=api.key).status == 200


@pytest.mark.once
def test_a_hash_is_not_its_key(serve):
    digest = hashlib.sha256(b"hashed-key").hexdigest()
    port = serve(f"SubRemoveAPIKey hashed {SHOP} sha256:{digest}").port
    assert [Client(port, key).get(CONTRACT).status
            for key in ("hashed-key", digest, f"sha256:{digest}")] == [200, 401, 401]


@pytest.mark.once
def test_every_route_needs_a_key_with_its_scope(serve):
    granted = ["read", "write", "admin", ""]
    port = serve(portal_directive() + "\n".join(
        f"SubRemoveAPIKey k{scope} {SHOP} key-{scope} {scope}" for scope in granted)).port
    for method, path, needed in keyed_routes():
        assert Client(port).request(method, path).outcome == REFUSED, path
        for scope in granted:
            reply = Client(port, f"key-{scope}").request(method, path)
            is_allowed = not scope if path.endswith("/portal-link") else \
                needed in (scope or "read write")
            assert reply.status != 401
            assert (reply.outcome == (403, "FORBIDDEN")) != is_allowed, (method, path, scope)


@pytest.mark.per_store
def test_another_shops_ids_look_like_ids_that_do_not_exist(serve, db):
    server = serve(f"{OTHER_KEY}\n{QUEUEING}")
    other = Client(server.port, "other-key")
    stock(db, shop=OTHER_SHOP, groups=[{"id": 1}])
    removal = server.api.remove(1001, DECAF).ok()["removal"]["id"]
    message = server.api.outbox()[0]["id"]
    before = db.export(SHOP)

    def ask():
        replies = [change(other) for change in CHANGES.values()] + [
            other.undo(removal), other.post(f"{OWN}outbox/{message}/retry"),
            other.remove_from_group(1, collectionId=401)] + [other.get(path) for path in [
                CONTRACT, f"{OWN}contracts/1001/summary", "subscription-customers/6001",
                "subscription-contract-details/current-cycle/1004", "subscription-groups/301",
                "subscription-billing-attempts/top-orders?contractId=1004",
                "subscription-contract-one-offs-by-contractId?contractId=1004"]]
        assert {reply.status for reply in replies} == {404, 409}
        return [without(reply.json, "requestId") for reply in replies]

    answers = ask()
    for path in ["subscription-contract-details", "subscription-contract-details?customerId=6001",
                 "activity-logs", "activity-logs?entityId.equals=1001", f"{OWN}outbox"]:
        reply = other.get(path, shop=SHOP)
        assert (reply.ok(), reply.headers["X-Total-Count"]) == ([], "0")
    assert [group["id"] for group in other.get("subscription-groups").ok()] == [1]
    assert db.export(SHOP) == before

    for table in ("contracts", "attempts", "one_offs", "catalog", "changes", "outbox"):
        db.sql(f"DELETE FROM {table} WHERE shop = '{SHOP}'")
    assert ask() == answers


@pytest.mark.per_store
def test_two_shops_may_use_the_same_ids_and_idempotency_keys(serve, db):
    db.load({**example_shop(), "shop": OTHER_SHOP})
    server = serve(OTHER_KEY)
    other = Client(server.port, "other-key")
    before = db.export(SHOP)
    for name in ("line", "one-off", "added one-off", "group"):
        CHANGES[name](other, headers={"Idempotency-Key": name}).ok()
    assert db.export(SHOP) == before
    reply = server.api.remove(1001, DECAF, headers={"Idempotency-Key": "line"})
    assert "Idempotent-Replayed" not in reply.headers
    assert DECAF not in line_ids(server.api.contract(1001))


@pytest.mark.once
def test_a_key_cannot_import_into_another_shop(serve, db):
    other = Client(serve(OTHER_KEY).port, "other-key")
    before = db.export(SHOP)
    reply = other.post(f"{OWN}import", {"shop": SHOP, "contracts": [contract(1, [line("a")])]})
    assert reply.outcome == (403, "FORBIDDEN")
    assert other.remove(1, gid("a")).outcome == (404, "CONTRACT_NOT_FOUND")
    assert db.export(SHOP) == before

"""A dry run answers as the real call then does, and leaves no trace."""

import pytest

from harness.builders import without
from harness.changes import DECAF, QUEUEING, every_change
from harness.client import OWN
from harness.shops import CASES, SHOP, line_ids, made_contract


def comparable(reply):
    """Without what names a moment or a single request."""
    body = reply.json
    if isinstance(body, dict):
        body = without(body, "updatedAt", "requestId")
        if "removal" in body:
            body["removal"] = without(body["removal"], "id", "dryRun")
    return reply.status, body


def assert_previews(api, db, send):
    before = db.export(SHOP)
    preview = send(dryRun=True)
    assert preview.headers["Subremove-Dry-Run"] == "true"
    assert (db.export(SHOP), api.activity(), api.outbox()) == (before, [], [])
    real = send()
    assert "Subremove-Dry-Run" not in real.headers
    assert comparable(preview) == comparable(real)
    return real


@every_change
def test_every_change(serve, db, change):
    api = serve(QUEUEING).api
    assert_previews(api, db, lambda **more: change(api, **more)).ok()
    assert api.outbox() != []


@pytest.mark.once
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_every_worked_case(serve, db, case):
    api = serve(QUEUEING).api
    real = assert_previews(
        api, db, lambda **more: api.request(case["method"], case["path"], case["body"], **more))
    assert real.outcome == (case["status"], case["code"])


@pytest.mark.once
def test_a_preview_has_no_id_and_its_etag_confirms_it(api):
    preview = api.remove(1001, DECAF, dryRun=True)
    assert (preview.json["removal"]["id"], preview.json["removal"]["dryRun"]) == (None, True)
    api.remove(1001, DECAF, headers={"If-Match": preview.headers["ETag"]}).ok()


@pytest.mark.once
def test_an_undo_can_be_previewed(api):
    removal = api.remove(1001, DECAF).ok()["removal"]["id"]
    preview = api.undo(removal, dryRun=True)
    assert (DECAF in line_ids(api.contract(1001)), len(api.activity())) == (False, 1)
    assert comparable(preview) == comparable(api.undo(removal))


@pytest.mark.once
def test_a_route_that_cannot_preview_refuses(api, db):
    before = db.export(SHOP)
    for path in ("diagnostics", "outbox/1/retry"):
        reply = api.post(OWN + path, made_contract(1, 1), dryRun=True)
        assert reply.outcome == (400, "INVALID_PARAMETER")
    assert db.export(SHOP) == before

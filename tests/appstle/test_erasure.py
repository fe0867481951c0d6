"""Erasing what the gateway has kept of a customer."""

import pytest

from harness.builders import gid
from harness.privacy import data_of, email, erase, is_held, mark, personal_contract
from harness.shops import SHOP

pytestmark = pytest.mark.per_store

ZOE, OTHER = 71, 72


def keyed(key):
    return {"headers": {"Idempotency-Key": key}}


@pytest.mark.parametrize("way", ["route", "address", "whole shop"])
def test_answers_activity_and_sightings_go(gateway, appstle, empty_db, webhooks, way):
    appstle.stock({"contracts": [personal_contract(1, ZOE), personal_contract(2, OTHER)]})
    api = gateway(directives=f"SubRemoveWorker Off\n{webhooks.directive}").api
    for number in (1, 2):
        api.remove(number, gid("a"), **keyed(str(number))).ok()
    change = {"customerId": ZOE, "name": mark(ZOE)}
    api.post(f"echo?customerId={ZOE}", change, **keyed("forwarded")).ok()
    data = data_of(api, ZOE).ok()
    assert [len(data[name]) for name in ("contracts", "activity", "keptAnswers")] == [1, 2, 2]

    calls = len(appstle.calls)
    if way == "route":
        erase(api, ZOE).ok()
    else:
        empty_db.ctl("erase", "--shop", SHOP, "--yes",
                     *["--email", email(ZOE)] if way == "address" else ["--all"])
    assert [is_held(empty_db, mark(each)) for each in (ZOE, OTHER)] == [False, way != "whole shop"]
    assert api.post(f"echo?customerId={ZOE}", change, **keyed("forwarded")).outcome == \
        api.remove(1, gid("a"), **keyed("1")).outcome == (410, "ANSWER_ERASED")
    assert len(appstle.calls) == calls
    empty_db.ctl("check")

"""A request may name a line as a table has it."""

import pytest

from harness.builders import contract, gid, prices, stock
from harness.bulk import product_line
from harness.client import OWN

pytestmark = pytest.mark.per_store


def test_a_line_goes_by_its_bare_id_and_never_by_a_variant(api, db):
    stock(db, contract(1, [product_line(name, variant=variant, quantity=2) for name, variant in [
        ("1", 900), ("2", 901), ("3", 902), ("4", 5), ("5", 903), ("6", 6), ("x", 904)]]))
    edits = f"{OWN}contracts/1/edits"
    before = api.contract(1)
    for variant in "900", "5":
        for reply in (api.remove(1, variant), api.remove_many(1, ["1", variant]),
                      api.post(edits, {"lines": [{"lineId": variant, "quantity": 0}]})):
            assert reply.status == 400
    assert gid("5") in api.remove(1, "5").json["message"]
    twice = [{"lineId": each, "quantity": 1} for each in ("1", gid("1"))]
    assert "repeats" in api.post(edits, {"lines": twice}).json["message"]
    assert api.contract(1) == before

    assert api.remove(1, "1").ok()["removal"]["results"][0]["lineId"] == gid("1")
    api.remove_many(1, [2, "6"]).ok()
    api.post(edits, {"lines": [{"lineId": 3, "quantity": 1}, {"lineId": "x", "quantity": 0}]}).ok()
    assert prices(api.contract(1)) == {"3": "10.00", "4": "20.00", "5": "20.00"}
    assert api.remove(1, "1").outcome == (400, "LINE_NOT_FOUND")

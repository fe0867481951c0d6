"""The worked cases of data/cases.json, each on a fresh import of data/shop.json."""

import pytest

from harness.shops import CASES, assert_case


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(api, case):
    assert_case(api, case)

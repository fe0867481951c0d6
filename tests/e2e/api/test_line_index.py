"""Lists and previews find the contracts whose remaining lines match, however products, variants,
SKUs and plans combine."""

import itertools
import random

import pytest

from harness.builders import contract, line, stock
from harness.bulk import PRODUCT, VARIANT, Job, product_line
from harness.imports import upload
from harness.shops import SHOP

pytestmark = pytest.mark.per_store

CHOICES = {"productId": [1, 12], "variantId": [1, 2, 21], "sku": ["v1", "1", "sv2"],
           "sellingPlanId": [1, 2]}


def listed(api, **filters):
    return [row["id"] for row in api.get("subscription-contract-details", size=500, **filters).ok()]


def random_lines(dice):
    """As shops have them after years: SKUs shared or renamed, and products deleted."""
    return [{**line(f"n{dice.getrandbits(40)}"),
             **{name: dice.choice([*values, None]) for name, values in CHOICES.items()}}
            for _ in range(dice.randint(1, 6))]


def test_any_two_filters_against_the_lines_themselves(api, db):
    dice = random.Random(1)
    shop = {number: random_lines(dice) for number in range(1, 41)}
    stock(db, *itertools.starmap(contract, shop.items()))
    stock(db, *(contract(number, random_lines(dice)) for number in shop), shop="other.example")
    shop.update({number: random_lines(dice) for number in range(1, 11)})
    upload(api, [contract(number, shop[number], updatedAt="2099-01-01")
                 for number in range(1, 11)]).ok()
    for number, lines in shop.items():
        for _ in range(len(lines) // 2):
            api.remove(number, lines.pop(dice.randrange(len(lines)))["id"]).ok()

    def holders(name, value):
        return {number for number, lines in shop.items()
                if any(each[name] == value for each in lines)}

    terms = [(name, value) for name, values in CHOICES.items() for value in values]
    for first, second in itertools.combinations_with_replacement(terms, 2):
        filters = dict([first, second])
        expected = sorted(set.intersection(*itertools.starmap(holders, filters.items())))
        assert listed(api, **filters) == expected, filters
        assert listed(api, customerId=7, **filters) == [7] * (7 in expected), filters
    for name in "productId", "variantId", "sku":
        value = CHOICES[name][0]
        assert set(Job(api, **{f"{name}s": [value]}).rows()) == holders(name, value) != set()
    db.ctl("check")


def test_a_preview_finds_a_product_of_many_variants_where_it_is_dense_and_where_rare(api, db):
    holders = {*range(1, 451), 1500, 1501, 2000}

    def lines(number):
        variants = [VARIANT + number % 7, VARIANT + number % 3] if number in holders else []
        return [product_line(f"n{place}", variant=variant)
                for place, variant in enumerate([8001, *variants])]

    stock(db, *(contract(number, lines(number)) for number in range(1, 2001)))
    assert set(Job(api, productIds=[PRODUCT]).rows()) == holders


def test_a_product_that_came_with_a_refused_import_is_found_after_the_next(api, db):
    good = contract(1, [product_line("a")])
    refused = upload(api, [good, contract(2, [{**product_line("b"), "quantity": "many"}])])
    assert refused.status == 400
    assert listed(api, variantId=VARIANT) == []
    upload(api, {"shop": SHOP, "contracts": [good]}).ok()
    assert listed(api, variantId=VARIANT) == [1]

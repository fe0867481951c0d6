"""A search by words finds what a person can type."""

import pytest

from harness.builders import contract, line, stock
from harness.client import OWN
from harness.old_databases import restore
from harness.shops import SHOP
from harness.system import DATA

pytestmark = pytest.mark.per_store

NAMES = ["Jana Müller", "Pat O’Brien", "Sam O'Neil", "Søren Łukasz Weiß", "Rene\u0301e  Dupont",
         "Anna\u00a0Smith–Jones", "İpek Işık", "Nguyễn Đức", "Σοφία Ｔｅａ", "がっこう Mullerova"]
FOUND = {
    "Muller": [1, 10], "MÜLLER jana": [1], "Mu\u0308ller, J": [1], " Jana   Muller ": [1],
    "O'Brien": [2], "o’brien pat": [2], "O´Brien": [2], "O’Neil": [3], "O Neil": [3],
    "soren lukasz weiss": [4], "Renée Dupont": [5], "renee dup": [5], "anna smith-jones": [6],
    "Jones Anna": [6], "ipek isik": [7], "duc nguyen": [8], "σοφια tea": [9], "がっこう": [10],
    "かっこう": [], "jana dupont": [], "ller jana": [], "jana " * 9: [], "jose@": [1],
    "josé@example.com muller": [1], "#1001": [2], " # 1001": [2], "#3": [3, 4], "#": [], "#77": []}


def found(api, words, **filters):
    return [row["subscriptionContractId"] for row in
            api.get("subscription-contract-details", customerName=words, **filters).ok()]


def titles(api, words):
    return [product["title"] for product in api.get(f"{OWN}products", q=words).ok()]


@pytest.fixture
def db(empty_db):
    return empty_db


def test_customers_and_products(serve, db):
    def customer(number, name):
        return contract(
            number, [{**line("tea"), "title": "Crème “Brûlée” – Baker’s", "sku": "CRÈME"}],
            originOrder={"name": {2: "#1001", 4: "#3"}.get(number)},
            customer={"id": number, "displayName": name,
                      "email": "josé@example.com" if number == 1 else f"c{number}@example.com"})

    stock(db, *(customer(*pair) for pair in enumerate(NAMES, 1)))
    stock(db, customer(4, "Other"), shop="other.example")
    api = serve("").api
    assert {words: found(api, words) for words in FOUND} == FOUND
    assert found(api, "#3", customerId=4) == [4] and found(api, "muller jana", customerId=2) == []
    for words in "creme", "baker's\u00a0CRÈME", 'a e  r "brulee" - baker\'s':
        assert len(titles(api, words)) == 1, words
    assert len(found(api, "", sku="crème")) == len(NAMES) and found(api, "", sku="creme") == []
    assert_addresses_are_exact(db, 1)


def assert_addresses_are_exact(db, number):
    def is_erased_by(address):
        db.ctl("erase", "--email", address, "--shop", SHOP, "--yes")
        return db.count(f"contracts WHERE id = {number} AND customer_id = 0") == 1

    assert not is_erased_by("jose@example.com") and is_erased_by("JOSÉ@example.com")


def test_an_upgraded_database(serve, db):
    restore(db, DATA / "format-2.sql")
    db.sql("UPDATE contracts SET search_text = 'jana müller–o’brien\njosé@example.com' "
           "WHERE id = 1001")
    db.sql("UPDATE products SET search_text = 'crème\n' || search_text")
    db.ctl("migrate")
    api = serve("").api
    for words in "Muller", "O'Brien Jana", "jose@":
        assert found(api, words) == [1001], words
    assert found(api, "1003 customer") == [1003]
    assert titles(api, "creme") == titles(api, "") != []
    assert_addresses_are_exact(db, 1001)

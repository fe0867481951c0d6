"""subremovectl check passes a sound database and finds each kind of damage."""

import pytest

from harness.shops import SHOP, line_id

PK_1002 = "(SELECT pk FROM contracts WHERE id = 1002)"

DAMAGE = {
    f"DELETE FROM documents WHERE pk = {PK_1002}": f"contract 1002 of {SHOP} has no document",
    "DELETE FROM shops": "has no document or no shop",
    f"UPDATE documents SET body = substr(body, 1, 300) WHERE pk = {PK_1002}": "contract 1002 of",
    f"UPDATE documents SET body = replace(body, '\"sku\":', '\"sku\";') WHERE pk = {PK_1002}":
        "not valid JSON",
    "UPDATE contracts SET id = 7 WHERE id = 1002": "it holds another contract's document",
    "UPDATE contracts SET state = 'x' WHERE id = 1002": "contract 1002 of",
    "DELETE FROM contract_terms WHERE place = 2": "the index of its lines is incomplete",
    "UPDATE contracts SET billed = 1 WHERE id = 1004": "miscounts its successful billing attempts",
    "DELETE FROM contracts WHERE id = 1004": f"billing attempt 501 of {SHOP} has no contract",
    "DELETE FROM attempts WHERE id = 505": f"one-off 3 of {SHOP} has no billing attempt",
    "UPDATE attempts SET members = '' WHERE id = 505": "billingDate is missing",
    "UPDATE one_offs SET price = '19,99' WHERE id = 1": "in the oneOffs",
    "UPDATE one_offs SET quantity = 0 WHERE id = 1": "quantity must be",
    "UPDATE catalog SET body = '{' WHERE id = 301": "in the groups",
    "UPDATE catalog SET body = '{\"id\":401,\"productIds\":[0]}' WHERE id = 401": "productIds[0]",
    "UPDATE shops SET rules = '{\"boxes\":[{}]}'": f"the rules of {SHOP}",
}

DAMAGE_AFTER_A_REMOVAL = {
    "DELETE FROM activity": "a removed line is missing from the activity log",
    "UPDATE contracts SET revision = 1 WHERE id = 1001": "is ahead of its contract",
    "UPDATE documents SET body = replace(body, '\t3.61\t', '\t3.60\t')":
        "is not what its discounts give",
}


def assert_found(db, damage, finding):
    db.sql(damage)
    result = db.ctl("check", check=False)
    assert result.returncode == 1 and "the check found" in result.stderr
    assert finding in result.stdout


@pytest.mark.per_store
def test_a_database_in_use_passes(api, db):
    api.undo(api.remove(1001, line_id("Decaf")).ok()["removal"]["id"]).ok()
    api.remove_many(1003, [line_id("Kenya"), line_id("Descaler")]).ok()
    api.remove_one_off(1004, 504, 9001).ok()
    api.remove_from_group(301, collectionId=401).ok()
    assert db.ctl("check").stdout == "ok: schema version 2, 1 shop, 6 contracts\n"


@pytest.mark.per_store
@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_found(db, damage):
    assert_found(db, damage, DAMAGE[damage])


@pytest.mark.per_store
@pytest.mark.parametrize("damage", DAMAGE_AFTER_A_REMOVAL)
def test_damage_to_an_edited_contract_is_found(api, db, damage):
    api.remove(1001, line_id("Decaf")).ok()
    assert_found(db, damage, DAMAGE_AFTER_A_REMOVAL[damage])


@pytest.mark.once
def test_a_damaged_index_is_found(db):
    (page, size), = db.sql("SELECT rootpage, page_size FROM sqlite_master, pragma_page_size "
                           "WHERE name = 'contracts_by_customer'")
    content = bytearray(db.path.read_bytes())
    content[content.index(SHOP.encode(), (int(page) - 1) * int(size))] = ord("X")
    db.path.write_bytes(content)
    assert_found(db, "SELECT 1", "contracts_by_customer")

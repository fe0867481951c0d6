"""subremovectl check passes a sound database and finds each kind of damage."""

import pytest

from harness.documents import replace_in_documents, store_body, stored_bodies
from harness.shops import SHOP, line_id

PK_1002 = "(SELECT pk FROM contracts WHERE id = 1002)"

DAMAGE = {
    f"DELETE FROM documents WHERE pk = {PK_1002}": f"contract 1002 of {SHOP} has no document",
    "DELETE FROM shops": "has no document or no shop",
    f"UPDATE documents SET body = substr(body, 1, 300) WHERE pk = {PK_1002}": "contract 1002 of",
    ('"sku":', '"sku";'): "not valid JSON",
    "UPDATE contracts SET id = 7 WHERE id = 1002": "it holds another contract's data",
    "UPDATE contracts SET state = 'x' WHERE id = 1002": "contract 1002 of",
    "DELETE FROM contract_terms WHERE place = 2": "the index of its lines is incomplete",
    "DELETE FROM term_items WHERE term LIKE 's%'": "the index of its lines is incomplete",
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
    ("\t3.61\t", "\t3.60\t"): "is not what its discounts give",
}


def assert_found(db, damage, finding):
    """`damage` is a statement, or a text in the documents and what replaces it."""
    if isinstance(damage, str):
        db.sql(damage)
    else:
        replace_in_documents(db, *damage)
    result = db.ctl("check", check=False)
    assert result.returncode == 1 and "the check found" in result.stderr
    assert finding in result.stdout


@pytest.mark.per_store
def test_a_database_in_use_passes(api, db):
    api.undo(api.remove(1001, line_id("Decaf")).ok()["removal"]["id"]).ok()
    api.remove_many(1003, [line_id("Kenya"), line_id("Descaler")]).ok()
    api.remove_one_off(1004, 504, 9001).ok()
    api.remove_from_group(301, collectionId=401).ok()
    assert db.ctl("check").stdout == "ok: schema version 3, 1 shop, 6 contracts\n"


@pytest.mark.per_store
@pytest.mark.parametrize("damage", DAMAGE, ids=str)
def test_damage_is_found(db, damage):
    assert_found(db, damage, DAMAGE[damage])


@pytest.mark.per_store
@pytest.mark.parametrize("damage", DAMAGE_AFTER_A_REMOVAL, ids=str)
def test_damage_to_an_edited_contract_is_found(api, db, damage):
    api.remove(1001, line_id("Decaf")).ok()
    assert_found(db, damage, DAMAGE_AFTER_A_REMOVAL[damage])


@pytest.mark.per_store
def test_a_changed_bit_in_a_document_is_an_error_and_never_other_content(serve, db):
    server = serve()
    server.expect_log("damaged")
    sound = server.api.contract(1002)
    key = int(db.sql(f"SELECT {PK_1002}")[0][0])
    body = stored_bodies(db)[key]
    for at in [*range(10), *range(10, len(body), 97), len(body) - 1]:
        store_body(db, key, body[:at] + bytes([body[at] ^ 1 << at % 8]) + body[at + 1:])
        reply = server.api.get("subscription-contracts/contract-external/1002")
        assert reply.json == sound or reply.outcome == (500, "INTERNAL_ERROR")
    assert_found(db, "SELECT 1", "contract 1002 of")


@pytest.mark.once
def test_a_damaged_index_is_found(db):
    (page, size), = db.sql("SELECT rootpage, page_size FROM sqlite_master, pragma_page_size "
                           "WHERE name = 'contracts_by_customer'")
    content = bytearray(db.path.read_bytes())
    content[content.index(SHOP.encode(), (int(page) - 1) * int(size))] = ord("X")
    db.path.write_bytes(content)
    assert_found(db, "SELECT 1", "contracts_by_customer")

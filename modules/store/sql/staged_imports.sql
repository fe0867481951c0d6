-- staged_imports has a row or two at most.

-- name: staged_import_add
INSERT INTO staged_imports (id, status, touched_at, report, is_forced, shop, actor, client_ip,
    idempotency_key, fingerprint, changes_through)
VALUES (?1, 'staging', ?2, '', ?3, ?4, ?5, ?6, ?7, ?8, ?9);

-- name: staged_imports_list (scans)
SELECT id, status, touched_at FROM staged_imports;

-- name: staged_import_load
SELECT status, touched_at, report, is_forced, shop, actor, client_ip, idempotency_key, fingerprint,
    changes_through
FROM staged_imports WHERE id = ?1;

-- name: staged_import_update
UPDATE staged_imports SET status = ?3, touched_at = ?4, report = ?5 WHERE id = ?1 AND status = ?2;

-- name: staged_import_delete
DELETE FROM staged_imports WHERE id = ?1;

-- name: staged_record_add
INSERT INTO staged_records (import_id, shop, contract_id, customer_id, kind, if_match,
    has_more_attempts, body, place)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9);

-- name: staged_record_next
SELECT shop, contract_id, kind, if_match, has_more_attempts, body, customer_id, place, seq
FROM staged_records WHERE import_id = ?1 AND (shop, contract_id) >= (?2, ?3) AND contract_id + 0 >= ?4
ORDER BY shop, contract_id, place, seq LIMIT 1;

-- name: staged_record_of_contract
SELECT shop, contract_id, kind, if_match, has_more_attempts, body, customer_id, place, seq
FROM staged_records WHERE import_id = ?1 AND shop = ?2 AND contract_id = ?3
ORDER BY place, seq LIMIT 1;

-- name: staged_record_delete
DELETE FROM staged_records WHERE seq = ?1;

-- name: staged_records_discard
DELETE FROM staged_records WHERE seq IN
    (SELECT seq FROM staged_records WHERE import_id = ?1 ORDER BY shop, contract_id LIMIT 500);

-- name: staged_shop_find
SELECT contract_id FROM staged_records WHERE import_id = ?1 AND shop = ?2 AND contract_id >= ?3
ORDER BY contract_id LIMIT 1;

-- name: staged_imports_of_shop (scans)
SELECT i.id, i.status, i.touched_at FROM staged_imports i
WHERE EXISTS (SELECT 1 FROM staged_records WHERE import_id = i.id AND shop = ?1);

-- name: staged_contract_find
SELECT contract_id FROM staged_records WHERE import_id = ?1 AND shop = ?2 AND contract_id = ?3
LIMIT 1;

-- The contracts that are the customer's, and those that are about to be.
-- name: staged_customer_find
SELECT contract_id FROM staged_records
WHERE customer_id <> 0 AND customer_id = ?3 AND import_id + 0 = ?1 AND shop = ?2
UNION
SELECT s.contract_id FROM contracts c CROSS JOIN staged_records s
WHERE c.shop = ?2 AND c.customer_id = ?3 AND s.import_id = ?1 AND s.shop = ?2
    AND s.contract_id = c.id;

-- Also drops the plans that connections made while the table was small.
-- name: pgsql_staged_records_analyze
ANALYZE (SKIP_LOCKED) staged_records (import_id, shop, contract_id, customer_id);

-- Planned on an empty table, a look-up by id may walk contracts_by_customer instead.
-- name: pgsql_contracts_analyze
ANALYZE (SKIP_LOCKED) contracts (shop, id, customer_id);

-- These are for the scratch database alone.

-- name: scratch_prepare
CREATE TABLE owners (shop TEXT NOT NULL, kind BIGINT NOT NULL, id BIGINT NOT NULL,
    contract_id BIGINT NOT NULL, PRIMARY KEY (shop, kind, id)) WITHOUT ROWID;

-- name: scratch_records_after
SELECT shop, contract_id, kind, if_match, has_more_attempts, body, customer_id, place
FROM staged_records WHERE import_id = ?1 AND (shop, contract_id, place) > (?2, ?3, ?4)
ORDER BY shop, contract_id, place LIMIT 20;

-- name: scratch_owner_put
INSERT INTO owners VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO NOTHING;

-- name: scratch_owner
SELECT contract_id FROM owners WHERE shop = ?1 AND kind = ?2 AND id = ?3;

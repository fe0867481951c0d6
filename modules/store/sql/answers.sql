-- Adding 0 keeps the planner off the index of ages.
-- name: answer_load
SELECT fingerprint, status, code, revision, content_type, packed
FROM answers WHERE shop = ?1 AND idempotency_key = ?2 AND created_at + 0 >= ?3;

-- name: answer_add
INSERT INTO answers (shop, idempotency_key, fingerprint, created_at, status, code, revision,
    content_type, contract_id, customer_id, packed)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11) ON CONFLICT DO NOTHING;

-- name: answer_put
INSERT INTO answers (shop, idempotency_key, fingerprint, created_at, status, code, revision,
    content_type, contract_id, customer_id, packed)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)
ON CONFLICT (shop, idempotency_key) DO UPDATE SET fingerprint = excluded.fingerprint,
    created_at = excluded.created_at, status = excluded.status, code = excluded.code,
    revision = excluded.revision, content_type = excluded.content_type,
    contract_id = excluded.contract_id, customer_id = excluded.customer_id, packed = excluded.packed;

-- name: answer_delete
DELETE FROM answers WHERE shop = ?1 AND idempotency_key = ?2;

-- name: answer_prune
DELETE FROM answers WHERE created_at < ?1 AND (shop, idempotency_key) IN
    (SELECT shop, idempotency_key FROM answers WHERE created_at < ?1 LIMIT 2000);

-- The six columns from body on are those of sr_kept_body_read().

-- Adding 0 keeps the planner off the index of ages.
-- name: answer_load
SELECT fingerprint, status, code, revision, content_type,
    body, packed, state, has_edges, document_stamp,
    COALESCE((SELECT d.body FROM documents d WHERE d.pk = contract_pk AND state <> ''), '')
FROM answers WHERE shop = ?1 AND idempotency_key = ?2 AND created_at + 0 >= ?3;

-- It replaces only an answer from before ?16.
-- name: answer_put
INSERT INTO answers (shop, idempotency_key, fingerprint, created_at, status, code, revision,
    content_type, body, packed, state, has_edges, document_stamp, contract_pk, earlier_at)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15)
ON CONFLICT (shop, idempotency_key) DO UPDATE SET fingerprint = excluded.fingerprint,
    created_at = excluded.created_at, status = excluded.status, code = excluded.code,
    revision = excluded.revision, content_type = excluded.content_type, body = excluded.body,
    packed = excluded.packed, state = excluded.state, has_edges = excluded.has_edges,
    document_stamp = excluded.document_stamp, contract_pk = excluded.contract_pk,
    earlier_at = excluded.earlier_at
WHERE answers.created_at < ?16;

-- The link of the contract's chain at ?2, or for 0 its newest.
-- name: answer_in_chain
SELECT shop, idempotency_key, earlier_at,
    body, packed, state, has_edges, document_stamp,
    COALESCE((SELECT d.body FROM documents d WHERE d.pk = contract_pk AND state <> ''), '')
FROM answers WHERE contract_pk = ?1
    AND created_at = COALESCE(NULLIF(?2, 0), (SELECT answered_at FROM contracts WHERE pk = ?1));

-- name: answer_complete
UPDATE answers SET packed = ?3, body = '', state = '' WHERE shop = ?1 AND idempotency_key = ?2;

-- name: answer_delete
DELETE FROM answers WHERE shop = ?1 AND idempotency_key = ?2;

-- name: answer_prune
DELETE FROM answers WHERE created_at < ?1 AND (shop, idempotency_key) IN
    (SELECT shop, idempotency_key FROM answers WHERE created_at < ?1 LIMIT 2000);

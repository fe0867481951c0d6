-- These run at @CONVERT@ in 3.sql.

-- name: convert_count_of_format_2 (scans)
SELECT (SELECT COUNT(*) FROM old_answers)
    + (SELECT COUNT(*) FROM outbox WHERE subject > 0 AND (state <> '' OR payload <> ''))
    + (SELECT COUNT(*) FROM activity WHERE entity_id = 0 AND event_type LIKE 'CHANGE%')
    + (SELECT 2 * COUNT(*) FROM contracts) + (SELECT COUNT(*) FROM products)
    + (SELECT COUNT(*) FROM changes WHERE state_before LIKE '{%')
    + (SELECT COUNT(*) FROM changes WHERE type <> 'CONTRACT_PAUSED')
    + (SELECT COUNT(*) FROM contracts c WHERE customer_id <> 0
        AND EXISTS (SELECT 1 FROM activity a WHERE a.entity_id = c.id AND a.shop || '' = c.shop));

-- name: convert_witness
INSERT INTO witnesses VALUES (?1, ?2, ?3, ?4, ?5, ?6);

-- name: convert_answers_after
SELECT shop, idempotency_key, created_at, body, packed, state, has_edges, document_stamp,
    COALESCE((SELECT d.body FROM documents d WHERE d.pk = contract_pk AND state <> ''), '')
FROM old_answers WHERE (shop, idempotency_key) > (?1, ?2) ORDER BY shop, idempotency_key LIMIT 50;

-- name: convert_answer
INSERT INTO answers SELECT shop, idempotency_key, fingerprint, created_at, status, code, revision,
    content_type, ?3, ?4, ?5
FROM old_answers WHERE shop = ?1 AND idempotency_key = ?2;

-- name: convert_unowned_messages_after
SELECT id, shop, subject, created_at, removal_id, payload, document, state,
    COALESCE((SELECT c.customer_id FROM contracts c WHERE c.shop = o.shop AND c.id = o.subject), 0)
FROM outbox o WHERE id > ?1 AND subject + 0 > 0 AND (state <> '' OR payload <> '')
ORDER BY id LIMIT 50;

-- name: convert_message_customer
UPDATE outbox SET customer_id = ?2 WHERE id = ?1;

-- name: convert_forwarded_after
SELECT id, info FROM activity WHERE entity_id = 0 AND id > ?1 AND event_type LIKE 'CHANGE%'
ORDER BY id LIMIT 50;

-- name: convert_activity_customer
UPDATE activity SET customer_id = ?2 WHERE id = ?1;

-- name: convert_undo_points_after
SELECT seq, state_before FROM changes WHERE seq > ?1 AND state_before LIKE '{%'
ORDER BY seq LIMIT 50;

-- name: convert_undo_point
UPDATE changes SET source_revision = ?2, taken = ?3, state_before = '' WHERE seq = ?1;

-- name: convert_changes_after
SELECT seq, shop, id, type, subject, created_at, actor, currency, totals_before, totals_after, taken
FROM changes WHERE seq > ?1 AND type <> 'CONTRACT_PAUSED' ORDER BY seq LIMIT 50;

-- name: convert_log_of_change
SELECT event_type, info FROM activity
WHERE entity_id = ?2 AND shop || '' = ?1 AND substr(info, 15, 36) = ?3 ORDER BY id + 0;

-- name: convert_change_details
UPDATE changes SET currency = ?2, details = ?3 WHERE seq = ?1;

-- name: convert_customer_words_after
SELECT pk, search_text FROM contracts WHERE pk > ?1 ORDER BY pk LIMIT 500;

-- name: convert_customer_words
UPDATE contracts SET search_text = ?2 WHERE pk = ?1;

-- name: convert_product_words_after (scans)
SELECT digest, shop, search_text FROM products WHERE digest > ?1 ORDER BY digest LIMIT 5000;

-- name: convert_product_words
UPDATE products SET search_text = ?3 WHERE shop = ?1 AND digest = ?2;

-- name: convert_documents_after
SELECT pk, body FROM documents WHERE pk > ?1 ORDER BY pk LIMIT 50;

-- name: convert_owned_contracts_after
SELECT c.pk, c.shop, c.id, c.customer_id, c.revision, c.source_revision, d.body, c.state
FROM contracts c JOIN documents d ON d.pk = c.pk
WHERE c.pk > ?1 AND d.pk > ?1 AND c.customer_id <> 0
    AND EXISTS (SELECT 1 FROM activity a WHERE a.entity_id = c.id AND a.shop || '' = c.shop)
ORDER BY c.pk LIMIT 50;

-- When the contract was last seen as someone else's, when it was first seen as customer ?3's after
-- that, and at least how many of its revisions the log explains.
-- name: convert_tenure_facts
SELECT (SELECT COALESCE(MAX(seen_at), 0) FROM witnesses
        WHERE shop = ?1 AND contract_id = ?2 AND customer_id <> ?3),
    (SELECT COALESCE(MIN(seen_at), 0) FROM witnesses WHERE shop = ?1 AND contract_id = ?2
        AND seen_at > (SELECT COALESCE(MAX(seen_at), 0) FROM witnesses
            WHERE shop = ?1 AND contract_id = ?2 AND customer_id <> ?3)),
    (SELECT COUNT(DISTINCT event_type || substr(info, 1, 50)) FROM activity
        WHERE entity_id = ?2 AND shop || '' = ?1 AND event_type IN ('LINE_ITEM_REMOVED',
            'DISCOUNT_REMOVED', 'REMOVAL_UNDONE', 'CONTRACT_PAUSED', 'CONTRACT_RESUMED'));

-- name: convert_lines_removed_since
SELECT COUNT(*) FROM activity
WHERE entity_id = ?2 AND shop || '' = ?1 AND event_type = 'LINE_ITEM_REMOVED' AND created_at >= ?3;

-- name: convert_tenure
INSERT INTO tenures VALUES (?1, ?2, ?3, ?4);

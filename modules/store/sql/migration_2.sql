-- These run on format 2, in the middle of an upgrade from format 1.

-- An undo point that its contract has moved past is never read again.
-- name: convert_count (scans)
SELECT (SELECT COUNT(*) FROM contracts) + (SELECT COUNT(*) FROM outbox WHERE state <> '')
    + (SELECT COUNT(*) FROM removals r JOIN contracts c
        ON c.shop = r.shop AND c.id = r.contract_id AND c.revision = r.revision_after);

-- name: convert_removals_after
SELECT r.id, 'removal ' || r.id, d.body, r.state_before
FROM removals r JOIN contracts c
        ON c.shop = r.shop AND c.id = r.contract_id AND c.revision = r.revision_after
    JOIN documents d ON d.pk = c.pk
WHERE r.id > ?1 ORDER BY r.id LIMIT 50;

-- name: convert_removal
UPDATE removals SET state_before = ?2 WHERE id = ?1;

-- name: convert_messages_after
SELECT o.id, 'outbox item ' || o.id, d.body, o.state, o.document
FROM outbox o LEFT JOIN contracts c ON c.shop = o.shop AND c.id = o.subject
    LEFT JOIN documents d ON d.pk = c.pk
WHERE o.id > ?1 AND o.state <> '' ORDER BY o.id LIMIT 50;

-- name: convert_message
UPDATE outbox SET state = ?2, document = ?3 WHERE id = ?1;

-- name: convert_contracts_after
SELECT c.pk, 'contract ' || c.id || ' of ' || c.shop, d.body, c.state, c.shop
FROM contracts c JOIN documents d ON d.pk = c.pk
WHERE c.pk > ?1 AND d.pk > ?1 ORDER BY c.pk LIMIT 50;

-- name: convert_contract
UPDATE contracts SET state = ?2, billing_interval = ?3, billing_interval_count = ?4 WHERE pk = ?1;

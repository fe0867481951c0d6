-- name: shop_rules
SELECT rules, rules_stamp FROM shops WHERE domain = ?1;

-- name: shop_put
INSERT INTO shops (domain, rules, rules_stamp) VALUES (?1, ?2, ?3)
ON CONFLICT (domain) DO UPDATE SET rules = excluded.rules, rules_stamp = excluded.rules_stamp,
    pricing_epoch = shops.pricing_epoch + ?4;

-- name: shop_ensure
INSERT INTO shops (domain, rules, rules_stamp) VALUES (?1, '{}', '') ON CONFLICT DO NOTHING;

-- name: shop_list (scans)
SELECT domain FROM shops ORDER BY domain;

-- name: contract_load
SELECT c.pk, c.revision, c.billed, c.state, d.body, s.rules_stamp, c.pricing_epoch, s.pricing_epoch,
    CASE WHEN ?3 = 1 THEN (SELECT COUNT(*) FROM attempts WHERE shop = ?1 AND contract_id = ?2)
        ELSE -1 END,
    c.last_paid_id, c.skips_stamp,
    CASE WHEN c.skips_stamp = 0 THEN '' ELSE (SELECT body FROM skips WHERE pk = c.pk) END
FROM contracts c JOIN documents d ON d.pk = c.pk JOIN shops s ON s.domain = c.shop
WHERE c.shop = ?1 AND c.id = ?2;

-- name: contract_head
SELECT c.pk, c.revision, c.revision + s.pricing_epoch - c.pricing_epoch, c.updated_at,
    c.source_revision, c.customer_id, c.erased_at, c.skips_stamp,
    COALESCE((SELECT pushed_at FROM last_pushes WHERE pk = c.pk), 0)
FROM contracts c JOIN shops s ON s.domain = c.shop WHERE c.shop = ?1 AND c.id = ?2;

-- name: contract_unbilled
SELECT pk FROM contracts WHERE shop = ?1 AND id = ?2 AND billed = 0;

-- name: contract_save_state
UPDATE contracts SET revision = ?3, pricing_epoch = ?4, updated_at = ?5, state = ?6
WHERE pk = ?1 AND revision = ?2 AND skips_stamp = ?7
    AND ?4 = (SELECT pricing_epoch FROM shops WHERE domain = contracts.shop);

-- name: contract_annotate
UPDATE contracts SET state = ?3 WHERE pk = ?1 AND revision = ?2;

-- SQLite writes the index of a column that is set, even to the same value. So an update leaves the
-- indexed columns to the three statements that follow it.
-- name: contract_put
INSERT INTO contracts (shop, id, revision, billed, updated_at, source_revision, status,
    customer_id, search_text, created_at, next_billing_at, state, billing_interval,
    billing_interval_count, pricing_epoch)
VALUES (?1, ?2, 1, 0, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12,
    (SELECT pricing_epoch FROM shops WHERE domain = ?1))
ON CONFLICT (shop, id) DO UPDATE SET
    revision = contracts.revision + excluded.pricing_epoch - contracts.pricing_epoch + 1,
    pricing_epoch = excluded.pricing_epoch, updated_at = excluded.updated_at,
    source_revision = excluded.source_revision, search_text = excluded.search_text,
    state = excluded.state, billing_interval = excluded.billing_interval,
    billing_interval_count = excluded.billing_interval_count,
    erased_at = CASE WHEN excluded.customer_id = 0 THEN contracts.erased_at ELSE 0 END;

-- name: contract_set_status
UPDATE contracts SET status = ?2 WHERE pk = ?1 AND status <> ?2;

-- name: contract_set_next_billing
UPDATE contracts SET next_billing_at = ?2 WHERE pk = ?1 AND next_billing_at <> ?2;

-- name: contract_set_origin
UPDATE contracts SET customer_id = ?2, created_at = ?3
WHERE pk = ?1 AND (customer_id <> ?2 OR created_at <> ?3);

-- name: contract_mark_erased
UPDATE contracts SET erased_at = ?2 WHERE pk = ?1;

-- name: document_put
INSERT INTO documents (pk, body, tombstones) VALUES (?1, ?2, ?3)
ON CONFLICT (pk) DO UPDATE SET body = excluded.body, tombstones = excluded.tombstones;

-- name: document_tombstones
SELECT tombstones FROM documents WHERE pk = ?1;

-- name: document_set_tombstones
UPDATE documents SET tombstones = ?2 WHERE pk = ?1;

-- An attempt that is first seen as a success (?4 = 0) may be old history, which pays for no new order.
-- name: contract_note_success
UPDATE contracts SET billed = (SELECT COUNT(*) FROM attempts
        WHERE shop = ?1 AND contract_id = ?2 AND status = 'SUCCESS'),
    last_paid_id = CASE WHEN ?4 = 0 AND EXISTS (SELECT 1 FROM attempts
        WHERE shop = ?1 AND contract_id = ?2 AND status = 'SUCCESS' AND billing_at > ?5)
        THEN last_paid_id ELSE ?3 END
WHERE shop = ?1 AND id = ?2;

-- name: contract_note_lost_success
UPDATE contracts SET billed = (SELECT COUNT(*) FROM attempts
        WHERE shop = ?1 AND contract_id = ?2 AND status = 'SUCCESS'),
    last_paid_id = CASE WHEN last_paid_id <> ?3 THEN last_paid_id
        ELSE COALESCE((SELECT id FROM attempts WHERE shop = ?1 AND contract_id = ?2
            AND status = 'SUCCESS' ORDER BY billing_at DESC, id DESC LIMIT 1), 0) END
WHERE shop = ?1 AND id = ?2;

-- name: contract_ids_after
SELECT id FROM contracts WHERE shop = ?1 AND id > ?2 ORDER BY id LIMIT 500;

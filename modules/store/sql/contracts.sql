-- name: shop_rules
SELECT rules, rules_stamp FROM shops WHERE domain = ?1;

-- name: shop_put
INSERT INTO shops (domain, rules, rules_stamp) VALUES (?1, ?2, ?3)
ON CONFLICT (domain) DO UPDATE SET rules = excluded.rules, rules_stamp = excluded.rules_stamp;

-- name: shop_ensure
INSERT INTO shops (domain, rules, rules_stamp) VALUES (?1, '{}', '') ON CONFLICT DO NOTHING;

-- name: shop_list (scans)
SELECT domain FROM shops ORDER BY domain;

-- name: contract_load
SELECT c.pk, c.revision, c.billed, c.state, d.body, s.rules_stamp
FROM contracts c JOIN documents d ON d.pk = c.pk JOIN shops s ON s.domain = c.shop
WHERE c.shop = ?1 AND c.id = ?2;

-- name: contract_head
SELECT pk, revision, updated_at, source_revision FROM contracts WHERE shop = ?1 AND id = ?2;

-- name: contract_save_state
UPDATE contracts SET revision = revision + 1, updated_at = ?3, state = ?4
WHERE pk = ?1 AND revision = ?2;

-- name: contract_put
INSERT INTO contracts (shop, id, revision, billed, updated_at, source_revision, status,
    customer_id, search_text, created_at, next_billing_at, state)
VALUES (?1, ?2, 1, 0, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)
ON CONFLICT (shop, id) DO UPDATE SET revision = contracts.revision + 1,
    updated_at = excluded.updated_at, source_revision = excluded.source_revision,
    status = excluded.status, customer_id = excluded.customer_id,
    search_text = excluded.search_text, created_at = excluded.created_at,
    next_billing_at = excluded.next_billing_at, state = excluded.state
RETURNING pk, revision;

-- name: document_put
INSERT INTO documents (pk, body) VALUES (?1, ?2)
ON CONFLICT (pk) DO UPDATE SET body = excluded.body;

-- name: contract_recount_billed
UPDATE contracts SET billed = (SELECT COUNT(*) FROM attempts
    WHERE shop = ?1 AND contract_id = ?2 AND status = 'SUCCESS')
WHERE shop = ?1 AND id = ?2;

-- name: contract_ids_after
SELECT id FROM contracts WHERE shop = ?1 AND id > ?2 ORDER BY id LIMIT 500;

-- name: removal_insert
INSERT INTO removals (id, shop, contract_id, removed_at, revision_after, cycle, mail_count,
    state_before)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8);

-- name: removal_load
SELECT contract_id, removed_at, revision_after, cycle, mail_count, state_before
FROM removals WHERE id = ?1 AND shop = ?2;

-- name: removal_prune (scans)
DELETE FROM removals WHERE id IN (SELECT id FROM removals ORDER BY id LIMIT 2000)
    AND removed_at < ?1;

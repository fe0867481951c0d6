-- name: attempt_head
SELECT updated_at, contract_id, 0, customer_id,
    COALESCE((SELECT erased_at FROM contracts c WHERE c.shop = ?1 AND c.id = a.contract_id), 0),
    status, closed_until
FROM attempts a WHERE shop = ?1 AND id = ?2;

-- A record's free text, its members, is the customer's who had the contract when that text came.
-- name: attempt_put
INSERT INTO attempts (shop, id, contract_id, status, billing_at, updated_at, members, closed_until,
    customer_id)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8,
    COALESCE((SELECT customer_id FROM contracts WHERE shop = ?1 AND id = ?3), 0))
ON CONFLICT (shop, id) DO UPDATE SET contract_id = excluded.contract_id, status = excluded.status,
    billing_at = excluded.billing_at, updated_at = excluded.updated_at, members = excluded.members,
    closed_until = excluded.closed_until,
    customer_id = CASE WHEN attempts.members = excluded.members THEN attempts.customer_id
        ELSE excluded.customer_id END;

-- name: attempt_members_by_id
SELECT members FROM attempts WHERE shop = ?1 AND id = ?2;

-- name: attempts_of_contract
SELECT id, contract_id, status, billing_at, updated_at, members
FROM attempts WHERE shop = ?1 AND contract_id = ?2 ORDER BY billing_at, id;

-- name: attempts_queued_for_customer
SELECT a.id, a.contract_id, a.status, a.billing_at, a.updated_at, a.members
FROM contracts c CROSS JOIN attempts a
WHERE c.shop = ?1 AND c.customer_id = ?2 AND a.shop = c.shop AND a.contract_id = c.id
    AND a.status = 'QUEUED'
ORDER BY a.billing_at, a.id;

-- The columns of contract_load, then the attempt's, then those of a one-off: a row for each, or one
-- with an id of 0.
-- It needs no sorting, which would copy the document.
-- name: order_load
SELECT c.pk, c.revision, c.billed, c.state, d.body, s.rules_stamp, c.pricing_epoch, s.pricing_epoch,
    CAST(CASE WHEN a.id IS NOT NULL OR c.billed > 0 OR EXISTS (SELECT 1 FROM attempts
        WHERE shop = ?1 AND contract_id = ?2) THEN 1 ELSE 0 END AS BIGINT),
    c.last_paid_id, c.skips_stamp,
    CASE WHEN c.skips_stamp = 0 THEN '' ELSE (SELECT body FROM skips WHERE pk = c.pk) END,
    COALESCE(a.billing_at, 0), COALESCE(a.closed_until, 0),
    COALESCE(o.id, 0), c.id, COALESCE(a.id, 0), COALESCE(o.variant_id, 0),
    COALESCE(o.handle, ''), COALESCE(o.quantity, 0), COALESCE(o.price, ''),
    COALESCE(o.updated_at, 0), COALESCE(o.members, '')
FROM contracts c JOIN documents d ON d.pk = c.pk JOIN shops s ON s.domain = c.shop
LEFT JOIN attempts a ON a.shop = ?1 AND a.id = (SELECT id FROM attempts
    WHERE shop = ?1 AND contract_id = ?2 AND (status = 'QUEUED' OR closed_until > ?3)
        AND closed_until = (SELECT MAX(closed_until) FROM attempts
            WHERE shop = ?1 AND contract_id = ?2 AND (status = 'QUEUED' OR closed_until > ?3))
    ORDER BY billing_at, id LIMIT 1)
LEFT JOIN one_offs o ON o.shop = ?1 AND o.contract_id = ?2 AND o.attempt_id = a.id
    AND o.is_removed = 0
WHERE c.shop = ?1 AND c.id = ?2;

-- name: order_closed
SELECT id FROM attempts WHERE shop = ?1 AND contract_id = ?2 AND closed_until > ?3 LIMIT 1;

-- name: attempts_after
SELECT id, contract_id, status, billing_at, updated_at, members
FROM attempts WHERE shop = ?1 AND id > ?2 ORDER BY id LIMIT 500;

-- name: one_off_head
SELECT updated_at, contract_id, is_removed, customer_id, 0, '', 0
FROM one_offs WHERE shop = ?1 AND id = ?2;

-- name: one_off_put
INSERT INTO one_offs (shop, id, contract_id, attempt_id, variant_id, handle, quantity, price,
    updated_at, members, is_removed, customer_id)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, 0,
    COALESCE((SELECT customer_id FROM contracts WHERE shop = ?1 AND id = ?3), 0))
ON CONFLICT (shop, id) DO UPDATE SET contract_id = excluded.contract_id,
    attempt_id = excluded.attempt_id, variant_id = excluded.variant_id, handle = excluded.handle,
    quantity = excluded.quantity, price = excluded.price, updated_at = excluded.updated_at,
    members = excluded.members, is_removed = 0,
    customer_id = CASE WHEN one_offs.members = excluded.members THEN one_offs.customer_id
        ELSE excluded.customer_id END;

-- name: one_off_remove
UPDATE one_offs SET is_removed = 1, updated_at = ?3 WHERE shop = ?1 AND id = ?2;

-- name: one_off_last_id
SELECT id FROM one_offs WHERE shop = ?1 AND id BETWEEN ?2 AND ?3 ORDER BY id DESC LIMIT 1;

-- name: one_offs_even_removed
SELECT id, contract_id, attempt_id, variant_id, handle, quantity, price, updated_at, members
FROM one_offs WHERE shop = ?1 AND contract_id = ?2 ORDER BY id;

-- name: one_offs_of_contract
SELECT id, contract_id, attempt_id, variant_id, handle, quantity, price, updated_at, members
FROM one_offs WHERE shop = ?1 AND contract_id = ?2 AND is_removed = 0 ORDER BY id;

-- name: one_offs_of_next_order
SELECT id, contract_id, attempt_id, variant_id, handle, quantity, price, updated_at, members
FROM one_offs WHERE shop = ?1 AND contract_id = ?2 AND is_removed = 0
    AND attempt_id = (SELECT id FROM attempts WHERE shop = ?1 AND contract_id = ?2
        AND status = 'QUEUED' ORDER BY billing_at, id LIMIT 1)
ORDER BY id;

-- name: one_offs_upcoming
SELECT id, contract_id, attempt_id, variant_id, handle, quantity, price, updated_at, members
FROM one_offs WHERE shop = ?1 AND contract_id = ?2 AND is_removed = 0
    AND attempt_id IN (SELECT id FROM attempts WHERE shop = ?1 AND contract_id = ?2
        AND status = 'QUEUED')
ORDER BY id;

-- name: one_offs_after
SELECT id, contract_id, attempt_id, variant_id, handle, quantity, price, updated_at, members
FROM one_offs WHERE shop = ?1 AND id > ?2 AND is_removed = 0 ORDER BY id LIMIT 500;

-- Each finds a row that attempt_put or one_off_put would leave as it is.

-- name: attempt_unchanged
SELECT id FROM attempts WHERE shop = ?1 AND id = ?2 AND contract_id + 0 = ?3 AND status = ?4
    AND billing_at = ?5 AND updated_at = ?6 AND members = ?7;

-- name: one_off_unchanged
SELECT id FROM one_offs WHERE shop = ?1 AND id = ?2 AND contract_id + 0 = ?3 AND attempt_id + 0 = ?4
    AND variant_id + 0 = ?5 AND handle = ?6 AND quantity = ?7 AND price = ?8 AND updated_at = ?9
    AND members = ?10 AND is_removed = 0;

-- name: attempt_members
SELECT id, members, customer_id FROM attempts WHERE shop = ?1 AND contract_id = ?2;

-- name: attempt_rewrite
UPDATE attempts SET members = ?3, customer_id = ?4 WHERE shop = ?1 AND id = ?2;

-- name: one_off_members
SELECT id, members, customer_id FROM one_offs WHERE shop = ?1 AND contract_id = ?2;

-- name: one_off_rewrite
UPDATE one_offs SET members = ?3, customer_id = ?4 WHERE shop = ?1 AND id = ?2;

-- The first two find the contracts that may be due, a page after a date and an id. Their first
-- conditions are those of their indexes.

-- name: due_contracts_after
SELECT next_billing_at, id, id FROM contracts
WHERE shop = ?1 AND status IN ('', 'active', 'failed') AND next_billing_at > 0
    AND (next_billing_at, id) > (?2, ?3) AND next_billing_at < ?4
ORDER BY next_billing_at, id LIMIT 1000;

-- name: due_attempts_after
SELECT billing_at, id, contract_id FROM attempts
WHERE shop = ?1 AND status = 'QUEUED' AND billing_at > 0
    AND (billing_at, id) > (?2, ?3) AND billing_at < ?4
ORDER BY billing_at, id LIMIT 1000;

-- The columns of order_load for several contracts, but with the earliest queued attempt whether or
-- not another is in flight. Then the last payment, and how far from the contract's date the
-- nearest skipped order is, if it is within ?3.
-- name: due_orders_load
SELECT c.pk, c.revision, c.billed, c.state, d.body, s.rules_stamp, c.pricing_epoch, s.pricing_epoch,
    CAST(1 AS BIGINT), c.last_paid_id, c.skips_stamp,
    CASE WHEN c.skips_stamp = 0 THEN '' ELSE (SELECT body FROM skips WHERE pk = c.pk) END,
    COALESCE(a.billing_at, 0),
    COALESCE((SELECT closed_until FROM attempts
        WHERE shop = ?1 AND contract_id = c.id AND closed_until > ?2 LIMIT 1), 0),
    COALESCE(o.id, 0), c.id, COALESCE(a.id, 0), COALESCE(o.variant_id, 0),
    COALESCE(o.handle, ''), COALESCE(o.quantity, 0), COALESCE(o.price, ''),
    COALESCE(o.updated_at, 0), COALESCE(o.members, ''),
    COALESCE((SELECT billing_at FROM attempts
        WHERE shop = ?1 AND contract_id = c.id AND status IN ('SUCCESS', 'REFUNDED')
        ORDER BY billing_at DESC LIMIT 1), 0),
    COALESCE((SELECT MIN(ABS(billing_at - c.next_billing_at)) FROM attempts
        WHERE shop = ?1 AND contract_id = c.id AND status LIKE 'SKIPPED%'
            AND billing_at BETWEEN c.next_billing_at - ?3 AND c.next_billing_at + ?3), ?3)
FROM contracts c JOIN documents d ON d.pk = c.pk JOIN shops s ON s.domain = c.shop
LEFT JOIN attempts a ON a.shop = ?1 AND a.id = (SELECT id FROM attempts
    WHERE shop = ?1 AND contract_id = c.id AND status = 'QUEUED'
    ORDER BY billing_at, id LIMIT 1)
LEFT JOIN one_offs o ON o.shop = ?1 AND o.contract_id = c.id AND o.attempt_id = a.id
    AND o.is_removed = 0
WHERE c.shop = ?1 AND c.id IN (?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18,
    ?19, ?20, ?21, ?22, ?23, ?24, ?25, ?26, ?27, ?28, ?29, ?30, ?31, ?32, ?33, ?34, ?35);

-- name: first_contract_source
SELECT source_revision FROM contracts WHERE shop = ?1 ORDER BY id LIMIT 1;

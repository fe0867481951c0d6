-- name: contract_stamp_skips
UPDATE contracts SET skips_stamp = ?2 WHERE pk = ?1;

-- name: contract_advance_skips
UPDATE contracts SET skips_stamp = ?2, revision = ?3, pricing_epoch = ?4
WHERE pk = ?1 AND revision = ?5 AND skips_stamp = ?6 AND last_paid_id = ?7
    AND ?4 = (SELECT pricing_epoch FROM shops WHERE domain = contracts.shop)
    AND NOT EXISTS (SELECT 1 FROM attempts WHERE shop = contracts.shop
        AND contract_id = contracts.id AND closed_until > ?8);

-- name: skips_put
INSERT INTO skips (pk, updated_at, body) VALUES (?1, ?2, ?3)
ON CONFLICT (pk) DO UPDATE SET updated_at = excluded.updated_at, body = excluded.body;

-- name: skips_updated_at
SELECT updated_at FROM skips WHERE pk = ?1;

-- name: skips_after
SELECT c.id, k.updated_at, k.body FROM contracts c CROSS JOIN skips k
WHERE c.shop = ?1 AND c.id > ?2 AND c.skips_stamp <> 0 AND k.pk = c.pk ORDER BY c.id LIMIT 500;

-- name: skips_any (scans)
SELECT pk FROM skips WHERE body <> '' LIMIT 1;

-- Each finds a row that attempt_put or one_off_put would leave as it is.

-- name: attempt_unchanged
SELECT id FROM attempts WHERE shop = ?1 AND id = ?2 AND contract_id + 0 = ?3 AND status = ?4
    AND billing_at = ?5 AND updated_at = ?6 AND members = ?7;

-- name: one_off_unchanged
SELECT id FROM one_offs WHERE shop = ?1 AND id = ?2 AND contract_id + 0 = ?3 AND attempt_id + 0 = ?4
    AND variant_id + 0 = ?5 AND handle = ?6 AND quantity = ?7 AND price = ?8 AND updated_at = ?9
    AND members = ?10 AND is_removed = 0;

-- name: removed_units_insert
INSERT INTO removed_units (shop, created_at, change_id, place, figures, product, reason, actor,
    skipped_line)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9);

-- These two avoid joins, whose plans PostgreSQL would fix while the tables are empty.
-- name: removed_units_put_back
DELETE FROM removed_units WHERE shop = ?1 AND change_id = ?2 AND skipped_line = ''
    AND created_at >= (SELECT MIN(created_at) FROM changes WHERE shop = ?1 AND id = ?2)
    AND created_at <= (SELECT MAX(created_at) FROM changes WHERE shop = ?1 AND id = ?2);

-- name: removed_units_last_skipping_change
SELECT created_at, id FROM changes_about c WHERE subject = ?2 AND shop || '' = ?1
    AND 0 < (SELECT COUNT(*) FROM removed_units u WHERE u.shop = ?1 AND u.created_at = c.created_at
        AND u.change_id = c.id AND u.skipped_line <> ''
        AND (u.skipped_line = ?3 OR (?3 = '' AND u.product = ?4)))
ORDER BY seq + 0 DESC LIMIT 1;

-- name: removed_units_skip
SELECT created_at, change_id, place, figures FROM removed_units
WHERE shop = ?1 AND created_at = ?2 AND change_id = ?3 AND skipped_line <> ''
    AND (skipped_line = ?4 OR (?4 = '' AND product = ?5));

-- name: removed_units_shrink_skip
UPDATE removed_units SET figures = ?5
WHERE shop = ?1 AND created_at = ?2 AND change_id = ?3 AND place = ?4;

-- name: removed_units_drop_skip
DELETE FROM removed_units WHERE shop = ?1 AND created_at = ?2 AND change_id = ?3 AND place = ?4;

-- Those of the changes that feed_prune is about to delete.
-- name: removed_units_prune
DELETE FROM removed_units WHERE shop = ?1 AND (created_at, change_id) IN
    (SELECT created_at, id FROM changes c WHERE shop = ?1 AND position <> 0 AND position <= ?2
        AND NOT EXISTS (SELECT 1 FROM jobs j WHERE j.id = c.job_id AND j.shop || '' = ?1)
        ORDER BY position LIMIT ?3);

-- These three have the same columns.
-- name: removed_units_by_product
SELECT created_at, figures, product FROM removed_units
WHERE shop = ?1 AND created_at >= ?2 AND created_at <= ?3 ORDER BY created_at LIMIT ?4;

-- name: removed_units_by_reason
SELECT created_at, figures, reason FROM removed_units
WHERE shop = ?1 AND created_at >= ?2 AND created_at <= ?3 ORDER BY created_at LIMIT ?4;

-- name: removed_units_by_actor
SELECT created_at, figures, actor FROM removed_units
WHERE shop = ?1 AND created_at >= ?2 AND created_at <= ?3 ORDER BY created_at LIMIT ?4;

-- name: removed_units_product_details
SELECT u.place - c.step, c.details FROM removed_units u CROSS JOIN changes c
WHERE u.shop = ?1 AND u.created_at = ?2 AND u.product = ?3
    AND c.shop = ?1 AND c.id = u.change_id AND c.step <= u.place
ORDER BY c.step DESC LIMIT 1;

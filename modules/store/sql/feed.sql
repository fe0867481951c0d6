-- "position <> 0" lets a statement use the index of positions.

-- Numbers this transaction's changes, on from the shop's last.
-- name: pgsql_feed_number
UPDATE changes SET position = array_position(ARRAY(SELECT seq FROM changes
        WHERE shop = ?1 AND position <> 0 AND position = -txid_current() ORDER BY seq + 0), seq)
    + GREATEST(0, (SELECT position FROM feed_starts WHERE shop = ?1), (SELECT position FROM changes
        WHERE shop = ?1 AND position <> 0 ORDER BY position DESC LIMIT 1))
WHERE shop = ?1 AND position <> 0 AND position = -txid_current();

-- One statement, so that pruning cannot come between its parts.
-- name: feed_bounds
SELECT COALESCE((SELECT position FROM feed_starts WHERE shop = ?1), 0),
    COALESCE((SELECT id FROM feed_starts WHERE shop = ?1), ''),
    COALESCE((SELECT complete_from FROM feed_starts WHERE shop = ?1), 0),
    COALESCE((SELECT id FROM changes WHERE shop = ?1 AND position <> 0 AND position = ?2), '');

-- These two have the same columns.
-- name: feed_page
SELECT position, id, step, type, subject, created_at, actor, reason, job_id, reverses, currency,
    totals_before, totals_after, details
FROM changes WHERE shop = ?1 AND position <> 0 AND position > ?2 ORDER BY position LIMIT ?3;

-- name: feed_change
SELECT position, id, step, type, subject, created_at, actor, reason, job_id, reverses, currency,
    totals_before, totals_after, details
FROM changes WHERE shop = ?1 AND id = ?2 AND step = ?3 ORDER BY seq + 0 DESC LIMIT 1;

-- name: feed_oldest
SELECT position, id, created_at FROM changes WHERE shop = ?1 AND position <> 0 AND position > ?2
ORDER BY position LIMIT ?3;

-- name: feed_start_move
INSERT INTO feed_starts (shop, position, id, complete_from) VALUES (?1, ?2, ?3, ?4)
ON CONFLICT (shop) DO UPDATE SET position = ?2, id = ?3, complete_from = ?4;

-- A job needs its changes to restore.
-- name: feed_prune
DELETE FROM changes WHERE seq IN (SELECT seq FROM changes c
    WHERE shop = ?1 AND position <> 0 AND position <= ?2
    AND NOT EXISTS (SELECT 1 FROM jobs j WHERE j.id = c.job_id AND j.shop || '' = ?1)
    ORDER BY position LIMIT ?3);

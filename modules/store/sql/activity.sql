-- name: activity_insert
INSERT INTO activity (shop, entity_type, entity_id, event_type, created_at, actor, client_ip, info,
    customer_id, job_id)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10);

-- Ids rise with time, so only the oldest rows are looked at. The newest row of all stays, blank and
-- of the shop '', until there is a newer one: SQLite would give its id to the next.
-- name: activity_prune
DELETE FROM activity WHERE created_at < ?2 AND id < (SELECT MAX(id) FROM activity)
    AND id IN (SELECT id FROM activity WHERE shop = ?1 ORDER BY id LIMIT 2000);

-- name: activity_prune_newest
UPDATE activity SET shop = '', entity_id = 0, actor = '', client_ip = '', info = '', customer_id = 0
WHERE id = (SELECT MAX(id) FROM activity) AND shop || '' = ?1 AND created_at < ?2;

-- name: activity_note_pruned
UPDATE shops SET has_pruned_activity = 1 WHERE domain = ?1 AND has_pruned_activity = 0;

-- name: activity_was_pruned
SELECT has_pruned_activity FROM shops WHERE domain = ?1;

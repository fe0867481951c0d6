-- name: change_insert
INSERT INTO changes (shop, id, type, subject, customer_id, created_at, actor, reason, job_id,
    reverses, currency, totals_before, totals_after, mail_count, revision_after, cycle,
    source_revision, state_before, taken)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19);

-- Adding 0 keeps the planner from walking the table backwards.
-- name: undo_point_load
SELECT subject, created_at, mail_count, revision_after, cycle, source_revision, state_before, taken,
    seq, customer_id, type, actor, job_id
FROM changes WHERE shop = ?1 AND id = ?2 ORDER BY seq + 0 DESC LIMIT 1;

-- name: undo_point_move
UPDATE changes SET source_revision = ?4
WHERE shop = ?1 AND id = ?2 AND (?3 = '' OR source_revision = ?3);

-- Ids rise with time, so only the oldest rows are looked at. A job needs its changes to restore.
-- name: change_prune
DELETE FROM changes WHERE created_at < ?2 AND seq IN (SELECT seq FROM changes c WHERE shop = ?1
    AND NOT EXISTS (SELECT 1 FROM jobs j WHERE j.id = c.job_id AND j.shop || '' = ?1)
    ORDER BY id LIMIT 2000);

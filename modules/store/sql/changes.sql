-- SQLite has one writer, so the next position is free. A call of MAX(a, b) could fail, for which
-- SQLite would first copy each page that the statement changes.
-- name: sqlite_change_insert
INSERT INTO changes (shop, id, type, subject, customer_id, created_at, actor, reason, job_id,
    reverses, currency, totals_before, totals_after, mail_count, revision_after, cycle,
    source_revision, state_before, taken, step, details, position)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20,
    ?21, 1 + COALESCE((SELECT position FROM changes WHERE shop = ?1 AND position <> 0
            AND position > COALESCE((SELECT position FROM feed_starts WHERE shop = ?1), 0)
            ORDER BY position DESC LIMIT 1),
        (SELECT position FROM feed_starts WHERE shop = ?1), 0));

-- pgsql_feed_number finds the row by this mark. With one mark for all, it would have to step over
-- the dead index entries of all earlier rows.
-- name: pgsql_change_insert
INSERT INTO changes (shop, id, type, subject, customer_id, created_at, actor, reason, job_id,
    reverses, currency, totals_before, totals_after, mail_count, revision_after, cycle,
    source_revision, state_before, taken, step, details, position)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19, ?20,
    ?21, -txid_current());

-- Adding 0 keeps the planner from walking the table backwards.
-- name: undo_point_load
SELECT subject, created_at, mail_count, revision_after, cycle, source_revision, state_before, taken,
    seq, customer_id, type, actor, job_id
FROM changes WHERE shop = ?1 AND id = ?2 ORDER BY seq + 0 DESC LIMIT 1;

-- name: undo_point_move
UPDATE changes SET source_revision = ?4
WHERE shop = ?1 AND id = ?2 AND (?3 = '' OR source_revision = ?3);

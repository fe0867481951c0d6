-- name: history_changes
SELECT id, reverses, taken FROM changes_about
WHERE subject = ?2 AND shop || '' = ?1 AND seq > ?3 AND (taken <> '' OR reverses <> '')
ORDER BY seq + 0 LIMIT ?4;

-- Edits that can be put back, and their reversals.
-- name: history_latest_edits
SELECT id, reverses, totals_before, totals_after FROM changes_about c
WHERE subject = ?2 AND shop || '' = ?1 AND type NOT IN ('CONTRACT_PAUSED', 'CONTRACT_RESUMED')
    AND (taken <> '' OR EXISTS (SELECT 1 FROM changes e
        WHERE e.shop = ?1 AND e.id = c.reverses AND e.taken <> ''))
ORDER BY seq + 0 DESC LIMIT ?3;

-- name: history_pushed_back
SELECT info FROM activity_about
WHERE entity_id = ?2 AND shop || '' = ?1 AND created_at >= ?3
    AND event_type LIKE '%_RESTORED_BY_IMPORT'
ORDER BY id + 0 LIMIT ?4;

-- In these two, a job's state 3 is running and 7 restored, and its stage 2 is the restore.
-- name: history_jobs
SELECT id, request, created_by, created_at, revision, state, stage, updated_at, worker, course,
    tally
FROM jobs WHERE shop = ?1 AND id <> ?2 AND stage > 0 AND state <> 7
    AND (updated_at >= ?3 OR state = 3)
ORDER BY id;

-- name: history_held_jobs
SELECT id FROM jobs
WHERE shop = ?1 AND id <> ?2 AND stage = 2 AND tally LIKE '%PRODUCT_WITHDRAWN%' ORDER BY id;

-- name: history_job_leaves_out
SELECT 1 FROM job_candidates
WHERE job_id = ?1 AND ids <> '' AND ' ' || ids NOT LIKE '% ' || ?2 || ' %';

-- The last row with an id speaks for all of them.
-- name: history_restorable
SELECT id, taken FROM changes_about c
WHERE subject = ?2 AND shop || '' = ?1 AND created_at > ?3 AND customer_id IN (0, ?4)
    AND taken <> '' AND type <> 'CONTRACT_PAUSED'
    AND NOT EXISTS (SELECT 1 FROM changes_about r WHERE r.subject = ?2 AND r.shop || '' = ?1
        AND r.seq > c.seq AND (r.reverses = c.id OR r.id || '' = c.id))
ORDER BY seq + 0 DESC LIMIT ?5;

-- name: history_later_mail
SELECT 1 FROM changes_about
WHERE subject = ?2 AND shop || '' = ?1 AND (mail_count > 0 OR reverses <> '')
    AND seq > (SELECT MAX(r.seq + 0) FROM changes r WHERE r.shop = ?1 AND r.id = ?3)
LIMIT 1;

-- name: push_finds_later_change
SELECT seq FROM changes_about
WHERE subject = ?2 AND shop || '' = ?1 AND (position + 0 > ?3 OR position + 0 < 0) LIMIT 1;

-- name: push_past_changes
SELECT id, type, reverses, taken, details, job_id, customer_id, created_at, position
FROM changes_about WHERE subject = ?2 AND shop || '' = ?1 ORDER BY seq + 0;

-- name: push_note_contract
INSERT INTO last_pushes (pk, pushed_at) VALUES (?1, ?2) ON CONFLICT (pk) DO UPDATE SET pushed_at = ?2;

-- name: push_note_later
INSERT INTO last_pushes (pk, pushed_at) SELECT pk, ?3 FROM contracts WHERE shop = ?1 AND id = ?2
ON CONFLICT (pk) DO UPDATE SET pushed_at = ?3 WHERE last_pushes.pushed_at < ?3;

-- name: push_of_group
SELECT pushed_at FROM catalog WHERE shop = ?1 AND kind = 'group' AND id = ?2;

-- name: push_note_group
UPDATE catalog SET pushed_at = ?3 WHERE shop = ?1 AND kind = 'group' AND id = ?2;

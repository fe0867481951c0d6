-- A contract's own row has the parent ''.
-- name: bulk_row_insert
INSERT INTO bulk_rows (parent, file_offset, body) VALUES (?1, ?2, ?3);

-- name: bulk_rows_take
DELETE FROM bulk_rows WHERE seq IN
    (SELECT seq FROM bulk_rows WHERE parent = ?1 ORDER BY seq LIMIT ?2)
RETURNING seq, file_offset, body;

-- name: bulk_row_orphan (scans)
SELECT file_offset FROM bulk_rows ORDER BY seq LIMIT 1;

-- name: sqlite_check_subject_rows (scans)
WITH due (subject, kind, id) AS NOT MATERIALIZED (SELECT subject, 0, seq FROM changes
    UNION ALL SELECT entity_id, 1, id FROM activity
    UNION ALL SELECT subject, 2, id FROM outbox WHERE status <> 'delivered'
    UNION ALL SELECT contract_id, 3, created_at FROM answers WHERE contract_id <> 0)
SELECT 'the table subject_rows lacks a row about ' || subject FROM due WHERE NOT EXISTS
    (SELECT 1 FROM subject_rows r WHERE (r.subject, r.kind, r.id) = (due.subject, due.kind, due.id))
LIMIT 20;

-- name: check_references (scans)
SELECT 'contract ' || c.id || ' of ' || c.shop || ' has no document or no shop' FROM contracts c
WHERE NOT EXISTS (SELECT 1 FROM documents d WHERE d.pk = c.pk)
    OR NOT EXISTS (SELECT 1 FROM shops s WHERE s.domain = c.shop)
UNION ALL
SELECT 'contract ' || c.id || ' of ' || c.shop || ' miscounts its successful billing attempts'
FROM contracts c WHERE c.billed <> (SELECT COUNT(*) FROM attempts a
    WHERE a.shop = c.shop AND a.contract_id = c.id AND a.status = 'SUCCESS')
UNION ALL
SELECT 'billing attempt ' || a.id || ' of ' || a.shop || ' has no contract' FROM attempts a
WHERE NOT EXISTS (SELECT 1 FROM contracts c WHERE c.shop = a.shop AND c.id = a.contract_id)
UNION ALL
SELECT 'one-off ' || o.id || ' of ' || o.shop || ' has no billing attempt' FROM one_offs o
WHERE NOT EXISTS (SELECT 1 FROM attempts a WHERE a.shop = o.shop AND a.id = o.attempt_id)
UNION ALL
SELECT 'removal ' || r.id || ' is ahead of its contract' FROM changes r
WHERE r.revision_after > 0 AND NOT EXISTS (SELECT 1 FROM contracts c
    WHERE c.shop = r.shop AND c.id = r.subject AND c.revision >= r.revision_after)
LIMIT 100;

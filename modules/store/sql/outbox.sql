-- SQLite uses a partial index only if the query repeats its condition word for word, hence pairs
-- such as "status <> 'delivered' AND status = 'pending'". A change of one subject's rows comes in two
-- forms: SQLite finds them through outbox_about, and PostgreSQL would plan that join badly.

-- name: outbox_insert
INSERT INTO outbox (shop, destination, subject, status, due_at, lease, attempts, created_at,
    expires_at, finished_at, last_error, event_type, message_id, removal_id, payload, state,
    document, customer_id, job_id, change_id)
VALUES (?1, ?2, ?3, 'pending', ?12, '', 0, ?4, ?5, 0, '', ?6, ?7, ?8, ?9, ?10, ?11, ?13, ?14, ?15);

-- name: outbox_needed_document
SELECT body FROM documents WHERE pk = ?3 AND EXISTS (SELECT 1 FROM outbox_about
    WHERE subject = ?2 AND shop = ?1 AND state <> '' AND document = '');

-- A row's own document is not compressed.
-- name: sqlite_outbox_keep_document
UPDATE outbox SET document = ?3 WHERE id IN (SELECT id FROM outbox_about WHERE subject = ?2)
    AND shop = ?1 AND state <> '' AND document = '';

-- name: pgsql_outbox_keep_document
UPDATE outbox SET document = ?3
WHERE subject = ?2 AND status <> 'delivered' AND shop = ?1 AND state <> '' AND document = '';

-- name: outbox_ready
SELECT id FROM outbox WHERE shop = ?1 AND destination = ?2 AND status = 'pending' AND due_at <= ?3
    AND NOT EXISTS (SELECT 1 FROM outbox_about earlier
        WHERE earlier.subject = outbox.subject AND earlier.id < outbox.id
        AND earlier.status || earlier.shop || earlier.destination = 'pending' || ?1 || ?2)
ORDER BY due_at, id LIMIT ?4;

-- name: outbox_due_of_type
SELECT 1 FROM outbox WHERE shop = ?1 AND destination = ?2 AND status = 'pending' AND due_at <= ?3
    AND event_type = ?4 LIMIT 1;

-- A row that may have arrived loses its removal_id, and so can no longer be withdrawn. That is
-- true of one whose lease has run out.
-- name: outbox_lease
UPDATE outbox SET lease = ?3, due_at = ?4, attempts = attempts + 1,
    removal_id = CASE WHEN lease = '' THEN removal_id ELSE '' END
WHERE id = ?1 AND status = 'pending' AND due_at <= ?2
RETURNING subject, attempts, created_at, expires_at, event_type, message_id, payload, state,
    change_id;

-- name: outbox_renew
UPDATE outbox SET due_at = ?3 WHERE id = ?1 AND lease = ?2;

-- One statement, so that an import cannot replace the document between two reads. A gateway's
-- contract is not stored, so a mail about one has its own.
-- name: outbox_document
SELECT o.document, d.body
FROM outbox o LEFT JOIN contracts c ON c.shop = o.shop AND c.id = o.subject
    LEFT JOIN documents d ON d.pk = c.pk
WHERE o.id = ?1 AND (o.document <> '' OR d.pk IS NOT NULL);

-- name: outbox_delivered
UPDATE outbox SET status = 'delivered', lease = '', finished_at = ?3, payload = '', state = '',
    document = ''
WHERE id = ?1 AND lease = ?2;

-- name: outbox_failed
UPDATE outbox SET status = 'failed', lease = '', finished_at = ?3, last_error = ?4
WHERE id = ?1 AND lease = ?2;

-- name: outbox_postpone
UPDATE outbox SET lease = '', due_at = ?3, last_error = ?4 WHERE id = ?1 AND lease = ?2;

-- Rows that wait behind a postponed one move with it, so that polls do not keep passing over them.
-- name: sqlite_outbox_move_queue
UPDATE outbox SET due_at = ?4 WHERE id IN (SELECT id FROM outbox_about WHERE subject = ?3)
    AND lease = '' AND status || shop || destination = 'pending' || ?1 || ?2;

-- name: pgsql_outbox_move_queue
UPDATE outbox SET due_at = ?4 WHERE subject = ?3 AND status <> 'delivered' AND lease = ''
    AND status || shop || destination = 'pending' || ?1 || ?2;

-- name: outbox_may_have_arrived
UPDATE outbox SET removal_id = '' WHERE id = ?1;

-- name: sqlite_outbox_withdraw
DELETE FROM outbox WHERE id IN (SELECT id FROM outbox_about WHERE subject = ?2)
    AND shop = ?1 AND destination || '' = ?4 AND removal_id = ?3 AND lease = '';

-- name: pgsql_outbox_withdraw
DELETE FROM outbox WHERE subject = ?2 AND status <> 'delivered' AND shop = ?1
    AND destination || '' = ?4 AND removal_id = ?3 AND lease = '';

-- name: outbox_head
SELECT status, destination, subject, lease, due_at FROM outbox WHERE id = ?2 AND shop = ?1;

-- name: outbox_revive
UPDATE outbox SET status = 'pending', finished_at = 0, expires_at = ?2
WHERE id = ?1 AND status = 'failed';

-- name: outbox_revive_all
UPDATE outbox SET status = 'pending', finished_at = 0, expires_at = ?3, due_at = ?2
WHERE status <> 'pending' AND status = 'failed' AND shop = ?1;

-- name: outbox_redirect (scans)
UPDATE outbox SET destination = ?3, due_at = CASE WHEN lease = '' THEN ?4 ELSE due_at END
WHERE status <> 'delivered' AND status <> 'discarded' AND shop = ?1 AND destination = ?2;

-- The row stays until it is pruned, or SQLite could give its id to the next one.
-- name: outbox_discard
UPDATE outbox SET status = 'discarded', finished_at = ?2, payload = '', state = '', document = '',
    removal_id = CASE WHEN lease = '' THEN removal_id ELSE '' END, lease = ''
WHERE id = ?1;

-- name: outbox_discard_many (scans)
UPDATE outbox SET status = 'discarded', finished_at = ?2, payload = '', state = '', document = '',
    removal_id = CASE WHEN lease = '' THEN removal_id ELSE '' END, lease = ''
WHERE status <> 'delivered' AND status <> 'discarded' AND shop = ?1
    AND (destination = ?3 OR ?3 = '' AND status = 'failed') AND (lease = '' OR due_at <= ?2);

-- Mail with a document of its own may be an earlier owner's.
-- name: sqlite_outbox_discard_mail
UPDATE outbox SET status = 'discarded', finished_at = ?3, payload = '', state = '', document = '',
    lease = '', last_error = ''
WHERE id IN (SELECT id FROM outbox_about WHERE subject = ?2) AND status <> 'discarded'
    AND shop || destination = ?1 || 'mail' AND document = '';

-- name: pgsql_outbox_discard_mail
UPDATE outbox SET status = 'discarded', finished_at = ?3, payload = '', state = '', document = '',
    lease = '', last_error = ''
WHERE subject = ?2 AND status <> 'delivered' AND status <> 'discarded'
    AND shop || destination = ?1 || 'mail' AND document = '';

-- name: outbox_prune
DELETE FROM outbox WHERE id IN (SELECT id FROM outbox
    WHERE status <> 'pending' AND status IN ('delivered', 'discarded') AND finished_at < ?1
    LIMIT 2000);

-- name: outbox_prune_failed
DELETE FROM outbox WHERE id IN (SELECT id FROM outbox
    WHERE status <> 'pending' AND status = 'failed' AND finished_at < ?2 AND shop = ?1 LIMIT 2000);

-- name: outbox_pending_depth
SELECT COUNT(*), COALESCE(MIN(id), 0) FROM outbox WHERE shop = ?1 AND status = 'pending';

-- name: outbox_created_at
SELECT created_at FROM outbox WHERE id = ?1;

-- name: outbox_failed_depth
SELECT COUNT(*) FROM outbox WHERE status <> 'pending' AND status = 'failed' AND shop = ?1;

-- name: message_log_source
SELECT subject, destination, event_type, created_at, removal_id, customer_id FROM outbox
WHERE id = ?2 AND shop = ?1;

-- The condition is that of outbox_discard_many.
-- name: message_log_selection (scans)
SELECT id FROM outbox WHERE status <> 'delivered' AND status <> 'discarded' AND shop = ?1
    AND (destination = ?3 OR ?3 = '' AND status = 'failed') AND (lease = '' OR due_at <= ?2)
ORDER BY id;

-- A mail is queued at the moment of its log row, or else carries its removal's id.
-- name: message_log_mail_status
SELECT status FROM outbox_about WHERE subject = ?2 AND shop || destination = ?1 || 'mail'
    AND (created_at = ?3 OR removal_id <> '' AND removal_id = ?4)
ORDER BY status LIMIT 1;

-- name: message_log_mail_discarded
SELECT 1 FROM activity_about WHERE entity_id = ?2 AND id > ?3 AND shop || '' = ?1
    AND event_type = 'MESSAGE_DISCARDED' AND info LIKE '%kind___mail%'
    AND (info LIKE ?4 OR info LIKE ?5) LIMIT 1;

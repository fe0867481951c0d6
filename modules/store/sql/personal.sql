-- The statements of each table in personal.c. All take the shop first.
--   _keys              the next few rows after the key ?2: each one's key, customer and contract
--   _of_contract       the same, of the contract ?3
--   _without_contract  the same, of no contract and of the customer ?3, who may be 0
--   _last              the highest key
--   _row               of the row with the key ?2: its customer, its contract, and its fields
--   _erase             takes that key, the time, and what is left of each field that is stripped
-- Concatenating, or adding 0, keeps the planner off an index that leads through others' rows.

-- name: personal_activity_keys
SELECT id, customer_id,
    CASE WHEN entity_type = 'SUBSCRIPTION_CONTRACT_DETAILS' THEN entity_id ELSE 0 END
FROM activity WHERE shop = ?1 AND id > ?2 ORDER BY id LIMIT 250;

-- name: personal_activity_of_contract
SELECT id, customer_id, entity_id FROM activity_about
WHERE entity_id = ?3 AND id > ?2 AND shop || '' = ?1 AND entity_type = 'SUBSCRIPTION_CONTRACT_DETAILS'
ORDER BY id LIMIT 250;

-- name: personal_activity_without_contract
SELECT id, customer_id, 0 FROM activity
WHERE entity_id = 0 AND shop = ?1 AND customer_id = ?3 AND id > ?2
UNION ALL SELECT id, customer_id, 0 FROM activity_about
WHERE entity_id = ?3 AND ?3 <> 0 AND id > ?2 AND shop || '' = ?1
    AND entity_type <> 'SUBSCRIPTION_CONTRACT_DETAILS'
ORDER BY 1 LIMIT 250;

-- name: personal_activity_last
SELECT COALESCE(MAX(id), 0) FROM activity;

-- A group's row says nothing of customers. A customer's own is the record of their erasure, or of
-- their request, and stays whole, except for where they themselves called from.
-- name: personal_activity_row
SELECT customer_id,
    CASE WHEN entity_type = 'SUBSCRIPTION_CONTRACT_DETAILS' THEN entity_id ELSE 0 END,
    id, entity_id, created_at, event_type, entity_type,
    CASE WHEN entity_type IN ('CUSTOMER', 'SUBSCRIPTION_GROUP') THEN info ELSE '' END,
    CASE WHEN entity_type IN ('CUSTOMER', 'SUBSCRIPTION_GROUP') THEN '' ELSE info END,
    CASE WHEN entity_type = 'CUSTOMER' AND actor NOT LIKE 'shopper:%' THEN client_ip ELSE '' END,
    CASE WHEN entity_type = 'CUSTOMER' AND actor NOT LIKE 'shopper:%' THEN '' ELSE client_ip END
FROM activity WHERE id = ?2 AND shop || '' = ?1;

-- name: personal_activity_erase
UPDATE activity SET customer_id = -1, client_ip = '', info = COALESCE(NULLIF(?4, ''), info),
    actor = CASE WHEN actor LIKE 'shopper:%' THEN 'shopper:' ELSE actor END
WHERE id = ?2 AND (entity_type <> 'CUSTOMER' OR actor LIKE 'shopper:%');

-- name: personal_changes_keys
SELECT seq, customer_id, subject FROM changes WHERE shop || '' = ?1 AND seq > ?2
ORDER BY seq LIMIT 250;

-- name: personal_changes_of_contract
SELECT seq, customer_id, subject FROM changes_about
WHERE subject = ?3 AND seq + 0 > ?2 AND shop || '' = ?1
ORDER BY seq + 0 LIMIT 250;

-- name: personal_changes_without_contract
SELECT seq, customer_id, subject FROM changes
WHERE subject <= 0 AND shop = ?1 AND customer_id = ?3 AND seq > ?2 ORDER BY seq LIMIT 250;

-- name: personal_changes_last
SELECT COALESCE(MAX(seq), 0) FROM changes;

-- name: personal_undo_points_row
SELECT customer_id, subject, id, subject, created_at, type, currency, totals_before, totals_after,
    reason, details, state_before, taken
FROM changes WHERE seq = ?2 AND shop || '' = ?1 AND (state_before <> '' OR taken <> '');

-- name: personal_other_changes_row
SELECT customer_id, subject, id, subject, created_at, type, currency, totals_before, totals_after,
    reason, details
FROM changes WHERE seq = ?2 AND shop || '' = ?1 AND state_before = '' AND taken = '';

-- name: personal_changes_erase
UPDATE changes SET customer_id = -1, reason = ?4, source_revision = '', state_before = '',
    taken = '', actor = CASE WHEN actor LIKE 'shopper:%' THEN 'shopper:' ELSE actor END
WHERE seq = ?2;

-- name: personal_removed_units_erase
UPDATE removed_units SET reason = ?4 WHERE shop = ?1
    AND created_at = (SELECT created_at FROM changes WHERE seq = ?2)
    AND change_id = (SELECT id FROM changes WHERE seq = ?2);

-- name: personal_answers_keys
SELECT idempotency_key, customer_id, contract_id FROM answers
WHERE shop = ?1 AND idempotency_key > ?2 ORDER BY idempotency_key LIMIT 250;

-- name: personal_answers_of_contract
SELECT idempotency_key, customer_id, contract_id FROM answers_about
WHERE contract_id = ?3 AND shop || '' = ?1 AND idempotency_key || '' > ?2
ORDER BY idempotency_key || '' LIMIT 250;

-- name: personal_answers_without_contract
SELECT idempotency_key, customer_id, contract_id FROM answers
WHERE contract_id = 0 AND shop = ?1 AND customer_id = ?3 AND idempotency_key > ?2
ORDER BY idempotency_key LIMIT 250;

-- name: personal_answers_row
SELECT customer_id, contract_id, idempotency_key, created_at, CAST(status AS TEXT), packed
FROM answers WHERE shop = ?1 AND idempotency_key = ?2 AND code <> 'ANSWER_ERASED';

-- The key stays, or a repeat of its request would be carried out.
-- name: personal_answers_erase
UPDATE answers SET customer_id = 0, contract_id = 0, code = 'ANSWER_ERASED', revision = 0,
    content_type = '', packed = ''
WHERE shop = ?1 AND idempotency_key = ?2;

-- name: personal_deliveries_keys
SELECT id, customer_id, subject FROM outbox WHERE shop || '' = ?1 AND id > ?2 ORDER BY id LIMIT 250;

-- name: personal_deliveries_of_contract
SELECT id, customer_id, subject FROM outbox_about
WHERE subject = ?3 AND id + 0 > ?2 AND shop || '' = ?1
UNION ALL SELECT id, customer_id, subject FROM outbox
WHERE subject = ?3 AND status = 'delivered' AND last_error <> '' AND id + 0 > ?2 AND shop || '' = ?1
ORDER BY 1 LIMIT 250;

-- name: personal_deliveries_last
SELECT COALESCE(MAX(id), 0) FROM outbox;

-- Of a finished row, only its last error is left. A mail server's may quote the address.
-- name: personal_deliveries_row
SELECT customer_id, subject, id, subject, created_at, event_type, destination,
    CASE WHEN destination = 'mail' THEN payload ELSE '' END,
    CASE WHEN destination = 'mail' THEN '' ELSE payload END,
    CASE WHEN destination = 'mail' THEN last_error ELSE '' END,
    CASE WHEN destination = 'mail' THEN '' ELSE last_error END, document
FROM outbox WHERE id = ?2 AND shop || '' = ?1 AND subject > 0
    AND (status IN ('pending', 'failed') OR last_error <> '');

-- A webhook stays, since a billing system may depend on it. A mail has nobody to go to.
-- name: personal_deliveries_erase
UPDATE outbox SET customer_id = -1, payload = ?4, document = ?5,
    last_error = CASE WHEN destination = 'mail' THEN '' ELSE last_error END
WHERE id = ?2;

-- name: personal_mail_discard
UPDATE outbox SET status = 'discarded', finished_at = ?3, state = '', document = '', lease = '',
    removal_id = CASE WHEN lease = '' THEN removal_id ELSE '' END
WHERE id = ?2 AND destination = 'mail' AND status IN ('pending', 'failed');

-- name: personal_job_rows_keys
SELECT r.seq, r.customer_id, r.contract_id FROM job_rows r CROSS JOIN jobs j
WHERE r.seq > ?2 AND j.id = r.job_id AND j.shop || '' = ?1 ORDER BY r.seq LIMIT 250;

-- name: personal_job_rows_of_contract
SELECT r.seq, r.customer_id, r.contract_id FROM job_rows r CROSS JOIN jobs j
WHERE r.contract_id = ?3 AND r.seq + 0 > ?2 AND j.id = r.job_id + 0 AND j.shop || '' = ?1
ORDER BY r.seq + 0 LIMIT 250;

-- name: personal_job_rows_last
SELECT COALESCE(MAX(seq), 0) FROM job_rows;

-- name: personal_job_rows_row
SELECT r.customer_id, r.contract_id, r.seq, r.contract_id, j.created_at, CAST(j.id AS TEXT), r.lines,
    'customer/' || r.customer_id || ' ' || r.customer_name || ' <' || r.customer_email || '>',
    COALESCE((SELECT MAX(c.taken) FROM changes c WHERE c.shop = ?1 AND c.id = r.removal_id), '')
FROM job_rows r CROSS JOIN jobs j WHERE r.seq = ?2 AND j.id = r.job_id AND j.shop || '' = ?1
    AND (r.customer_id <> 0 OR r.customer_name <> '' OR r.customer_email <> '');

-- name: personal_job_rows_erase
UPDATE job_rows SET customer_id = 0, customer_name = '', customer_email = '', message = ''
WHERE seq = ?2;

-- name: personal_findings_keys
SELECT f.seq, f.customer_id, f.subject FROM job_findings f CROSS JOIN jobs j
WHERE f.seq > ?2 AND f.kind <> 2 AND j.id = f.job_id AND j.shop || '' = ?1 ORDER BY f.seq LIMIT 250;

-- name: personal_findings_of_contract
SELECT f.seq, f.customer_id, f.subject FROM job_findings f CROSS JOIN jobs j
WHERE f.subject = ?3 AND f.seq + 0 > ?2 AND f.kind <> 2 AND j.id = f.job_id + 0 AND j.shop || '' = ?1
ORDER BY f.seq + 0 LIMIT 250;

-- name: personal_findings_row
SELECT customer_id, subject, subject, CAST(job_id AS TEXT), reason, items,
    'customer/' || customer_id || ' ' || name || ' <' || email || '>'
FROM job_findings f WHERE seq = ?2 AND kind <> 2 AND (customer_id <> 0 OR name <> '' OR email <> '')
    AND (SELECT shop FROM jobs WHERE id = f.job_id) = ?1;

-- name: personal_findings_erase
UPDATE job_findings SET customer_id = 0, name = '', email = '' WHERE seq = ?2;

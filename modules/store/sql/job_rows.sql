-- name: job_row_insert
INSERT INTO job_rows (job_id, contract_id, billing_at, expected, expected_code, expects_mail, step,
    run_outcome, outcome, code, message, customer_id, customer_name, customer_email, next_billing,
    currency, lines, one_offs, totals_before, totals_after, totals_restored, removal_id, mail_count,
    cautions)
VALUES (?19, ?20, ?21, ?22, ?23, ?24, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14,
    ?15, ?16, ?17, ?18)
ON CONFLICT DO NOTHING;

-- name: job_row_save
UPDATE job_rows SET step = ?1, run_outcome = ?2, outcome = ?3, code = ?4, message = ?5,
    customer_id = ?6, customer_name = ?7, customer_email = ?8, next_billing = ?9, currency = ?10,
    lines = ?11, one_offs = ?12, totals_before = ?13, totals_after = ?14, totals_restored = ?15,
    removal_id = ?16, mail_count = ?17, cautions = ?18
WHERE seq = ?19;

-- name: job_row_set_one_offs
UPDATE job_rows SET one_offs = ?3 WHERE job_id = ?1 AND contract_id = ?2;

-- These two add what restoring needs, from the change that the row made.
-- name: job_row_load
SELECT *, COALESCE((SELECT MAX(c.taken) FROM jobs j CROSS JOIN changes c
    WHERE j.id = ?1 AND c.shop = j.shop AND c.id = r.removal_id), '')
FROM job_rows r
WHERE job_id = ?1 AND contract_id = ?2;

-- As in sr_row_is_open(), a restore also takes the rows that it has skipped.
-- name: job_rows_open
SELECT *, COALESCE((SELECT MAX(c.taken) FROM jobs j CROSS JOIN changes c
    WHERE j.id = ?1 AND c.shop = j.shop AND c.id = r.removal_id), '')
FROM job_rows r
WHERE job_id = ?1 AND (billing_at, contract_id) > (?2, ?3)
    AND (step BETWEEN ?4 AND ?5 OR (?4 = 5 AND outcome = 3 AND run_outcome IN (1, 2)))
ORDER BY billing_at, contract_id LIMIT ?6;

-- In these two, 0 and '' match everything.
-- name: job_rows_page
SELECT *, '' FROM job_rows
WHERE job_id = ?1 AND (?2 = 0 OR outcome = ?2) AND (?3 = 0 OR expected = ?3)
    AND (?4 = '' OR CASE WHEN ?3 = 0 THEN code ELSE expected_code END = ?4)
    AND (?5 = '' OR currency = ?5) AND (billing_at, contract_id) > (?6, ?7)
    AND (?10 = 0 OR contract_id IN (SELECT subject FROM outbox
        WHERE job_id = ?1 AND status = 'failed' AND destination = 'mail'))
ORDER BY billing_at, contract_id LIMIT ?8 OFFSET ?9;

-- name: job_rows_count
SELECT COUNT(*) FROM job_rows
WHERE job_id = ?1 AND (?2 = 0 OR outcome = ?2) AND (?3 = 0 OR expected = ?3)
    AND (?4 = '' OR CASE WHEN ?3 = 0 THEN code ELSE expected_code END = ?4)
    AND (?5 = '' OR currency = ?5)
    AND (?6 = 0 OR contract_id IN (SELECT subject FROM outbox
        WHERE job_id = ?1 AND status = 'failed' AND destination = 'mail'));

-- name: job_rows_unsettled
SELECT *, '' FROM job_rows WHERE job_id = ?1 AND contract_id > ?2 AND run_outcome IN (5, 7)
ORDER BY contract_id LIMIT ?3;

-- 16 is that caution's bit.
-- name: job_rows_prepaid
SELECT r.*, '' FROM job_rows r CROSS JOIN jobs j
WHERE (r.cautions & 16) <> 0 AND r.seq > ?2 AND r.run_outcome = 1 AND j.id = r.job_id
    AND j.shop || '' = ?1
ORDER BY r.seq LIMIT ?3;

-- name: job_row_contracts
SELECT contract_id FROM job_rows WHERE job_id = ?1 AND (?2 = 0 OR run_outcome IN (1, 4))
ORDER BY contract_id;

-- Of the jobs that changed the contract, and have begun no restore.
-- name: job_rows_that_changed
SELECT r.*, '' FROM jobs j CROSS JOIN job_rows r
WHERE j.shop = ?1 AND j.stage = 1 AND r.job_id = j.id AND r.contract_id = ?2
    AND r.run_outcome IN (1, 2);

-- name: job_rows_count_customers
SELECT COUNT(DISTINCT COALESCE(NULLIF(lower(customer_email), ''), CAST(contract_id AS TEXT)))
FROM job_rows WHERE job_id = ?1 AND expects_mail = 1;

-- name: job_rows_prune
DELETE FROM job_rows WHERE seq IN (SELECT seq FROM job_rows WHERE job_id = ?1 LIMIT 2000);

-- name: job_row_insert
INSERT INTO job_rows (job_id, contract_id, billing_at, expected, expected_code, expects_mail, step,
    run_outcome, outcome, code, message, customer_id, customer_name, customer_email, next_billing,
    currency, lines, one_offs, totals_before, totals_after, totals_restored, removal_id, mail_count)
VALUES (?18, ?19, ?20, ?21, ?22, ?23, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14,
    ?15, ?16, ?17)
ON CONFLICT DO NOTHING;

-- name: job_row_save
UPDATE job_rows SET step = ?1, run_outcome = ?2, outcome = ?3, code = ?4, message = ?5,
    customer_id = ?6, customer_name = ?7, customer_email = ?8, next_billing = ?9, currency = ?10,
    lines = ?11, one_offs = ?12, totals_before = ?13, totals_after = ?14, totals_restored = ?15,
    removal_id = ?16, mail_count = ?17
WHERE seq = ?18;

-- name: job_taking_put
INSERT INTO job_takings (job_id, billing_at, contract_id, taken)
SELECT job_id, billing_at, contract_id, ?2 FROM job_rows WHERE seq = ?1
ON CONFLICT (job_id, billing_at, contract_id) DO UPDATE SET taken = excluded.taken;

-- name: job_taking_delete
DELETE FROM job_takings WHERE (job_id, billing_at, contract_id) =
    (SELECT job_id, billing_at, contract_id FROM job_rows WHERE seq = ?1);

-- name: job_takings_prune
DELETE FROM job_takings WHERE (job_id, billing_at, contract_id) IN
    (SELECT job_id, billing_at, contract_id FROM job_takings WHERE job_id = ?1 LIMIT 2000);

-- name: job_row_set_one_offs
UPDATE job_rows SET one_offs = ?3 WHERE job_id = ?1 AND contract_id = ?2;

-- name: job_row_load
SELECT job_rows.*, COALESCE(taken, '')
FROM job_rows LEFT JOIN job_takings USING (job_id, billing_at, contract_id)
WHERE job_id = ?1 AND contract_id = ?2;

-- name: job_rows_open
SELECT job_rows.*, COALESCE(taken, '')
FROM job_rows LEFT JOIN job_takings USING (job_id, billing_at, contract_id)
WHERE job_id = ?1 AND (billing_at, contract_id) > (?2, ?3) AND step BETWEEN ?4 AND ?5
ORDER BY billing_at, contract_id LIMIT ?6;

-- In these two, 0 and '' match everything.
-- name: job_rows_page
SELECT *, '' FROM job_rows
WHERE job_id = ?1 AND (?2 = 0 OR outcome = ?2) AND (?3 = 0 OR expected = ?3)
    AND (?4 = '' OR CASE WHEN ?3 = 0 THEN code ELSE expected_code END = ?4)
    AND (?5 = '' OR currency = ?5) AND (billing_at, contract_id) > (?6, ?7)
ORDER BY billing_at, contract_id LIMIT ?8 OFFSET ?9;

-- name: job_rows_count
SELECT COUNT(*) FROM job_rows
WHERE job_id = ?1 AND (?2 = 0 OR outcome = ?2) AND (?3 = 0 OR expected = ?3)
    AND (?4 = '' OR CASE WHEN ?3 = 0 THEN code ELSE expected_code END = ?4)
    AND (?5 = '' OR currency = ?5);

-- name: job_rows_count_customers
SELECT COUNT(DISTINCT COALESCE(NULLIF(lower(customer_email), ''), CAST(contract_id AS TEXT)))
FROM job_rows WHERE job_id = ?1 AND expects_mail = 1;

-- name: job_rows_prune
DELETE FROM job_rows WHERE seq IN (SELECT seq FROM job_rows WHERE job_id = ?1 LIMIT 2000);

-- The next two are as in traces.sql. The text names the customer, and the remark is what was taken.
-- name: trace_job_rows_after
SELECT r.seq, r.contract_id, j.created_at, CAST(j.id AS TEXT), r.lines,
    'customer/' || r.customer_id || ' ' || r.customer_name || ' <' || r.customer_email || '>', '',
    COALESCE(taken, '')
FROM job_rows r LEFT JOIN job_takings USING (job_id, billing_at, contract_id) CROSS JOIN jobs j
WHERE r.seq > ?2 AND j.id = r.job_id AND j.shop = ?1
    AND (r.customer_id <> 0 OR r.customer_name <> '' OR r.customer_email <> '' OR taken <> '')
ORDER BY r.seq LIMIT 200;

-- name: trace_job_row_last
SELECT COALESCE(MAX(seq), 0) FROM job_rows;

-- name: job_row_clear
UPDATE job_rows SET customer_id = 0, customer_name = '', customer_email = '', message = ''
WHERE seq = ?1;

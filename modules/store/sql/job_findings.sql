-- name: finding_insert
INSERT INTO job_findings (job_id, kind, subject, attempt_id, customer_id, name, email, status, items,
    reason)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)
ON CONFLICT DO NOTHING;

-- name: finding_delete
DELETE FROM job_findings WHERE job_id = ?1 AND kind = ?2 AND subject = ?3 AND attempt_id = ?4;

-- name: findings_clear
DELETE FROM job_findings WHERE seq IN (SELECT seq FROM job_findings WHERE job_id = ?1 LIMIT 2000);

-- name: findings_count
SELECT kind, reason, COUNT(*) FROM job_findings WHERE job_id = ?1 GROUP BY kind, reason
ORDER BY kind, reason;

-- '' matches every reason.
-- name: findings_page
SELECT kind, subject, attempt_id, customer_id, name, email, status, items, reason FROM job_findings
WHERE job_id = ?1 AND (?2 = '' OR reason = ?2) AND (kind, subject, attempt_id) > (?3, ?4, ?5)
ORDER BY kind, subject, attempt_id LIMIT ?6 OFFSET ?7;

-- No job can change what is prepaid or locked.
-- name: findings_to_follow_up
SELECT DISTINCT subject FROM job_findings
WHERE job_id = ?1 AND kind <> 2 AND reason <> 'PREPAID' AND reason <> 'ORDER_LOCKED' LIMIT ?2;

-- name: job_failed_mail_count
SELECT COUNT(*) FROM outbox WHERE job_id = ?1 AND status = 'failed' AND destination = 'mail';

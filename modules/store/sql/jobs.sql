-- name: job_insert
INSERT INTO jobs (shop, request, created_by, created_at) VALUES (?1, ?2, ?3, ?4) RETURNING id;

-- name: job_load
SELECT id, request, created_by, created_at, revision, state, stage, updated_at, worker, course,
    tally
FROM jobs WHERE id = ?2 AND shop = ?1;

-- name: jobs_page
SELECT id, request, created_by, created_at, revision, state, stage, updated_at, worker, course,
    tally
FROM jobs WHERE shop = ?1 ORDER BY id DESC LIMIT ?2 OFFSET ?3;

-- name: jobs_that_left_groups
SELECT id FROM jobs WHERE shop = ?1 AND stage = 1 AND course LIKE '%hasLeftGroups_:true%'
ORDER BY id DESC LIMIT 100;

-- name: jobs_count
SELECT COUNT(*) FROM jobs WHERE shop = ?1;

-- name: job_save
UPDATE jobs SET revision = revision + 1, state = ?3, stage = ?4, due_at = ?5, updated_at = ?6,
    worker = ?7, course = ?8, tally = ?9
WHERE id = ?1 AND revision = ?2;

-- name: jobs_due
SELECT id, shop FROM jobs WHERE due_at > 0 AND due_at <= ?1
    AND (worker = '' OR worker = ?2 OR updated_at < ?3)
ORDER BY due_at;

-- name: jobs_disturb
UPDATE jobs SET revision = revision + 1 WHERE shop = ?1 AND due_at + 0 > 0;

-- name: job_candidates_put
INSERT INTO job_candidates (job_id, ids) VALUES (?1, ?2)
ON CONFLICT (job_id) DO UPDATE SET ids = excluded.ids;

-- name: job_candidates_put_to_check
INSERT INTO job_candidates (job_id, ids, to_check) VALUES (?1, '', ?2)
ON CONFLICT (job_id) DO UPDATE SET to_check = excluded.to_check;

-- name: job_candidates_load
SELECT CASE WHEN ?2 = 0 THEN ids ELSE to_check END FROM job_candidates WHERE job_id = ?1;

-- name: job_candidates_delete
DELETE FROM job_candidates WHERE job_id = ?1;

-- name: job_last_contract_row
SELECT COALESCE(MAX(pk), 0) FROM contracts;

-- Other shops' contracts count too, and removed lines, so that a step does a bounded amount of work.
-- name: job_count_by_term (scans)
SELECT COUNT(*), COALESCE(MAX(contract_pk), 0) FROM (SELECT DISTINCT contract_pk FROM contract_terms
    WHERE term IN (SELECT item FROM term_items WHERE term = ?1)
        AND contract_pk > ?2 AND contract_pk <= ?3
    ORDER BY contract_pk LIMIT ?4) page;

-- name: job_find_by_term
SELECT DISTINCT c.pk, c.id, c.status, c.next_billing_at FROM contract_terms t CROSS JOIN contracts c
WHERE t.term IN (SELECT item FROM term_items WHERE term = ?1)
    AND t.contract_pk > ?2 AND t.contract_pk <= ?3 AND c.pk = t.contract_pk AND c.shop || '' = ?4
    AND substr(c.state, CAST(t.place AS INTEGER), 1) <> 'x'
ORDER BY c.pk;

-- name: job_find_by_one_off
SELECT DISTINCT contract_id FROM one_offs
WHERE shop = ?1 AND variant_id = ?2 AND is_removed = 0 AND contract_id > ?3
ORDER BY contract_id LIMIT ?4;

-- The rows go later, a batch at a time.
-- name: jobs_retire
UPDATE jobs SET shop = '', revision = revision + 1, request = 'pruning', created_by = '',
    course = '', tally = '', due_at = 0
WHERE shop = ?1 AND due_at + 0 = 0 AND updated_at < ?2;

-- name: jobs_retire_previews (scans)
UPDATE jobs SET shop = '', revision = revision + 1, request = 'pruning', created_by = '',
    course = '', tally = '', due_at = 0
WHERE shop <> '' AND stage = 0 AND updated_at < ?1;

-- name: job_retired
SELECT id FROM jobs WHERE shop = '' AND request <> '' LIMIT 1;

-- name: job_pruned
UPDATE jobs SET request = '' WHERE id = ?1;

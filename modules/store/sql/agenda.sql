-- A plan that was made while the outbox was empty would go on scanning it as it fills. Forbidding
-- that must not wake the compiler.
-- name: pgsql_forbid_scans
SELECT set_config('enable_seqscan', 'off', false), set_config('jit', 'off', false);

-- Each row has an sr_work_kind, a shop, a destination and the time when such work is first due.
-- `heads` skips through the index from one queue's first message to the next queue's, so a backlog
-- is not read. It avoids joins, which PostgreSQL would plan as hashes of the whole table.
-- name: agenda (scans)
WITH RECURSIVE heads (id) AS (
    SELECT (SELECT id FROM outbox WHERE status = 'pending'
        ORDER BY shop, destination, due_at LIMIT 1)
    UNION ALL
    SELECT COALESCE(
        (SELECT id FROM outbox WHERE status = 'pending'
            AND shop = (SELECT shop FROM outbox WHERE id = heads.id)
            AND destination > (SELECT destination FROM outbox WHERE id = heads.id)
            ORDER BY destination, due_at LIMIT 1),
        (SELECT id FROM outbox WHERE status = 'pending'
            AND shop > (SELECT shop FROM outbox WHERE id = heads.id)
            ORDER BY shop, destination, due_at LIMIT 1))
    FROM heads WHERE id IS NOT NULL)
SELECT 0, (SELECT shop FROM outbox WHERE id = heads.id),
    (SELECT destination FROM outbox WHERE id = heads.id),
    (SELECT due_at FROM outbox WHERE id = heads.id)
FROM heads WHERE id IS NOT NULL
UNION ALL
SELECT 1, shop, '', due_at FROM jobs WHERE due_at > 0
UNION ALL
SELECT 2, shop, '', expires_at FROM shopify_turns WHERE contract_id <> 0
UNION ALL
SELECT 3, '', '', touched_at FROM staged_imports;

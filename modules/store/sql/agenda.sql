-- Each row has an sr_work_kind, a shop, a destination and the time when such work is first due.
-- `heads` skips through the index from one queue's first message to the next queue's, so a backlog
-- is not read.
-- name: agenda (scans)
WITH RECURSIVE heads (id) AS (
    SELECT (SELECT id FROM outbox WHERE status = 'pending'
        ORDER BY shop, destination, due_at LIMIT 1)
    UNION ALL
    SELECT COALESCE(
        (SELECT id FROM outbox WHERE status = 'pending' AND shop = head.shop
            AND destination > head.destination ORDER BY destination, due_at LIMIT 1),
        (SELECT id FROM outbox WHERE status = 'pending' AND shop > head.shop
            ORDER BY shop, destination, due_at LIMIT 1))
    FROM heads CROSS JOIN outbox head WHERE head.id = heads.id)
SELECT 0, shop, destination, due_at FROM heads CROSS JOIN outbox WHERE outbox.id = heads.id
UNION ALL
SELECT 1, shop, '', due_at FROM jobs WHERE due_at > 0
UNION ALL
SELECT 2, shop, '', expires_at FROM shopify_turns WHERE contract_id <> 0
UNION ALL
SELECT 3, '', '', touched_at FROM staged_imports;

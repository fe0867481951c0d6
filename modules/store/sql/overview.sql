-- name: overview_any_contract
SELECT 1 FROM contracts WHERE shop = ?1 LIMIT 1;

-- name: overview_contract_count
SELECT COUNT(*) FROM contracts WHERE shop = ?1;

-- name: overview_backlogs
SELECT destination, COUNT(*), COUNT(NULLIF(last_error, '')), MIN(due_at) FROM outbox
WHERE shop = ?1 AND status = 'pending' GROUP BY destination ORDER BY destination;

-- The condition is that of outbox_ready.
-- name: overview_first_in_queue
SELECT id FROM outbox_about WHERE subject = ?3 AND id < ?4
    AND status || shop || destination = 'pending' || ?1 || ?2
ORDER BY id LIMIT 1;

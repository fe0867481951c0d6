-- The statements that end in _after take the shop and the last row's key, and return the columns of
-- an sr_trace. Concatenating keeps the planner off an index that is in another order.

-- name: trace_answers_after
SELECT idempotency_key, CAST(0 AS BIGINT), created_at, CAST(status AS TEXT), '', '', '', '',
    body, packed, state, has_edges, document_stamp,
    COALESCE((SELECT d.body FROM documents d WHERE d.pk = contract_pk AND state <> ''), '')
FROM answers WHERE shop = ?1 AND idempotency_key > ?2 AND code <> 'ANSWER_ERASED'
ORDER BY idempotency_key LIMIT 50;

-- name: trace_answer_replace
UPDATE answers SET status = ?3, code = ?4, body = ?5, revision = 0, content_type = '', packed = '',
    state = ''
WHERE shop = ?1 AND idempotency_key = ?2;

-- name: trace_undo_points_after
SELECT id, contract_id, removed_at, '', '', state_before, '', ''
FROM removals WHERE shop = ?1 AND id > ?2 ORDER BY id LIMIT 200;

-- name: trace_undo_point_last
SELECT COALESCE(MAX(id), '') FROM removals;

-- Of a finished row, only its last error is left.
-- name: trace_deliveries_after
SELECT id, subject, created_at, event_type, destination, payload, document, last_error
FROM outbox WHERE shop || '' = ?1 AND id > ?2
    AND (status || '' IN ('pending', 'failed') OR last_error <> '')
ORDER BY id LIMIT 200;

-- name: trace_delivery_last
SELECT COALESCE(MAX(id), 0) FROM outbox;

-- name: trace_delivery_rewrite
UPDATE outbox SET payload = ?2, document = ?3, last_error = ?4 WHERE id = ?1;

-- name: trace_activity_after
SELECT id, entity_id, created_at, event_type, entity_type, info, '', client_ip
FROM activity WHERE shop = ?1 AND id > ?2 ORDER BY id LIMIT 200;

-- name: trace_entity_activity_after
SELECT id, entity_id, created_at, event_type, entity_type, info, '', client_ip
FROM activity WHERE shop || '' = ?1 AND id > ?2 AND entity_id = ?3 ORDER BY id LIMIT 200;

-- name: trace_activity_last
SELECT COALESCE(MAX(id), 0) FROM activity;

-- name: trace_activity_rewrite
UPDATE activity SET info = ?2, client_ip = ?3 WHERE id = ?1;

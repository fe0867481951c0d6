-- The table has its name from storage format 1, and serves every remote back end.

-- name: turn_take
INSERT INTO shopify_turns (shop, contract_id, owner, expires_at, intent)
VALUES (?1, ?2, ?3, ?5, '')
ON CONFLICT (shop, contract_id) DO UPDATE SET owner = excluded.owner,
    expires_at = excluded.expires_at
WHERE shopify_turns.expires_at <= ?4
RETURNING intent;

-- name: turn_owner
SELECT owner FROM shopify_turns WHERE shop = ?1 AND contract_id = ?2 AND expires_at > ?3;

-- name: turn_intent
SELECT intent FROM shopify_turns WHERE shop = ?1 AND contract_id = ?2;

-- name: turn_update
UPDATE shopify_turns SET expires_at = ?4, intent = ?5
WHERE shop = ?1 AND contract_id = ?2 AND owner = ?3;

-- name: turn_delete
DELETE FROM shopify_turns WHERE shop = ?1 AND contract_id = ?2 AND owner = ?3 AND intent = '';

-- name: turn_expire
UPDATE shopify_turns SET expires_at = ?4 WHERE shop = ?1 AND contract_id = ?2 AND owner = ?3;

-- name: turns_abandoned
SELECT contract_id FROM shopify_turns WHERE shop = ?1 AND contract_id <> 0 AND expires_at <= ?2
ORDER BY expires_at LIMIT 10;

-- The subjects that are being changed, or are waited for ahead of place ?3.
-- name: turns_ahead
SELECT contract_id FROM shopify_turns WHERE shop = ?1 AND expires_at > ?2
UNION
SELECT subject FROM turn_queue WHERE shop = ?1 AND seq < ?3 AND expires_at > ?2;

-- name: turn_queue_join
INSERT INTO turn_queue (shop, subject, owner, expires_at) VALUES (?1, ?2, ?3, ?4) RETURNING seq;

-- name: turn_queue_stay
UPDATE turn_queue SET expires_at = ?3 WHERE seq = ?1 AND owner = ?2;

-- name: turn_queue_leave
DELETE FROM turn_queue WHERE shop = ?1 AND (owner = ?2 OR expires_at < ?3);

-- name: turns_with_intents
SELECT contract_id FROM shopify_turns WHERE shop = ?1 AND intent <> '';

-- name: turn_abandoned_with
SELECT contract_id FROM shopify_turns WHERE shop = ?1 AND expires_at <= ?2 AND intent LIKE ?3
LIMIT 1;

-- name: turns_forget_abandoned
DELETE FROM shopify_turns WHERE shop = ?1 AND expires_at <= ?2;

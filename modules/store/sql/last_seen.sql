-- name: last_seen_load
SELECT seen_at, body, customer_id FROM sightings WHERE shop = ?1 AND contract_id = ?2;

-- name: last_seen_note_past_owner
INSERT INTO past_owners SELECT shop, contract_id, customer_id, email_digest FROM sightings
WHERE shop = ?1 AND contract_id = ?2 AND customer_id <> ?3
    AND (customer_id <> 0 OR email_digest <> '')
ON CONFLICT DO NOTHING;

-- name: last_seen_put
INSERT INTO sightings (shop, contract_id, customer_id, email_digest, seen_at, body)
VALUES (?1, ?2, ?3, ?4, ?5, ?6)
ON CONFLICT (shop, contract_id) DO UPDATE SET seen_at = excluded.seen_at, body = excluded.body,
    customer_id = COALESCE(NULLIF(excluded.customer_id, 0), sightings.customer_id),
    email_digest = COALESCE(NULLIF(excluded.email_digest, ''), sightings.email_digest);

-- name: last_seen_prune
UPDATE sightings SET body = '' WHERE body <> '' AND seen_at < ?1 AND (shop, contract_id) IN
    (SELECT shop, contract_id FROM sightings WHERE body <> '' AND seen_at < ?1 LIMIT 2000);

-- name: last_seen_ids_after
SELECT contract_id FROM sightings WHERE shop = ?1 AND contract_id > ?2 ORDER BY contract_id LIMIT 500;

-- name: last_seen_delete
DELETE FROM sightings WHERE shop = ?1 AND contract_id = ?2;

-- name: token_load
SELECT token, renew_at FROM shopify_tokens WHERE shop = ?1 AND client_id = ?2;

-- name: token_put
INSERT INTO shopify_tokens (shop, client_id, token, renew_at) VALUES (?1, ?2, ?3, ?4)
ON CONFLICT (shop, client_id) DO UPDATE SET token = excluded.token, renew_at = excluded.renew_at;

-- name: sync_load
SELECT body FROM shopify_syncs WHERE shop = ?1 AND kind = ?2;

-- name: sync_put
INSERT INTO shopify_syncs (shop, kind, body) VALUES (?1, ?2, ?3)
ON CONFLICT (shop, kind) DO UPDATE SET body = excluded.body;

-- name: catalog_load
SELECT updated_at, body FROM catalog WHERE shop = ?1 AND kind = ?2 AND id = ?3;

-- name: catalog_put
INSERT INTO catalog (shop, kind, id, updated_at, body) VALUES (?1, ?2, ?3, ?4, ?5)
ON CONFLICT (shop, kind, id) DO UPDATE SET updated_at = excluded.updated_at, body = excluded.body;

-- name: catalog_delete
DELETE FROM catalog WHERE shop = ?1 AND kind = ?2 AND id = ?3;

-- name: catalog_after
SELECT id, body FROM catalog WHERE shop = ?1 AND kind = ?3 AND id > ?2 ORDER BY id LIMIT 20;

-- name: catalog_ids_after
SELECT id FROM catalog WHERE shop = ?1 AND kind = ?3 AND id > ?2 ORDER BY id LIMIT 500;

-- name: group_tombstones
SELECT tombstones FROM catalog WHERE shop = ?1 AND kind = 'group' AND id = ?2;

-- The earlier ones are forgotten once they are more than a whole group's worth.
-- name: group_tombstones_add
UPDATE catalog SET tombstones = CASE WHEN LENGTH(tombstones) < 4000000 THEN tombstones ELSE '' END || ?3
WHERE shop = ?1 AND kind = 'group' AND id = ?2;

-- name: group_tombstones_clear
UPDATE catalog SET tombstones = '' WHERE shop = ?1 AND kind = 'group' AND id = ?2;

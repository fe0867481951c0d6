-- name: activity_insert
INSERT INTO activity (shop, entity_type, entity_id, event_type, created_at, actor, client_ip, info)
VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8);

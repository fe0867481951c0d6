-- name: portal_links_mailed
SELECT created_at FROM activity_about
WHERE entity_id = ?2 AND shop || '' = ?1 AND entity_type = 'CUSTOMER'
    AND event_type = 'PORTAL_LINK_REQUESTED' AND created_at > ?3
ORDER BY id + 0 DESC LIMIT ?4;

-- name: rewrite_add
INSERT INTO rewrites (shop, serial, subject)
VALUES (?1, 1 + COALESCE((SELECT MAX(serial) FROM rewrites WHERE shop = ?1), 0), ?2);

-- name: rewrites_trim
DELETE FROM rewrites
WHERE shop = ?1 AND serial <= (SELECT MAX(serial) FROM rewrites WHERE shop = ?1) - 10000;

-- name: bookmark_now
SELECT COALESCE((SELECT MAX(serial) FROM rewrites WHERE shop = ?1), 0),
    COALESCE((SELECT position FROM feed_starts WHERE shop = ?1), 0),
    COALESCE((SELECT position FROM changes WHERE shop = ?1 AND position <> 0
        ORDER BY position DESC LIMIT 1), 0);

-- name: changes_since
SELECT position, subject FROM changes WHERE shop = ?1 AND position <> 0 AND position > ?2
ORDER BY position LIMIT ?3;

-- name: rewrites_since
SELECT serial, subject FROM rewrites WHERE shop = ?1 AND serial > ?2 ORDER BY serial LIMIT ?3;

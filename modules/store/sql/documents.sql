-- name: document_swap
UPDATE documents SET body = ?2, tombstones = tombstones || ?3 WHERE pk = ?1;

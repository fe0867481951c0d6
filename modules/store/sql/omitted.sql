-- All are for the scratch database: see omitted.h.

-- name: scratch_omitted_prepare
CREATE TABLE omitted (shop TEXT, subject BIGINT, place BIGINT, kind BIGINT, is_imported BIGINT,
    outcome BIGINT, pushed_at BIGINT, given BIGINT, rounds_half_up BIGINT, source BIGINT,
    digest BIGINT, places BLOB, PRIMARY KEY (shop, subject, place)) WITHOUT ROWID;

-- name: scratch_remarks_prepare
CREATE TABLE remarks (kind BIGINT, shop TEXT, is_awaited BIGINT, contract_id BIGINT, place BIGINT,
    number BIGINT, sentence TEXT, PRIMARY KEY (kind, shop, is_awaited, contract_id, place, number))
WITHOUT ROWID;

-- name: scratch_marks_prepare
CREATE TABLE marks (shop TEXT, subject BIGINT, marks BIGINT, PRIMARY KEY (shop, subject))
WITHOUT ROWID;

-- name: scratch_omitted_add
INSERT INTO omitted VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12);

-- name: scratch_omitted_first
SELECT subject, place, kind, is_imported, outcome, pushed_at, given, rounds_half_up, source, digest,
    places
FROM omitted WHERE shop = ?1 AND subject BETWEEN ?2 AND ?3 ORDER BY subject, place LIMIT 1;

-- name: scratch_omitted_delete
DELETE FROM omitted WHERE shop = ?1 AND subject = ?2 AND place = ?3;

-- name: scratch_push_times
SELECT subject, pushed_at FROM omitted WHERE shop = ?1 AND subject > ?2 AND pushed_at <> 0
ORDER BY subject LIMIT 1000;

-- name: scratch_remark_add
INSERT INTO remarks VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7);

-- name: scratch_remarks_delete
DELETE FROM remarks
WHERE kind = ?1 AND shop = ?2 AND is_awaited IN (0, 1) AND contract_id = ?3 AND place = ?4;

-- name: scratch_remarks_first
SELECT shop, is_awaited, contract_id, place, number, sentence FROM remarks WHERE kind = ?1
ORDER BY shop, is_awaited, contract_id, place, number LIMIT ?2;

-- name: scratch_marks
SELECT marks FROM marks WHERE shop = ?1 AND subject = ?2;

-- name: scratch_marks_put
INSERT OR REPLACE INTO marks VALUES (?1, ?2, ?3);

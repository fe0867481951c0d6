-- Row by row: for a statement that adds several, SQLite first copies every page that it changes.
-- name: sqlite_term_insert
INSERT INTO contract_terms (term, contract_pk, place, span) VALUES (?2, ?1, ?3, ?4);

-- name: term_item_add
INSERT INTO term_items (term, item) SELECT ?1, ?2
WHERE NOT EXISTS (SELECT 1 FROM term_items WHERE term = CAST(?1 AS TEXT) AND item = CAST(?2 AS TEXT));

-- name: term_item_find
SELECT item FROM term_items WHERE term = ?1 AND item = ?2 LIMIT 1;

-- From here on, ?2 is a JSON array of [term, place, span], which costs PostgreSQL one round trip.

-- name: pgsql_terms_insert
INSERT INTO contract_terms (term, contract_pk, place, span)
SELECT value ->> 0, ?1, CAST(value ->> 1 AS BIGINT), CAST(value ->> 2 AS BIGINT)
FROM json_array_elements(CAST(?2 AS JSON));

-- name: sqlite_terms_delete
DELETE FROM contract_terms
WHERE contract_pk = ?1 AND term IN (SELECT json_extract(value, '$[0]') FROM json_each(?2));

-- name: pgsql_terms_delete
DELETE FROM contract_terms WHERE contract_pk = ?1
    AND term = ANY (ARRAY(SELECT value ->> 0 FROM json_array_elements(CAST(?2 AS JSON))));

-- name: sqlite_terms_missing
SELECT COUNT(*) FROM json_each(?2) WHERE NOT EXISTS (SELECT 1 FROM contract_terms
    WHERE term = json_extract(value, '$[0]') AND contract_pk = ?1
        AND place = json_extract(value, '$[1]') AND span = json_extract(value, '$[2]'));

-- name: pgsql_terms_missing
SELECT COUNT(*) FROM json_array_elements(CAST(?2 AS JSON))
WHERE (SELECT 1 FROM contract_terms WHERE term = value ->> 0 AND contract_pk = ?1
    AND place = CAST(value ->> 1 AS BIGINT) AND span = CAST(value ->> 2 AS BIGINT)) IS NULL;

-- name: terms_purge (scans)
DELETE FROM contract_terms WHERE contract_pk = ?1;

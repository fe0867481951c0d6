-- A contract at a gateway's upstream is known only as it was last seen.
-- name: customer_contracts
SELECT id, customer_id FROM contracts WHERE shop = ?1 AND customer_id = ?2
UNION SELECT contract_id, customer_id FROM sightings WHERE shop = ?1 AND customer_id = ?2;

-- ?2 is a line break and the address in lower case, and ?3 the address's digest.
-- name: customer_contracts_by_email
SELECT id, customer_id FROM contracts WHERE shop = ?1
    AND substr(search_text, length(search_text) - length(CAST(?2 AS TEXT)) + 1) = ?2
UNION SELECT contract_id, customer_id FROM sightings WHERE shop = ?1 AND email_digest = ?3;

-- name: customer_attempts
SELECT id, members FROM attempts WHERE shop = ?1 AND contract_id = ?2;

-- name: customer_attempt_rewrite
UPDATE attempts SET members = ?3 WHERE shop = ?1 AND id = ?2;

-- name: customer_one_offs
SELECT id, members FROM one_offs WHERE shop = ?1 AND contract_id = ?2;

-- name: customer_one_off_rewrite
UPDATE one_offs SET members = ?3 WHERE shop = ?1 AND id = ?2;

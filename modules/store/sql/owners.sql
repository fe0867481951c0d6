-- A contract at a gateway's upstream is known only as it was last seen.
-- name: contract_customer
SELECT COALESCE((SELECT CASE WHEN erased_at = 0 THEN customer_id ELSE -1 END FROM contracts
        WHERE shop = ?1 AND id = ?2),
    (SELECT customer_id FROM sightings WHERE shop = ?1 AND contract_id = ?2), 0);

-- In these two, the last column is an sr_tie.
-- name: customer_contracts
SELECT id, customer_id, 1 FROM contracts WHERE shop = ?1 AND customer_id = ?2
UNION ALL SELECT contract_id, customer_id, CASE WHEN EXISTS (SELECT 1 FROM past_owners p
    WHERE p.shop = ?1 AND p.contract_id = s.contract_id AND p.customer_id <> ?2) THEN 1 ELSE 2 END
FROM sightings s WHERE shop = ?1 AND customer_id = ?2
UNION ALL SELECT contract_id, customer_id, 0 FROM past_owners WHERE shop = ?1 AND customer_id = ?2;

-- ?4 is the address in lower case, ?2 the same after a line break, and ?3 its digest. Of a contract
-- at a gateway's upstream that was only previewed, a job's row is all that there is.
-- name: customer_contracts_by_email
SELECT id, customer_id, 1 FROM contracts WHERE shop = ?1
    AND substr(search_text, length(search_text) - length(CAST(?2 AS TEXT)) + 1) = ?2
UNION SELECT contract_id, customer_id, 1 FROM sightings WHERE shop = ?1 AND email_digest = ?3
UNION SELECT contract_id, customer_id, 0 FROM past_owners WHERE shop = ?1 AND email_digest = ?3
UNION SELECT r.contract_id, r.customer_id, 0 FROM jobs j CROSS JOIN job_rows r
WHERE j.shop = ?1 AND r.job_id = j.id AND lower(r.customer_email) = ?4;

-- name: past_owner_add
INSERT INTO past_owners VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO NOTHING;

-- name: owner_note
INSERT INTO past_owners SELECT ?1, ?2, ?3, '' WHERE CAST(?3 AS BIGINT) <> COALESCE(
    (SELECT customer_id FROM contracts WHERE shop = ?1 AND id = ?2),
    (SELECT customer_id FROM sightings WHERE shop = ?1 AND contract_id = ?2), 0)
ON CONFLICT DO NOTHING;

-- name: owner_note_for_job
INSERT INTO past_owners SELECT j.shop, ?2, ?3, '' FROM jobs j WHERE j.id = ?1 AND ?3 <> COALESCE(
    (SELECT customer_id FROM contracts WHERE shop = j.shop AND id = ?2),
    (SELECT customer_id FROM sightings WHERE shop = j.shop AND contract_id = ?2), 0)
ON CONFLICT DO NOTHING;

-- name: past_owners_delete
DELETE FROM past_owners WHERE shop = ?1 AND contract_id = ?2 AND customer_id IN (0, ?3);

-- name: past_owners_delete_all
DELETE FROM past_owners WHERE shop = ?1;

-- name: erased_customer_put
INSERT INTO erased_customers (shop, customer_id, erased_at) VALUES (?1, ?2, ?3)
ON CONFLICT (shop, customer_id) DO UPDATE SET is_back = 0, erased_at =
    CASE WHEN erased_customers.erased_at > ?3 THEN erased_customers.erased_at ELSE ?3 END;

-- name: erased_customer_load
SELECT erased_at, is_back FROM erased_customers WHERE shop = ?1 AND customer_id = ?2;

-- name: erased_customer_note_back
UPDATE erased_customers SET is_back = 1 WHERE shop = ?1 AND customer_id = ?2;

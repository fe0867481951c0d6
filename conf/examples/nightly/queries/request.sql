-- Opens a charge for each due order. Prints their subscriptions, with any that an earlier run left open.
.import --csv --schema temp due.csv due
INSERT INTO charges (subscription_id, billing_date, status)
SELECT DISTINCT contractId, billingDate, 'REQUESTING' FROM due WHERE true
ON CONFLICT DO UPDATE SET status = 'REQUESTING' WHERE status = 'FAILURE';
SELECT subscription_id FROM charges WHERE status = 'REQUESTING';

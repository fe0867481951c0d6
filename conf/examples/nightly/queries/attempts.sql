-- Each subscription's latest, so that a run makes up for one that broke off.
.mode csv
.headers on
SELECT id AS attemptId, subscription_id AS contractId, status, billing_date AS billingDate
FROM charges WHERE id IN (SELECT MAX(id) FROM charges GROUP BY subscription_id);

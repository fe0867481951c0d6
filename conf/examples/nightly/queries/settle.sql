-- Stores the outcome. After a success, the next order is one interval from today.
CREATE TEMP TABLE result AS
SELECT CAST(readfile('order.json') AS TEXT) ->> 'contractId' AS subscription,
    trim(CAST(readfile('outcome.txt') AS TEXT), char(10)) AS outcome;

BEGIN IMMEDIATE;
UPDATE charges SET status = outcome FROM result
WHERE subscription_id = subscription AND status = 'REQUESTING';
UPDATE subscriptions SET next_billing_date = date(now, '+' || interval_days || ' days')
FROM result, clock WHERE id = subscription AND outcome = 'SUCCESS';
COMMIT;

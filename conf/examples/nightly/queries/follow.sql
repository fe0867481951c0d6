-- Applies a page of changes, stores its cursor with them, and prints 1 if more pages follow.
CREATE TEMP TABLE page AS SELECT CAST(readfile('changes.json') AS TEXT) AS body;
CREATE TEMP VIEW changes AS SELECT key AS place, value AS change FROM page, json_each(body, '$.changes');

-- Each item's quantity before and after the page. What is `once` is for one order, and not ours to keep.
CREATE TEMP VIEW moves AS
SELECT DISTINCT CAST(replace(value ->> 'lineId', 'gid://shopify/SubscriptionLine/', '') AS INTEGER) AS item,
    first_value(value ->> 'from') OVER (PARTITION BY value ->> 'lineId' ORDER BY place) AS old,
    first_value(value ->> 'to') OVER (PARTITION BY value ->> 'lineId' ORDER BY place DESC) AS new
FROM changes, json_each(change, '$.lines') WHERE NOT value ->> 'once';

CREATE TEMP VIEW pauses AS
SELECT DISTINCT change ->> 'contractId' AS subscription,
    first_value(change ->> 'type') OVER latest AS type,
    date(first_value(change ->> 'nextBillingDate') OVER latest) AS resumes_on
FROM changes WHERE change ->> 'type' IN ('CONTRACT_PAUSED', 'CONTRACT_RESUMED')
WINDOW latest AS (PARTITION BY change ->> 'contractId' ORDER BY place DESC);

BEGIN IMMEDIATE;
-- Where the shop has changed the quantity too, a lowering takes the smaller one.
UPDATE items SET quantity = new FROM moves
WHERE id = item AND (quantity = old OR new < MIN(old, quantity));
-- A customer's own pause or cancellation stands. A date that passed in the pause is not charged.
UPDATE subscriptions SET status = IIF(type = 'CONTRACT_PAUSED', 'WITHHELD', 'ACTIVE'),
    next_billing_date = IIF(resumes_on > next_billing_date, resumes_on, next_billing_date)
FROM pauses WHERE id = subscription AND status IN ('ACTIVE', 'WITHHELD');
UPDATE feed SET cursor = (SELECT body ->> 'cursor' FROM page);
COMMIT;
SELECT body ->> 'hasMore' FROM page;

-- Cancelled subscriptions too: one that is only left out would go on as it was.
.mode csv
.headers on
SELECT s.id AS contractId, replace(s.status, 'WITHHELD', 'PAUSED') AS status, s.email,
    s.next_billing_date AS nextBillingDate,
    'day' AS interval, s.interval_days AS intervalCount, s.delivery_price AS deliveryPrice,
    i.id AS lineId, i.variant_id AS variantId, i.title, i.quantity, i.price, 'USD' AS currency
FROM subscriptions s JOIN items i ON i.subscription_id = s.id WHERE i.quantity > 0;

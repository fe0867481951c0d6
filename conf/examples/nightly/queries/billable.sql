-- The customer may have cancelled since the push.
SELECT EXISTS (SELECT 1 FROM subscriptions s JOIN items i ON i.subscription_id = s.id
    WHERE s.id = CAST(readfile('order.json') AS TEXT) ->> 'contractId'
        AND s.status = 'ACTIVE' AND i.quantity > 0);

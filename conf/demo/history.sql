-- Spreads the demo's changes over the last 90 days, in their order. For history.sh, and no real shop.
.timeout 10000
BEGIN IMMEDIATE;

CREATE TEMP TABLE past AS
WITH gaps AS (
    SELECT id, subject, position, (1 + position * position * 37 % 23)
        * CASE WHEN reason = 'too-expensive' THEN 1 ELSE 5 END AS gap
    FROM changes)
SELECT id, subject,
    (SUM(gap) OVER (ORDER BY position DESC) - gap) * 90 * 86400000000 / SUM(gap) OVER () AS age,
    CASE WHEN position % 9 < 6 THEN 'shopper:' || (10000 + subject)
        WHEN position % 9 < 8 THEN 'staff:support-' || (1 + position % 2) ELSE 'demo' END AS actor
FROM gaps;

UPDATE changes SET created_at = created_at - age, actor = past.actor
FROM past WHERE past.id = changes.id;

UPDATE activity SET created_at = created_at - age, actor = past.actor
FROM past WHERE past.subject = activity.entity_id;

UPDATE removed_units SET created_at = created_at - age,
    actor = CASE WHEN past.actor LIKE 'shopper:%' THEN 'shopper:' ELSE past.actor END
FROM past WHERE past.id = removed_units.change_id;

COMMIT;

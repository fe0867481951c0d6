-- In every table, a customer_id is that of the customer for whom the row was written, and stays so
-- when the contract changes owner. It is 0 if they had none or are not known. owners.h has the
-- negative values.
ALTER TABLE activity ADD COLUMN customer_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE outbox ADD COLUMN customer_id BIGINT NOT NULL DEFAULT 0;

-- These are erased to 0 while the contract is the customer's own, since they return with it.
ALTER TABLE attempts ADD COLUMN customer_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE one_offs ADD COLUMN customer_id BIGINT NOT NULL DEFAULT 0;

-- Who has had a contract, and so may have rows about it. email_digest is as in sightings.
CREATE TABLE past_owners (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    email_digest TEXT NOT NULL,
    PRIMARY KEY (shop, contract_id, customer_id, email_digest)
) @KEY_ONLY@;
CREATE INDEX past_owners_by_customer ON past_owners (shop, customer_id);

-- A copy dated up to erased_at does not bring the customer back. A contract has the same time for
-- as long as it is stored without its customer, and otherwise 0.
CREATE TABLE erased_customers (
    shop TEXT NOT NULL,
    customer_id BIGINT NOT NULL,
    erased_at BIGINT NOT NULL,
    is_back BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (shop, customer_id)
) @KEY_ONLY@;
ALTER TABLE contracts ADD COLUMN erased_at BIGINT NOT NULL DEFAULT 0;

-- Every change that was made here: see changes.h. Ids sort by time.
CREATE TABLE changes (
    seq @ID@,
    shop TEXT NOT NULL,
    position BIGINT NOT NULL DEFAULT 0,
    id TEXT NOT NULL,
    step BIGINT NOT NULL DEFAULT 0,
    type TEXT NOT NULL,
    subject BIGINT NOT NULL,
    customer_id BIGINT NOT NULL DEFAULT 0,
    created_at BIGINT NOT NULL,
    actor TEXT NOT NULL DEFAULT '',
    reason TEXT NOT NULL DEFAULT '',
    job_id BIGINT NOT NULL DEFAULT 0,
    reverses TEXT NOT NULL DEFAULT '',
    currency TEXT NOT NULL DEFAULT '',
    totals_before TEXT NOT NULL DEFAULT '',
    totals_after TEXT NOT NULL DEFAULT '',
    details TEXT NOT NULL DEFAULT '',
    mail_count BIGINT NOT NULL,
    revision_after BIGINT NOT NULL,
    cycle BIGINT NOT NULL,
    source_revision TEXT NOT NULL DEFAULT '',
    state_before TEXT NOT NULL,
    taken TEXT NOT NULL DEFAULT ''
);
CREATE INDEX changes_by_id ON changes (id);
-- Every row passes the condition, and only the feed's statements repeat it. Otherwise PostgreSQL,
-- planning while the table is empty, would take this index for any statement that names the shop.
CREATE INDEX changes_by_position ON changes (shop, position) WHERE position <> 0;

-- The last change that has left a shop's feed, and since when the shop's changes are all there.
CREATE TABLE feed_starts (
    shop TEXT NOT NULL PRIMARY KEY,
    position BIGINT NOT NULL,
    id TEXT NOT NULL,
    complete_from BIGINT NOT NULL
);

-- The change that a webhook tells of, by its id in the feed.
ALTER TABLE outbox ADD COLUMN change_id TEXT NOT NULL DEFAULT '';

-- What the report sums: see removed_units.h. place counts a request's lines through all its steps.
CREATE TABLE removed_units (
    shop TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    change_id TEXT NOT NULL,
    place BIGINT NOT NULL,
    figures TEXT NOT NULL,
    product TEXT NOT NULL,
    reason TEXT NOT NULL,
    actor TEXT NOT NULL,
    skipped_line TEXT NOT NULL,
    PRIMARY KEY (shop, created_at, change_id, place)
) @KEY_ONLY@;

-- packed is the whole body, compressed. An answer that is erased loses it, and keeps its status.
DROP INDEX answers_by_age;
ALTER TABLE answers RENAME TO old_answers;
CREATE TABLE answers (
    shop TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    status BIGINT NOT NULL,
    code TEXT NOT NULL,
    revision BIGINT NOT NULL,
    content_type TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    packed @BYTES@ NOT NULL,
    CONSTRAINT answers_by_key PRIMARY KEY (shop, idempotency_key)
);
CREATE INDEX answers_by_age ON answers (created_at);
ALTER TABLE contracts DROP COLUMN answered_at;

-- Lower quantities for a contract's next order: see skips.h. pk is the contract's. Its
-- skips_stamp is new with every body, and 0 while that is empty.
CREATE TABLE skips (
    pk @ID@,
    updated_at BIGINT NOT NULL,
    body TEXT NOT NULL
);
ALTER TABLE contracts ADD COLUMN skips_stamp BIGINT NOT NULL DEFAULT 0;

-- The attempt that paid for the contract's last order, or 0.
ALTER TABLE contracts ADD COLUMN last_paid_id BIGINT NOT NULL DEFAULT 0;
-- Until then the attempt counts as being charged. 0 unless it is REQUESTING or PROGRESS.
ALTER TABLE attempts ADD COLUMN closed_until BIGINT NOT NULL DEFAULT 0;

-- What a bulk removal's last check has found: see job_findings.h. subject is a contract or a group,
-- and name is its customer's or the group's.
CREATE TABLE job_findings (
    seq @ID@,
    job_id BIGINT NOT NULL,
    kind BIGINT NOT NULL,
    subject BIGINT NOT NULL,
    attempt_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    name TEXT NOT NULL,
    email TEXT NOT NULL,
    status TEXT NOT NULL,
    items TEXT NOT NULL,
    reason TEXT NOT NULL
);
CREATE UNIQUE INDEX job_findings_by_place ON job_findings (job_id, kind, subject, attempt_id);
CREATE INDEX job_findings_by_reason ON job_findings (job_id, kind, reason);

-- At an upstream, the contracts that the last check is to read.
ALTER TABLE job_candidates ADD COLUMN to_check TEXT NOT NULL DEFAULT '';

-- Bits: see cautions.h.
ALTER TABLE job_rows ADD COLUMN cautions BIGINT NOT NULL DEFAULT 0;
CREATE INDEX job_rows_prepaid ON job_rows (seq) WHERE (cautions & 16) <> 0;

ALTER TABLE activity ADD COLUMN job_id BIGINT NOT NULL DEFAULT 0;
ALTER TABLE outbox ADD COLUMN job_id BIGINT NOT NULL DEFAULT 0;
CREATE INDEX outbox_failed_by_job ON outbox (job_id, subject) WHERE status = 'failed';

-- For due_orders.sql. Their conditions on the dates keep other statements from choosing them.
CREATE INDEX contracts_due ON contracts (shop, next_billing_at, id)
WHERE status IN ('', 'active', 'failed') AND next_billing_at > 0;
CREATE INDEX attempts_due ON attempts (shop, billing_at, id)
WHERE status = 'QUEUED' AND billing_at > 0;

-- The updatedAt of a contract's last push, where that is later than the document's: it changed
-- nothing else. Apart from contracts, since a nightly push may move that of all of them.
CREATE TABLE last_pushes (pk @ID@, pushed_at BIGINT NOT NULL);
-- The updatedAt of a group's last push, or -1 if that is not known.
ALTER TABLE catalog ADD COLUMN pushed_at BIGINT NOT NULL DEFAULT -1;
-- The last position in the feed that the import's records reflect, or -1 if it named none.
ALTER TABLE staged_imports ADD COLUMN changes_through BIGINT NOT NULL DEFAULT -1;

-- A record's place in its import. It may be staged after later ones.
ALTER TABLE staged_records ADD COLUMN place BIGINT NOT NULL DEFAULT 0;
DROP INDEX staged_records_by_contract;
CREATE INDEX staged_records_by_contract ON staged_records (import_id, shop, contract_id, place, seq);

-- The latest writes that the feed does not tell of: see rewrites.h.
CREATE TABLE rewrites (
    shop TEXT NOT NULL,
    serial BIGINT NOT NULL,
    subject BIGINT NOT NULL,
    PRIMARY KEY (shop, serial)
) @KEY_ONLY@;

-- These lead an erasure to one customer's rows.
CREATE INDEX answers_without_contract ON answers (shop, customer_id, idempotency_key)
WHERE contract_id = 0;
CREATE INDEX outbox_delivered_late ON outbox (subject)
WHERE status = 'delivered' AND last_error <> '';
CREATE INDEX sightings_by_customer ON sightings (shop, customer_id);
CREATE INDEX activity_without_entity ON activity (shop, customer_id, id) WHERE entity_id = 0;
CREATE INDEX changes_without_contract ON changes (shop, customer_id, seq) WHERE subject <= 0;
CREATE INDEX job_rows_of_contract ON job_rows (contract_id);
CREATE INDEX job_findings_of_subject ON job_findings (subject);

-- To find the rows about one contract or group, select from these views and name it. outbox_about
-- lacks what has been delivered, and answers_about what has no contract.
@PGSQL@CREATE INDEX changes_by_subject ON changes (subject);
@PGSQL@CREATE INDEX answers_by_contract ON answers (contract_id) WHERE contract_id <> 0;
@PGSQL@CREATE VIEW changes_about AS SELECT * FROM changes;
@PGSQL@CREATE VIEW activity_about AS SELECT * FROM activity;
@PGSQL@CREATE VIEW outbox_about AS SELECT * FROM outbox WHERE status <> 'delivered';
@PGSQL@CREATE VIEW answers_about AS SELECT * FROM answers WHERE contract_id <> 0;

-- @SQLITE@
-- SQLite writes whole pages, and an index for each table would cost a removal four scattered ones.
-- So the tables share this, which triggers keep. It leads to an answer by its time, because a vacuum
-- may change its rowid.
CREATE TABLE subject_rows (
    subject BIGINT NOT NULL,
    kind BIGINT NOT NULL,
    id BIGINT NOT NULL,
    PRIMARY KEY (subject, kind, id)
) WITHOUT ROWID;

CREATE VIEW changes_about AS SELECT *
FROM (SELECT subject, id AS seq FROM subject_rows WHERE kind = 0)
    CROSS JOIN changes USING (subject, seq);
CREATE TRIGGER change_added AFTER INSERT ON changes BEGIN
    INSERT INTO subject_rows VALUES (new.subject, 0, new.seq);
END;
CREATE TRIGGER change_deleted AFTER DELETE ON changes BEGIN
    DELETE FROM subject_rows WHERE subject = old.subject AND kind = 0 AND id = old.seq;
END;

CREATE VIEW activity_about AS SELECT *
FROM (SELECT subject AS entity_id, id FROM subject_rows WHERE kind = 1)
    CROSS JOIN activity USING (entity_id, id);
CREATE TRIGGER activity_added AFTER INSERT ON activity BEGIN
    INSERT INTO subject_rows VALUES (new.entity_id, 1, new.id);
END;
CREATE TRIGGER activity_deleted AFTER DELETE ON activity BEGIN
    DELETE FROM subject_rows WHERE subject = old.entity_id AND kind = 1 AND id = old.id;
END;
CREATE TRIGGER activity_moved AFTER UPDATE OF entity_id, id ON activity BEGIN
    DELETE FROM subject_rows WHERE subject = old.entity_id AND kind = 1 AND id = old.id;
    INSERT INTO subject_rows VALUES (new.entity_id, 1, new.id);
END;

CREATE VIEW outbox_about AS SELECT *
FROM (SELECT subject, id FROM subject_rows WHERE kind = 2) CROSS JOIN outbox USING (subject, id);
CREATE TRIGGER message_added AFTER INSERT ON outbox WHEN new.status <> 'delivered' BEGIN
    INSERT INTO subject_rows VALUES (new.subject, 2, new.id);
END;
CREATE TRIGGER message_deleted AFTER DELETE ON outbox BEGIN
    DELETE FROM subject_rows WHERE subject = old.subject AND kind = 2 AND id = old.id;
END;
CREATE TRIGGER message_moved AFTER UPDATE OF status ON outbox
WHEN (old.status = 'delivered') <> (new.status = 'delivered') BEGIN
    DELETE FROM subject_rows WHERE subject = old.subject AND kind = 2 AND id = old.id;
    INSERT INTO subject_rows SELECT new.subject, 2, new.id WHERE new.status <> 'delivered';
END;

CREATE VIEW answers_about AS SELECT *
FROM (SELECT subject AS contract_id, id AS created_at FROM subject_rows WHERE kind = 3)
    CROSS JOIN answers USING (contract_id, created_at);
CREATE TRIGGER answer_added AFTER INSERT ON answers WHEN new.contract_id <> 0 BEGIN
    INSERT INTO subject_rows VALUES (new.contract_id, 3, new.created_at) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER answer_deleted AFTER DELETE ON answers BEGIN
    DELETE FROM subject_rows WHERE subject = old.contract_id AND kind = 3 AND id = old.created_at
        AND NOT EXISTS (SELECT 1 FROM answers
            WHERE created_at = old.created_at AND contract_id + 0 = old.contract_id);
END;
CREATE TRIGGER answer_moved AFTER UPDATE OF contract_id, created_at ON answers BEGIN
    DELETE FROM subject_rows WHERE subject = old.contract_id AND kind = 3 AND id = old.created_at
        AND NOT EXISTS (SELECT 1 FROM answers
            WHERE created_at = old.created_at AND contract_id + 0 = old.contract_id);
    INSERT INTO subject_rows SELECT new.contract_id, 3, new.created_at WHERE new.contract_id <> 0
        ON CONFLICT DO NOTHING;
END;

INSERT INTO subject_rows SELECT entity_id, 1, id FROM activity
UNION ALL SELECT subject, 2, id FROM outbox WHERE status <> 'delivered' ORDER BY 1, 2, 3;
-- @END@

-- The rest carries format 2's rows over.

UPDATE contracts SET last_paid_id = COALESCE((SELECT a.id FROM attempts a
    WHERE a.shop = contracts.shop AND a.contract_id = contracts.id AND a.status = 'SUCCESS'
    ORDER BY a.billing_at DESC, a.id DESC LIMIT 1), 0)
WHERE billed > 0;

INSERT INTO changes (shop, id, type, subject, customer_id, created_at, job_id, currency,
    totals_before, totals_after, mail_count, revision_after, cycle, state_before, taken)
SELECT j.shop, r.removal_id,
    CASE WHEN r.run_outcome = 2 THEN 'CONTRACT_PAUSED' ELSE 'LINE_ITEM_REMOVED' END, r.contract_id,
    r.customer_id, COALESCE(m.removed_at, j.updated_at), j.id, r.currency, r.totals_before,
    r.totals_after, r.mail_count, COALESCE(m.revision_after, 0), COALESCE(m.cycle, 0),
    COALESCE(m.state_before, ''), t.taken
FROM job_rows r JOIN job_takings t USING (job_id, billing_at, contract_id)
    JOIN jobs j ON j.id = r.job_id LEFT JOIN removals m ON m.id = r.removal_id
WHERE r.removal_id <> '' AND j.shop <> '' ORDER BY r.removal_id;

INSERT INTO changes (shop, id, type, subject, created_at, mail_count, revision_after, cycle,
    state_before)
SELECT shop, id, 'LINE_ITEM_REMOVED', contract_id, removed_at, mail_count, revision_after, cycle,
    state_before
FROM removals m WHERE NOT EXISTS (SELECT 1 FROM changes c WHERE c.shop = m.shop AND c.id = m.id)
ORDER BY id;

UPDATE changes SET (type, actor) = (SELECT a.event_type, a.actor FROM activity a
    WHERE a.entity_id = changes.subject AND substr(a.info, 15, 36) = changes.id
    ORDER BY a.id LIMIT 1)
WHERE EXISTS (SELECT 1 FROM activity a
    WHERE a.entity_id = changes.subject AND substr(a.info, 15, 36) = changes.id);

UPDATE changes SET position = n.position FROM (SELECT seq,
    ROW_NUMBER() OVER (PARTITION BY shop ORDER BY created_at, id) AS position FROM changes) n
WHERE n.seq = changes.seq;

-- Format 2 kept a removal only while it could be undone or restored.
INSERT INTO feed_starts SELECT shop, 0, '', MAX(created_at) + 1 FROM activity
WHERE shop <> '' AND event_type = 'LINE_ITEM_REMOVED' GROUP BY shop;

UPDATE outbox SET job_id = COALESCE((SELECT MAX(c.job_id) FROM changes c
    WHERE c.shop = outbox.shop AND c.id = outbox.removal_id), 0)
WHERE removal_id <> '' AND status IN ('pending', 'failed');

UPDATE activity SET job_id = (SELECT MAX(c.job_id) FROM changes c
    WHERE c.shop = activity.shop AND c.id = substr(activity.info, 15, 36))
WHERE event_type = 'LINE_ITEM_REMOVED'
    AND substr(info, 15, 36) IN (SELECT id FROM changes WHERE job_id <> 0);

-- Format 2 did not store whose a row was. A witness shows whose a contract was at some moment, and
-- a tenure since when it has certainly been its present owner's.
CREATE TABLE witnesses (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    email_digest TEXT NOT NULL,
    seen_at BIGINT NOT NULL,
    removal_id TEXT NOT NULL
);
CREATE INDEX witnesses_by_contract ON witnesses (shop, contract_id);
CREATE TABLE tenures (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    since BIGINT NOT NULL,
    PRIMARY KEY (shop, contract_id)
);

INSERT INTO witnesses SELECT j.shop, r.contract_id, r.customer_id, '', j.updated_at, r.removal_id
FROM job_rows r JOIN jobs j ON j.id = r.job_id
WHERE r.customer_id <> 0 AND r.removal_id <> '' AND j.shop <> '';

INSERT INTO witnesses SELECT c.shop, c.id, c.customer_id, '', m.removed_at, m.id
FROM removals m JOIN contracts c
    ON c.shop = m.shop AND c.id = m.contract_id AND c.revision = m.revision_after;

-- from_format_2.c moves the answers, and adds the other witnesses and the tenures.
-- @CONVERT@

-- A contract at Appstle, for which nothing shows another owner.
INSERT INTO tenures SELECT shop, contract_id, customer_id, 0 FROM sightings s
WHERE NOT EXISTS (SELECT 1 FROM witnesses w WHERE w.shop = s.shop
    AND w.contract_id = s.contract_id AND w.customer_id NOT IN (0, s.customer_id))
ON CONFLICT DO NOTHING;

INSERT INTO past_owners SELECT DISTINCT shop, contract_id, customer_id, email_digest FROM witnesses w
WHERE (customer_id = 0 AND email_digest <> '') OR customer_id NOT IN (0, COALESCE(
    (SELECT c.customer_id FROM contracts c WHERE c.shop = w.shop AND c.id = w.contract_id),
    (SELECT s.customer_id FROM sightings s WHERE s.shop = w.shop AND s.contract_id = w.contract_id),
    0));

-- A removal's activity rows begin with its id.
UPDATE activity SET customer_id = COALESCE(
    (SELECT MAX(w.customer_id) FROM witnesses w WHERE w.shop = activity.shop
        AND w.contract_id = activity.entity_id AND w.removal_id <> ''
        AND w.removal_id = substr(activity.info, 15, 36)),
    (SELECT t.customer_id FROM tenures t WHERE t.shop = activity.shop
        AND t.contract_id = activity.entity_id AND t.since <= activity.created_at), 0)
WHERE entity_type = 'SUBSCRIPTION_CONTRACT_DETAILS';

UPDATE activity SET customer_id = entity_id WHERE entity_type = 'CUSTOMER';

UPDATE changes SET customer_id = COALESCE(
    (SELECT MAX(w.customer_id) FROM witnesses w WHERE w.shop = changes.shop
        AND w.contract_id = changes.subject AND w.removal_id = changes.id),
    (SELECT t.customer_id FROM tenures t WHERE t.shop = changes.shop
        AND t.contract_id = changes.subject AND t.since <= changes.created_at), 0)
WHERE job_id = 0;

UPDATE answers SET customer_id = COALESCE((SELECT t.customer_id FROM tenures t
    WHERE t.shop = answers.shop AND t.contract_id = answers.contract_id
        AND t.since <= answers.created_at), 0)
WHERE customer_id = 0 AND contract_id <> 0;

UPDATE outbox SET customer_id = COALESCE((SELECT t.customer_id FROM tenures t
    WHERE t.shop = outbox.shop AND t.contract_id = outbox.subject
        AND t.since <= outbox.created_at), 0)
WHERE customer_id = 0 AND subject > 0;

-- Orders have no time of arrival. They are the owner's, unless the contract has had another.
UPDATE attempts SET customer_id = COALESCE((SELECT c.customer_id FROM contracts c
    WHERE c.shop = attempts.shop AND c.id = attempts.contract_id), 0)
WHERE NOT EXISTS (SELECT 1 FROM past_owners p
    WHERE p.shop = attempts.shop AND p.contract_id = attempts.contract_id);

UPDATE one_offs SET customer_id = COALESCE((SELECT c.customer_id FROM contracts c
    WHERE c.shop = one_offs.shop AND c.id = one_offs.contract_id), 0)
WHERE NOT EXISTS (SELECT 1 FROM past_owners p
    WHERE p.shop = one_offs.shop AND p.contract_id = one_offs.contract_id);

-- A customer's rows are found through the contracts that they have, or have had.
INSERT INTO past_owners SELECT shop, contract_id, customer_id, '' FROM (
    SELECT shop, contract_id, customer_id FROM answers
    UNION SELECT shop, subject, customer_id FROM changes
    UNION SELECT shop, subject, customer_id FROM outbox
    UNION SELECT j.shop, r.contract_id, r.customer_id FROM job_rows r JOIN jobs j ON j.id = r.job_id) t
WHERE shop <> '' AND contract_id > 0 AND customer_id > 0 AND customer_id <> COALESCE(
    (SELECT c.customer_id FROM contracts c WHERE c.shop = t.shop AND c.id = t.contract_id),
    (SELECT s.customer_id FROM sightings s WHERE s.shop = t.shop AND s.contract_id = t.contract_id), 0)
    AND NOT EXISTS (SELECT 1 FROM past_owners p
        WHERE p.shop = t.shop AND p.contract_id = t.contract_id AND p.customer_id = t.customer_id);

INSERT INTO erased_customers SELECT shop, entity_id, MAX(created_at),
    CASE WHEN EXISTS (SELECT 1 FROM contracts c
        WHERE c.shop = a.shop AND c.customer_id = a.entity_id) THEN 1 ELSE 0 END
FROM activity a WHERE event_type = 'CUSTOMER_ERASED' AND entity_id <> 0 GROUP BY shop, entity_id;

DROP TABLE witnesses;
DROP TABLE tenures;
DROP TABLE old_answers;
DROP TABLE removals;
DROP TABLE job_takings;

-- @SQLITE@
DROP INDEX activity_by_entity;
DROP INDEX outbox_by_subject;
-- @END@

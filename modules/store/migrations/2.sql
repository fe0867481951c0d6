-- from_format_1.c then rewrites the stored texts, and fills what is added here.

-- Counts the changes to a shop's pricing rules. A contract holds the count as of its last write,
-- and its ETag is its revision plus the changes since.
ALTER TABLE shops ADD COLUMN pricing_epoch BIGINT NOT NULL DEFAULT 0;

ALTER TABLE contracts ADD COLUMN pricing_epoch BIGINT NOT NULL DEFAULT 0;

ALTER TABLE contracts ADD COLUMN billing_interval TEXT NOT NULL DEFAULT '';

ALTER TABLE contracts ADD COLUMN billing_interval_count BIGINT NOT NULL DEFAULT 0;

-- 1 once any of the shop's activity has been pruned.
ALTER TABLE shops ADD COLUMN has_pruned_activity BIGINT NOT NULL DEFAULT 0;

-- Ids of lines and discounts that were removed from earlier documents of the contract.
ALTER TABLE documents ADD COLUMN tombstones TEXT NOT NULL DEFAULT '';

-- Ids of members that were removed from a group, each after p or v.
ALTER TABLE catalog ADD COLUMN tombstones TEXT NOT NULL DEFAULT '';

-- What a contract can be found by. place is a line's in the document, from 1, or 0 for the whole
-- contract. The line remains unless the contract's state has an x at that place, so that a removal
-- writes nothing here.
CREATE TABLE contract_terms (
    term TEXT NOT NULL,
    contract_pk BIGINT NOT NULL,
    place BIGINT NOT NULL,
    PRIMARY KEY (term, contract_pk, place)
) @KEY_ONLY@;

-- Contracts whose billing attempts may still come. Empty outside an import's transactions.
CREATE TABLE awaiting_attempts (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    PRIMARY KEY (shop, contract_id)
);

-- A large import, from its first record until its report has been read: see staged_imports.h.
-- shop, and the columns after it, are those of the request; they are empty for a command.
CREATE TABLE staged_imports (
    id BIGINT NOT NULL PRIMARY KEY,
    status TEXT NOT NULL,
    touched_at BIGINT NOT NULL,
    report TEXT NOT NULL,
    is_forced BIGINT NOT NULL,
    shop TEXT NOT NULL,
    actor TEXT NOT NULL,
    client_ip TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL
);

-- contract_id is 0 for a group or a collection. body is a contract's document, or else JSON.
-- if_match starts with = if the record has one, since an empty one is not none.
CREATE TABLE staged_records (
    seq @ID@,
    import_id BIGINT NOT NULL,
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    kind BIGINT NOT NULL,
    if_match TEXT NOT NULL,
    has_more_attempts BIGINT NOT NULL,
    body TEXT NOT NULL
);

CREATE INDEX staged_records_by_contract ON staged_records (import_id, shop, contract_id, seq);

CREATE INDEX staged_records_by_customer ON staged_records (customer_id) WHERE customer_id <> 0;

-- An upstream's answer has its own type. One that is not UTF-8 text is kept in base64.
ALTER TABLE answers ADD COLUMN content_type TEXT NOT NULL DEFAULT '';
ALTER TABLE answers ADD COLUMN is_base64 BIGINT NOT NULL DEFAULT 0;

-- Who waits for a turn at an upstream that takes few changes at once. A waiter renews its row.
CREATE TABLE turn_queue (
    seq @ID@,
    shop TEXT NOT NULL,
    subject BIGINT NOT NULL,
    owner TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX turn_queue_by_shop ON turn_queue (shop, seq);

-- A contract that has no mirror: whose it is, and for a few minutes what its last change returned.
-- email_digest is the SHA-256 of the address in lower case.
CREATE TABLE sightings (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    email_digest TEXT NOT NULL,
    seen_at BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, contract_id)
);
CREATE INDEX sightings_by_age ON sightings (seen_at) WHERE body <> '';

-- How far each kind of sync from Shopify has got, as JSON: see backends/shopify/sync.c.
CREATE TABLE shopify_syncs (
    shop TEXT NOT NULL,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, kind)
);

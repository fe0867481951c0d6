-- from_format_1.c then rewrites the stored texts, and fills what is added here.

-- Counts the changes to a shop's pricing rules. A contract holds the count as of its last write,
-- and its ETag is its revision plus the changes since.
ALTER TABLE shops ADD COLUMN pricing_epoch BIGINT NOT NULL DEFAULT 0;

ALTER TABLE contracts ADD COLUMN pricing_epoch BIGINT NOT NULL DEFAULT 0;

ALTER TABLE contracts ADD COLUMN billing_interval TEXT NOT NULL DEFAULT '';

ALTER TABLE contracts ADD COLUMN billing_interval_count BIGINT NOT NULL DEFAULT 0;

-- No removal changes these columns. updated_at has no index, since every removal would write it.
CREATE INDEX contracts_by_status ON contracts (shop, status, id);
CREATE INDEX contracts_by_creation ON contracts (shop, created_at);
CREATE INDEX contracts_by_next_billing ON contracts (shop, next_billing_at);

-- With room in its page, a removal's new row needs no entry in any index.
@PGSQL@ALTER TABLE contracts SET (fillfactor = 90);

-- 1 once any of the shop's activity has been pruned.
ALTER TABLE shops ADD COLUMN has_pruned_activity BIGINT NOT NULL DEFAULT 0;

-- Ids of lines and discounts that were removed from earlier documents of the contract.
ALTER TABLE documents ADD COLUMN tombstones TEXT NOT NULL DEFAULT '';

-- A document is now compressed: see codec/packing.h. SQLite keeps bytes in a column of any type.
-- PostgreSQL is not to compress it again, nor to move it out of a row that fits a page.
@PGSQL@ALTER TABLE documents ALTER COLUMN body TYPE BYTEA USING convert_to(body, 'UTF8');
@PGSQL@ALTER TABLE documents ALTER COLUMN body SET STORAGE EXTERNAL;
@PGSQL@ALTER TABLE documents SET (toast_tuple_target = 8160);

-- Ids of members that were removed from a group, each after p or v.
ALTER TABLE catalog ADD COLUMN tombstones TEXT NOT NULL DEFAULT '';

-- What a contract can be found by. A row stands for span lines of the document from place on, which
-- counts from 1, or with a place of 0 for the whole contract. A line remains unless the contract's
-- state has an x at its place, so that a removal writes nothing here.
CREATE TABLE contract_terms (
    term TEXT NOT NULL,
    contract_pk BIGINT NOT NULL,
    place BIGINT NOT NULL,
    span BIGINT NOT NULL,
    PRIMARY KEY (term, contract_pk, place)
) @KEY_ONLY@;

-- A line's product, variant and SKU are one term there, an item. This leads from each of the three
-- to its items. Rows are never deleted. They are not unique, since two hosts that added the same two
-- could then deadlock.
CREATE TABLE term_items (term TEXT NOT NULL, item TEXT NOT NULL);
CREATE INDEX term_items_by_term ON term_items (term, item);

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

-- contract_id is 0 for a group or a collection. body is a contract's document, or else JSON,
-- compressed. if_match starts with = if the record has one, since an empty one is not none.
CREATE TABLE staged_records (
    seq @ID@,
    import_id BIGINT NOT NULL,
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    kind BIGINT NOT NULL,
    if_match TEXT NOT NULL,
    has_more_attempts BIGINT NOT NULL,
    body @BYTES@ NOT NULL
);
@PGSQL@ALTER TABLE staged_records ALTER COLUMN body SET STORAGE EXTERNAL;
@PGSQL@ALTER TABLE staged_records SET (toast_tuple_target = 8160);

CREATE INDEX staged_records_by_contract ON staged_records (import_id, shop, contract_id, seq);

CREATE INDEX staged_records_by_customer ON staged_records (customer_id) WHERE customer_id <> 0;

-- An upstream's answer has its own type. packed is the body, compressed. Where it is empty, as in
-- rows of format 1 and erased ones, the body is in body.
ALTER TABLE answers ADD COLUMN content_type TEXT NOT NULL DEFAULT '';
ALTER TABLE answers ADD COLUMN packed @BYTES@ NOT NULL DEFAULT '';

-- An answer with a state is a recipe: see answers.h. Its body is what follows the contract's own
-- members. A contract's recipes form a chain of created_at, from answered_at through earlier_at.
ALTER TABLE answers ADD COLUMN state TEXT NOT NULL DEFAULT '';
ALTER TABLE answers ADD COLUMN has_edges BIGINT NOT NULL DEFAULT 0;
ALTER TABLE answers ADD COLUMN document_stamp BIGINT NOT NULL DEFAULT 0;
ALTER TABLE answers ADD COLUMN contract_pk BIGINT NOT NULL DEFAULT 0;
ALTER TABLE answers ADD COLUMN earlier_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE contracts ADD COLUMN answered_at BIGINT NOT NULL DEFAULT 0;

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

-- The names of what lines hold or have held, to pick a product by. digest is a hash of the rest. It
-- is not unique, as in term_items.
CREATE TABLE products (
    shop TEXT NOT NULL,
    digest BIGINT NOT NULL,
    product_id BIGINT NOT NULL,
    variant_id BIGINT NOT NULL,
    sku TEXT NOT NULL,
    title TEXT NOT NULL,
    variant_title TEXT NOT NULL,
    search_text TEXT NOT NULL
);
CREATE INDEX products_by_digest ON products (shop, digest);

CREATE INDEX one_offs_by_variant ON one_offs (shop, variant_id, contract_id) WHERE is_removed = 0;

-- Bulk removals: see jobs.h. due_at is 0 unless the worker has something to do. A job that has been
-- pruned stays, blank and of the shop '', so that SQLite does not give its id to the next.
CREATE TABLE jobs (
    id @ID@,
    shop TEXT NOT NULL,
    request TEXT NOT NULL,
    created_by TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    revision BIGINT NOT NULL DEFAULT 0,
    state BIGINT NOT NULL DEFAULT 0,
    stage BIGINT NOT NULL DEFAULT 0,
    due_at BIGINT NOT NULL DEFAULT 0,
    updated_at BIGINT NOT NULL DEFAULT 0,
    worker TEXT NOT NULL DEFAULT '',
    course TEXT NOT NULL DEFAULT '{}',
    tally TEXT NOT NULL DEFAULT '{}'
);
CREATE INDEX jobs_by_shop ON jobs (shop, id);
CREATE INDEX jobs_due ON jobs (due_at) WHERE due_at > 0;

-- The only contracts that a job's preview looks at, ascending and separated by spaces.
CREATE TABLE job_candidates (job_id BIGINT NOT NULL PRIMARY KEY, ids TEXT NOT NULL);

-- billing_at is as the preview found it, and orders the run.
CREATE TABLE job_rows (
    seq @ID@,
    job_id BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    billing_at BIGINT NOT NULL,
    expected BIGINT NOT NULL,
    expected_code TEXT NOT NULL,
    expects_mail BIGINT NOT NULL,
    step BIGINT NOT NULL,
    run_outcome BIGINT NOT NULL,
    outcome BIGINT NOT NULL,
    code TEXT NOT NULL,
    message TEXT NOT NULL,
    customer_id BIGINT NOT NULL,
    customer_name TEXT NOT NULL,
    customer_email TEXT NOT NULL,
    next_billing TEXT NOT NULL,
    currency TEXT NOT NULL,
    lines TEXT NOT NULL,
    one_offs TEXT NOT NULL,
    totals_before TEXT NOT NULL,
    totals_after TEXT NOT NULL,
    totals_restored TEXT NOT NULL,
    removal_id TEXT NOT NULL,
    mail_count BIGINT NOT NULL
);
CREATE UNIQUE INDEX job_rows_by_contract ON job_rows (job_id, contract_id);
CREATE INDEX job_rows_in_order ON job_rows (job_id, billing_at, contract_id);

-- What restoring a row needs. A run goes through job_rows out of their order, and would split a page
-- for each row that grew by this much. Here it only appends.
CREATE TABLE job_takings (
    job_id BIGINT NOT NULL,
    billing_at BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    taken TEXT NOT NULL,
    PRIMARY KEY (job_id, billing_at, contract_id)
);

-- @CONVERT@

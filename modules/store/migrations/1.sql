-- @ID@ is the driver's self-numbering primary key. Times are microseconds since 1970, and no
-- column is ever NULL, because apr_dbd reads NULL as "".
CREATE TABLE subremove_schema (version BIGINT NOT NULL);

INSERT INTO subremove_schema VALUES (0);

-- rules_stamp is a hash of rules, so that a connection can keep them parsed.
CREATE TABLE shops (
    domain TEXT NOT NULL PRIMARY KEY,
    rules TEXT NOT NULL,
    rules_stamp TEXT NOT NULL
);

-- billed counts successful billing attempts. source_revision is Shopify's, padded to 20 digits.
CREATE TABLE contracts (
    pk @ID@,
    shop TEXT NOT NULL,
    id BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    billed BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    source_revision TEXT NOT NULL,
    status TEXT NOT NULL,
    customer_id BIGINT NOT NULL,
    search_text TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    next_billing_at BIGINT NOT NULL,
    state TEXT NOT NULL
);

CREATE UNIQUE INDEX contracts_by_id ON contracts (shop, id);

CREATE INDEX contracts_by_customer ON contracts (shop, customer_id, id);

-- Apart from contracts, so that a removal does not rewrite it.
CREATE TABLE documents (pk @ID@, body TEXT NOT NULL);

CREATE TABLE attempts (
    shop TEXT NOT NULL,
    id BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    status TEXT NOT NULL,
    billing_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    members TEXT NOT NULL,
    PRIMARY KEY (shop, id)
);

CREATE INDEX attempts_by_contract ON attempts (shop, contract_id, billing_at, id);

-- A removed one-off stays, marked, so that a late import cannot bring it back.
CREATE TABLE one_offs (
    shop TEXT NOT NULL,
    id BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    attempt_id BIGINT NOT NULL,
    variant_id BIGINT NOT NULL,
    handle TEXT NOT NULL,
    quantity BIGINT NOT NULL,
    price TEXT NOT NULL,
    updated_at BIGINT NOT NULL,
    members TEXT NOT NULL,
    is_removed BIGINT NOT NULL,
    PRIMARY KEY (shop, id)
);

CREATE INDEX one_offs_by_contract ON one_offs (shop, contract_id, id);

-- Groups and collections, as JSON.
CREATE TABLE catalog (
    shop TEXT NOT NULL,
    kind TEXT NOT NULL,
    id BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, kind, id)
);

CREATE TABLE activity (
    id @ID@,
    shop TEXT NOT NULL,
    entity_type TEXT NOT NULL,
    entity_id BIGINT NOT NULL,
    event_type TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    actor TEXT NOT NULL,
    client_ip TEXT NOT NULL,
    info TEXT NOT NULL
);

CREATE INDEX activity_by_shop ON activity (shop, id);

CREATE INDEX activity_by_entity ON activity (entity_id, id);

-- What undo needs. Ids sort by time.
CREATE TABLE removals (
    id TEXT NOT NULL PRIMARY KEY,
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    removed_at BIGINT NOT NULL,
    revision_after BIGINT NOT NULL,
    cycle BIGINT NOT NULL,
    mail_count BIGINT NOT NULL,
    state_before TEXT NOT NULL
);

CREATE TABLE answers (
    shop TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    status BIGINT NOT NULL,
    code TEXT NOT NULL,
    revision BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, idempotency_key)
);

CREATE INDEX answers_by_age ON answers (created_at);

-- subject is a contract's id, or a group's negated. A row about a contract holds its state; the
-- document is copied in only when an import is about to replace it. While a row is leased, due_at
-- is the end of the lease.
CREATE TABLE outbox (
    id @ID@,
    shop TEXT NOT NULL,
    destination TEXT NOT NULL,
    subject BIGINT NOT NULL,
    status TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    lease TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    finished_at BIGINT NOT NULL,
    last_error TEXT NOT NULL,
    event_type TEXT NOT NULL,
    message_id TEXT NOT NULL,
    removal_id TEXT NOT NULL,
    payload TEXT NOT NULL,
    state TEXT NOT NULL,
    document TEXT NOT NULL
);

CREATE INDEX outbox_due ON outbox (shop, destination, due_at, id) WHERE status = 'pending';

CREATE INDEX outbox_by_subject ON outbox (subject, id) WHERE status <> 'delivered';

CREATE INDEX outbox_finished ON outbox (status, finished_at) WHERE status <> 'pending';

-- Whose turn it is to edit a contract in Shopify, and the commit they were about to send. A group
-- takes its turns under its negated id, and the renewal of the access token under 0.
CREATE TABLE shopify_turns (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    owner TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    intent TEXT NOT NULL,
    PRIMARY KEY (shop, contract_id)
);

CREATE TABLE shopify_tokens (
    shop TEXT NOT NULL,
    client_id TEXT NOT NULL,
    token TEXT NOT NULL,
    renew_at BIGINT NOT NULL,
    PRIMARY KEY (shop, client_id)
);

-- Rows of a bulk export waiting for their contract. Empty outside an import's transaction.
CREATE TABLE bulk_rows (
    seq @ID@,
    parent TEXT NOT NULL,
    file_offset BIGINT NOT NULL,
    body TEXT NOT NULL
);

CREATE INDEX bulk_rows_by_parent ON bulk_rows (parent, seq);

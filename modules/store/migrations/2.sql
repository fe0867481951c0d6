-- from_format_1.c then rewrites the stored texts, and fills what is added here.

-- Counts the changes to a shop's pricing rules. A contract holds the count as of its last write,
-- and its ETag is its revision plus the changes since.
ALTER TABLE shops ADD COLUMN pricing_epoch BIGINT NOT NULL DEFAULT 0;

ALTER TABLE contracts ADD COLUMN pricing_epoch BIGINT NOT NULL DEFAULT 0;

ALTER TABLE contracts ADD COLUMN billing_interval TEXT NOT NULL DEFAULT '';

ALTER TABLE contracts ADD COLUMN billing_interval_count BIGINT NOT NULL DEFAULT 0;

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

-- Contracts whose billing attempts may still come. Empty outside an import's transaction.
CREATE TABLE awaiting_attempts (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    PRIMARY KEY (shop, contract_id)
);

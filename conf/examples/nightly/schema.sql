-- The shop's own tables, in SQLite.
CREATE TABLE subscriptions (
    id INTEGER PRIMARY KEY,
    email TEXT NOT NULL,
    status TEXT NOT NULL, -- ACTIVE, PAUSED, CANCELLED, or WITHHELD: paused by a bulk removal
    next_billing_date TEXT NOT NULL,
    interval_days INTEGER NOT NULL,
    delivery_price TEXT NOT NULL
);

-- A removed item keeps its row with a quantity of 0, so that it can be put back.
CREATE TABLE items (
    id INTEGER PRIMARY KEY,
    subscription_id INTEGER NOT NULL REFERENCES subscriptions,
    variant_id INTEGER NOT NULL,
    title TEXT NOT NULL,
    quantity INTEGER NOT NULL,
    price TEXT NOT NULL
);
CREATE INDEX items_by_subscription ON items (subscription_id);

-- One for each order. A retry uses the same row.
CREATE TABLE charges (
    id INTEGER PRIMARY KEY,
    subscription_id INTEGER NOT NULL REFERENCES subscriptions,
    billing_date TEXT NOT NULL,
    status TEXT NOT NULL CHECK (status IN ('REQUESTING', 'SUCCESS', 'FAILURE')),
    UNIQUE (subscription_id, billing_date)
);

-- The last change of the feed that the tables reflect.
CREATE TABLE feed (cursor TEXT NOT NULL);
INSERT INTO feed VALUES ('');

CREATE VIEW clock AS SELECT strftime('%Y-%m-%dT%H:%M:%SZ', 'now') AS now;

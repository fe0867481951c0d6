-- The build turns each statement into a macro SQL_<NAME>. Parameters are ?1, ?2 and so on. A name
-- that starts with sqlite_ or pgsql_ is for that driver alone; "(scans)" marks a statement that
-- is allowed to read a whole table.

-- name: commit
COMMIT;

-- name: rollback
ROLLBACK;

-- name: savepoint
SAVEPOINT job;

-- name: savepoint_release
RELEASE SAVEPOINT job;

-- name: savepoint_rollback
ROLLBACK TO SAVEPOINT job;

-- name: schema_version (scans)
SELECT version FROM subremove_schema;

-- name: schema_version_set (scans)
UPDATE subremove_schema SET version = ?1;

-- name: sqlite_begin_read
BEGIN;

-- name: sqlite_begin_write
BEGIN IMMEDIATE;

-- name: sqlite_tables (scans)
SELECT COUNT(*), COUNT(CASE WHEN name = 'subremove_schema' THEN 1 END) FROM sqlite_master;

-- name: sqlite_integrity_check
PRAGMA integrity_check(20);

-- name: sqlite_backup
VACUUM INTO ?1;

-- name: pgsql_begin_read
BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;

-- name: pgsql_begin_write
BEGIN ISOLATION LEVEL READ COMMITTED;

-- name: pgsql_tables
SELECT COUNT(*), COUNT(CASE WHEN tablename = 'subremove_schema' THEN 1 END)
FROM pg_tables WHERE schemaname = current_schema();

-- A server set to acknowledge commits before they are on disk is overruled.
-- name: pgsql_configure
SELECT set_config('client_encoding', 'UTF8', false),
    set_config('client_min_messages', 'error', false),
    set_config('lock_timeout', '3s', false),
    set_config('statement_timeout', '60s', false),
    CASE WHEN current_setting('synchronous_commit') = 'off'
        THEN set_config('synchronous_commit', 'on', false) END;

-- The timeout frees the locks of a host that vanishes in mid-transaction.
-- name: pgsql_lock_shared
SELECT pg_advisory_xact_lock_shared(1937072754, 0),
    set_config('idle_in_transaction_session_timeout', '30s', true);

-- name: pgsql_lock_exclusive
SELECT pg_advisory_xact_lock(1937072754, 0),
    set_config('idle_in_transaction_session_timeout', '30s', true);

-- Every host takes them in the same order, so that groups cannot deadlock.
-- name: pgsql_lock_subjects
SELECT pg_advisory_xact_lock(subject)
FROM (SELECT DISTINCT unnest(CAST(?1 AS BIGINT[])) AS subject ORDER BY 1) AS ordered;

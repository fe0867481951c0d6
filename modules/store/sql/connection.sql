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

-- name: sqlite_vacuum
VACUUM;

-- name: sqlite_vacuum_mark
PRAGMA user_version;

-- name: sqlite_size (scans)
SELECT page_count * page_size FROM pragma_page_count, pragma_page_size;

-- name: sqlite_temp_in_files
PRAGMA temp_store = FILE;

-- name: sqlite_temp_in_memory
PRAGMA temp_store = MEMORY;

-- name: pgsql_begin_read
BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;

-- name: pgsql_begin_write
BEGIN ISOLATION LEVEL READ COMMITTED;

-- name: pgsql_tables
SELECT COUNT(*), COUNT(CASE WHEN tablename = 'subremove_schema' THEN 1 END)
FROM pg_tables WHERE schemaname = current_schema();

-- ?1 is our own limit, after which nobody waits for the result.
-- name: pgsql_configure
SELECT set_config('client_encoding', 'UTF8', false),
    set_config('client_min_messages', 'error', false),
    set_config('lock_timeout', '3s', false),
    set_config('statement_timeout', ?1, false);

-- name: pgsql_write_obstacle
SELECT CASE WHEN current_setting('transaction_read_only') = 'on' THEN 'the database is read-only'
    WHEN EXISTS (SELECT 1 FROM pg_stat_activity WHERE datname = current_database()
        AND wait_event = 'SyncRep' AND query_start < clock_timestamp() - INTERVAL '3 seconds')
    THEN 'commits are waiting for a synchronous standby' ELSE '' END;

-- ?1 is 1 to shut out all other writers. The timeout frees the locks of a host that vanishes in
-- mid-transaction. A server set to acknowledge commits before they are on disk is overruled, for
-- each transaction, since a reload can change the setting at any time. A plan that was made while a
-- table was empty would go on scanning it as it fills; forbidding that must not wake the compiler.
-- name: pgsql_lock_database
SELECT CASE WHEN ?1 = 1 THEN pg_advisory_xact_lock(1937072754, 0)
        ELSE pg_advisory_xact_lock_shared(1937072754, 0) END,
    set_config('idle_in_transaction_session_timeout', '30s', true),
    set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true),
    set_config('synchronous_commit',
        COALESCE(NULLIF(current_setting('synchronous_commit'), 'off'), 'on'), true);

-- Every host takes them in the same order, so that groups cannot deadlock.
-- name: pgsql_lock_subjects
SELECT pg_advisory_xact_lock(subject)
FROM (SELECT DISTINCT unnest(CAST(?1 AS BIGINT[])) AS subject ORDER BY 1) AS ordered;

-- name: pgsql_lock_for_commit
SELECT pg_advisory_xact_lock(1937072755, CAST(?1 AS INTEGER));

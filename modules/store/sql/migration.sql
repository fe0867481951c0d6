-- name: pgsql_allow_migration_time
SELECT set_config('statement_timeout', '0', true), set_config('lock_timeout', '60s', true);

/* PostgreSQL through apr_dbd's pgsql driver. */
#include <apr_lib.h>
#include <apr_strings.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/text.h"
#include "statements.h"
#include "store/driver.h"

typedef struct prepared {
    apr_dbd_prepared_t *statement;
    apr_array_header_t *order; /* of int: the argument that each placeholder takes */
} prepared;

/* Without these, a host that has gone silent would hold a request for minutes. */
static const char *with_timeouts(const char *conninfo, apr_pool_t *pool)
{
    static const char *const DEFAULTS[][2] = {{"connect_timeout", "3"},
                                              {"tcp_user_timeout", "10000"},
                                              {"keepalives_idle", "5"},
                                              {"keepalives_interval", "2"},
                                              {"fallback_application_name", "mod_subremove"}};
    bool is_uri = sr_text_starts_with(conninfo, "postgres://") ||
                  sr_text_starts_with(conninfo, "postgresql://");
    for (int i = 0; i < SR_COUNT(DEFAULTS); i++) {
        const char *setting = apr_pstrcat(pool, DEFAULTS[i][0], "=", DEFAULTS[i][1], NULL);
        if (!is_uri)
            conninfo = apr_pstrcat(pool, setting, " ", conninfo, NULL);
        else if (!strstr(conninfo, DEFAULTS[i][0]))
            conninfo =
                apr_pstrcat(pool, conninfo, strchr(conninfo, '?') ? "&" : "?", setting, NULL);
    }
    return conninfo;
}

static sr_error *server_error(const char *complaint, apr_pool_t *pool)
{
    /* Later lines may quote row data. */
    return sr_fail_store(pool, "PostgreSQL: %.*s", (int)strcspn(complaint, "\n"), complaint);
}

static sr_error *connect_to_server(sr_db *db, apr_pool_t *pool)
{
    const char *complaint = sr_db_connect(db, with_timeouts(db->database->target, pool));
    /* libpq quotes a string that it cannot parse, password and all. */
    if (complaint && !sr_text_starts_with(complaint, "connection to server") &&
        !sr_text_starts_with(complaint, "could not translate"))
        complaint = "libpq does not accept the connection string";
    if (complaint)
        return server_error(complaint, pool);
    sr_rows settings;
    return sr_db_select(&settings, db, SQL_PGSQL_CONFIGURE, SR_NO_ARGS, pool);
}

static sr_error *adopt(sr_db *db, apr_pool_t *pool)
{
    (void)db;
    (void)pool;
    return NULL;
}

/* apr_dbd wants one typed placeholder for each use of a value. */
static const char *translate(apr_array_header_t *order, const char *sql, sr_arguments arguments,
                             apr_pool_t *pool)
{
    sr_buffer *translated = sr_buffer_make(pool, strlen(sql) * 2);
    while (*sql) {
        if (*sql != '?') {
            sr_put_char(translated, *sql++);
            continue;
        }
        char *end = NULL;
        int index = (int)strtol(sql + 1, &end, 10) - 1;
        if (index < 0 || index >= arguments.count)
            return NULL;
        APR_ARRAY_PUSH(order, int) = index;
        sr_put(translated, arguments.values[index].text ? "%s" : "%lld");
        sql = end;
    }
    return translated->data;
}

static sr_error *last_error(const sr_db *db, int status, apr_pool_t *pool)
{
    return server_error(sr_text_or(apr_dbd_error(db->database->dbd, db->handle, status), "failed"),
                        pool);
}

static sr_error *find_prepared(prepared **result, sr_db *db, const char *sql,
                               sr_arguments arguments, apr_pool_t *pool)
{
    *result = apr_hash_get(db->statements, sql, APR_HASH_KEY_STRING);
    if (*result)
        return NULL;
    prepared *entry = apr_pcalloc(db->pool, sizeof *entry);
    entry->order = apr_array_make(db->pool, arguments.count, sizeof(int));
    const char *translated = translate(entry->order, sql, arguments, pool);
    if (!translated)
        return sr_fail_store(pool, "a statement lacks an argument: %s", sql);
    const char *label = apr_psprintf(db->pool, "subremove_%u", apr_hash_count(db->statements));
    int status = apr_dbd_prepare(db->database->dbd, db->pool, db->handle, translated, label,
                                 &entry->statement);
    if (status != 0)
        return last_error(db, status, pool);
    apr_hash_set(db->statements, apr_pstrdup(db->pool, sql), APR_HASH_KEY_STRING, entry);
    *result = entry;
    return NULL;
}

/* The cells point into the result, which lives as long as the pool. */
static sr_error *read_rows(sr_rows *rows, const sr_db *db, apr_dbd_results_t *results,
                           apr_pool_t *pool)
{
    const apr_dbd_driver_t *dbd = db->database->dbd;
    rows->count = apr_dbd_num_tuples(dbd, results);
    rows->columns = apr_dbd_num_cols(dbd, results);
    rows->cells = apr_palloc(pool, sizeof(sr_value) * (size_t)rows->count * (size_t)rows->columns);
    apr_dbd_row_t *row = NULL;
    for (int i = 0; i < rows->count; i++) {
        if (apr_dbd_get_row(dbd, pool, results, &row, i + 1) != 0)
            return sr_fail_store(pool, "PostgreSQL: a result ended early");
        for (int column = 0; column < rows->columns; column++) {
            const char *text = apr_dbd_get_entry(dbd, row, column);
            rows->cells[i * rows->columns + column] = (sr_value){text, strtoll(text, NULL, 10)};
        }
    }
    return NULL;
}

static sr_error *execute(sr_rows *rows, bool wants_rows, sr_db *db, const char *sql,
                         sr_arguments arguments, apr_pool_t *pool)
{
    const apr_dbd_driver_t *dbd = db->database->dbd;
    if (!wants_rows && arguments.count == 0) {
        /* Transaction control and DDL cannot be prepared. */
        int status = apr_dbd_query(dbd, db->handle, &rows->changed, sql);
        return status == 0 ? NULL : last_error(db, status, pool);
    }
    prepared *entry = NULL;
    SR_TRY(find_prepared(&entry, db, sql, arguments, pool));
    int count = entry->order->nelts;
    const char **texts = apr_palloc(pool, sizeof(char *) * (size_t)count);
    for (int i = 0; i < count; i++) {
        const sr_value *value = &arguments.values[APR_ARRAY_IDX(entry->order, i, int)];
        texts[i] =
            value->text ? value->text : apr_psprintf(pool, "%" APR_INT64_T_FMT, value->number);
    }
    /* Random access, because a sequential select can sleep 100 ms. */
    apr_dbd_results_t *results = NULL;
    int status =
        wants_rows
            ? apr_dbd_pselect(dbd, pool, db->handle, &results, entry->statement, 1, count, texts)
            : apr_dbd_pquery(dbd, pool, db->handle, &rows->changed, entry->statement, count, texts);
    if (status != 0)
        return last_error(db, status, pool);
    return wants_rows ? read_rows(rows, db, results, pool) : NULL;
}

static bool is_current(sr_db *db)
{
    (void)db;
    return true;
}

/* Writers wait for each other in the server, and statements go with the connection. */
static void nothing_to_do(sr_db *db)
{
    (void)db;
}

static sr_error *begin_write(sr_db *db, const apr_array_header_t *subjects, apr_pool_t *pool)
{
    sr_rows locks;
    SR_TRY(sr_db_run(NULL, db, SQL_PGSQL_BEGIN_WRITE, SR_NO_ARGS, pool));
    if (!subjects)
        return sr_db_select(&locks, db, SQL_PGSQL_LOCK_EXCLUSIVE, SR_NO_ARGS, pool);
    SR_TRY(sr_db_select(&locks, db, SQL_PGSQL_LOCK_SHARED, SR_NO_ARGS, pool));
    sr_buffer *list = sr_buffer_make(pool, 21 * (size_t)subjects->nelts + 2);
    sr_put_char(list, '{');
    for (int i = 0; i < subjects->nelts; i++) {
        sr_put(list, i ? "," : "");
        sr_put_int(list, APR_ARRAY_IDX(subjects, i, int64_t));
    }
    sr_put_char(list, '}');
    return sr_db_select(&locks, db, SQL_PGSQL_LOCK_SUBJECTS, SR_ARGS(SR_TEXT(list->data)), pool);
}

const sr_driver SR_PGSQL_DRIVER = {
    .dbd_name = "pgsql",
    .debian_package = "libaprutil1-dbd-pgsql",
    .id_column = "BIGINT GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY",
    .key_only_table = "",
    .begin_read_sql = SQL_PGSQL_BEGIN_READ,
    .tables_sql = SQL_PGSQL_TABLES,
    .connect = connect_to_server,
    .adopt = adopt,
    .prepare_to_close = nothing_to_do,
    .execute = execute,
    .is_current = is_current,
    .lock = nothing_to_do,
    .unlock = nothing_to_do,
    .begin_write = begin_write,
};

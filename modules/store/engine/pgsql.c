/* apr_dbd opens and closes the connection. Statements run on its native handle, because apr_dbd's
 * own calls would wait for a frozen server for ever. */
#include <apr_strings.h>
#include <libpq-fe.h>
#include <stdlib.h>

#include "base/text/buffer.h"
#include "base/time/timestamp.h"
#include "base/wait.h"
#include "statements.h"
#include "store/engine/pgsql_connect.h"
#include "store/engine/pgsql_link.h"

/* From PostgreSQL's catalogue, where they are fixed. */
enum {
    BYTEA_OID = 17,
    BIGINT_OID = 20,
    TEXT_OID = 25,
    VARCHAR_OID = 1043
};

typedef struct prepared {
    const char *name;
    int parameter_count;
    bool has_binary_rows;
} prepared;

static sr_error *connect_to_server(sr_db *db, apr_pool_t *pool)
{
    SR_TRY(sr_pgsql_connect(db, pool));
    db->driver_state =
        sr_pgsql_link_make(apr_dbd_native_handle(db->database->dbd, db->handle), db->pool);
    if (PQsetnonblocking(sr_pgsql_native(db), 1) != 0)
        return sr_pgsql_error(PQerrorMessage(sr_pgsql_native(db)), pool);
    sr_rows settings;
    const char *limit = apr_ltoa(pool, (long)apr_time_as_msec(db->database->answer_limit));
    return sr_db_select(&settings, db, SQL_PGSQL_CONFIGURE, SR_ARGS(SR_TEXT(limit)), pool);
}

static sr_error *check_writable(sr_db *db, apr_pool_t *pool)
{
    const sr_value *obstacle = NULL;
    SR_TRY(sr_db_select_one(&obstacle, db, SQL_PGSQL_WRITE_OBSTACLE, SR_NO_ARGS, pool));
    return *obstacle->text ? sr_pgsql_error(obstacle->text, pool) : NULL;
}

/* A commit that waits for a standby keeps its server process after we have hung up, so more of them
 * would use up the server's connections. */
static sr_error *adopt(sr_db *db, apr_pool_t *pool)
{
    return db->role == SR_DB_WRITER ? check_writable(db, pool) : NULL;
}

static Oid type_of(const sr_value *value)
{
    if (!value->text)
        return BIGINT_OID;
    return value->size ? BYTEA_OID : VARCHAR_OID;
}

/* As text, bytes would travel in hex. libpq has one format for all columns of a result. */
static sr_error *choose_row_format(prepared *entry, sr_db *db, apr_pool_t *pool)
{
    PGresult *shape = NULL;
    SR_TRY(
        sr_pgsql_await(&shape, PQsendDescribePrepared(sr_pgsql_native(db), entry->name), db, pool));
    bool is_readable = true;
    for (int column = 0; column < PQnfields(shape); column++) {
        Oid type = PQftype(shape, column);
        entry->has_binary_rows = entry->has_binary_rows || type == BYTEA_OID;
        is_readable = is_readable && (type == BYTEA_OID || type == BIGINT_OID || type == TEXT_OID);
    }
    if (entry->has_binary_rows && !is_readable)
        return sr_fail_store(pool, "only TEXT and BIGINT can be selected beside bytes");
    return NULL;
}

static sr_error *find_prepared(const prepared **result, sr_db *db, const char *sql,
                               sr_arguments arguments, apr_pool_t *pool)
{
    *result = apr_hash_get(db->statements, sql, APR_HASH_KEY_STRING);
    if (*result)
        return NULL;
    SR_TRY(sr_pgsql_await_deferred(db, pool));
    prepared entry = {apr_psprintf(db->pool, "subremove_%u", apr_hash_count(db->statements)), 0,
                      false};
    char *translated = apr_pstrdup(pool, sql);
    for (char *mark = strchr(translated, '?'); mark; mark = strchr(mark, '?')) {
        int number = (int)strtol(mark + 1, NULL, 10);
        entry.parameter_count = number > entry.parameter_count ? number : entry.parameter_count;
        *mark = '$';
    }
    if (entry.parameter_count > arguments.count)
        return sr_fail_store(pool, "a statement lacks an argument: %s", sql);
    Oid *types = apr_palloc(pool, sizeof(Oid) * (size_t)entry.parameter_count);
    for (int i = 0; i < entry.parameter_count; i++)
        types[i] = type_of(&arguments.values[i]);
    PGresult *outcome = NULL;
    int was_sent =
        PQsendPrepare(sr_pgsql_native(db), entry.name, translated, entry.parameter_count, types);
    SR_TRY(sr_pgsql_await(&outcome, was_sent, db, pool));
    SR_TRY(choose_row_format(&entry, db, pool));
    *result = apr_pmemdup(db->pool, &entry, sizeof entry);
    apr_hash_set(db->statements, apr_pstrdup(db->pool, sql), APR_HASH_KEY_STRING, *result);
    return NULL;
}

/* Without a place for the result, it is deferred. */
static sr_error *run_prepared(PGresult **result, sr_db *db, const char *sql, sr_arguments arguments,
                              apr_pool_t *pool)
{
    const prepared *entry = NULL;
    SR_TRY(find_prepared(&entry, db, sql, arguments, pool));
    const char **texts = apr_palloc(pool, sizeof(char *) * (size_t)entry->parameter_count);
    int *sizes = apr_palloc(pool, sizeof(int) * (size_t)entry->parameter_count);
    int *is_binary = apr_palloc(pool, sizeof(int) * (size_t)entry->parameter_count);
    for (int i = 0; i < entry->parameter_count; i++) {
        const sr_value *value = &arguments.values[i];
        sizes[i] = (int)value->size;
        is_binary[i] = type_of(value) == BYTEA_OID;
        texts[i] =
            value->text ? value->text : apr_psprintf(pool, "%" APR_INT64_T_FMT, value->number);
    }
    SR_TRY(sr_pgsql_prepare_to_send(db, !result, pool));
    int was_sent = PQsendQueryPrepared(sr_pgsql_native(db), entry->name, entry->parameter_count,
                                       texts, sizes, is_binary, entry->has_binary_rows);
    return sr_pgsql_await(result, was_sent, db, pool);
}

static sr_value read_cell(const PGresult *result, int row, int column)
{
    const char *text = PQgetvalue(result, row, column);
    if (!PQfformat(result, column) || PQftype(result, column) == TEXT_OID)
        return (sr_value){text, strtoll(text, NULL, 10), 0};
    size_t size = (size_t)PQgetlength(result, row, column);
    if (PQftype(result, column) == BYTEA_OID)
        return (sr_value){text, 0, size};
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | (unsigned char)text[i];
    return (sr_value){"", (int64_t)number, 0};
}

/* The cells point into the result. */
static void read_rows(sr_rows *rows, const PGresult *result, apr_pool_t *pool)
{
    rows->count = PQntuples(result);
    rows->columns = PQnfields(result);
    rows->cells = apr_palloc(pool, sizeof(sr_value) * (size_t)rows->count * (size_t)rows->columns);
    for (int i = 0; i < rows->count; i++) {
        for (int column = 0; column < rows->columns; column++)
            rows->cells[i * rows->columns + column] = read_cell(result, i, column);
    }
}

static sr_error *execute(sr_rows *rows, sr_wanted wanted, sr_db *db, const char *sql,
                         sr_arguments arguments, apr_pool_t *pool)
{
    PGresult *result = NULL;
    /* Transaction control and DDL are not worth preparing. */
    if (wanted != SR_WANTS_ROWS && arguments.count == 0) {
        SR_TRY(sr_pgsql_await_deferred(db, pool));
        SR_TRY(sr_pgsql_await(&result, PQsendQuery(sr_pgsql_native(db), sql), db, pool));
    } else if (wanted == SR_WANTS_NOTHING && db->deferring_for) {
        return run_prepared(NULL, db, sql, arguments, pool);
    } else if (wanted == SR_WANTS_LIKELY_CHANGE && db->may_presume) {
        SR_TRY(run_prepared(NULL, db, sql, arguments, pool));
        sr_pgsql_presume_change(db);
        rows->changed = 1;
        return NULL;
    } else {
        SR_TRY(run_prepared(&result, db, sql, arguments, pool));
    }
    if (wanted == SR_WANTS_ROWS) {
        read_rows(rows, result, pool);
        return NULL;
    }
    rows->changed = (int)strtol(PQcmdTuples(result), NULL, 10);
    sr_pgsql_free(result, pool);
    return NULL;
}

static bool is_current(sr_db *db)
{
    (void)db;
    return true;
}

/* Writers wait for each other in the server. */
static apr_status_t lock(sr_db *db)
{
    (void)db;
    return APR_SUCCESS;
}

static void nothing_to_do(sr_db *db)
{
    (void)db;
}

static sr_error *begin_write(sr_db *db, const apr_array_header_t *subjects, apr_pool_t *pool)
{
    sr_rows locks;
    SR_TRY(sr_db_run(NULL, db, SQL_PGSQL_BEGIN_WRITE, SR_NO_ARGS, pool));
    SR_TRY(sr_db_select(&locks, db, SQL_PGSQL_LOCK_DATABASE, SR_ARGS(SR_INT(!subjects)), pool));
    if (!subjects)
        return NULL;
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
    .bytes_column = "BYTEA",
    .key_only_table = "",
    .begin_read_sql = SQL_PGSQL_BEGIN_READ,
    .tables_sql = SQL_PGSQL_TABLES,
    .connect = connect_to_server,
    .adopt = adopt,
    .prepare_to_close = nothing_to_do,
    .execute = execute,
    .await_deferred = sr_pgsql_await_deferred,
    .check_writable = check_writable,
    .is_current = is_current,
    .lock = lock,
    .unlock = nothing_to_do,
    .begin_write = begin_write,
};

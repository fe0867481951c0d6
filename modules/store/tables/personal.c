#include "store/tables/personal.h"

#include "statements.h"
#include "store/codec/packing.h"

#define CHANGE_FIELDS(id_name)                                                                     \
    {id_name, SR_FIELD_TEXT}, {"contractId", SR_FIELD_NUMBER}, {"createdAt", SR_FIELD_TIME},       \
        {"eventType", SR_FIELD_TEXT}, {"currencyCode", SR_FIELD_TEXT},                             \
        {"totalsBefore", SR_FIELD_TEXT}, {"totalsAfter", SR_FIELD_TEXT},                           \
        {"reason", SR_FIELD_REASON},                                                               \
    {                                                                                              \
        "details", SR_FIELD_TEXT                                                                   \
    }

/* Where a name comes twice, a row has one of the two. */
const sr_personal_table SR_PERSONAL_TABLES[] = {
    {.name = "activity",
     .label = "activity rows",
     .keys_sql = {SQL_PERSONAL_ACTIVITY_KEYS, SQL_PERSONAL_ACTIVITY_OF_CONTRACT,
                  SQL_PERSONAL_ACTIVITY_WITHOUT_CONTRACT},
     .last_key_sql = SQL_PERSONAL_ACTIVITY_LAST,
     .row_sql = SQL_PERSONAL_ACTIVITY_ROW,
     .erase_sql = {SQL_PERSONAL_ACTIVITY_ERASE},
     .fields = {{"id", SR_FIELD_NUMBER},
                {"entityId", SR_FIELD_NUMBER},
                {"createdAt", SR_FIELD_TIME},
                {"eventType", SR_FIELD_TEXT},
                {"entityType", SR_FIELD_TEXT},
                {"additionalInfo", SR_FIELD_TEXT},
                {"additionalInfo", SR_FIELD_JSON},
                {"clientIp", SR_FIELD_TEXT},
                {"clientIp", SR_FIELD_PERSONAL_TEXT}}},
    {.name = "undoPoints",
     .label = "changes that could be put back",
     .is_read_by_jobs = true,
     .keys_sql = {SQL_PERSONAL_CHANGES_KEYS, SQL_PERSONAL_CHANGES_OF_CONTRACT,
                  SQL_PERSONAL_CHANGES_WITHOUT_CONTRACT},
     .last_key_sql = SQL_PERSONAL_CHANGES_LAST,
     .row_sql = SQL_PERSONAL_UNDO_POINTS_ROW,
     .erase_sql = {SQL_PERSONAL_CHANGES_ERASE, SQL_PERSONAL_REMOVED_UNITS_ERASE},
     .fields = {CHANGE_FIELDS("removalId"),
                {"state", SR_FIELD_PERSONAL_TEXT},
                {"taken", SR_FIELD_PERSONAL_TEXT}}},
    {.name = "otherChanges",
     .label = "other changes",
     .hides_zero = true,
     .keys_sql = {SQL_PERSONAL_CHANGES_KEYS, SQL_PERSONAL_CHANGES_OF_CONTRACT,
                  SQL_PERSONAL_CHANGES_WITHOUT_CONTRACT},
     .last_key_sql = SQL_PERSONAL_CHANGES_LAST,
     .row_sql = SQL_PERSONAL_OTHER_CHANGES_ROW,
     .erase_sql = {SQL_PERSONAL_CHANGES_ERASE, SQL_PERSONAL_REMOVED_UNITS_ERASE},
     .fields = {CHANGE_FIELDS("id")}},
    {.name = "keptAnswers",
     .label = "answers kept for an Idempotency-Key",
     .has_text_key = true,
     .keys_sql = {SQL_PERSONAL_ANSWERS_KEYS, SQL_PERSONAL_ANSWERS_OF_CONTRACT,
                  SQL_PERSONAL_ANSWERS_WITHOUT_CONTRACT},
     .row_sql = SQL_PERSONAL_ANSWERS_ROW,
     .erase_sql = {SQL_PERSONAL_ANSWERS_ERASE},
     .fields = {{"idempotencyKey", SR_FIELD_TEXT},
                {"createdAt", SR_FIELD_TIME},
                {"status", SR_FIELD_TEXT},
                {"body", SR_FIELD_PACKED}}},
    {.name = "deliveries",
     .label = "deliveries",
     .keys_sql = {SQL_PERSONAL_DELIVERIES_KEYS, SQL_PERSONAL_DELIVERIES_OF_CONTRACT},
     .last_key_sql = SQL_PERSONAL_DELIVERIES_LAST,
     .row_sql = SQL_PERSONAL_DELIVERIES_ROW,
     .erase_sql = {SQL_PERSONAL_DELIVERIES_ERASE, SQL_PERSONAL_MAIL_DISCARD},
     .fields = {{"id", SR_FIELD_NUMBER},
                {"contractId", SR_FIELD_NUMBER},
                {"createdAt", SR_FIELD_TIME},
                {"eventType", SR_FIELD_TEXT},
                {"destination", SR_FIELD_TEXT},
                {"payload", SR_FIELD_PERSONAL_TEXT},
                {"payload", SR_FIELD_JSON},
                {"lastError", SR_FIELD_PERSONAL_TEXT},
                {"lastError", SR_FIELD_TEXT},
                {"contract", SR_FIELD_DOCUMENT}}},
    {.name = "bulkRows",
     .label = "rows of bulk removals",
     .is_read_by_jobs = true,
     .keys_sql = {SQL_PERSONAL_JOB_ROWS_KEYS, SQL_PERSONAL_JOB_ROWS_OF_CONTRACT},
     .last_key_sql = SQL_PERSONAL_JOB_ROWS_LAST,
     .row_sql = SQL_PERSONAL_JOB_ROWS_ROW,
     .erase_sql = {SQL_PERSONAL_JOB_ROWS_ERASE},
     .fields = {{"id", SR_FIELD_NUMBER},
                {"contractId", SR_FIELD_NUMBER},
                {"createdAt", SR_FIELD_TIME},
                {"bulkRemovalId", SR_FIELD_TEXT},
                {"lines", SR_FIELD_TEXT},
                {"customer", SR_FIELD_PERSONAL_TEXT},
                {"taken", SR_FIELD_TEXT}}},
    {.name = "bulkFindings",
     .label = "results of bulk removals' checks",
     .hides_zero = true,
     .is_read_by_jobs = true,
     .keys_sql = {SQL_PERSONAL_FINDINGS_KEYS, SQL_PERSONAL_FINDINGS_OF_CONTRACT},
     .row_sql = SQL_PERSONAL_FINDINGS_ROW,
     .erase_sql = {SQL_PERSONAL_FINDINGS_ERASE},
     .fields = {{"contractId", SR_FIELD_NUMBER},
                {"bulkRemovalId", SR_FIELD_TEXT},
                {"reason", SR_FIELD_TEXT},
                {"items", SR_FIELD_TEXT},
                {"customer", SR_FIELD_PERSONAL_TEXT}}},
};

const int SR_PERSONAL_TABLE_COUNT = SR_COUNT(SR_PERSONAL_TABLES);

_Static_assert(SR_COUNT(SR_PERSONAL_TABLES) <= SR_MAX_PERSONAL_TABLES, "each table needs a count");

/* A group's subject is negative. */
static int64_t contract_in(sr_value subject)
{
    return subject.number > 0 ? subject.number : 0;
}

sr_error *sr_traces_list(apr_array_header_t **traces, sr_db *db, const char *shop,
                         const sr_personal_table *table, sr_trace_scope scope, int64_t id,
                         const sr_value *after, apr_pool_t *pool)
{
    sr_value start = after ? *after : (sr_value){table->has_text_key ? "" : NULL, 0, 0};
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, table->keys_sql[scope],
                        SR_ARGS(SR_TEXT(shop), start, SR_INT(id)), pool));
    *traces = apr_array_make(pool, rows.count, sizeof(sr_trace));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        sr_value key = table->has_text_key ? (sr_value){row[0].text, 0, 0}
                                           : (sr_value){NULL, row[0].number, 0};
        APR_ARRAY_PUSH(*traces, sr_trace) =
            (sr_trace){table, key, row[1].number, contract_in(row[2]), NULL};
    }
    return NULL;
}

sr_error *sr_traces_last_key(int64_t *key, sr_store *store, const sr_personal_table *table,
                             apr_pool_t *pool)
{
    sr_rows rows = {0};
    if (table->last_key_sql)
        SR_TRY(sr_store_select(&rows, store, table->last_key_sql, SR_NO_ARGS, pool));
    *key = rows.count > 0 ? rows.cells[0].number : INT64_MAX;
    return NULL;
}

static sr_error *unpack_legibly(sr_value *field, sr_db *db, apr_pool_t *pool)
{
    char *bytes = NULL;
    size_t length = 0;
    SR_TRY(sr_unpack_bytes(&bytes, &length, db, field, pool));
    bool is_binary = bytes && (strlen(bytes) != length || !sr_utf8_is_valid(bytes));
    for (size_t i = 0; is_binary && i < length; i++) {
        if (bytes[i] == '\0' || (unsigned char)bytes[i] > '~')
            bytes[i] = ' ';
    }
    field->text = sr_text_or(bytes, "");
    return NULL;
}

sr_error *sr_trace_load(sr_trace *trace, sr_db *db, const char *shop, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(
        sr_db_select(&rows, db, trace->table->row_sql, SR_ARGS(SR_TEXT(shop), trace->key), pool));
    if (rows.count == 0)
        return NULL;
    sr_value *fields = rows.cells + 2;
    for (int i = 0; trace->table->fields[i].name; i++) {
        if (trace->table->fields[i].kind == SR_FIELD_PACKED)
            SR_TRY(unpack_legibly(&fields[i], db, pool));
    }
    trace->customer_id = rows.cells[0].number;
    trace->contract_id = contract_in(rows.cells[1]);
    trace->fields = fields;
    return NULL;
}

sr_error *sr_trace_erase(sr_db *db, const char *shop, const sr_trace *trace,
                         const apr_array_header_t *stripped, apr_pool_t *pool)
{
    const char *const *statements = trace->table->erase_sql;
    sr_value values[3 + SR_MAX_PERSONAL_FIELDS] = {SR_TEXT(shop), trace->key,
                                                   SR_INT(apr_time_now())};
    for (int i = 0; i < stripped->nelts; i++)
        values[3 + i] = (sr_value)SR_TEXT(APR_ARRAY_IDX(stripped, i, const char *));
    for (int i = 0; i < SR_COUNT(trace->table->erase_sql) && statements[i]; i++)
        SR_TRY(
            sr_db_run(NULL, db, statements[i], (sr_arguments){values, 3 + stripped->nelts}, pool));
    return NULL;
}

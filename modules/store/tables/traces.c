#include "store/tables/traces.h"

#include "statements.h"
#include "store/tables/answers.h"

/* An upstream's answer may be any bytes. */
static sr_error *read_legibly(const char **text, sr_db *db, const sr_value *cells, apr_pool_t *pool)
{
    char *bytes = NULL;
    size_t length = 0;
    SR_TRY(sr_kept_body_read(&bytes, &length, db, cells, pool));
    bool is_binary = bytes && (strlen(bytes) != length || !sr_utf8_is_valid(bytes));
    for (size_t i = 0; is_binary && i < length; i++) {
        if (bytes[i] == '\0' || (unsigned char)bytes[i] > '~')
            bytes[i] = ' ';
    }
    *text = sr_text_or(bytes, "");
    return NULL;
}

sr_error *sr_traces_load(apr_array_header_t **traces, sr_db *db, const char *shop,
                         sr_trace_kind kind, int64_t entity, const sr_value *after,
                         apr_pool_t *pool)
{
    static const char *const STATEMENTS[] = {[SR_TRACE_ACTIVITY] = SQL_TRACE_ACTIVITY_AFTER,
                                             [SR_TRACE_UNDO_POINT] = SQL_TRACE_UNDO_POINTS_AFTER,
                                             [SR_TRACE_ANSWER] = SQL_TRACE_ANSWERS_AFTER,
                                             [SR_TRACE_DELIVERY] = SQL_TRACE_DELIVERIES_AFTER,
                                             [SR_TRACE_JOB_ROW] = SQL_TRACE_JOB_ROWS_AFTER};
    bool has_text_key = kind == SR_TRACE_UNDO_POINT || kind == SR_TRACE_ANSWER;
    sr_value start = after ? *after : (sr_value){has_text_key ? "" : NULL, 0, 0};
    sr_rows rows;
    SR_TRY(sr_db_select(
        &rows, db, entity == SR_ANY_ENTITY ? STATEMENTS[kind] : SQL_TRACE_ENTITY_ACTIVITY_AFTER,
        SR_ARGS(SR_TEXT(shop), start, SR_INT(entity)), pool));
    *traces = apr_array_make(pool, rows.count, sizeof(sr_trace));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        const char *text = row[5].text;
        if (kind == SR_TRACE_ANSWER)
            SR_TRY(read_legibly(&text, db, &row[8], pool));
        APR_ARRAY_PUSH(*traces, sr_trace) =
            (sr_trace){.key = {has_text_key ? row[0].text : NULL, row[0].number, 0},
                       .subject = row[1].number,
                       .created_at = row[2].number,
                       .event = row[3].text,
                       .category = row[4].text,
                       .text = text,
                       .document = row[6].text,
                       .remark = row[7].text};
    }
    return NULL;
}

sr_error *sr_traces_last_key(sr_value *key, sr_store *store, sr_trace_kind kind, apr_pool_t *pool)
{
    static const char *const STATEMENTS[SR_TRACE_KINDS] = {
        [SR_TRACE_ACTIVITY] = SQL_TRACE_ACTIVITY_LAST,
        [SR_TRACE_UNDO_POINT] = SQL_TRACE_UNDO_POINT_LAST,
        [SR_TRACE_DELIVERY] = SQL_TRACE_DELIVERY_LAST,
        [SR_TRACE_JOB_ROW] = SQL_TRACE_JOB_ROW_LAST};
    sr_rows rows = {0};
    if (STATEMENTS[kind])
        SR_TRY(sr_store_select(&rows, store, STATEMENTS[kind], SR_NO_ARGS, pool));
    *key = rows.count > 0 ? rows.cells[0] : (sr_value){0};
    return NULL;
}

sr_error *sr_trace_rewrite(sr_db *db, sr_trace_kind kind, const sr_trace *trace, apr_pool_t *pool)
{
    if (kind == SR_TRACE_ACTIVITY)
        return sr_db_run(NULL, db, SQL_TRACE_ACTIVITY_REWRITE,
                         SR_ARGS(trace->key, SR_TEXT(trace->text), SR_TEXT(trace->remark)), pool);
    return sr_db_run(
        NULL, db, SQL_TRACE_DELIVERY_REWRITE,
        SR_ARGS(trace->key, SR_TEXT(trace->text), SR_TEXT(trace->document), SR_TEXT(trace->remark)),
        pool);
}

sr_error *sr_trace_clear_job_row(sr_db *db, const sr_trace *trace, apr_pool_t *pool)
{
    SR_TRY(sr_db_run(NULL, db, SQL_JOB_TAKING_DELETE, SR_ARGS(trace->key), pool));
    return sr_db_run(NULL, db, SQL_JOB_ROW_CLEAR, SR_ARGS(trace->key), pool);
}

sr_error *sr_trace_replace_answer(sr_db *db, const char *shop, const char *key, sr_code code,
                                  const char *body, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_TRACE_ANSWER_REPLACE,
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(key), SR_INT(sr_code_status(code)),
                             SR_TEXT(sr_code_name(code)), SR_TEXT(body)),
                     pool);
}

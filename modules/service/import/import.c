#include "service/import/import.h"

#include "service/change.h"
#include "service/import/importer.h"

const char *const SR_RECORD_SECTIONS[SR_RECORD_KINDS] = {"contracts", "billingAttempts", "oneOffs",
                                                         "groups", "collections"};

static sr_error *import_source(sr_import *import, sr_import_tally *tally,
                               const sr_import_source *source, sr_db *db, apr_pool_t *pool)
{
    sr_importer importer = {
        .import = import, .tally = tally, .source = source, .db = db, .error_offset = -1};
    apr_pool_create(&importer.pool, pool);
    sr_scanner_seek(source->scanner, 0);
    sr_error *error = sr_import_source_read(&importer);
    if (!error && importer.has_bulk_rows)
        error = sr_import_bulk_finish(&importer);
    if (error) {
        int64_t offset =
            importer.error_offset >= 0 ? importer.error_offset : sr_scanner_offset(source->scanner);
        error = sr_error_at(sr_error_copy(error, pool), pool, "%s, line %" APR_INT64_T_FMT ": ",
                            source->name, sr_scanner_line_at(source->scanner, offset));
    }
    apr_pool_destroy(importer.pool);
    return error;
}

static sr_error *conclude(sr_import *import, const sr_import_tally *tally, sr_db *db,
                          apr_pool_t *pool)
{
    if (tally->unknown_data && !tally->has_known_data)
        return tally->unknown_data;
    if (import->call && import->call->if_match && tally->contracts != 1)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "The header If-Match needs a body with one contract, and this has "
                       "%" APR_INT64_T_FMT "; give each record its ETag as ifMatch instead.",
                       tally->contracts);
    SR_TRY(tally->mismatch);
    return tally->awaits_attempts ? sr_warn_of_missing_attempts(import, db, pool) : NULL;
}

static sr_error *import_all(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_import *import = baton;
    sr_import_tally tally = {.pool = pool};
    memset(import->imported, 0, sizeof import->imported);
    import->skipped = (sr_remarks){0, apr_array_make(pool, 4, sizeof(const char *))};
    import->warnings = (sr_remarks){0, apr_array_make(pool, 4, sizeof(const char *))};
    for (int i = 0; i < import->source_count; i++)
        SR_TRY(import_source(import, &tally, &import->sources[i], db, pool));
    return conclude(import, &tally, db, pool);
}

sr_error *sr_import_files(sr_import *import, sr_store *store, apr_pool_t *pool)
{
    sr_write write = {.work = import_all, .baton = import, .is_exclusive = true};
    return sr_store_write(store, &write, pool);
}

static void put_remarks(sr_buffer *body, const char *name, const char *count_name,
                        const sr_remarks *remarks)
{
    sr_put_int_member(body, count_name, remarks->count);
    sr_put_raw_member(body, name, "[");
    for (int i = 0; i < remarks->first->nelts; i++) {
        sr_put_separator(body);
        sr_put_quoted(body, APR_ARRAY_IDX(remarks->first, i, const char *));
    }
    sr_put_char(body, ']');
}

static sr_error *import_and_report(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    sr_import *import = decision->request;
    SR_TRY(import_all(db, import, pool));
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_char(body, '{');
    sr_put_text_member(body, "shop", import->shop);
    sr_put_raw_member(body, "imported", "{");
    for (int kind = 0; kind < SR_RECORD_KINDS; kind++)
        sr_put_int_member(body, SR_RECORD_SECTIONS[kind], import->imported[kind]);
    sr_put_char(body, '}');
    put_remarks(body, "skipped", "skippedCount", &import->skipped);
    put_remarks(body, "warnings", "warningCount", &import->warnings);
    sr_put_char(body, '}');
    decision->answer = sr_answer_ok(body);
    return NULL;
}

sr_error *sr_import_upload(sr_answer *answer, const sr_call *call, sr_import *import,
                           apr_pool_t *pool)
{
    import->shop = call->shop->domain;
    import->call = call;
    sr_change change = {
        .decide = import_and_report, .is_exclusive = true, .writes_as_it_decides = true};
    return sr_change_run(answer, call, &change, import, pool);
}

#include "service/import/importer.h"
#include "service/import/rows/rows.h"

/* An INVALID_BODY begins with the line. */
static sr_error *import_json(sr_importer *importer)
{
    sr_scanner *scanner = importer->source->scanner;
    sr_error *error = sr_import_source_read(importer);
    if (!error && importer->has_bulk_rows)
        error = sr_import_bulk_finish(importer);
    if (!error)
        return NULL;
    int64_t offset =
        importer->error_offset >= 0 ? importer->error_offset : sr_scanner_offset(scanner);
    return sr_error_at(error, importer->pool, "line %" APR_INT64_T_FMT ": ",
                       sr_scanner_line_at(scanner, offset));
}

static sr_error *import_source(sr_import *import, sr_import_tally *tally,
                               const sr_import_source *source, sr_staging *staging, sr_db *db,
                               apr_pool_t *pool)
{
    sr_importer importer = {.import = import,
                            .tally = tally,
                            .source = source,
                            .staging = staging,
                            .origin.source = (int)(source - import->sources),
                            .db = db,
                            .error_offset = -1};
    apr_pool_create(&importer.pool, pool);
    sr_scanner_seek(source->scanner, 0);
    sr_error *error = sr_source_has_rows(source->scanner, importer.pool) ? sr_import_rows(&importer)
                                                                         : import_json(&importer);
    error = sr_error_at(sr_error_copy(error, pool), pool, "%s, ", source->name);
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
    return sr_import_settle_awaited(import, tally, db, pool);
}

sr_error *sr_import_sources(sr_import *import, sr_staging *staging, sr_db *db, apr_pool_t *pool)
{
    sr_import_tally tally = {.pool = pool};
    SR_TRY(sr_import_report_read(import, "", pool));
    for (int i = 0; i < import->source_count; i++)
        SR_TRY(import_source(import, &tally, &import->sources[i], staging, db, pool));
    return conclude(import, &tally, db, pool);
}

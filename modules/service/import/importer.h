/* Inside the import: the state of one source, and the jobs that share it. */
#ifndef SR_SERVICE_IMPORT_IMPORTER_H
#define SR_SERVICE_IMPORT_IMPORTER_H

#include "service/import/import.h"
#include "service/import/outline.h"

typedef struct sr_importer {
    sr_import *import;
    const sr_import_source *source;
    sr_db *db;
    const char *shop; /* NULL until a shop is known to be in the database */
    int64_t records;
    int64_t error_offset; /* where the failing record starts; -1 if the scanner is at the fault */
    bool has_bulk_rows;
    apr_pool_t *pool; /* lasts for the whole source */
} sr_importer;

void sr_remark(sr_remarks *remarks, const char *sentence);

/* shapes.c: finds the records in whatever form the source has. */
sr_error *sr_import_source_read(sr_importer *importer);

/* sections.c: a shop file's sections other than its records. */
bool sr_is_shop_file(const sr_outline *object);
sr_error *sr_import_rules(sr_importer *importer, const sr_outline *file, apr_pool_t *pool);
sr_error *sr_import_report_unused(sr_importer *importer, const sr_outline *file, apr_pool_t *pool);

/* records.c: stores one record. */
sr_error *sr_import_record(sr_importer *importer, sr_record_kind kind, const json_t *json,
                           apr_pool_t *pool);

/* bulk.c: sets aside the rows of a bulk export, and joins them at the end of the source. */
bool sr_is_bulk_row(const json_t *json);
sr_error *sr_import_bulk_row(sr_importer *importer, const json_t *json, int64_t offset,
                             apr_pool_t *pool);
sr_error *sr_import_bulk_finish(sr_importer *importer);

#endif

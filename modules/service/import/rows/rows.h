/* Inside the import: a source that is CSV or TSV, of contracts' lines or of billing attempts. */
#ifndef SR_SERVICE_IMPORT_ROWS_ROWS_H
#define SR_SERVICE_IMPORT_ROWS_ROWS_H

#include "service/import/importer.h"

bool sr_source_has_rows(sr_scanner *scanner, apr_pool_t *pool);

/* An INVALID_BODY begins with the line, and the column if one is at fault. */
sr_error *sr_import_rows(sr_importer *importer);

#endif

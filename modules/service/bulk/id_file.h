/* Contract ids from a file: see domain/bulk/id_list.h. */
#ifndef SR_SERVICE_BULK_ID_FILE_H
#define SR_SERVICE_BULK_ID_FILE_H

#include <apr_file_io.h>
#include <apr_tables.h>

#include "base/error.h"

/* From where the file stands to its end. */
sr_error *sr_id_file_read(apr_array_header_t **ids, apr_file_t *file, const char *column,
                          apr_pool_t *pool);

#endif

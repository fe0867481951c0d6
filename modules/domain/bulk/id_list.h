/* Contract ids from a pasted list, or from a CSV as spreadsheets and Appstle save it. */
#ifndef SR_DOMAIN_BULK_ID_LIST_H
#define SR_DOMAIN_BULK_ID_LIST_H

#include <apr_tables.h>

#include "base/text/csv.h"

/* Of int64_t, ascending and never empty. A value that is no id is INVALID_BODY, with its line.
 * `column` names the one with the ids, or is NULL to go by the usual names. */
sr_error *sr_id_list_read(apr_array_header_t **ids, const char *column, sr_byte_source *next_byte,
                          void *baton, apr_pool_t *pool);

#endif

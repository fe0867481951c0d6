/* A request may name a line by the ending of its id alone, as a table has it. */
#ifndef SR_SERVICE_LINE_IDS_H
#define SR_SERVICE_LINE_IDS_H

#include "service/call.h"

/* For the ids of one request. The contract is read only if one of them is bare. */
typedef struct sr_line_finder {
    const sr_call *call;
    int64_t contract_id;
    const sr_document *document;
    apr_array_header_t *tombstones;
} sr_line_finder;

/* Makes *id, which may be NULL, a gid if it is the ending of a line that the contract has or had.
 * Anything else is left as it is. One that is also another line's variant id is refused. */
sr_error *sr_complete_line_id(const char **id, sr_line_finder *finder, apr_pool_t *pool);

/* The same for each lineId in the body of an edit, which may be any JSON. */
sr_error *sr_complete_edit_line_ids(json_t *body, const sr_call *call, int64_t contract_id,
                                    int64_t max_lines, apr_pool_t *pool);

#endif

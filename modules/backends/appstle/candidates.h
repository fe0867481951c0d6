/* Finding a bulk removal's contracts in Appstle's list. */
#ifndef SR_BACKENDS_APPSTLE_CANDIDATES_H
#define SR_BACKENDS_APPSTLE_CANDIDATES_H

#include "service/bulk/backend.h"

/* These are as in sr_bulk_backend. */
sr_error *sr_appstle_collect(apr_array_header_t *candidates, bool *is_last, sr_job_cursor *cursor,
                             sr_job_step *step, sr_search_filter *passes, apr_pool_t *pool);
bool sr_appstle_answers(const sr_shop *shop, apr_pool_t *pool);

#endif

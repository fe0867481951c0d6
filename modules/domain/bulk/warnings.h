/* What a merchant should know of a bulk removal, in sentences. */
#ifndef SR_DOMAIN_BULK_WARNINGS_H
#define SR_DOMAIN_BULK_WARNINGS_H

#include "domain/bulk/job.h"

/* An array: those that the job has stored, and those that follow from its figures. */
json_t *sr_job_warnings(const sr_bulk_job *job, apr_pool_t *pool);

/* For contracts that a preview must leave, with SR_UNKNOWN_STATUS or SR_LINE_WITHOUT_IDS.
 * `examples` is of sr_finding. */
const char *sr_unreached_warning(const char *reason, int64_t count,
                                 const apr_array_header_t *examples, apr_pool_t *pool);

/* "2 contracts and 1 group", from a count for each sr_finding_kind. NULL if all are 0. */
const char *sr_places_in_words(const int64_t *counts, apr_pool_t *pool);

#endif

/* The key=value words of subremovectl bulk. Every failure but that of a file is INVALID_PARAMETER.
 */
#ifndef SR_CLI_BULK_WORDS_H
#define SR_CLI_BULK_WORDS_H

#include "base/json/json.h"
#include "service/bulk/jobs.h"

/* As the body of the route. */
sr_error *sr_request_from_words(json_t **request, int count, char *const words[], apr_pool_t *pool);
sr_error *sr_order_from_words(sr_job_order *order, int count, char *const words[],
                              apr_pool_t *pool);
sr_error *sr_filter_from_words(sr_job_row_filter *filter, int count, char *const words[],
                               apr_pool_t *pool);

#endif

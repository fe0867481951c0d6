/* A use case's answer, put again for a shopper. Only listed fields pass, and every refusal gets
 * words of our own, since the first ones may quote the merchant's data or an upstream. */
#ifndef SR_SERVICE_PORTAL_WORDING_H
#define SR_SERVICE_PORTAL_WORDING_H

#include "service/call.h"

/* The first words become its cause, for the log. NULL passes through. */
sr_error *sr_error_for_shopper(const sr_error *error, apr_pool_t *pool);

/* The error that a refusing answer stands for. */
sr_error *sr_error_in(const sr_answer *answer, apr_pool_t *pool);

/* The `removal` of an edit's answer, or NULL. */
const json_t *sr_removal_in(const sr_answer *answer, apr_pool_t *pool);

/* The id of the line that it blames, or NULL. */
const char *sr_failed_line(const json_t *removal);

/* The member `removal`. */
void sr_put_removal_for_shopper(sr_buffer *json, const json_t *removal);

#endif

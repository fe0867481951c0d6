/* Changing one-offs that the store holds, as it does also for a shop in Shopify. */
#ifndef SR_SERVICE_ONE_OFFS_H
#define SR_SERVICE_ONE_OFFS_H

#include "service/bulk/backend.h"

/* As sr_backend describes them. */
sr_error *sr_stored_one_off_remove(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                                   apr_pool_t *pool);
sr_error *sr_stored_one_off_add(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                                apr_pool_t *pool);

/* Within a write: removes and reports those that the job takes. *taken is as in sr_bulk_result. */
sr_error *sr_job_take_one_offs(const char **taken, sr_db *db, const sr_call *call,
                               const sr_bulk_job *job, int64_t contract_id, apr_pool_t *pool);

#endif

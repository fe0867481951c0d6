/* Keeping jobs' findings true when their product returns. Each of these is for the write that may
 * have brought it back, and adds the place to the findings of the jobs that had dealt with it. */
#ifndef SR_SERVICE_BULK_RETURNS_H
#define SR_SERVICE_BULK_RETURNS_H

#include "domain/contract/contract.h"
#include "domain/contract/one_off.h"
#include "domain/shop/group.h"
#include "store/engine/db.h"

sr_error *sr_tell_jobs_of_contract(sr_db *db, const char *shop, const sr_contract *contract,
                                   apr_pool_t *pool);
sr_error *sr_tell_jobs_of_one_off(sr_db *db, const char *shop, const sr_one_off *one_off,
                                  apr_pool_t *pool);
sr_error *sr_tell_jobs_of_group(sr_db *db, const char *shop, const sr_group *group,
                                apr_pool_t *pool);

#endif

/* Keeping a job's findings true when its product returns to a contract. */
#ifndef SR_SERVICE_BULK_RETURNS_H
#define SR_SERVICE_BULK_RETURNS_H

#include "domain/contract/contract.h"
#include "store/engine/db.h"

/* In the write of a push that has brought lines back or ended a pause: adds the contract to the
 * findings of each job that had dealt with it. */
sr_error *sr_tell_jobs_of_return(sr_db *db, const char *shop, const sr_contract *contract,
                                 apr_pool_t *pool);

#endif

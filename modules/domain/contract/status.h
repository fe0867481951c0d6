/* A contract's status, and the mark of the bulk removal that paused it. */
#ifndef SR_DOMAIN_CONTRACT_STATUS_H
#define SR_DOMAIN_CONTRACT_STATUS_H

#include <apr_tables.h>

#include "base/error.h"
#include "domain/contract/contract.h"

/* Billing is tried. A contract without a status counts as active. */
bool sr_status_is_running(const char *status);
bool sr_status_is_paused(const char *status);
bool sr_status_has_ended(const char *status);
bool sr_status_is_known(const char *status);

/* The contract with another status, given in any case. Its state still fits. */
sr_error *sr_contract_with_status(sr_contract *changed, const sr_contract *contract,
                                  const char *status, apr_pool_t *pool);

/* The mark is kept among the contract's sr_tombstone, for as long as it stays paused. 0 for none.
 */
int64_t sr_pausing_job(const apr_array_header_t *tombstones);
/* A copy with that job's mark in place of any other. */
apr_array_header_t *sr_with_pausing_job(const apr_array_header_t *tombstones, int64_t job_id,
                                        apr_pool_t *pool);

#endif

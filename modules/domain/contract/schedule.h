/* How often a contract is billed and delivered. */
#ifndef SR_DOMAIN_CONTRACT_SCHEDULE_H
#define SR_DOMAIN_CONTRACT_SCHEDULE_H

#include "base/json/json.h"
#include "domain/contract/contract.h"

/* Fills in the billing interval and the deliveries. A policy that cannot be read counts as none. */
void sr_schedule_read(sr_document *document, const json_t *json, apr_pool_t *pool);

/* The billing period, roughly; 0 if it is not known. */
int64_t sr_billing_days(const sr_document *document);

/* The next billing date, moved on by whole periods until it is after `now`, in the form and offset
 * that it came in. NULL if it is ahead already, or it or the period is not known. */
const char *sr_billing_date_ahead(const sr_document *document, apr_time_t now, apr_pool_t *pool);

/* True if the next billing date is too far from the contract's start to be its first. */
bool sr_dates_show_billing(const sr_document *document, apr_time_t now);

#endif

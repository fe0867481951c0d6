/* When a contract will next be billed. */
#ifndef SR_DOMAIN_CONTRACT_NEXT_BILLING_H
#define SR_DOMAIN_CONTRACT_NEXT_BILLING_H

#include <apr_tables.h>

#include "domain/contract/contract.h"

/* The date as it was imported, with its offset, or empty if none can be relied on. `attempts`
 * holds the contract's sr_attempt, earliest first, and may be NULL. The status is not looked at. */
const char *sr_next_billing_text(const sr_document *document, const apr_array_header_t *attempts,
                                 apr_time_t now, apr_pool_t *pool);

/* Whether its own date, or that of a queued order, has passed, so that billing may charge at once.
 */
bool sr_is_overdue(const sr_document *document, const apr_array_header_t *attempts, apr_time_t now);

/* `text` is a time that can be read. */
const sr_document *sr_with_billing_date(const sr_document *document, const char *text,
                                        apr_pool_t *pool);

#endif

/* The portal at Appstle, which is not trusted to keep customers apart. */
#ifndef SR_BACKENDS_APPSTLE_SHOPPERS_H
#define SR_BACKENDS_APPSTLE_SHOPPERS_H

#include "backends/appstle/estimate.h"
#include "service/portal/gateway.h"

extern const sr_portal_gateway SR_APPSTLE_PORTAL;

/* Our rules, and what the shop allows, for a shopper's edit of the contract as it has just been
 * read. Anyone else passes. */
sr_error *sr_check_shoppers_rules(json_t *record, const sr_call *call, const sr_edit *edit,
                                  sr_session *session, apr_pool_t *pool);

#endif

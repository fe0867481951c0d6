/* Who may put a removal back, until when, and on which contract. */
#ifndef SR_DOMAIN_EDIT_RESTORE_CHECKS_H
#define SR_DOMAIN_EDIT_RESTORE_CHECKS_H

#include "domain/edit/restore.h"
#include "domain/edit/undo.h"
#include "domain/principal.h"

/* For a client's request. A job has no window. */
sr_error *sr_check_restorable(const sr_undo_point *point, const sr_principal *principal,
                              apr_interval_time_t window, apr_time_t now, apr_pool_t *pool);

/* A customer gets a line back only until the next billing, so that old prices stay gone. */
sr_error *sr_check_in_time_for(const sr_principal *principal, const json_t *taken, int64_t cycle,
                               apr_pool_t *pool);

/* That it is still that customer's, in that currency, and has not ended. `taken` is NULL if it has
 * been erased. */
sr_error *sr_check_same_contract(const sr_document *document, int64_t customer_id,
                                 const json_t *taken, apr_pool_t *pool);

SR_NEVER_NULL sr_error *sr_customer_changed(apr_pool_t *pool);
SR_NEVER_NULL sr_error *sr_already_restored(apr_pool_t *pool);

/* Whether the contract shows, by their ids, all that the removal took. */
bool sr_is_all_back(const json_t *taken, const sr_contract *contract, apr_pool_t *pool);

#endif

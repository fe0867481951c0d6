/* A large import counts from its commit, and its records are applied afterwards. So that nobody
 * sees part of it, the gate in access.h calls one of these for what is about to be read. */
#ifndef SR_SERVICE_IMPORT_CATCH_UP_H
#define SR_SERVICE_IMPORT_CATCH_UP_H

#include <stdatomic.h>

#include "service/call.h"

/* These apply the few records concerned, ahead of their turn. */
sr_error *sr_catch_up_contract(const sr_shop *shop, int64_t contract_id, apr_pool_t *pool);
sr_error *sr_catch_up_customer(const sr_shop *shop, int64_t customer_id, apr_pool_t *pool);
sr_error *sr_catch_up_groups(const sr_shop *shop, apr_pool_t *pool);

/* As sr_store_snapshot(), at a moment when the shop has no records left to apply. Waits a few
 * seconds for one. */
sr_error *sr_snapshot_of_shop(sr_store *store, const char *shop, sr_db_work *work, void *baton,
                              apr_pool_t *pool);

/* For another import: waits in the same way, until not even a push time is left. */
sr_error *sr_wait_for_import(sr_store *store, const char *shop, apr_pool_t *pool);

/* Applies all that is left of the committed import, if there is one. */
sr_error *sr_finish_import(sr_store *store, apr_pool_t *pool);

/* Finishes or clears away the imports whose process has died. `must_stop` may be NULL. */
sr_error *sr_recover_imports(sr_store *store, const atomic_bool *must_stop, apr_pool_t *pool);

#endif

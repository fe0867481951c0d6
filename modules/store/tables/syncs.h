/* How far each kind of sync from Shopify has got. */
#ifndef SR_STORE_TABLES_SYNCS_H
#define SR_STORE_TABLES_SYNCS_H

#include "base/json/json.h"
#include "store/store.h"

/* An empty object if nothing is stored. */
sr_error *sr_sync_load(json_t **progress, sr_store *store, const char *shop, const char *kind,
                       apr_pool_t *pool);
sr_error *sr_sync_save(sr_store *store, const char *shop, const char *kind, const json_t *progress,
                       apr_pool_t *pool);

#endif

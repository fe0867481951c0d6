/* Shopify's access tokens, for every process to use. */
#ifndef SR_STORE_TABLES_TOKENS_H
#define SR_STORE_TABLES_TOKENS_H

#include "store/store.h"

/* *token is NULL if there is none, or it is due for renewal. */
sr_error *sr_token_load(const char **token, sr_store *store, const char *shop,
                        const char *client_id, apr_pool_t *pool);
sr_error *sr_token_save(sr_store *store, const char *shop, const char *client_id, const char *token,
                        apr_time_t renew_at, apr_pool_t *pool);

#endif

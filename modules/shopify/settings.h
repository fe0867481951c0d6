/* How to reach one shop's Admin API. */
#ifndef SR_SHOPIFY_SETTINGS_H
#define SR_SHOPIFY_SETTINGS_H

#include "base/transfer.h"
#include "store/store.h"

#define SR_SHOPIFY_API_VERSION "2026-07"

typedef enum sr_call_outcome {
    SR_CALL_OK,
    SR_CALL_THROTTLED,
    SR_CALL_FAILED,
    SR_CALL_OUTCOMES
} sr_call_outcome;

typedef struct sr_shopify {
    const char *shop;
    sr_url graphql_url;
    sr_url token_url;
    const char *token; /* NULL with client credentials */
    const char *client_id;
    const char *client_secret;
    const char *webhook_secret;   /* may be NULL */
    apr_interval_time_t deadline; /* for one draft, retries included */
    /* Filled in by the host program; only the store is required. */
    sr_store *store;
    const char *ca_file;
    void (*count_call)(void *counters, sr_call_outcome outcome);
    void *counters;
} sr_shopify;

/* From key=value words: token, clientId, clientSecret, webhookSecret, url, deadline. */
sr_error *sr_shopify_configure(sr_shopify *shopify, const char *shop, int option_count,
                               char *const options[], const char *base_folder, apr_pool_t *pool);

#endif

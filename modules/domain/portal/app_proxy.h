/* What Shopify's app proxy adds to a query: who is signed in to the shop, and its signature. */
#ifndef SR_DOMAIN_PORTAL_APP_PROXY_H
#define SR_DOMAIN_PORTAL_APP_PROXY_H

#include <apr_time.h>

#include "base/crypto.h"
#include "base/text/query.h"

/* Either way, as in Shopify's own library. */
#define SR_PROXY_SKEW_SECONDS 90

typedef struct sr_proxy_visit {
    const char *shop;
    int64_t customer_id; /* 0 if nobody is signed in */
    int64_t timestamp;   /* in seconds */
    const char *signed_text;
    sr_digest signature;
} sr_proxy_visit;

/* Checks the form alone: nothing in the result can be trusted before the next two have passed. */
bool sr_proxy_visit_parse(sr_proxy_visit *visit, const sr_query *query, apr_pool_t *pool);

bool sr_proxy_visit_is_genuine(const sr_proxy_visit *visit, const char *client_secret);
bool sr_proxy_visit_is_fresh(const sr_proxy_visit *visit, apr_time_t now);

#endif

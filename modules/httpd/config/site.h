/* A virtual host with the engine on, made ready to serve. Read-only once a child has started. */
#ifndef SR_HTTPD_CONFIG_SITE_H
#define SR_HTTPD_CONFIG_SITE_H

#include <apr_hash.h>

#include "httpd/config/config.h"
#include "httpd/process/shared_memory.h"
#include "service/call.h"

/* Who a caller is, and what they may do in which shop. */
typedef struct sr_credential {
    sr_principal principal;
    const sr_shop *shop;
    unsigned scopes;
    const sr_key *key; /* these two are NULL for staff and shoppers */
    sr_budget *budget;
} sr_credential;

typedef struct sr_site {
    const sr_config *config;
    const char *server_name;
    sr_store *store; /* one for each database, whichever hosts name it */
    const sr_templates *templates;
    apr_hash_t *shops;          /* by domain: all that a directive names */
    bool has_gateway;           /* among its shops' back ends */
    sr_credential *credentials; /* of its keys */
    sr_counters *keyless_counters;
    sr_wait_policy wait_policy; /* of its requests */
} sr_site;

/* NULL if there is none. */
static inline const sr_shop *sr_site_shop(const sr_site *site, const char *domain)
{
    return apr_hash_get(site->shops, domain, APR_HASH_KEY_STRING);
}

/* What no single directive can see to be wrong. For check_config. */
sr_error *sr_sites_check(server_rec *main_server, apr_pool_t *pool);

/* In the parent. */
sr_error *sr_sites_build(server_rec *main_server, apr_pool_t *pool);
/* In each child, since no connection may cross a fork. */
sr_error *sr_sites_open(apr_pool_t *child_pool);

/* Of sr_site *. */
const apr_array_header_t *sr_sites(void);

typedef struct sr_hosted_shop {
    const sr_site *site;
    const sr_shop *shop;
} sr_hosted_shop;

/* Of sr_hosted_shop: each shop of each database once, with the first host that `accepts` it.
 * NULL accepts any. */
apr_array_header_t *sr_distinct_shops(bool (*accepts)(const sr_site *, const sr_shop *),
                                      apr_pool_t *pool);

#endif

/* The address that opens the portal for one customer. */
#ifndef SR_DOMAIN_PORTAL_LINK_H
#define SR_DOMAIN_PORTAL_LINK_H

#include <apr_strings.h>

#include "domain/portal/token.h"

/* In the fragment, which a browser sends to no server. */
static inline const char *sr_portal_link(const char *url, const char *token, apr_pool_t *pool)
{
    return apr_pstrcat(pool, url, SR_PORTAL_PREFIX "#token=", token, NULL);
}

#endif

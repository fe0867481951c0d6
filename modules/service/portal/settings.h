/* What SubRemovePortal says of a shop. Read-only, and shared by all threads. */
#ifndef SR_SERVICE_PORTAL_SETTINGS_H
#define SR_SERVICE_PORTAL_SETTINGS_H

#include <apr_tables.h>

#include "domain/portal/effects.h"

typedef struct sr_portal {
    const char *secret;
    const char *old_secret;      /* may be NULL */
    const char *proxy_secret;    /* may be NULL */
    const char *url;             /* this server's public address, with no slash at the end */
    apr_array_header_t *origins; /* of const char * */
    unsigned allowed;            /* bits of sr_effect */
} sr_portal;

#endif

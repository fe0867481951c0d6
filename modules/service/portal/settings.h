/* What SubRemovePortal says of a shop. Read-only, and shared by all threads. */
#ifndef SR_SERVICE_PORTAL_SETTINGS_H
#define SR_SERVICE_PORTAL_SETTINGS_H

#include <apr_tables.h>

/* What a customer's request comes to, whichever route asks for it. */
typedef enum sr_effect {
    SR_EFFECT_REMOVE = 1,
    SR_EFFECT_REDUCE = 2,
    SR_EFFECT_SKIP = 4,
    SR_EFFECT_RESTORE = 8,
    SR_EVERY_EFFECT = 15
} sr_effect;

typedef struct sr_portal {
    const char *secret;
    const char *old_secret;      /* may be NULL */
    const char *proxy_secret;    /* may be NULL */
    const char *url;             /* this server's public address, with no slash at the end */
    apr_array_header_t *origins; /* of const char * */
    unsigned allowed;            /* bits of sr_effect */
} sr_portal;

#endif

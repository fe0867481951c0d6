/* A customer's token: SHOP:CUSTOMER:EXPIRES:MAC. EXPIRES is in Unix seconds, and MAC is the hex
 * HMAC-SHA256 of all that precedes the last colon. */
#ifndef SR_DOMAIN_PORTAL_TOKEN_H
#define SR_DOMAIN_PORTAL_TOKEN_H

#include <apr_time.h>

#include "base/crypto.h"

#define SR_PORTAL_ROOT "/subremove-portal"
#define SR_PORTAL_PREFIX SR_PORTAL_ROOT "/"

#define SR_TOKEN_MAX_LIFE apr_time_from_sec(30 * 86400)
/* For how long after its end a token can still ask for a new link. */
#define SR_TOKEN_GRACE apr_time_from_sec(90 * 86400)

typedef struct sr_token {
    const char *shop;
    const char *customer; /* its id, in decimal with no zeros before it */
    int64_t expires;      /* in seconds */
    const char *signed_text;
    sr_digest mac;
} sr_token;

typedef enum sr_token_standing {
    SR_TOKEN_FORGED,
    SR_TOKEN_TOO_LONG_LIVED,
    SR_TOKEN_LIVE,
    SR_TOKEN_LAPSED, /* within the grace */
    SR_TOKEN_DEAD
} sr_token_standing;

const char *sr_token_make(const char *secret, const char *shop, int64_t customer_id,
                          apr_time_t expires_at, apr_pool_t *pool);

/* Checks the form alone: nothing in the result can be trusted before it has been judged. */
bool sr_token_parse(sr_token *token, const char *text, apr_pool_t *pool);

/* `old_secret` may be NULL. */
sr_token_standing sr_token_judge(const sr_token *token, const char *secret, const char *old_secret,
                                 apr_time_t now);

#endif

/* Who is calling. */
#ifndef SR_DOMAIN_PRINCIPAL_H
#define SR_DOMAIN_PRINCIPAL_H

#include <apr_pools.h>
#include <stdbool.h>
#include <stdint.h>

typedef enum sr_principal_kind {
    SR_PRINCIPAL_SYSTEM, /* the command, the worker, or an upstream's webhook */
    SR_PRINCIPAL_KEY,
    SR_PRINCIPAL_STAFF,
    SR_PRINCIPAL_SHOPPER
} sr_principal_kind;

typedef struct sr_principal {
    sr_principal_kind kind;
    const char *name; /* a shopper's is their customer id; NULL for the system */
} sr_principal;

/* A principal is stored as an "actor": the name after one of these, a key's name alone, which has
 * no colon, or nothing for the system. */
#define SR_STAFF_PREFIX "staff:"
#define SR_SHOPPER_PREFIX "shopper:"
/* A name with this is the account that ran subremovectl. */
#define SR_COMMAND_PREFIX "cli:"

const char *sr_actor_of(const sr_principal *principal, apr_pool_t *pool);
/* Points into the text. */
sr_principal sr_principal_of(const char *actor);

/* The activity log's eventSource. SR_ACTIVITY_SOURCE_SQL says the same. */
const char *sr_source_of(const char *actor);

/* Whether they may only reach what is their own. */
static inline bool sr_is_shopper(const sr_principal *principal)
{
    return principal->kind == SR_PRINCIPAL_SHOPPER;
}

/* Whether they may reach what belongs to that customer. What has none, given as 0, is no shopper's.
 */
bool sr_principal_reaches(const sr_principal *principal, int64_t customer_id);

/* An Idempotency-Key as it is stored. API keys share the shop's, and anyone else has their own. */
const char *sr_scoped_idempotency_key(const sr_principal *principal, const char *key,
                                      apr_pool_t *pool);

#endif

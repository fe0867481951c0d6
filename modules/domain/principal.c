#include "domain/principal.h"

#include <apr_strings.h>
#include <string.h>

#include "base/id.h"
#include "base/text/text.h"

static const char *prefix_of(sr_principal_kind kind)
{
    return kind == SR_PRINCIPAL_STAFF     ? SR_STAFF_PREFIX
           : kind == SR_PRINCIPAL_SHOPPER ? SR_SHOPPER_PREFIX
                                          : NULL;
}

const char *sr_actor_of(const sr_principal *principal, apr_pool_t *pool)
{
    const char *prefix = prefix_of(principal->kind);
    return prefix ? apr_pstrcat(pool, prefix, principal->name, NULL)
                  : sr_text_or(principal->name, "");
}

sr_principal sr_principal_of(const char *actor)
{
    for (sr_principal_kind kind = SR_PRINCIPAL_STAFF; kind <= SR_PRINCIPAL_SHOPPER; kind++) {
        if (sr_text_starts_with(actor, prefix_of(kind)))
            return (sr_principal){kind, actor + strlen(prefix_of(kind))};
    }
    return *actor ? (sr_principal){SR_PRINCIPAL_KEY, actor} : (sr_principal){0};
}

const char *sr_source_of(const char *actor)
{
    if (!*actor || sr_text_starts_with(actor, SR_COMMAND_PREFIX))
        return "SYSTEM_EVENT";
    if (sr_text_starts_with(actor, SR_STAFF_PREFIX))
        return "MERCHANT_PORTAL";
    return sr_text_starts_with(actor, SR_SHOPPER_PREFIX) ? "CUSTOMER_PORTAL"
                                                         : "MERCHANT_EXTERNAL_API";
}

bool sr_principal_reaches(const sr_principal *principal, int64_t customer_id)
{
    int64_t own_id = 0;
    return !sr_is_shopper(principal) ||
           (sr_id_parse(&own_id, principal->name) && own_id == customer_id);
}

/* A client's key is printable, so no key that it sends can be taken for another principal's. */
const char *sr_scoped_idempotency_key(const sr_principal *principal, const char *key,
                                      apr_pool_t *pool)
{
    const char *prefix = prefix_of(principal->kind);
    return prefix ? apr_pstrcat(pool, prefix, principal->name, "\t", key, NULL) : key;
}

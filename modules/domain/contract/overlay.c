#include "domain/contract/overlay.h"

sr_error *sr_overlay_document(sr_document **whole, sr_document *partial, uint64_t given,
                              const sr_contract *stored, const sr_rules *rules, apr_pool_t *pool)
{
    (void)given;
    (void)stored;
    (void)rules;
    *whole = partial;
    return sr_fail(pool, SR_INVALID_BODY, "a part of a contract cannot replace a stored one");
}

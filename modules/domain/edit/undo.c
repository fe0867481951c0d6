#include "domain/edit/undo.h"

#include "base/text/text.h"
#include "base/time/timestamp.h"

sr_error *sr_removal_not_found(const char *id, apr_pool_t *pool)
{
    return sr_fail(pool, SR_UNDO_UNAVAILABLE,
                   "There is no removal %s, or the time to undo it has run out.",
                   sr_text_excerpt(id, pool));
}

sr_error *sr_undo_check(const sr_undo_point *point, const sr_contract *contract, int64_t revision,
                        apr_interval_time_t window, apr_time_t now, apr_pool_t *pool)
{
    if (now - point->removed_at >= window)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE, "The time to undo this removal ran out at %s.",
                       sr_time_text(point->removed_at + window, pool));
    if (revision != point->revision_after)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE,
                       "Contract %" APR_INT64_T_FMT " has changed since this removal, or the "
                       "removal is already undone.",
                       point->contract_id);
    if (contract->cycle != point->cycle)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE,
                       "Contract %" APR_INT64_T_FMT " has been billed since this removal.",
                       point->contract_id);
    return NULL;
}

sr_contract sr_undo_apply(const sr_contract *contract, sr_state before, apr_time_t now)
{
    before.updated_at = sr_time_advance(contract->state.updated_at, now);
    return (sr_contract){contract->document, before, contract->cycle};
}

#include <apr_strings.h>
#include <stdlib.h>

#include "service/import/importer.h"
#include "store/tables/rewrites.h"

static int by_contract(const void *left_entry, const void *right_entry)
{
    const sr_awaiting *left = left_entry;
    const sr_awaiting *right = right_entry;
    if (left->id != right->id)
        return left->id < right->id ? -1 : 1;
    if (left->what != right->what)
        return left->what < right->what ? -1 : 1;
    return strcmp(left->shop, right->shop);
}

static sr_error *warn_of_missing_attempts(sr_import *import, sr_db *db, const char *shop,
                                          int64_t id, apr_pool_t *pool)
{
    bool is_unbilled = false;
    SR_TRY(sr_contract_is_unbilled(&is_unbilled, db, shop, id, pool));
    if (is_unbilled)
        sr_warning_add(
            import, SR_WARN_INCOMPLETE,
            apr_psprintf(pool,
                         "contract %" APR_INT64_T_FMT ": by its dates it has been billed, but "
                         "it has no successful billing attempts, so it counts as cycle 1 and "
                         "its committed lines cannot be removed; import its attempts",
                         id));
    return NULL;
}

static sr_error *settle(sr_import *import, sr_db *db, const sr_awaiting *one, apr_pool_t *pool)
{
    if (one->what == SR_AWAITS_NOTE)
        return sr_rewrite_note(db, one->shop, one->id, pool);
    return (one->what == SR_AWAITS_ATTEMPTS ? warn_of_missing_attempts : sr_import_review_skips)(
        import, db, one->shop, one->id, pool);
}

sr_error *sr_import_settle_awaited(sr_import *import, const sr_import_tally *tally, sr_db *db,
                                   apr_pool_t *pool)
{
    if (!tally->awaiting)
        return NULL;
    sr_awaiting *all = (sr_awaiting *)tally->awaiting->elts;
    qsort(all, (size_t)tally->awaiting->nelts, sizeof *all, by_contract);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < tally->awaiting->nelts; i++) {
        if (i > 0 && by_contract(&all[i - 1], &all[i]) == 0)
            continue;
        apr_pool_clear(iterpool);
        sr_error *error = settle(import, db, &all[i], iterpool);
        if (error && error->code == SR_STORE_UNAVAILABLE)
            return error;
        /* A damaged contract must not hold up a large import that is already committed. */
        if (error)
            sr_warning_add(import, SR_WARN_DAMAGED,
                           apr_psprintf(iterpool, "contract %" APR_INT64_T_FMT ": %s", all[i].id,
                                        error->message));
    }
    return NULL;
}

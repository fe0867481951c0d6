#include "domain/edit/restore_checks.h"

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/status.h"
#include "domain/edit/circumstances.h"

static sr_error *erased(apr_pool_t *pool)
{
    return sr_fail(pool, SR_CUSTOMER_ERASED,
                   "This cannot be put back, because the customer's data has been erased.");
}

sr_error *sr_customer_changed(apr_pool_t *pool)
{
    return sr_fail(pool, SR_CUSTOMER_CHANGED, "The contract is no longer that customer's.");
}

sr_error *sr_already_restored(apr_pool_t *pool)
{
    return sr_fail(pool, SR_ALREADY_RESTORED, "This removal has been put back already.");
}

sr_error *sr_check_restorable(const sr_undo_point *point, const sr_principal *principal,
                              apr_interval_time_t window, apr_time_t now, apr_pool_t *pool)
{
    if (sr_is_shopper(principal) && strcmp(point->actor, sr_actor_of(principal, pool)) != 0)
        return sr_removal_not_found(point->id, pool);
    if (point->is_erased)
        return erased(pool);
    if (point->is_pause)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE,
                       "Bulk removal %" APR_INT64_T_FMT
                       " made this pause. Restore that job to end it.",
                       point->job_id);
    if (now - point->removed_at >= window)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE,
                       "The time to put this removal back ran out at %s.",
                       sr_time_text(point->removed_at + window, pool));
    if (!*point->taken)
        return sr_fail(
            pool, SR_UNDO_UNAVAILABLE,
            "This change cannot be put back, because what it took was not kept. That is true for "
            "one-offs and skips, for removals at Appstle, and for most removals by earlier "
            "releases.");
    return NULL;
}

sr_error *sr_check_in_time_for(const sr_principal *principal, const json_t *taken, int64_t cycle,
                               apr_pool_t *pool)
{
    bool only_lowered =
        sr_json_get(taken, "lowered") && json_array_size(sr_json_get(taken, "lines")) == 0;
    if (!sr_is_shopper(principal) || only_lowered || cycle <= sr_json_integer(taken, "cycle", pool))
        return NULL;
    return sr_fail(pool, SR_ALREADY_BILLED,
                   "The subscription has been billed since, so only the shop can put this back.");
}

sr_error *sr_check_same_contract(const sr_document *document, int64_t customer_id,
                                 const json_t *taken, apr_pool_t *pool)
{
    const char *address = sr_text_or(sr_json_text(taken, "left.address"), NULL);
    const char *currency = sr_json_text(taken, "currencyCode");
    if (!taken)
        return erased(pool);
    /* A line can hold personal text, such as a gift message. */
    if (customer_id > 0 ? customer_id != document->customer_id
                        : address && strcmp(address, sr_address_mark(document, pool)) != 0)
        return sr_customer_changed(pool);
    if (sr_status_has_ended(document->status))
        return sr_fail(pool, SR_CONTRACT_ENDED, "The contract has ended.");
    if (currency && strcmp(currency, document->currency) != 0)
        return sr_fail(pool, SR_CURRENCY_CHANGED, "The contract is now in another currency.");
    return NULL;
}

bool sr_is_all_back(const json_t *taken, const sr_contract *contract, apr_pool_t *pool)
{
    const json_t *element = NULL;
    size_t i = 0;
    size_t count = 0;
    for (int is_lowered = 0; is_lowered < 2; is_lowered++) {
        json_array_foreach (sr_json_get(taken, is_lowered ? "lowered" : "lines"), i, element) {
            int line =
                sr_contract_find_line(contract, sr_text_or(sr_json_text(element, "node.id"), ""));
            if (line == SR_UNKNOWN ||
                contract->document->lines[line].quantity < sr_json_integer(element, "from", pool))
                return false;
        }
        count += i;
    }
    const char *discount = sr_json_text(json_array_get(sr_json_get(taken, "discounts"), 0), "id");
    return count > 0 || sr_contract_find_discount(contract, sr_text_or(discount, "")) != SR_UNKNOWN;
}

#include "backends/appstle/shoppers.h"

#include <apr_strings.h>

#include "backends/appstle/reading.h"
#include "base/id.h"
#include "base/text/text.h"
#include "domain/contract/owner.h"
#include "domain/contract/status.h"
#include "service/change.h"
#include "service/ownership.h"

enum {
    MAX_CONTRACTS = 12, /* each costs calls */
    PAGE_SIZE = 2000
};

static const char *path_with(const char *start, int64_t id, apr_pool_t *pool)
{
    return apr_psprintf(pool, "%s%" APR_INT64_T_FMT, start, id);
}

static sr_error *not_a_list(apr_pool_t *pool)
{
    return sr_fail(pool, SR_APPSTLE_UNAVAILABLE, "Appstle's list has a form that cannot be read.");
}

/* Appstle refuses another shop's contract in other words than a missing one. */
static sr_error *read_own(json_t **record, const sr_call *call, sr_session *session,
                          apr_pool_t *pool)
{
    sr_error *error =
        sr_appstle_get(record, session, sr_contract_source(call->contract_id, pool).path, pool);
    if (error && sr_error_status(error) < 500)
        return sr_contract_not_found(call->contract_id, pool);
    SR_TRY(error);
    if (!json_is_object(*record))
        return sr_fail(pool, SR_APPSTLE_UNAVAILABLE, "Appstle's answer is not a contract.");
    return sr_check_owner(call, sr_customer_in(*record, pool), pool);
}

static sr_error *check_owner(const sr_call *call, apr_pool_t *pool)
{
    return read_own(&(json_t *){NULL}, call, sr_session_for(call, pool), pool);
}

/* The list of all contracts stands in where the customer's own is missing. It may ignore the
 * filter, so a full page could lack some of theirs. */
static sr_error *read_rows(json_t **rows, const sr_call *call, apr_pool_t *pool)
{
    int64_t customer_id = sr_shopper_id(call);
    sr_session *session = sr_session_for(call, pool);
    sr_error *error = sr_appstle_get(
        rows, session, path_with("subscription-customers-detail/valid/", customer_id, pool), pool);
    if (error && error->code == SR_CONTRACT_NOT_FOUND)
        return NULL;
    if (!error || error->code != SR_ROUTE_NOT_FOUND)
        return error || json_is_array(*rows) ? error : not_a_list(pool);
    const char *start =
        apr_psprintf(pool, "subscription-contract-details?page=0&size=%d&customerId=", PAGE_SIZE);
    SR_TRY(sr_appstle_get(rows, session, path_with(start, customer_id, pool), pool));
    int64_t total = 0;
    sr_count_parse(&total, sr_appstle_header(session, "X-Total-Count", pool));
    size_t count = json_array_size(*rows);
    if (count >= PAGE_SIZE || total > (int64_t)count)
        return sr_fail(pool, SR_APPSTLE_UNAVAILABLE, "Appstle does not list by customer.");
    return json_is_array(*rows) ? NULL : not_a_list(pool);
}

static bool has_id(const apr_array_header_t *ids, int64_t id)
{
    for (int i = 0; i < ids->nelts; i++) {
        if (APR_ARRAY_IDX(ids, i, int64_t) == id)
            return true;
    }
    return false;
}

/* Beyond the limit, ended contracts are left out. */
static sr_error *list(apr_array_header_t **ids, const sr_call *call, apr_pool_t *pool)
{
    json_t *rows = NULL;
    const json_t *row = NULL;
    size_t i = 0;
    *ids = apr_array_make(pool, 1, sizeof(int64_t));
    SR_TRY(read_rows(&rows, call, pool));
    for (int wants_ended = 0; wants_ended < 2; wants_ended++) {
        json_array_foreach (rows, i, row) {
            const char *status = sr_text_fold(sr_text_or(sr_json_text(row, "status"), ""), pool);
            int64_t owner = sr_customer_in(row, pool);
            int64_t id = sr_contract_in(row, pool);
            if ((owner && owner != sr_shopper_id(call)) ||
                sr_status_has_ended(status) != wants_ended || has_id(*ids, id))
                continue;
            if (!id)
                return not_a_list(pool);
            if ((*ids)->nelts < MAX_CONTRACTS)
                APR_ARRAY_PUSH(*ids, int64_t) = id;
            else if (!wants_ended)
                return sr_fail(pool, SR_CUSTOMER_DATA_TOO_LARGE,
                               "The customer has too many contracts.");
        }
    }
    return NULL;
}

static sr_error *read_listed_one_offs(apr_array_header_t **one_offs, const char *route,
                                      const sr_call *call, apr_pool_t *pool)
{
    sr_source source = {&SR_ONE_OFFS_VIEW, path_with(route, call->contract_id, pool),
                        call->contract_id};
    json_t *rows = NULL;
    *one_offs = apr_array_make(pool, 0, sizeof(sr_one_off));
    SR_TRY(sr_source_read(&rows, sr_session_for(call, pool), &source, pool));
    for (size_t i = 0; i < json_array_size(rows); i++) {
        sr_one_off one_off;
        if (sr_one_off_read(&one_off, json_array_get(rows, i), pool))
            return not_a_list(pool);
        if (one_off.contract_id == call->contract_id)
            APR_ARRAY_PUSH(*one_offs, sr_one_off) = one_off;
    }
    return json_is_array(rows) ? NULL : not_a_list(pool);
}

static sr_error *read_one_offs(apr_array_header_t **one_offs, const sr_call *call, apr_pool_t *pool)
{
    return read_listed_one_offs(
        one_offs, "subscription-contract-one-offs-by-contractId?contractId=", call, pool);
}

static sr_error *read_subscription(sr_subscription *subscription, const sr_call *call,
                                   bool wants_cycle, apr_pool_t *pool)
{
    sr_estimated found = {0};
    apr_array_header_t *one_offs = apr_array_make(pool, 0, sizeof(sr_one_off));
    sr_error *error = NULL;
    /* First, so that no complaint about another's contract shows that it exists. The stay saves
     * reading it twice. */
    SR_TRY(check_owner(call, pool));
    SR_TRY(sr_appstle_read_contract(&found, sr_session_for(call, pool), call->contract_id,
                                    wants_cycle ? SR_CYCLE_IF_COMMITTED : SR_CYCLE_NEVER, pool));
    SR_TRY(sr_check_owner(call, found.contract.document->customer_id, pool));
    if (!sr_status_has_ended(found.contract.document->status))
        error = read_listed_one_offs(
            &one_offs, "upcoming-subscription-contract-one-offs-by-contractId?contractId=", call,
            pool);
    *subscription = (sr_subscription){.contract = found.contract,
                                      .rules = found.rules,
                                      .tag = found.tag,
                                      .order.one_offs = one_offs,
                                      .skips = apr_array_make(pool, 0, sizeof(sr_skip)),
                                      .is_estimate = true,
                                      .lacks_cycle = !wants_cycle,
                                      .lacks_one_offs = error != NULL};
    return error && sr_error_is_refusal(error) ? NULL : error;
}

const sr_portal_gateway SR_APPSTLE_PORTAL = {.check_owner = check_owner,
                                             .list = list,
                                             .read = read_subscription,
                                             .read_one_offs = read_one_offs};

sr_error *sr_check_shoppers_rules(json_t *record, const sr_call *call, const sr_edit *edit,
                                  sr_session *session, apr_pool_t *pool)
{
    sr_estimated found = {0};
    if (!sr_is_shopper(&call->principal))
        return NULL;
    SR_TRY(sr_appstle_contract_in(&found, record, session, SR_CYCLE_IF_COMMITTED, pool));
    SR_TRY(sr_check_shoppers_edit(call, &found.contract, edit, pool));
    return sr_plan_edit(&found.contract, found.rules, edit, apr_time_now(), pool)->refusal;
}

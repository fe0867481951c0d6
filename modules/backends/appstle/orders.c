#include "backends/appstle/orders.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "backends/appstle/reading.h"
#include "base/json/fields.h"
#include "base/text/text.h"
#include "service/change.h"

#define ONE_OFFS "subscription-contract-one-offs-by-contractId?"
#define QUEUED_ORDERS "subscription-billing-attempts/top-orders?"
#define OTHER_ORDERS "subscription-billing-attempts/past-orders?size=250&sort=billingDate,desc&"

static sr_error *not_a_list(const char *path, apr_pool_t *pool)
{
    return sr_fail(pool, SR_APPSTLE_UNAVAILABLE, "Appstle's answer to %.*s is not a list.",
                   (int)strcspn(path, "?"), path);
}

static sr_error *read_list(json_t **list, const sr_shop *shop, const char *path, apr_pool_t *pool)
{
    SR_TRY(sr_appstle_get(list, sr_session_make(shop, pool), path, pool));
    return json_is_array(*list) ? NULL : not_a_list(path, pool);
}

static const char *of_contract(const char *route, int64_t id, apr_pool_t *pool)
{
    return apr_psprintf(pool, "%scontractId=%" APR_INT64_T_FMT, route, id);
}

/* `status` stands in for the records' own, unless it is NULL. */
static void add_attempts(apr_array_header_t *attempts, const json_t *list, const char *status)
{
    apr_pool_t *pool = attempts->pool;
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *json = json_array_get(list, i);
        char *own = apr_pstrdup(pool, sr_text_or(sr_json_text(json, "status"), ""));
        sr_attempt attempt = {.id = sr_json_integer(json, "id", pool),
                              .status = sr_text_or(status, own)};
        for (; *own; own++)
            *own = (char)apr_toupper(*own);
        if (sr_field_time(&attempt.billing_at, json, "billingDate", SR_OPTIONAL, pool))
            attempt.billing_at = 0;
        APR_ARRAY_PUSH(attempts, sr_attempt) = attempt;
    }
}

static bool knows_every_order(const sr_orders *orders)
{
    for (int i = 0; i < orders->one_offs->nelts; i++) {
        if (!sr_attempt_find(orders->attempts,
                             APR_ARRAY_IDX(orders->one_offs, i, sr_one_off).attempt_id))
            return false;
    }
    return true;
}

sr_error *sr_appstle_read_orders(sr_orders *orders, const sr_job_step *step, int64_t contract_id,
                                 apr_pool_t *pool)
{
    const sr_shop *shop = step->call.shop;
    json_t *list = NULL;
    *orders = (sr_orders){apr_array_make(pool, 0, sizeof(sr_one_off)),
                          apr_array_make(pool, 0, sizeof(sr_attempt))};
    SR_TRY(read_list(&list, shop, of_contract(ONE_OFFS, contract_id, pool), pool));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *json = json_array_get(list, i);
        sr_one_off one_off = {.contract_id = contract_id,
                              .attempt_id = sr_json_integer(json, "billingAttemptId", pool),
                              .quantity = sr_json_integer(json, "quantity", pool)};
        if (!sr_field_id(&one_off.variant_id, json, "variantId", "ProductVariant", SR_REQUIRED,
                         pool) &&
            sr_job_has_variant(&step->job, one_off.variant_id))
            APR_ARRAY_PUSH(orders->one_offs, sr_one_off) = one_off;
    }
    if (knows_every_order(orders))
        return NULL;
    SR_TRY(read_list(&list, shop, of_contract(QUEUED_ORDERS, contract_id, pool), pool));
    add_attempts(orders->attempts, list, "QUEUED");
    if (knows_every_order(orders))
        return NULL;
    /* If Appstle will not say, the order stays unknown: it is left alone, and reported. */
    sr_error *error = sr_appstle_get(&list, sr_session_make(shop, pool),
                                     of_contract(OTHER_ORDERS, contract_id, pool), pool);
    if (!error)
        add_attempts(orders->attempts, list, NULL);
    return error && sr_code_status(error->code) >= 500 ? error : NULL;
}

sr_error *sr_appstle_read_groups(apr_array_header_t **groups, const sr_shop *shop, apr_pool_t *pool)
{
    json_t *list = NULL;
    SR_TRY(read_list(&list, shop, "subscription-groups", pool));
    *groups = apr_array_make(pool, (int)json_array_size(list), sizeof(sr_group));
    for (size_t i = 0; i < json_array_size(list); i++)
        SR_TRY(sr_group_read(apr_array_push(*groups), json_array_get(list, i), pool));
    return NULL;
}

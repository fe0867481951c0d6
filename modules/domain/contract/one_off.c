#include "domain/contract/one_off.h"

#include <apr_lib.h>

#include "base/json/fields.h"
#include "base/text/text.h"
#include "domain/contract/read_parts.h"

/* Appstle's records name their contract in either of two ways. */
static sr_error *read_contract_id(int64_t *id, const json_t *json, const char *name,
                                  const char *other_name, apr_pool_t *pool)
{
    bool has_other_only = !sr_json_get(json, name) && sr_json_get(json, other_name);
    return sr_field_id(id, json, has_other_only ? other_name : name, "SubscriptionContract",
                       SR_REQUIRED, pool);
}

sr_error *sr_attempt_read(sr_attempt *attempt, const json_t *json, apr_pool_t *pool)
{
    *attempt = (sr_attempt){0};
    SR_TRY(sr_field_id(&attempt->id, json, "id", "SubscriptionBillingAttempt", SR_REQUIRED, pool));
    SR_TRY(read_contract_id(&attempt->contract_id, json, "contractId", "subscriptionContractId",
                            pool));
    SR_TRY(sr_field_text(&attempt->status, json, "status", SR_REQUIRED, pool));
    SR_TRY(sr_field_time(&attempt->billing_at, json, "billingDate", SR_REQUIRED, pool));
    SR_TRY(sr_field_time(&attempt->updated_at, json, "updatedAt", SR_OPTIONAL, pool));
    char *status = sr_text_trim(attempt->status, pool);
    for (char *letter = status; *letter; letter++)
        *letter = (char)apr_toupper(*letter);
    attempt->status = status;
    attempt->members =
        sr_json_members(sr_object_without(json, "id contractId status shop", pool), pool);
    return NULL;
}

sr_error *sr_one_off_read(sr_one_off *one_off, const json_t *json, apr_pool_t *pool)
{
    *one_off = (sr_one_off){.handle = "", .quantity = 1, .price = ""};
    SR_TRY(sr_field_id(&one_off->id, json, "id", "OneOff", SR_REQUIRED, pool));
    SR_TRY(read_contract_id(&one_off->contract_id, json, "subscriptionContractId", "contractId",
                            pool));
    SR_TRY(sr_field_id(&one_off->attempt_id, json, "billingAttemptId", "SubscriptionBillingAttempt",
                       SR_REQUIRED, pool));
    SR_TRY(
        sr_field_id(&one_off->variant_id, json, "variantId", "ProductVariant", SR_REQUIRED, pool));
    SR_TRY(sr_field_text(&one_off->handle, json, "variantHandle", SR_OPTIONAL, pool));
    SR_TRY(sr_field_int(&one_off->quantity, json, "quantity", SR_OPTIONAL, 1,
                        SR_MAX_ONE_OFF_QUANTITY, pool));
    SR_TRY(sr_field_time(&one_off->updated_at, json, "updatedAt", SR_OPTIONAL, pool));
    if (sr_json_get(json, "price")) {
        sr_decimal price = 0;
        SR_TRY(sr_field_amount(&price, json, "price", SR_REQUIRED, pool));
        one_off->price = sr_decimal_text(price, 0, pool);
    }
    const char *read = "id shop subscriptionContractId billingAttemptId variantId variantHandle "
                       "quantity price";
    one_off->members = sr_json_members(sr_object_without(json, read, pool), pool);
    return NULL;
}

static void open_record(sr_buffer *buffer, int64_t id, const char *shop, const char *members)
{
    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "id", id);
    sr_put_text_member(buffer, "shop", shop);
    sr_put_char(buffer, ',');
    sr_put(buffer, members);
}

void sr_put_attempt(sr_buffer *buffer, const sr_attempt *attempt, const char *shop)
{
    open_record(buffer, attempt->id, shop, attempt->members);
    sr_put_int_member(buffer, "contractId", attempt->contract_id);
    sr_put_text_member(buffer, "status", attempt->status);
    sr_put_char(buffer, '}');
}

void sr_put_one_off(sr_buffer *buffer, const sr_one_off *one_off, const char *shop)
{
    open_record(buffer, one_off->id, shop, one_off->members);
    sr_put_int_member(buffer, "billingAttemptId", one_off->attempt_id);
    sr_put_int_member(buffer, "subscriptionContractId", one_off->contract_id);
    sr_put_int_member(buffer, "variantId", one_off->variant_id);
    sr_put_text_member(buffer, "variantHandle", sr_text_or(one_off->handle, NULL));
    sr_put_int_member(buffer, "quantity", one_off->quantity);
    sr_put_raw_member(buffer, "price", sr_text_or(one_off->price, "null"));
    sr_put_char(buffer, '}');
}

bool sr_attempt_is_queued(const sr_attempt *attempt)
{
    return strcmp(attempt->status, "QUEUED") == 0;
}

bool sr_attempt_json_is_success(const json_t *attempt, apr_pool_t *pool)
{
    return sr_json_get(attempt, "order") ||
           strcasecmp(sr_searchable_text(attempt, "status", pool), "SUCCESS") == 0 ||
           sr_text_equal(sr_json_text(attempt, "state.__typename"),
                         "SubscriptionBillingAttemptSuccessState");
}

const sr_attempt *sr_attempt_find(const apr_array_header_t *attempts, int64_t id)
{
    for (int i = 0; i < attempts->nelts; i++) {
        if (APR_ARRAY_IDX(attempts, i, sr_attempt).id == id)
            return &APR_ARRAY_IDX(attempts, i, sr_attempt);
    }
    return NULL;
}

bool sr_attempt_can_change(const sr_attempt *attempt)
{
    return attempt && (sr_attempt_is_queued(attempt) || strcmp(attempt->status, "SKIPPED") == 0 ||
                       strcmp(attempt->status, "CONTRACT_PAUSED") == 0);
}

apr_array_header_t *sr_open_one_offs(const sr_orders *orders, apr_pool_t *pool)
{
    apr_array_header_t *open = apr_array_make(pool, 0, sizeof(sr_one_off));
    for (int i = 0; i < orders->one_offs->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(orders->one_offs, i, sr_one_off);
        if (sr_attempt_can_change(sr_attempt_find(orders->attempts, one_off->attempt_id)))
            APR_ARRAY_PUSH(open, sr_one_off) = *one_off;
    }
    return open;
}

bool sr_one_off_may_ship(const sr_one_off *one_off, const apr_array_header_t *attempts)
{
    const sr_attempt *own = sr_attempt_find(attempts, one_off->attempt_id);
    if (!own || sr_attempt_can_change(own))
        return true;
    for (int i = 0; i < attempts->nelts; i++) {
        const sr_attempt *other = &APR_ARRAY_IDX(attempts, i, sr_attempt);
        if (strcmp(other->status, "SUCCESS") == 0 && other->billing_at >= own->billing_at)
            return false;
    }
    return !strstr(own->status, "CANCELLED") && !sr_text_starts_with(own->status, "CONTRACT_");
}

sr_error *sr_one_off_check_removable(const sr_one_off *one_off, const apr_array_header_t *attempts,
                                     apr_pool_t *pool)
{
    const sr_attempt *attempt = sr_attempt_find(attempts, one_off->attempt_id);
    const char *status = attempt ? attempt->status : "unknown";
    if (sr_attempt_can_change(attempt))
        return NULL;
    return sr_fail(pool, SR_ATTEMPT_PROCESSED,
                   "Billing attempt %" APR_INT64_T_FMT
                   " is %s; a one-off can only leave an attempt "
                   "that is QUEUED, SKIPPED or CONTRACT_PAUSED.",
                   one_off->attempt_id, sr_text_excerpt(status, pool));
}

sr_error *sr_one_off_place(sr_one_off *one_off, const apr_array_header_t *attempts,
                           apr_pool_t *pool)
{
    const sr_attempt *named = sr_attempt_find(attempts, one_off->attempt_id);
    if (named && sr_attempt_is_queued(named))
        return NULL;
    for (int i = 0; i < attempts->nelts; i++) {
        const sr_attempt *attempt = &APR_ARRAY_IDX(attempts, i, sr_attempt);
        if (sr_attempt_is_queued(attempt)) {
            one_off->attempt_id = attempt->id;
            return NULL;
        }
    }
    return sr_fail(pool, SR_NO_QUEUED_ATTEMPT,
                   "Contract %" APR_INT64_T_FMT
                   " has no queued billing attempt to add a one-off to.",
                   one_off->contract_id);
}

bool sr_one_off_matches(const sr_one_off *left, const sr_one_off *right)
{
    return left->attempt_id == right->attempt_id && left->variant_id == right->variant_id;
}

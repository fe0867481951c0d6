#include "backends/appstle/job_changes.h"

#include <apr_strings.h>

#include "backends/appstle/attempt.h"
#include "backends/appstle/changes.h"
#include "base/json/fields.h"
#include "base/text/text.h"

sr_error *sr_appstle_pause(const sr_call *call, sr_turn *turn, const json_t *contract,
                           apr_pool_t *pool)
{
    int64_t id = turn->lease.subject;
    sr_removal_attempt attempt = {
        .call = call,
        .source = sr_contract_source(id, pool),
        .target = sr_json_own(json_pack("{ss}", "status", "PAUSED"), pool),
        .method = "PUT",
        .path = apr_psprintf(pool,
                             "subscription-contracts-update-status?contractId=%" APR_INT64_T_FMT
                             "&status=PAUSED",
                             id),
        .before = SR_STATUS_VIEW.view_of(contract, NULL, pool)};
    attempt.source.kind = &SR_STATUS_VIEW;
    SR_TRY(sr_attempt_send(&attempt, turn, sr_intent_start(call, pool), pool));
    if (attempt.refusal.is_conflict)
        attempt.refusal.error->code = SR_APPSTLE_UNAVAILABLE;
    return attempt.refusal.error;
}

static sr_error *read_of_contract(json_t **list, const sr_shop *shop, const char *route, int64_t id,
                                  apr_pool_t *pool)
{
    SR_TRY(sr_appstle_get(list, sr_session_make(shop, pool),
                          apr_psprintf(pool, "%s?contractId=%" APR_INT64_T_FMT, route, id), pool));
    return json_is_array(*list) ? NULL
                                : sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                                          "Appstle's answer to %s is not a list.", route);
}

static bool is_among(const json_t *attempts, int64_t id, apr_pool_t *pool)
{
    for (size_t i = 0; i < json_array_size(attempts); i++) {
        if (sr_json_integer(json_array_get(attempts, i), "id", pool) == id)
            return true;
    }
    return false;
}

/* Those of an earlier visit that the contract no longer has. */
static sr_buffer *really_gone(const char *taken, const json_t *one_offs, apr_pool_t *pool)
{
    const char *text = apr_pstrcat(pool, "[", sr_text_or(taken, ""), "]", NULL);
    sr_buffer *gone = sr_buffer_make(pool, 0);
    json_t *earlier = NULL;
    if (sr_json_parse(&earlier, text, strlen(text), pool))
        return gone;
    for (size_t i = 0; i < json_array_size(earlier); i++) {
        const json_t *one_off = json_array_get(earlier, i);
        if (!SR_ONE_OFFS_VIEW.shows(one_offs, one_off, pool))
            sr_put_row_one_off(gone, sr_json_integer(one_off, "billingAttemptId", pool),
                               sr_json_integer(one_off, "variantId", pool),
                               sr_json_integer(one_off, "quantity", pool));
    }
    return gone;
}

static sr_error *take(const sr_call *call, const sr_one_off *one_off, apr_pool_t *pool)
{
    sr_answer answer = {0};
    SR_TRY(sr_appstle_remove_one_off(&answer, call, one_off, pool));
    if (answer.status < 400)
        return NULL;
    sr_buffer *body = sr_buffer_make(pool, answer.length);
    sr_put_bytes(body, answer.body, answer.length);
    return sr_fail(pool, answer.code,
                   "Appstle refused to remove the one-off of variant %" APR_INT64_T_FMT ": %s",
                   one_off->variant_id,
                   sr_refusal_read(&(sr_appstle_reply){.status = answer.status, .body = body}, pool)
                       .error->message);
}

sr_error *sr_appstle_take_one_offs(sr_one_off_sweep *sweep, const sr_job_step *step,
                                   int64_t contract_id, apr_pool_t *pool)
{
    const sr_shop *shop = step->call.shop;
    json_t *one_offs = NULL;
    json_t *queued = NULL;
    const json_t *json = NULL;
    size_t i = 0;
    SR_TRY(read_of_contract(&one_offs, shop, "subscription-contract-one-offs-by-contractId",
                            contract_id, pool));
    sr_buffer *went = really_gone(sweep->taken, one_offs, pool);
    sweep->taken = went->data;
    json_array_foreach (one_offs, i, json) {
        sr_one_off one_off = {.contract_id = contract_id,
                              .attempt_id = sr_json_integer(json, "billingAttemptId", pool)};
        if (sr_field_id(&one_off.variant_id, json, "variantId", "ProductVariant", SR_REQUIRED,
                        pool) ||
            !sr_job_has_variant(&step->job, one_off.variant_id))
            continue;
        if (!queued)
            SR_TRY(read_of_contract(&queued, shop, "subscription-billing-attempts/top-orders",
                                    contract_id, pool));
        if (!is_among(queued, one_off.attempt_id, pool))
            continue;
        if (sweep->only_looks) {
            sweep->has_left_some = true;
            continue;
        }
        sr_error *error = take(&step->call, &one_off, pool);
        if (!error || error->code == SR_APPSTLE_OUTCOME_UNKNOWN)
            sr_put_row_one_off(went, one_off.attempt_id, one_off.variant_id,
                               sr_json_integer(json, "quantity", pool));
        sweep->taken = went->data;
        SR_TRY(error);
    }
    return NULL;
}

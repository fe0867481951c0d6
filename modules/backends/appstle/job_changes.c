#include "backends/appstle/job_changes.h"

#include <apr_strings.h>

#include "backends/appstle/attempt.h"
#include "backends/appstle/changes.h"
#include "backends/appstle/orders.h"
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

static bool is_among(const apr_array_header_t *one_offs, const sr_one_off *wanted)
{
    for (int i = 0; i < one_offs->nelts; i++) {
        if (sr_one_off_matches(&APR_ARRAY_IDX(one_offs, i, sr_one_off), wanted))
            return true;
    }
    return false;
}

/* Those of an earlier visit that the contract no longer has. */
static sr_buffer *really_gone(const char *taken, const apr_array_header_t *one_offs,
                              apr_pool_t *pool)
{
    const char *text = apr_pstrcat(pool, "[", sr_text_or(taken, ""), "]", NULL);
    sr_buffer *gone = sr_buffer_make(pool, 0);
    json_t *earlier = NULL;
    if (sr_json_parse(&earlier, text, strlen(text), pool))
        return gone;
    for (size_t i = 0; i < json_array_size(earlier); i++) {
        const json_t *json = json_array_get(earlier, i);
        sr_one_off one_off = {.attempt_id = sr_json_integer(json, "billingAttemptId", pool),
                              .variant_id = sr_json_integer(json, "variantId", pool)};
        if (!is_among(one_offs, &one_off))
            sr_put_row_one_off(gone, one_off.attempt_id, one_off.variant_id,
                               sr_json_integer(json, "quantity", pool));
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
    sr_orders orders;
    SR_TRY(sr_appstle_read_orders(&orders, step, contract_id, pool));
    const apr_array_header_t *open = sr_open_one_offs(&orders, pool);
    sr_buffer *went = really_gone(sweep->taken, orders.one_offs, pool);
    sweep->taken = went->data;
    sweep->has_left_some = sweep->only_looks && open->nelts > 0;
    for (int i = 0; !sweep->only_looks && i < open->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(open, i, sr_one_off);
        sr_one_off wanted = {.contract_id = contract_id,
                             .attempt_id = one_off->attempt_id,
                             .variant_id = one_off->variant_id};
        sr_error *error = take(&step->call, &wanted, pool);
        if (!error || error->code == SR_APPSTLE_OUTCOME_UNKNOWN)
            sr_put_row_one_off(went, one_off->attempt_id, one_off->variant_id, one_off->quantity);
        sweep->taken = went->data;
        SR_TRY(error);
    }
    return NULL;
}

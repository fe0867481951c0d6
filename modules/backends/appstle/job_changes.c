#include "backends/appstle/job_changes.h"

#include <apr_strings.h>

#include "backends/appstle/changes.h"
#include "backends/appstle/client.h"
#include "backends/appstle/reading.h"
#include "backends/appstle/refusal.h"
#include "base/json/fields.h"
#include "base/text/text.h"

enum {
    LOOKS = 3
};

/* Appstle refuses the present status, so a refusal may mean that an earlier call has landed. */
sr_error *sr_appstle_pause(sr_session *session, int64_t contract_id, apr_pool_t *pool)
{
    sr_appstle_request request = {
        .method = "PUT",
        .target = apr_psprintf(pool,
                               "subscription-contracts-update-status?contractId=%" APR_INT64_T_FMT
                               "&status=PAUSED",
                               contract_id),
        .is_change = true,
        .is_checked = true};
    sr_appstle_reply reply;
    SR_TRY(sr_appstle_send(&reply, session, &request, pool));
    sr_refusal refusal = reply.doubt ? (sr_refusal){0} : sr_refusal_read(&reply, pool);
    if (!reply.doubt && !refusal.error && reply.status < 300)
        return NULL;
    for (int i = 0; i < LOOKS && (i == 0 || sr_session_wait(session, SR_LAG_PAUSE)); i++) {
        json_t *record = NULL;
        if (!sr_appstle_get(&record, session, sr_contract_source(contract_id, pool).path, pool) &&
            strcasecmp(sr_text_or(sr_json_text(record, "status"), ""), "paused") == 0)
            return NULL;
    }
    if (refusal.error && refusal.is_conflict)
        refusal.error->code = SR_APPSTLE_UNAVAILABLE;
    return refusal.error ? refusal.error
                         : sr_appstle_outcome_unknown(sr_text_or(reply.doubt, "it redirects"),
                                                      "The job will look again.", pool);
}

static sr_error *read_of_contract(json_t **list, const sr_shop *shop, const char *route, int64_t id,
                                  apr_pool_t *pool)
{
    return sr_appstle_get(list, sr_session_make(shop, pool),
                          apr_psprintf(pool, "%s?contractId=%" APR_INT64_T_FMT, route, id), pool);
}

static bool is_among(const json_t *attempts, int64_t id, apr_pool_t *pool)
{
    for (size_t i = 0; i < json_array_size(attempts); i++) {
        if (sr_json_integer(json_array_get(attempts, i), "id", pool) == id)
            return true;
    }
    return false;
}

sr_error *sr_appstle_take_one_offs(const char **taken, const sr_job_step *step, int64_t contract_id,
                                   apr_pool_t *pool)
{
    const sr_shop *shop = step->call.shop;
    sr_buffer *went = sr_buffer_make(pool, 0);
    json_t *one_offs = NULL;
    json_t *queued = NULL;
    const json_t *json = NULL;
    size_t i = 0;
    SR_TRY(read_of_contract(&one_offs, shop, "subscription-contract-one-offs-by-contractId",
                            contract_id, pool));
    json_array_foreach (one_offs, i, json) {
        sr_one_off one_off = {.contract_id = contract_id,
                              .attempt_id = sr_json_integer(json, "billingAttemptId", pool)};
        sr_answer answer = {0};
        if (sr_field_id(&one_off.variant_id, json, "variantId", "ProductVariant", SR_REQUIRED,
                        pool) ||
            !sr_job_has_variant(&step->job, one_off.variant_id))
            continue;
        if (!queued)
            SR_TRY(read_of_contract(&queued, shop, "subscription-billing-attempts/top-orders",
                                    contract_id, pool));
        if (!is_among(queued, one_off.attempt_id, pool))
            continue;
        SR_TRY(sr_appstle_remove_one_off(&answer, &step->call, &one_off, pool));
        if (answer.status >= 400)
            return sr_fail(pool, answer.code,
                           "Appstle refused to remove the one-off of variant %" APR_INT64_T_FMT ".",
                           one_off.variant_id);
        sr_put_row_one_off(went, one_off.attempt_id, one_off.variant_id,
                           sr_json_integer(json, "quantity", pool));
        *taken = went->data;
    }
    return NULL;
}

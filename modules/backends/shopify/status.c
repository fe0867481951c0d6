#include "backends/shopify/status.h"

#include "backends/remote/intent.h"
#include "backends/shopify/api/client.h"
#include "backends/shopify/mirror.h"
#include "base/id.h"
#include "base/wait.h"
#include "domain/contract/status.h"
#include "service/bulk/pauses.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "service/one_offs.h"
#include "store/tables/shops.h"

typedef struct recording {
    sr_call call;
    sr_turn *turn;
    json_t *intent;
    const sr_shopify_contract *fetched;
} recording;

bool sr_is_status_intent(const json_t *intent)
{
    return strcmp(sr_intent_text(intent, "kind"), "status") == 0;
}

bool sr_status_intent_has_landed(const json_t *intent, const sr_shopify_contract *fetched)
{
    return (sr_json_get(intent, "taken") ? sr_status_is_paused
                                         : sr_status_is_running)(fetched->document->status);
}

static sr_error *record(sr_db *db, void *baton, apr_pool_t *pool)
{
    const recording *work = baton;
    const sr_shop *shop = work->call.shop;
    const char *taken = sr_json_text(work->intent, "taken");
    sr_contract contract = sr_contract_from_document(work->fetched->document, pool);
    sr_snapshot snapshot = sr_snapshot_whole(&contract, pool);
    sr_status_change change = {.call = &work->call, .contract = &contract, .snapshot = &snapshot};
    sr_contract_head head;
    sr_row_result row_result;
    SR_TRY(sr_turn_renew_in(db, work->turn, "", pool));
    SR_TRY(sr_mirror_put_outcome(&head, db, shop, work->fetched,
                                 sr_intent_text(work->intent, "revision"), pool));
    SR_TRY(sr_tombstones_save(
        db, head.row, sr_with_pausing_job(NULL, taken ? work->call.job.id : 0, pool), pool));
    SR_TRY(sr_row_result_open(&row_result, db, &work->call, snapshot.contract_id,
                              taken ? SR_STAGE_RUN : SR_STAGE_RESTORE, pool));
    if (!row_result.is_open)
        return NULL;
    SR_TRY(sr_shop_rules(&change.rules, db, shop->domain, NULL, pool));
    sr_bulk_result result = sr_landed_result(taken ? SR_BULK_PAUSED : SR_BULK_RESTORED, &work->call,
                                             &contract, change.rules, pool);
    result.taken = taken;
    if (taken)
        SR_TRY(sr_job_take_one_offs(&result.one_offs, db, &work->call, &row_result.job,
                                    snapshot.contract_id, pool));
    SR_TRY(taken
               ? sr_report_pause(&result, db, &change, &row_result.job.request, pool)
               : sr_report_resumption(&row_result.job, db, &change, &row_result.row.result, pool));
    return sr_row_result_close(&row_result, db, &result, pool);
}

sr_error *sr_status_intent_record(sr_turn *turn, const sr_shopify_contract *fetched,
                                  apr_pool_t *pool)
{
    recording work = {.turn = turn, .fetched = fetched};
    SR_TRY(sr_intent_parse(&work.intent, turn->intent, pool));
    work.call = sr_intent_call(work.intent, turn, pool);
    return sr_intent_write(turn, "", &work.call, record, &work, pool);
}

static sr_error *learn_outcome(sr_turn *turn, json_t *replied, apr_pool_t *pool)
{
    sr_shopify_contract after;
    json_t *intent = NULL;
    SR_TRY(sr_intent_parse(&intent, turn->intent, pool));
    SR_TRY(replied ? sr_shopify_contract_complete(&after, turn->session, replied, pool)
                   : sr_shopify_contract_read(&after, turn->session, turn->lease.subject, pool));
    if (!sr_status_intent_has_landed(intent, &after))
        return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE, "Shopify does not show the new status.");
    return sr_status_intent_record(turn, &after, pool);
}

static sr_error *send_intent(sr_turn *turn, const char *intent, const char *operation,
                             apr_pool_t *pool)
{
    const char *earlier = turn->intent;
    const char *id = sr_gid_make("SubscriptionContract", turn->lease.subject, pool);
    sr_reply reply;
    SR_TRY(sr_turn_renew(turn, sr_intents_join(intent, earlier, pool), pool));
    sr_session_restart_clock(turn->session);
    sr_error *not_made = sr_shopify_call(&reply, turn->session, operation,
                                         json_pack("{ss}", "id", id), SR_EXACTLY_ONCE, pool);
    if (!not_made && !reply.user_code) {
        sr_error *error = learn_outcome(turn, sr_json_get(reply.result, "contract"), pool);
        return error ? sr_outcome_unknown(error, pool) : NULL;
    }
    SR_TRY(sr_turn_renew(turn, earlier, pool));
    return not_made ? not_made : sr_shopify_refusal(&reply, pool);
}

sr_error *sr_shopify_change_status(const sr_call *call, sr_turn *turn,
                                   const sr_shopify_contract *fetched, const char *taken,
                                   apr_pool_t *pool)
{
    sr_buffer *intent = sr_intent_start(call, pool);
    sr_put_text_member(intent, "kind", "status");
    sr_put_text_member(intent, "revision", fetched->revision);
    sr_put_text_member(intent, "taken", taken);
    sr_put_char(intent, '}');
    SR_TRY(sr_session_insist(turn->session, pool));
    sr_error *error =
        send_intent(turn, intent->data, taken ? "contract_pause" : "contract_activate", pool);
    sr_wait_relent();
    return error;
}

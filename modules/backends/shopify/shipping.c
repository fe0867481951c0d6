#include "backends/shopify/shipping.h"
#include "backends/remote/turn.h"
#include "backends/shopify/api/draft.h"
#include "backends/shopify/mirror.h"
#include "base/log.h"
#include "domain/edit/plan_json.h"
#include "domain/pricing/shipping.h"
#include "domain/pricing/totals_text.h"
#include "service/change.h"
#include "store/tables/shops.h"

typedef struct repricing {
    sr_call call;
    sr_session *session;
    sr_shopify_contract before;
    sr_shopify_contract after;
    sr_decimal price;
    const char *removal_id;
} repricing;

static sr_error *record(sr_db *db, void *baton, apr_pool_t *pool)
{
    const repricing *work = baton;
    const char *shop = work->call.shop->domain;
    const sr_document *document = work->after.document;
    sr_contract contract = sr_contract_from_document(document, pool);
    sr_contract_head head;
    const sr_rules *rules = NULL;
    SR_TRY(sr_mirror_put_outcome(&head, db, work->call.shop, &work->after, work->before.revision,
                                 pool));
    /* The delivery price that follows a removal is part of it, so it must not end its undo. */
    if (work->removal_id)
        SR_TRY(sr_undo_point_move(db, shop, work->removal_id, work->before.revision,
                                  work->after.revision, pool));
    SR_TRY(sr_shop_rules(&rules, db, shop, NULL, pool));

    sr_buffer *info = sr_buffer_make(pool, 127);
    sr_put_char(info, '{');
    sr_put_delivery_change(info, work->before.document->delivery_price, document->delivery_price,
                           document->currency);
    sr_put_char(info, '}');
    sr_events events = sr_events_make(&work->call, pool);
    sr_contract before = sr_contract_from_document(work->before.document, pool);
    events.customer_id = document->customer_id;
    sr_events_record(&events,
                     (sr_change_row){.type = "DELIVERY_PRICE_UPDATED",
                                     .subject = document->id,
                                     .currency = document->currency,
                                     .totals_before = sr_totals_text(&before, rules, pool),
                                     .totals_after = sr_totals_text(&contract, rules, pool)});
    sr_events_log(&events, SR_ENTITY_CONTRACT, document->id, "DELIVERY_PRICE_UPDATED", info->data);
    sr_snapshot snapshot = sr_snapshot_whole(&contract, pool);
    sr_events_announce_contract(&events, &snapshot, rules);
    return sr_events_write(db, &events, pool);
}

static sr_error *draft_error(const sr_draft *draft, apr_pool_t *pool)
{
    if (draft->state == SR_DRAFT_REFUSED)
        return draft->refusal;
    return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                   "The contract changed while its delivery price was being worked out.");
}

/* A new draft, since one that was opened before the turn was ours may have been overtaken. */
static sr_error *commit_price(repricing *work, sr_turn *turn, apr_pool_t *pool)
{
    const sr_shop *shop = work->call.shop;
    sr_draft draft;
    json_t *contract = NULL;
    SR_TRY(sr_draft_open(&draft, work->session, &work->before, pool));
    SR_TRY(sr_draft_set_delivery_price(&draft, work->price));
    if (draft.state == SR_DRAFT_GOOD)
        SR_TRY(sr_draft_commit(&contract, &draft));
    if (draft.state != SR_DRAFT_GOOD && draft.state != SR_DRAFT_UNSURE)
        return draft_error(&draft, pool);
    SR_TRY(contract
               ? sr_shopify_contract_complete(&work->after, work->session, contract, pool)
               : sr_shopify_contract_read(&work->after, work->session, turn->lease.subject, pool));
    if (work->after.document->delivery_price != work->price)
        return draft_error(&draft, pool);
    sr_write write = {.work = record,
                      .baton = work,
                      .subjects = {sr_contract_subject(shop->domain, turn->lease.subject)}};
    return sr_store_write(shop->store, &write, pool);
}

/* Polling holds no turn, so that removals do not wait for it. */
static sr_error *refresh(const char **obstacle, const sr_shop *shop, int64_t contract_id,
                         const char *removal_id, apr_pool_t *pool)
{
    repricing work = {
        .call.shop = shop, .removal_id = removal_id, .session = sr_session_make(shop, pool)};
    sr_mirror_view view = {0};
    sr_draft draft;
    SR_TRY(sr_mirror_fetch(&work.before, &view, work.session, contract_id, false, pool));
    /* The shop's settings or the contract may have changed since this was queued. */
    if (!sr_shipping_takes_quote(work.before.document, view.rules))
        return NULL;
    SR_TRY(sr_draft_open(&draft, work.session, &work.before, pool));
    if (draft.state != SR_DRAFT_GOOD)
        return draft_error(&draft, pool);
    SR_TRY(sr_draft_quote_delivery(&work.price, obstacle, &draft, &work.before));
    if (*obstacle || work.price == work.before.document->delivery_price)
        return NULL;

    sr_turn turn;
    sr_session_restart_clock(work.session);
    SR_TRY(sr_turn_take(&turn, work.session, contract_id, NULL, pool));
    sr_error *error = commit_price(&work, &turn, pool);
    sr_turn_release(&turn, pool);
    return error;
}

sr_error *sr_shopify_refresh_shipping(const sr_shop *shop, int64_t contract_id,
                                      const char *removal_id, apr_pool_t *pool)
{
    const char *obstacle = NULL;
    sr_error *error = refresh(&obstacle, shop, contract_id, removal_id, pool);
    if (error && !sr_error_is_refusal(error))
        return error;
    obstacle = error ? error->message : obstacle;
    if (obstacle)
        sr_log(SR_LOG_WARNING, "%s: contract %" APR_INT64_T_FMT " keeps its delivery price: %s",
               shop->domain, contract_id, sr_text_one_line(obstacle, pool));
    return NULL;
}

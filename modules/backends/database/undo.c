#include <apr_strings.h>

#include "backends/database/changes.h"
#include "domain/contract_json.h"
#include "outbox/mail/compose.h"
#include "service/change.h"
#include "service/import/catch_up.h"
#include "store/codec/codec.h"
#include "store/tables/contracts.h"

typedef struct undoing {
    const char *removal_id;
    sr_undo_point point;
    sr_stored_contract stored;
    sr_contract restored;
} undoing;

static sr_error *decide_undo(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    undoing *undo = decision->request;
    const sr_shop *shop = decision->call->shop;
    const sr_contract *contract = &undo->stored.contract;
    apr_time_t now = decision->events.now;
    SR_TRY(sr_undo_point_load(&undo->point, db, shop->domain, undo->removal_id, pool));
    SR_TRY(sr_contract_load(&undo->stored, db, shop->domain, undo->point.contract_id, pool));
    SR_TRY(sr_call_check_revision(decision->call, undo->stored.revision, pool));
    SR_TRY(sr_undo_check(&undo->point, contract, undo->stored.revision.written, shop->undo_window,
                         now, pool));
    sr_state before;
    SR_TRY(sr_state_decode(&before, contract->document, apr_pstrdup(pool, undo->point.state_before),
                           pool));
    undo->restored = sr_undo_apply(contract, before, now);

    sr_buffer *body = sr_contract_buffer(&undo->restored, pool);
    sr_put_contract(body, &undo->restored, undo->stored.rules->emit_edges);
    decision->answer = sr_answer_ok(body);
    decision->answer.revision = undo->stored.revision.current + !decision->call->is_dry_run;
    decision->needs_applying = true;
    return NULL;
}

static bool comes_back(const undoing *undo, int line)
{
    return undo->stored.contract.state.line_is_removed[line] &&
           !undo->restored.state.line_is_removed[line];
}

/* If any of the removal's mail may have gone out, the customer is told. *word is for the log. */
static sr_error *correct_mail(const char **word, const undoing *undo, sr_events *events, sr_db *db,
                              const sr_snapshot *snapshot)
{
    const sr_shop *shop = events->call->shop;
    const sr_document *document = undo->restored.document;
    int withdrawn = 0;
    SR_TRY(sr_outbox_withdraw(&withdrawn, db, shop->domain, SR_MAIL_DESTINATION, document->id,
                              undo->removal_id, events->pool));
    if (withdrawn >= undo->point.mail_count)
        *word = withdrawn > 0 ? "WITHDRAWN" : "NOT_NEEDED";
    else
        *word = sr_mail_obstacle(shop, undo->stored.rules, document);
    if (*word)
        return NULL;
    const char *facts = NULL;
    SR_TRY(sr_mail_facts_load(&facts, db, shop, undo->stored.rules, document->id, events->pool));
    sr_buffer *lines = sr_buffer_make(events->pool, 255);
    for (int i = 0; i < document->line_count; i++) {
        if (!comes_back(undo, i))
            continue;
        sr_put_separator(lines);
        sr_put(lines, sr_mail_line(&document->lines[i], events->pool));
    }
    sr_events_queue(events,
                    sr_mail_message(SR_MAIL_RESTORED, snapshot, facts, lines->data, events->pool));
    *word = "QUEUED";
    return NULL;
}

static void log_undo(const undoing *undo, sr_events *events, const char *mail)
{
    const sr_document *document = undo->restored.document;
    sr_buffer *info = sr_buffer_make(events->pool, 1023);
    sr_put_char(info, '{');
    sr_put_text_member(info, "removalId", undo->removal_id);
    sr_put_text_member(info, "mail", mail);
    sr_put_raw_member(info, "lines", "[");
    for (int i = 0; i < document->line_count; i++) {
        if (!comes_back(undo, i))
            continue;
        sr_put_separator(info);
        sr_put_line(info, document, i, &undo->restored.state.prices[i]);
    }
    sr_put_char(info, ']');
    for (int i = 0; i < document->discount_count; i++) {
        if (undo->stored.contract.state.discounts[i].is_dropped_by_name &&
            !undo->restored.state.discounts[i].is_dropped)
            sr_put_text_member(info, "discountId", document->discounts[i].id);
    }
    sr_put_char(info, '}');
    sr_events_log(events, SR_ENTITY_CONTRACT, document->id, "REMOVAL_UNDONE", info->data);
}

static sr_error *apply_undo(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const undoing *undo = decision->request;
    const sr_state *state = &undo->restored.state;
    sr_snapshot snapshot = {.contract_id = undo->point.contract_id,
                            .state = sr_state_encode(undo->restored.document, state, pool)};
    SR_TRY(sr_contract_save_state(&decision->is_stale, db, &undo->stored, state->updated_at,
                                  snapshot.state, pool));
    if (decision->is_stale)
        return NULL;
    const char *mail = NULL;
    SR_TRY(correct_mail(&mail, undo, &decision->events, db, &snapshot));
    log_undo(undo, &decision->events, mail);
    sr_events_announce_contract(&decision->events, &snapshot, undo->stored.rules);
    return NULL;
}

/* Only to learn which contract to lock; whether there is such a removal is decided later. */
static sr_error *find_contract(sr_db *db, void *baton, apr_pool_t *pool)
{
    const sr_decision *lookup = baton;
    undoing *undo = lookup->request;
    sr_error *error =
        sr_undo_point_load(&undo->point, db, lookup->call->shop->domain, undo->removal_id, pool);
    return error && sr_error_is_refusal(error) ? NULL : error;
}

sr_error *sr_database_undo_removal(sr_answer *answer, const sr_call *call, const char *removal_id,
                                   apr_pool_t *pool)
{
    undoing undo = {.removal_id = removal_id};
    SR_TRY(sr_store_read(call->shop->store, find_contract,
                         &(sr_decision){.call = call, .request = &undo}, pool));
    if (undo.point.contract_id)
        SR_TRY(sr_catch_up_contract(call->shop, undo.point.contract_id, pool));
    sr_change change = {.decide = decide_undo,
                        .apply = apply_undo,
                        .subject = sr_contract_subject(call->shop->domain, undo.point.contract_id)};
    return sr_change_run(answer, call, &change, &undo, pool);
}

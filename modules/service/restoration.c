#include "service/restoration.h"

#include <apr_strings.h>

#include "domain/contract/contract_json.h"
#include "domain/pricing/totals_text.h"
#include "outbox/mail/compose.h"
#include "service/bulk/returns.h"
#include "service/change.h"
#include "store/tables/history.h"

static const bool *new_discounts(const sr_contract *after, const sr_contract *before,
                                 apr_pool_t *pool)
{
    const sr_document *document = after->document;
    bool *is_new = apr_palloc(pool, sizeof(bool) * (size_t)document->discount_count);
    for (int i = 0; i < document->discount_count; i++) {
        is_new[i] = !after->state.discounts[i].is_dropped;
        for (int j = 0; is_new[i] && j < before->document->discount_count; j++)
            is_new[i] = before->state.discounts[j].is_dropped ||
                        strcmp(before->document->discounts[j].id, document->discounts[i].id) != 0;
    }
    return is_new;
}

sr_restoration sr_restoration_of(const sr_restore_plan *plan, const sr_undo_point *point,
                                 const sr_contract *before, const sr_rules *rules, apr_pool_t *pool)
{
    const sr_document *document = plan->contract.document;
    sr_restoration restoration = {.removal_id = point->id,
                                  .mail_count = point->mail_count,
                                  .rules = rules,
                                  .contract = &plan->contract,
                                  .line_is_back = plan->line_is_back,
                                  .discount_is_back = new_discounts(&plan->contract, before, pool),
                                  .raised_by = plan->raised_by,
                                  .totals_before = sr_totals_text(before, rules, pool)};
    bool has_lines =
        memchr(sr_returning_lines(plan, pool), true, (size_t)document->line_count) != NULL;
    for (int i = 0; !has_lines && i < document->discount_count; i++) {
        if (plan->discount_is_back[i])
            restoration.discount_id = document->discounts[i].id;
    }
    return restoration;
}

const char *sr_mail_lines(const sr_document *document, const bool *is_listed, apr_pool_t *pool)
{
    sr_buffer *lines = sr_buffer_make(pool, 255);
    for (int i = 0; is_listed && i < document->line_count; i++) {
        if (!is_listed[i])
            continue;
        sr_put_separator(lines);
        sr_put(lines, sr_mail_line(&document->lines[i], pool));
    }
    return lines->data;
}

/* Of a lowered line, only the units that return. */
static const char *lines_back(const sr_restoration *restoration, apr_pool_t *pool)
{
    const sr_document *document = restoration->contract->document;
    sr_buffer *lines = sr_buffer_make(pool, 255);
    sr_put(lines, sr_mail_lines(document, restoration->line_is_back, pool));
    for (int i = 0; restoration->raised_by && i < document->line_count; i++) {
        sr_line part = document->lines[i];
        part.quantity = restoration->raised_by[i];
        if (part.quantity == 0)
            continue;
        sr_put_separator(lines);
        sr_put(lines, sr_mail_line(&part, pool));
    }
    return lines->data;
}

sr_error *sr_correct_mail(const char **word, sr_events *events, sr_db *db,
                          const sr_restoration *restoration, const char *event_type)
{
    const sr_shop *shop = events->call->shop;
    const sr_document *document = restoration->contract->document;
    int withdrawn = 0;
    SR_TRY(sr_outbox_withdraw(&withdrawn, db, shop->domain, SR_MAIL_DESTINATION, document->id,
                              restoration->removal_id, events->pool));
    bool has_mailed_since = false;
    if (!restoration->is_undo && withdrawn >= restoration->mail_count)
        SR_TRY(sr_has_mailed_since(&has_mailed_since, db, shop->domain, document->id,
                                   restoration->removal_id, events->pool));
    if (withdrawn >= restoration->mail_count && !has_mailed_since)
        *word = withdrawn > 0 ? "WITHDRAWN" : "NOT_NEEDED";
    else
        *word = sr_mail_obstacle(events->call, restoration->rules, document);
    if (*word)
        return NULL;

    const char *facts = NULL;
    SR_TRY(
        sr_mail_facts_load(&facts, db, events->call, restoration->rules, document, events->pool));
    SR_TRY(sr_skip_effect_tell(&facts, db, &restoration->skips, events->pool));
    if (!restoration->is_undo)
        facts = apr_pstrcat(events->pool, facts, ",\"isRestore\":true", NULL);
    const char *lines = lines_back(restoration, events->pool);
    sr_events_queue(events,
                    sr_mail_message(event_type, restoration->snapshot, facts, lines, events->pool));
    *word = "QUEUED";
    return NULL;
}

void sr_record_reversal(sr_events *events, const sr_restoration *restoration, const char *type)
{
    const sr_contract *contract = restoration->contract;
    events->customer_id = contract->document->customer_id;
    sr_events_record(events, (sr_change_row){.type = type,
                                             .subject = contract->document->id,
                                             .reverses = restoration->removal_id,
                                             .currency = contract->document->currency,
                                             .totals_before = restoration->totals_before,
                                             .totals_after = sr_totals_text(
                                                 contract, restoration->rules, events->pool)});
}

/* Apart from `lines`, whose readers would add the whole line. */
static void put_raised(sr_buffer *info, const sr_restoration *restoration)
{
    const sr_contract *contract = restoration->contract;
    int count = 0;
    for (int i = 0; restoration->raised_by && i < contract->document->line_count; i++) {
        if (restoration->raised_by[i] == 0)
            continue;
        sr_put(info, count++ ? ",{" : ",\"raised\":[{");
        sr_put_int_member(info, "newQuantity", contract->document->lines[i].quantity);
        sr_put_int_member(info, "oldQuantity",
                          contract->document->lines[i].quantity - restoration->raised_by[i]);
        sr_put_key(info, "line");
        sr_put_line(info, contract->document, i, &contract->state.prices[i]);
        sr_put_char(info, '}');
    }
    sr_put(info, count ? "]" : "");
}

sr_error *sr_restoration_events(sr_events *events, sr_db *db, const sr_restoration *restoration)
{
    const sr_document *document = restoration->contract->document;
    const char *mail = NULL;
    SR_TRY(sr_correct_mail(&mail, events, db, restoration, SR_MAIL_RESTORED));
    sr_buffer *info = sr_buffer_make(events->pool, 1023);
    sr_put_char(info, '{');
    sr_put_text_member(info, "removalId", restoration->removal_id);
    sr_put_text_member(info, "mail", mail);
    sr_put_raw_member(info, "lines", "[");
    for (int i = 0; i < document->line_count; i++) {
        if (!restoration->line_is_back[i])
            continue;
        sr_put_separator(info);
        sr_put_line(info, document, i, &restoration->contract->state.prices[i]);
    }
    sr_put_char(info, ']');
    put_raised(info, restoration);
    for (int i = 0; restoration->discount_id && i < document->discount_count; i++) {
        if (strcmp(document->discounts[i].id, restoration->discount_id) != 0)
            continue;
        sr_put_text_member(info, "discountId", restoration->discount_id);
        sr_put_text_member(info, "title", document->discounts[i].title);
    }
    sr_put_char(info, '}');
    SR_TRY(sr_tell_jobs_of_contract(db, events->call->shop->domain, restoration->contract,
                                    events->pool));
    sr_record_reversal(events, restoration, "REMOVAL_UNDONE");
    for (int i = 0; restoration->discount_is_back && i < document->discount_count; i++) {
        if (restoration->discount_is_back[i])
            sr_events_note_discount_back(events, document->id, document->discounts[i].id);
    }
    sr_events_log(events, SR_ENTITY_CONTRACT, document->id, "REMOVAL_UNDONE", info->data);
    sr_events_announce_contract(events, restoration->snapshot, restoration->rules);
    return sr_skip_effect_conclude(events, db, restoration->skips, mail);
}

sr_answer sr_restoration_answer(const sr_contract *contract, const sr_rules *rules,
                                int64_t revision, apr_pool_t *pool)
{
    sr_buffer *body = sr_contract_buffer(contract, pool);
    sr_put_contract(body, contract, rules->emit_edges);
    sr_answer answer = sr_answer_ok(body);
    answer.revision = revision;
    answer.customer_id = contract->document->customer_id;
    return answer;
}

sr_answer sr_undo_preview(const sr_contract *before, const sr_contract *after,
                          const sr_rules *rules, int64_t revision, apr_pool_t *pool)
{
    sr_totals totals[] = {sr_contract_totals(before), sr_contract_totals(after)};
    sr_buffer *json = sr_buffer_make(pool, 255);
    sr_put_char(json, '{');
    sr_put_totals_member(json, "before", &totals[0], before->document->currency);
    sr_put_totals_member(json, "after", &totals[1], after->document->currency);
    sr_put_char(json, '}');
    apr_table_t *headers = apr_table_make(pool, 1);
    apr_table_setn(headers, "Subremove-Totals", json->data);
    sr_answer answer = sr_restoration_answer(after, rules, revision, pool);
    answer.headers = headers;
    answer.foreseen = apr_pmemdup(pool, after, sizeof *after);
    return answer;
}

#include "service/skip_effect.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "domain/contract/status.h"
#include "domain/pricing/totals_text.h"
#include "outbox/mail/skip_values.h"
#include "store/codec/codec.h"
#include "store/tables/billing.h"
#include "store/tables/skips.h"

sr_error *sr_skips_load(sr_skip_effect *effect, const sr_stored_contract *stored,
                        const sr_contract *contract, const char *undone_id, apr_pool_t *pool)
{
    sr_skips skips;
    SR_TRY(sr_skips_decode(&skips, stored->skips_text, pool));
    bool is_undone = *skips.undo_id && sr_text_equal(skips.undo_id, undone_id);
    const apr_array_header_t *lines = is_undone ? skips.undo_lines : skips.lines;
    *effect = (sr_skip_effect){.stored = stored,
                               .contract = contract,
                               .review = sr_review_skips(contract, stored->rules, lines, pool)};
    effect->skips = (sr_skips){effect->review.standing, skips.has_mail, "", lines};
    effect->is_undone = is_undone;
    return NULL;
}

sr_error *sr_skip_effect_of(sr_skip_effect *effect, const sr_stored_contract *stored,
                            const sr_contract *contract, const char *undone_id, apr_pool_t *pool)
{
    *effect = (sr_skip_effect){0};
    return stored->skips_stamp ? sr_skips_load(effect, stored, contract, undone_id, pool) : NULL;
}

const char *sr_skip_totals_text(const sr_skip_effect *effect, apr_pool_t *pool)
{
    const char *once = sr_totals_text(&effect->review.less_skips, effect->stored->rules, pool);
    const char *usual = sr_totals_text(effect->contract, effect->stored->rules, pool);
    return apr_psprintf(pool, "%.*s%s", (int)(strrchr(once, ' ') - once), once,
                        strrchr(usual, ' '));
}

static const sr_ended_skip *ended_at(const sr_skip_effect *effect, int index)
{
    return &APR_ARRAY_IDX(effect->review.ended, index, sr_ended_skip);
}

const char *sr_skips_ended_json(const sr_skip_effect *effect, apr_pool_t *pool)
{
    if (!sr_ends_skips(effect))
        return NULL;
    sr_buffer *json = sr_buffer_make(pool, 127);
    sr_put_char(json, '[');
    for (int i = 0; i < effect->review.ended->nelts; i++) {
        sr_put_separator(json);
        sr_put_quoted(json, ended_at(effect, i)->skip.line_id);
    }
    sr_put_char(json, ']');
    return json->data;
}

void sr_answer_add_skips_ended(sr_answer *answer, const sr_skip_effect *effect, apr_pool_t *pool)
{
    if (!sr_ends_skips(effect))
        return;
    sr_buffer *body = sr_buffer_make(pool, answer->length + 255);
    sr_put_bytes(body, answer->body, answer->length);
    sr_reopen_object(body);
    sr_put_raw_member(body, "skipsEnded", sr_skips_ended_json(effect, pool));
    sr_put_char(body, '}');
    answer->body = body->data;
    answer->length = body->length;
}

sr_error *sr_skip_effect_tell(const char **facts, sr_db *db, const sr_skip_effect *effect,
                              apr_pool_t *pool)
{
    if (!effect->stored || !*facts)
        return NULL;
    sr_order order = effect->order ? *effect->order : (sr_order){0};
    bool has_skips = effect->review.standing->nelts > 0;
    if (has_skips && !effect->order)
        SR_TRY(sr_order_load(&order, NULL, db, effect->stored->shop, effect->contract->document->id,
                             pool));
    sr_quote quote = sr_quote_order(effect->contract, &effect->review.less_skips, &order, pool);
    /* To the customer, the next order is then the one after that which takes the skips. */
    bool is_told = has_skips && !order.is_closed;
    *facts =
        apr_pstrcat(pool, *facts,
                    sr_mail_skip_facts(is_told ? &quote : NULL, effect->review.ended, pool), NULL);
    return NULL;
}

sr_error *sr_skip_effect_mail(const char **word, sr_events *events, sr_db *db,
                              const sr_skip_effect *effect, const char *removal_id)
{
    const sr_stored_contract *stored = effect->stored;
    const sr_document *document = effect->contract->document;
    const char *facts = NULL;
    *word = sr_mail_obstacle(events->call, stored->rules, document);
    if (!*word && sr_status_has_ended(document->status))
        *word = "NOT_NEEDED";
    if (*word)
        return NULL;
    SR_TRY(sr_mail_facts_load(&facts, stored->lacks_orders ? NULL : db, events->call, stored->rules,
                              document, events->pool));
    SR_TRY(sr_skip_effect_tell(&facts, db, effect, events->pool));
    sr_snapshot snapshot = {.contract_id = document->id,
                            .state =
                                sr_state_encode(document, &effect->contract->state, events->pool)};
    sr_message message = sr_mail_message(SR_MAIL_SKIPPED, &snapshot, facts, "", events->pool);
    message.removal_id = removal_id;
    sr_events_queue(events, message);
    *word = "QUEUED";
    return NULL;
}

static const char *ending_info(const sr_ended_skip *ended, const char *mail_word, apr_pool_t *pool)
{
    sr_buffer *info = sr_buffer_make(pool, 511);
    sr_put_char(info, '{');
    sr_put_text_member(info, "removalId", sr_text_or(ended->skip.removal_id, NULL));
    sr_put_text_member(info, "mail", mail_word);
    sr_put_text_member(info, "lineId", ended->skip.line_id);
    sr_put_text_member(info, "title", sr_text_or(ended->skip.title, NULL));
    sr_put_int_member(info, "quantity", ended->skip.quantity);
    sr_put_text_member(info, "code", sr_code_name(ended->cause->code));
    sr_put_text_member(info, "message", ended->cause->message);
    sr_put_char(info, '}');
    return info->data;
}

/* 0 for one that has gone. */
static int64_t quantity_with(const apr_array_header_t *skips, const sr_contract *contract,
                             const char *line_id)
{
    int line = sr_contract_find_line(contract, line_id);
    return line == SR_UNKNOWN ? 0 : sr_skipped_quantity(skips, &contract->document->lines[line]);
}

/* A push may have left nothing of the line but what its skip knows. */
static void note_skip(sr_events *events, const sr_contract *contract, const sr_skip *skip,
                      int64_t from, int64_t to)
{
    const sr_document *document = contract->document;
    sr_line line = {
        .id = skip->line_id, .title = skip->title, .variant_title = skip->variant_title};
    for (int i = 0; i < document->line_count; i++) {
        if (strcmp(document->lines[i].id, skip->line_id) == 0)
            line = document->lines[i];
    }
    sr_events_note_line(events, document->id, sr_changed_line_of(&line, from, to, true));
}

static void record_for_skips(sr_events *events, const sr_skip_effect *effect, const char *type)
{
    const sr_document *document = effect->contract->document;
    sr_events_record(events,
                     (sr_change_row){.type = type,
                                     .subject = document->id,
                                     .currency = document->currency,
                                     .totals_after = sr_skip_totals_text(effect, events->pool)});
}

/* The skips that an undo brings back with the change that had ended them. */
static sr_error *record_returns(sr_events *events, const sr_skip_effect *effect)
{
    sr_skips before;
    int count = 0;
    SR_TRY(sr_skips_decode(&before, effect->stored->skips_text, events->pool));
    for (int i = 0; i < effect->review.standing->nelts; i++) {
        const sr_skip *skip = sr_skip_at(effect->review.standing, i);
        if (sr_skip_of(before.lines, skip->line_id))
            continue;
        if (count++ == 0)
            record_for_skips(events, effect, "SKIP_RESTORED");
        note_skip(events, effect->contract, skip,
                  quantity_with(before.lines, effect->contract, skip->line_id), skip->quantity);
    }
    return NULL;
}

void sr_skip_effect_report(sr_events *events, sr_skip_effect *effect, const char *removal_id,
                           const char *mail_word)
{
    if (!sr_ends_skips(effect))
        return;
    const sr_document *document = effect->contract->document;
    effect->skips.undo_id = sr_text_or(removal_id, "");
    record_for_skips(events, effect, "SKIP_ENDED");
    for (int i = 0; i < effect->review.ended->nelts; i++) {
        const sr_skip *skip = &ended_at(effect, i)->skip;
        note_skip(events, effect->contract, skip, skip->quantity,
                  quantity_with(effect->review.standing, effect->contract, skip->line_id));
        sr_events_log(events, SR_ENTITY_CONTRACT, document->id, "SKIP_ENDED",
                      ending_info(ended_at(effect, i), mail_word, events->pool));
    }
}

sr_error *sr_skip_effect_store(sr_db *db, const sr_skip_effect *effect, apr_pool_t *pool)
{
    return effect->is_undone || sr_ends_skips(effect)
               ? sr_skips_save(db, effect->stored, &effect->skips, apr_time_now(), pool)
               : NULL;
}

sr_error *sr_skip_effect_conclude(sr_events *events, sr_db *db, sr_skip_effect effect,
                                  const char *mail_word)
{
    if (effect.is_undone)
        SR_TRY(record_returns(events, &effect));
    if (sr_ends_skips(&effect) && !sr_text_equal(mail_word, "QUEUED"))
        SR_TRY(sr_skip_effect_mail(&mail_word, events, db, &effect, NULL));
    sr_skip_effect_report(events, &effect, NULL, mail_word);
    return sr_skip_effect_store(db, &effect, events->pool);
}

sr_error *sr_order_check_open(sr_db *db, const char *shop, const sr_rules *rules,
                              int64_t contract_id, apr_pool_t *pool)
{
    bool is_closed = false;
    if (rules->allows_skips)
        SR_TRY(sr_order_is_closed(&is_closed, db, shop, contract_id, apr_time_now(), pool));
    return is_closed ? sr_order_closed(contract_id, pool) : NULL;
}

#include "service/bulk/pauses.h"

#include "base/id.h"
#include "base/text/text.h"
#include "domain/contract/next_billing.h"
#include "outbox/mail/compose.h"
#include "service/restoration.h"
#include "store/tables/billing.h"

static sr_buffer *open_info(const sr_events *events, const char *mail)
{
    sr_buffer *info = sr_buffer_make(events->pool, 255);
    sr_put_char(info, '{');
    sr_put_int_member(info, "bulkRemovalId", events->call->job.id);
    sr_put_text_member(info, "mail", mail);
    return info;
}

void sr_log_pause(sr_events *events, int64_t contract_id, const char *mail,
                  const sr_bulk_result *pause)
{
    sr_buffer *info = open_info(events, mail);
    sr_put_format(info, ",\"lines\":[%s]}", pause->lines);
    events->customer_id = pause->customer_id;
    sr_events_record(events, (sr_change_row){.id = pause->removal_id,
                                             .type = "CONTRACT_PAUSED",
                                             .subject = contract_id,
                                             .currency = pause->currency,
                                             .totals_before = pause->totals_before,
                                             .totals_after = pause->totals_after,
                                             .mail_count = pause->mail_count,
                                             .taken = pause->taken});
    sr_events_log(events, SR_ENTITY_CONTRACT, contract_id, "CONTRACT_PAUSED", info->data);
}

sr_error *sr_report_pause(sr_bulk_result *result, sr_db *db, const sr_status_change *change,
                          const sr_bulk_request *request, apr_pool_t *pool)
{
    const sr_document *document = change->contract->document;
    const char *obstacle = sr_mail_obstacle(change->call, change->rules, document);
    sr_events events = sr_events_make(change->call, pool);
    result->removal_id = sr_uuid_make(pool);
    result->mail_count = !obstacle;
    if (!obstacle) {
        const char *facts = NULL;
        const char *lines =
            sr_mail_lines(document, sr_bulk_matching_lines(change->contract, request, pool), pool);
        SR_TRY(sr_mail_facts_load(&facts, db, change->call, change->rules, document, pool));
        sr_message mail = sr_mail_message(SR_MAIL_PAUSED, change->snapshot, facts, lines, pool);
        mail.removal_id = result->removal_id;
        sr_events_queue(&events, mail);
    }
    sr_log_pause(&events, document->id, sr_text_or(obstacle, "QUEUED"), result);
    sr_events_announce_contract(&events, change->snapshot, change->rules);
    return sr_events_write(db, &events, pool);
}

sr_error *sr_report_resumption(sr_bulk_job *job, sr_db *db, const sr_status_change *change,
                               const sr_bulk_result *pause, apr_pool_t *pool)
{
    sr_events events = sr_events_make(change->call, pool);
    sr_restoration restoration = {.removal_id = pause->removal_id,
                                  .mail_count = pause->mail_count,
                                  .rules = change->rules,
                                  .contract = change->contract,
                                  .snapshot = change->snapshot,
                                  .totals_before =
                                      sr_totals_text(change->contract, change->rules, pool)};
    const char *mail = NULL;
    if (change->stored)
        SR_TRY(sr_skip_effect_of(&restoration.skips, change->stored, change->contract, NULL, pool));
    SR_TRY(sr_correct_mail(&mail, &events, db, &restoration, SR_MAIL_RESUMED));
    const sr_document *document = change->contract->document;
    apr_array_header_t *attempts = NULL;
    SR_TRY(sr_attempts_load(&attempts, db, change->call->shop->domain, document->id, pool));
    sr_buffer *info = open_info(&events, mail);
    sr_put_time_member(info, "nextBillingDate", document->next_billing_at);
    if (sr_is_overdue(document, attempts, events.now)) {
        sr_put_bool_member(info, "overdue", true);
        sr_tally_warn(&job->tally, "Some resumed contracts have a billing date or a queued order "
                                   "in the past, that could not be moved. Billing may charge them "
                                   "at once. Their CONTRACT_RESUMED activity rows say overdue.");
    }
    sr_put_char(info, '}');
    sr_record_reversal(&events, &restoration, "CONTRACT_RESUMED");
    sr_events_log(&events, SR_ENTITY_CONTRACT, change->snapshot->contract_id, "CONTRACT_RESUMED",
                  info->data);
    sr_events_announce_contract(&events, change->snapshot, change->rules);
    return sr_events_write(db, &events, pool);
}

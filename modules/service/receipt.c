#include "service/receipt.h"

#include "domain/contract/contract_json.h"
#include "domain/edit/plan_json.h"
#include "outbox/mail/compose.h"

sr_receipt sr_receipt_make(const sr_plan *plan, int step, apr_pool_t *pool)
{
    const sr_step *taken = &plan->steps[step];
    const sr_line *line =
        taken->line == SR_UNKNOWN ? NULL : &plan->before.document->lines[taken->line];
    sr_buffer *details = sr_buffer_make(pool, (line ? strlen(line->members) : 0) + 767);
    sr_put_step_members(details, plan, step);
    bool is_mailed = line && !taken->is_one_time;
    sr_changed_line changed = {0};
    if (line)
        changed = sr_changed_line_of(line, line->quantity, taken->quantity, false);
    if (is_mailed && line->quantity > 0)
        changed.unit_value = taken->price_before.total / line->quantity;
    return (sr_receipt){details->data,
                        is_mailed ? sr_mail_lowered_line(line, taken->quantity, pool) : "",
                        sr_step_type(plan, step), changed};
}

void sr_count_step(const sr_shop *shop, const sr_edit_type *type)
{
    if (type->removes_lines)
        shop->counters->removed_lines++;
    else if (type == &SR_EDIT_TYPES[SR_EDIT_LOWER])
        shop->counters->reduced_lines++;
}

sr_error *sr_notice_start(sr_notice *notice, sr_db *db, const sr_document *document)
{
    const sr_call *call = notice->events->call;
    notice->events->customer_id = document->customer_id;
    notice->mail_obstacle = sr_mail_obstacle(call, notice->rules, document);
    notice->mail_lines = sr_buffer_make(notice->events->pool, 0);
    if (notice->mail_obstacle || !notice->type->mail)
        return NULL;
    return sr_mail_facts_load(&notice->mail_facts, notice->lacks_orders ? NULL : db, call,
                              notice->rules, document, notice->events->pool);
}

static void queue_mail(sr_notice *notice, const sr_edit_type *type, const sr_snapshot *snapshot,
                       const char *lines, apr_time_t held_until)
{
    sr_message message =
        sr_mail_message(type->mail, snapshot, notice->mail_facts, lines, notice->events->pool);
    message.removal_id = notice->removal_id;
    message.held_until = held_until;
    sr_events_queue(notice->events, message);
    notice->mail_count++;
}

static void notice_step(sr_notice *notice, const sr_receipt *receipt, const sr_snapshot *snapshot)
{
    const sr_edit_type *type = receipt->type ? receipt->type : notice->type;
    const char *obstacle = *receipt->mail_line ? notice->mail_obstacle : "NOT_SENT_ONE_TIME_LINE";
    sr_buffer *info = sr_buffer_make(notice->events->pool, strlen(receipt->details) + 127);
    sr_put_char(info, '{');
    sr_put_text_member(info, "removalId", notice->removal_id);
    if (notice->type->mail)
        sr_put_text_member(info, "mail", sr_text_or(obstacle, "QUEUED"));
    sr_put_char(info, ',');
    sr_put(info, receipt->details);
    sr_put_char(info, '}');
    sr_events_log(notice->events, SR_ENTITY_CONTRACT, snapshot->contract_id, type->event,
                  info->data);
    if (receipt->line.id)
        sr_events_note_line(notice->events, snapshot->contract_id, receipt->line);
    if (obstacle || !notice->type->mail)
        return;
    const sr_call *call = notice->events->call;
    if (notice->rules->mail_mode == SR_MAIL_PER_LINE && !call->job.id &&
        !sr_is_shopper(&call->principal)) {
        queue_mail(notice, type, snapshot, receipt->mail_line, 0);
    } else {
        sr_put_separator(notice->mail_lines);
        sr_put(notice->mail_lines, receipt->mail_line);
    }
}

void sr_notice_unit(sr_notice *notice, const sr_receipt *receipts, int count,
                    const sr_snapshot *snapshot)
{
    for (int i = 0; i < count; i++)
        notice_step(notice, &receipts[i], snapshot);
    sr_events_announce_contract(notice->events, snapshot, notice->rules);
}

void sr_notice_finish(sr_notice *notice, const sr_snapshot *snapshot, apr_time_t held_until)
{
    if (notice->mail_lines->length > 0)
        queue_mail(notice, notice->type, snapshot, notice->mail_lines->data, held_until);
}

void sr_put_removal_member(sr_buffer *buffer, const sr_removal_report *report)
{
    const sr_edit *edit = &report->request->edit;
    bool has_id = report->removed_count > 0 && !report->changes_nothing && !report->is_dry_run;
    sr_put_raw_member(buffer, "removal", "{");
    sr_put_text_member(buffer, "id", has_id ? report->removal_id : NULL);
    sr_put_bool_member(buffer, "dryRun", report->is_dry_run);
    if (report->is_estimate)
        sr_put_bool_member(buffer, "estimate", true);
    sr_put_raw_member(buffer, "results", "[");
    sr_put(buffer, report->results);
    for (int i = report->removed_count; i < edit->count; i++) {
        if (i == report->failed_index)
            sr_put_failed_result(buffer, edit->ids[i], report->failure);
        else
            sr_put_unattempted_result(buffer, edit->ids[i]);
    }
    sr_put_char(buffer, ']');
    if (report->skips_ended)
        sr_put_raw_member(buffer, "skipsEnded", report->skips_ended);
    if (report->removed_count > 0 && report->contract) {
        const char *currency = report->contract->document->currency;
        sr_totals after = sr_contract_totals(report->contract);
        sr_put_raw_member(buffer, "totals", "{");
        sr_put_totals_member(buffer, "before", &report->totals_before, currency);
        sr_put_totals_member(buffer, "after", &after, currency);
        if (report->delivery_price_kept &&
            after.delivery_price == report->totals_before.delivery_price)
            sr_put_text_member(buffer, "deliveryPriceKept", report->delivery_price_kept);
        sr_put_char(buffer, '}');
    }
    sr_put_char(buffer, '}');
}

sr_answer sr_removal_answer_from(sr_buffer *contract, const sr_removal_report *report)
{
    sr_put_removal_member(contract, report);
    sr_put_char(contract, '}');
    sr_answer answer = sr_answer_ok(contract);
    answer.customer_id = report->contract ? report->contract->document->customer_id : 0;
    answer.revision = report->revision;
    answer.foreseen = report->is_dry_run ? report->contract : NULL;
    if (report->failure) {
        answer.status = 207;
        answer.code = report->failure->code;
    }
    return answer;
}

sr_answer sr_removal_answer(const sr_removal_report *report, apr_pool_t *pool)
{
    if (report->removed_count == 0) {
        sr_buffer *member = sr_buffer_make(pool, 511);
        if (report->request->is_batch || report->is_estimate)
            sr_put_removal_member(member, report);
        return sr_answer_refusal(report->failure, sr_text_or(member->data, NULL), pool);
    }
    sr_buffer *body = sr_contract_buffer(report->contract, pool);
    sr_put_contract_open(body, report->contract, report->emit_edges);
    return sr_removal_answer_from(body, report);
}

sr_removal_report sr_plan_report(const sr_plan *plan, const sr_edit_request *request,
                                 const sr_rules *rules, apr_pool_t *pool)
{
    sr_buffer *results = sr_buffer_make(pool, 160 * (size_t)plan->step_count);
    int count = sr_put_results(results, plan, &request->edit, 0);
    return (sr_removal_report){.request = request,
                               .results = results->data,
                               .removed_count = count,
                               .changes_nothing = plan->step_count == 0,
                               .failure = plan->refusal,
                               .failed_index = plan->refused_index,
                               .totals_before = sr_contract_totals(&plan->before),
                               .delivery_price_kept = plan->delivery_price_kept,
                               .contract = &plan->after,
                               .emit_edges = rules->emit_edges};
}

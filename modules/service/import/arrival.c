#include "service/import/arrival.h"

#include <apr_strings.h>

#include "domain/bulk/row.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/status.h"
#include "domain/pricing/totals_text.h"
#include "service/bulk/pauses.h"
#include "store/codec/codec.h"
#include "store/tables/job_rows.h"

static bool ends_pause(const sr_push *push)
{
    return push->paused_by && !push->keeps_pause;
}

bool sr_arrival_reverses_edit(const sr_arrival *work)
{
    const sr_push *push = &work->push;
    return push->restored_lines->nelts > 0 || push->raised_lines->nelts > 0 ||
           push->restored_discounts->nelts > 0 || ends_pause(push);
}

SR_PRINTF(3, 4)
static void warn(const sr_arrival *work, sr_warning_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sr_import_warn(work->importer, kind, work->pool, "contract %" APR_INT64_T_FMT ": %s",
                   work->document->id, apr_pvsprintf(work->pool, format, arguments));
    va_end(arguments);
}

static const char *name_of_line(const sr_arrival *work, int index)
{
    const sr_line *line = &work->push.contract.document->lines[index];
    return apr_psprintf(work->pool, "line \"%s\" (%s)", sr_text_excerpt(line->title, work->pool),
                        line->id);
}

static const char *name_of_discount(const sr_arrival *work, int index)
{
    const sr_discount *discount = &work->push.contract.document->discounts[index];
    return apr_psprintf(work->pool, "discount \"%s\" (%s)",
                        sr_text_excerpt(discount->title, work->pool), discount->id);
}

static void warn_of_lookalikes(const sr_arrival *work, const apr_array_header_t *indexes,
                               const char *(*name_of)(const sr_arrival *, int))
{
    for (int i = 0; i < indexes->nelts; i++)
        warn(work, SR_WARN_MAYBE_ADDED_AGAIN,
             "the %s is like one that had been removed here, and is back under a new id; it may "
             "have been added again",
             name_of(work, APR_ARRAY_IDX(indexes, i, int)));
}

static void warn_of_kept(const sr_arrival *work)
{
    const sr_push *push = &work->push;
    if (push->kept_out > 0)
        warn(work, SR_WARN_EDIT_KEPT,
             "%d of its lines and discounts had been removed here, and stay%s removed",
             push->kept_out, push->kept_out == 1 ? "s" : "");
    if (push->kept_lower > 0)
        warn(work, SR_WARN_EDIT_KEPT, "%d of its lines had been lowered here, and stay%s lowered",
             push->kept_lower, push->kept_lower == 1 ? "s" : "");
    if (push->again.count > 0)
        warn(work, SR_WARN_EDIT_KEPT,
             "%d of its removals had been put back here, and stay%s put back", push->again.count,
             push->again.count == 1 ? "s" : "");
    if (push->again.is_resumed)
        warn(work, SR_WARN_EDIT_KEPT, "it had been resumed here, and stays running");
    if (push->paused_by)
        warn(work, push->keeps_pause ? SR_WARN_EDIT_KEPT : SR_WARN_EDIT_REVERSED,
             "bulk removal %" APR_INT64_T_FMT " had paused it, and it %s", push->paused_by,
             push->keeps_pause                              ? "stays paused"
             : sr_status_is_running(work->document->status) ? "is running again"
                                                            : "now has another status");
}

static void warn_of_reversed(const sr_arrival *work)
{
    const sr_push *push = &work->push;
    for (int i = 0; i < push->restored_lines->nelts; i++) {
        int line = APR_ARRAY_IDX(push->restored_lines, i, int);
        bool is_spared = line == push->spared_line;
        warn(work, is_spared ? SR_WARN_LAST_LINE : SR_WARN_EDIT_REVERSED,
             "the %s had been removed here, and is back%s", name_of_line(work, line),
             is_spared ? ", since no other recurring line would remain" : "");
    }
    if (work->pausing)
        warn(work, SR_WARN_LAST_LINE,
             "only the product of bulk removal %" APR_INT64_T_FMT " would remain, so it is paused",
             push->spared_from);
    for (int i = 0; i < push->raised_lines->nelts; i++) {
        sr_excess excess = APR_ARRAY_IDX(push->raised_lines, i, sr_excess);
        warn(work, SR_WARN_EDIT_REVERSED,
             "the %s had been lowered to %" APR_INT64_T_FMT
             " here, and is back at %" APR_INT64_T_FMT,
             name_of_line(work, excess.line), excess.quantity,
             push->contract.document->lines[excess.line].quantity);
    }
    for (int i = 0; i < push->restored_discounts->nelts; i++)
        warn(work, SR_WARN_EDIT_REVERSED, "the %s had been removed here, and is back",
             name_of_discount(work, APR_ARRAY_IDX(push->restored_discounts, i, int)));
    if (push->again.refusal)
        warn(work, SR_WARN_EDIT_REVERSED, "what had been put back here is gone again (%s): %s",
             sr_code_name(push->again.refusal->code), push->again.refusal->message);
}

void sr_arrival_warn(const sr_arrival *work)
{
    if (work->copy.is_stripped)
        warn(work, SR_WARN_ERASED_CUSTOMER, SR_STRIPPED_WARNING);
    if (work->copy.brings_back)
        warn(work, SR_WARN_ERASED_CUSTOMER,
             "its customer had been erased here, and is back (ERASED_CUSTOMER_RETURNED)");
    warn_of_lookalikes(work, work->push.lookalikes.lines, name_of_line);
    warn_of_lookalikes(work, work->push.lookalikes.discounts, name_of_discount);
    warn_of_kept(work);
    warn_of_reversed(work);
}

static void close_and_log(const sr_arrival *work, sr_events *events, const char *type,
                          sr_buffer *info)
{
    sr_put_char(info, '}');
    sr_events_log(events, SR_ENTITY_CONTRACT, work->document->id, type, info->data);
}

/* `back.quantity` is 0 for a whole line. */
static void log_line(const sr_arrival *work, sr_events *events, sr_excess back)
{
    const sr_contract *contract = &work->push.contract;
    sr_buffer *info = sr_buffer_make(work->pool, 1023);
    sr_put(info, "{\"line\":");
    sr_put_line(info, contract->document, back.line, &contract->state.prices[back.line]);
    if (back.quantity) {
        sr_put_int_member(info, "oldQuantity", back.quantity);
        sr_put_int_member(info, "newQuantity", contract->document->lines[back.line].quantity);
    }
    close_and_log(work, events, "LINE_RESTORED_BY_IMPORT", info);
}

static void log_discount(const sr_arrival *work, sr_events *events, int index)
{
    const sr_discount *discount = &work->push.contract.document->discounts[index];
    sr_buffer *info = sr_buffer_make(work->pool, 255);
    sr_put_char(info, '{');
    sr_put_text_member(info, "discountId", discount->id);
    sr_put_text_member(info, "title", sr_text_or(discount->title, NULL));
    close_and_log(work, events, "DISCOUNT_RESTORED_BY_IMPORT", info);
}

static void log_ended_pause(const sr_arrival *work, sr_events *events)
{
    sr_buffer *info = sr_buffer_make(work->pool, 63);
    sr_put_char(info, '{');
    sr_put_int_member(info, "bulkRemovalId", work->push.paused_by);
    sr_put_text_member(info, "status", sr_text_or(work->document->status, NULL));
    close_and_log(work, events, "PAUSE_ENDED_BY_IMPORT", info);
}

/* It is a change of the job's, so that billing learns of it from the feed. The command and a large
 * import know nothing of httpd's directives, so the job's row says whether the shop has mail. */
static sr_error *report_pause(const sr_arrival *work, sr_call call)
{
    const sr_contract *contract = &work->push.contract;
    const sr_document *document = contract->document;
    const char *totals = sr_totals_text(contract, work->terms.rules, work->pool);
    sr_buffer *line = sr_buffer_make(work->pool, 255);
    sr_job_row row;
    SR_TRY(sr_job_row_load(&row, work->importer->db, work->push.spared_from, document->id,
                           work->pool));
    sr_put_row_line(line, &document->lines[work->push.spared_line]);
    sr_bulk_result pause = {.customer_id = document->customer_id,
                            .currency = document->currency,
                            .lines = line->data,
                            .totals_before = totals,
                            .totals_after = totals,
                            .taken = apr_psprintf(work->pool, "{\"status\":\"%s\"}",
                                                  sr_text_or(work->document->status, "active"))};
    sr_snapshot snapshot = {.contract_id = document->id,
                            .state = sr_state_encode(document, &contract->state, work->pool)};
    call.shop = &(sr_shop){.domain = call.shop->domain,
                           .has_mail = call.shop->has_mail || row.result.mail_count > 0};
    call.job = (sr_job_mark){
        .id = work->push.spared_from, .mails = work->pausing->mails, .note = work->pausing->note};
    return sr_report_pause(&pause, work->importer->db,
                           &(sr_status_change){&call, work->terms.rules, contract, &snapshot, NULL},
                           work->pausing, work->pool);
}

sr_error *sr_arrival_log(const sr_arrival *work, const sr_call *call)
{
    const sr_push *push = &work->push;
    sr_events events = sr_events_make(call, work->pool);
    for (int i = 0; i < push->restored_lines->nelts; i++)
        log_line(work, &events, (sr_excess){APR_ARRAY_IDX(push->restored_lines, i, int), 0});
    for (int i = 0; i < push->raised_lines->nelts; i++)
        log_line(work, &events, APR_ARRAY_IDX(push->raised_lines, i, sr_excess));
    for (int i = 0; i < push->restored_discounts->nelts; i++)
        log_discount(work, &events, APR_ARRAY_IDX(push->restored_discounts, i, int));
    if (ends_pause(push))
        log_ended_pause(work, &events);
    SR_TRY(sr_events_write(work->importer->db, &events, work->pool));
    return work->pausing ? report_pause(work, *call) : NULL;
}

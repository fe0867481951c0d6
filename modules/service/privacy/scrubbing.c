#include "service/privacy/scrubbing.h"

#include <apr_strings.h>
#include <string.h>

#include "domain/contract/anonymity.h"
#include "service/events.h"
#include "store/codec/codec.h"
#include "store/tables/contracts.h"
#include "store/tables/customers.h"
#include "store/tables/jobs.h"
#include "store/tables/last_seen.h"

/* Each of these three drops whole what it cannot read. */

static const char *anonymous_json(const char *text, const sr_rules *rules, apr_pool_t *pool)
{
    json_t *json = NULL;
    if (!*text || sr_json_parse(&json, text, strlen(text), pool))
        return *text ? "{}" : text;
    json_t *before = sr_json_own(json_deep_copy(json), pool);
    sr_anonymise_json(json, rules, pool);
    return json_equal(json, before) ? text : sr_json_dump(json, pool);
}

static const char *anonymous_members(const char *members, const sr_rules *rules, apr_pool_t *pool)
{
    json_t *json = sr_json_from_members(members, pool);
    sr_anonymise_json(json, rules, pool);
    return json ? sr_json_members(json, pool) : "";
}

static const char *anonymous_document(const char *text, const sr_rules *rules, apr_pool_t *pool)
{
    sr_document *document = NULL;
    sr_document *anonymous = NULL;
    if (!*text || sr_lone_document_decode(&document, apr_pstrdup(pool, text), pool) ||
        sr_anonymise_document(&anonymous, document, rules, pool))
        return *text ? "damaged" : text;
    return sr_document_encode(anonymous, pool);
}

static bool is_for(const sr_trace *trace, const char *category)
{
    return strcmp(trace->category, category) == 0;
}

/* A mail has nobody to go to. A webhook stays, since a billing system may depend on it. */
static sr_trace scrubbed(const sr_scrubber *scrubber, sr_trace_kind kind, sr_trace trace,
                         apr_pool_t *pool)
{
    if (kind == SR_TRACE_DELIVERY && is_for(&trace, SR_MAIL_DESTINATION)) {
        trace.text = trace.document = trace.remark = "";
    } else if (kind == SR_TRACE_DELIVERY) {
        trace.text = anonymous_json(trace.text, scrubber->rules, pool);
        trace.document = anonymous_document(trace.document, scrubber->rules, pool);
    } else if (!is_for(&trace, SR_ENTITY_CUSTOMER)) {
        trace.remark = "";
        if (!is_for(&trace, SR_ENTITY_GROUP))
            trace.text = anonymous_json(trace.text, scrubber->rules, pool);
    }
    return trace;
}

bool sr_trace_needs_scrubbing(const sr_scrubber *scrubber, sr_trace_kind kind,
                              const sr_trace *trace, apr_pool_t *pool)
{
    if (kind != SR_TRACE_ACTIVITY && kind != SR_TRACE_DELIVERY)
        return true;
    sr_trace left = scrubbed(scrubber, kind, *trace, pool);
    return strcmp(left.text, trace->text) != 0 || strcmp(left.document, trace->document) != 0 ||
           strcmp(left.remark, trace->remark) != 0;
}

/* The key stays, or a repeat of its request would be carried out. */
static sr_error *withdraw_answer(sr_db *db, const char *shop, const sr_trace *trace,
                                 apr_pool_t *pool)
{
    sr_error *refusal = sr_fail(pool, SR_ANSWER_ERASED,
                                "This request was answered with status %s, and is not repeated. "
                                "The answer has been erased with its customer's data.",
                                trace->event);
    return sr_trace_replace_answer(db, shop, trace->key.text, refusal->code,
                                   sr_answer_refusal(refusal, NULL, pool).body, pool);
}

sr_error *sr_trace_scrub(const sr_scrubber *scrubber, sr_db *db, sr_trace_kind kind,
                         const sr_trace *trace, apr_pool_t *pool)
{
    if (scrubber->is_dry_run)
        return NULL;
    if (kind == SR_TRACE_UNDO_POINT)
        return sr_undo_point_delete(db, trace->key.text, pool);
    if (kind == SR_TRACE_JOB_ROW) {
        SR_TRY(sr_jobs_disturb(db, scrubber->shop, pool));
        return sr_trace_clear_job_row(db, trace, pool);
    }
    if (kind == SR_TRACE_ANSWER)
        return withdraw_answer(db, scrubber->shop, trace, pool);
    if (kind == SR_TRACE_DELIVERY && is_for(trace, SR_MAIL_DESTINATION) && *trace->text)
        SR_TRY(sr_outbox_discard(db, scrubber->shop, trace->key.number, pool));
    sr_trace left = scrubbed(scrubber, kind, *trace, pool);
    return sr_trace_rewrite(db, kind, &left, pool);
}

static sr_error *scrub_orders(bool *has_changed, const sr_scrubber *scrubber, sr_db *db,
                              sr_order_record kind, int64_t contract_id, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_order_members_load(&rows, db, scrubber->shop, kind, contract_id, pool));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        const char *left = anonymous_members(row[1].text, scrubber->rules, pool);
        if (strcmp(left, row[1].text) == 0)
            continue;
        *has_changed = true;
        if (!scrubber->is_dry_run)
            SR_TRY(sr_order_members_save(db, scrubber->shop, kind, row[0].number, left, pool));
    }
    return NULL;
}

static sr_error *scrub_document(bool *has_changed, const sr_scrubber *scrubber, sr_db *db,
                                int64_t id, apr_pool_t *pool)
{
    sr_predecessor stored;
    sr_document *anonymous = NULL;
    SR_TRY(sr_predecessor_load(&stored, db, scrubber->shop, id, pool));
    if (!stored.head.row)
        return NULL;
    if (!stored.contract ||
        sr_anonymise_document(&anonymous, stored.contract->document, scrubber->rules, pool))
        return sr_fail(pool, SR_INTERNAL_ERROR,
                       "Contract %" APR_INT64_T_FMT " is damaged. Import it again, and then erase.",
                       id);
    if (strcmp(sr_document_encode(anonymous, pool),
               sr_document_encode(stored.contract->document, pool)) == 0)
        return NULL;
    *has_changed = true;
    return scrubber->is_dry_run ? NULL
                                : sr_contract_redact(&stored, db, scrubber->shop, anonymous, pool);
}

sr_error *sr_contract_scrub(bool *has_changed, const sr_scrubber *scrubber, sr_db *db, int64_t id,
                            apr_pool_t *pool)
{
    sr_last_seen last_seen = {.contract_id = id};
    SR_TRY(sr_last_seen_load(&last_seen, db, scrubber->shop, pool));
    *has_changed = last_seen.is_stored;
    if (last_seen.is_stored && !scrubber->is_dry_run)
        SR_TRY(sr_last_seen_delete(db, scrubber->shop, id, pool));
    for (int kind = 0; kind < SR_ORDER_RECORDS; kind++)
        SR_TRY(scrub_orders(has_changed, scrubber, db, kind, id, pool));
    return scrub_document(has_changed, scrubber, db, id, pool);
}

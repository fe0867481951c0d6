#include "service/privacy/scrubbing.h"

#include <apr_strings.h>
#include <string.h>

#include "base/id.h"
#include "domain/contract/anonymity.h"
#include "store/codec/codec.h"
#include "store/tables/billing.h"
#include "store/tables/contracts.h"
#include "store/tables/last_seen.h"
#include "store/tables/owners.h"

/* Each of these two drops whole what it cannot read. */

static const char *anonymous_json(const char *text, const sr_rules *rules, apr_pool_t *pool)
{
    json_t *json = NULL;
    if (!*text || sr_json_parse(&json, text, strlen(text), pool))
        return *text ? "{}" : text;
    json_t *before = sr_json_own(json_deep_copy(json), pool);
    sr_anonymise_json(json, rules, pool);
    return json_equal(json, before) ? text : sr_json_dump(json, pool);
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

/* NULL unless the field is one that is stripped. */
static const char *stripped(const sr_scrubber *scrubber, const sr_trace *trace, int field,
                            apr_pool_t *pool)
{
    sr_field_kind kind = trace->table->fields[field].kind;
    const char *text = trace->fields[field].text;
    if (kind == SR_FIELD_REASON)
        return sr_reason_is_listed(&scrubber->rules->reasons, text) ? text : "";
    return kind == SR_FIELD_JSON       ? anonymous_json(text, scrubber->rules, pool)
           : kind == SR_FIELD_DOCUMENT ? anonymous_document(text, scrubber->rules, pool)
                                       : NULL;
}

bool sr_trace_has_personal_text(const sr_scrubber *scrubber, const sr_trace *trace,
                                apr_pool_t *pool)
{
    for (int i = 0; trace->table->fields[i].name; i++) {
        sr_field_kind kind = trace->table->fields[i].kind;
        if (kind == SR_FIELD_PACKED ||
            (kind > SR_FIELD_TEXT && strcmp(sr_text_or(stripped(scrubber, trace, i, pool), ""),
                                            trace->fields[i].text) != 0))
            return true;
    }
    return false;
}

sr_error *sr_trace_scrub(const sr_scrubber *scrubber, sr_db *db, const sr_trace *trace,
                         apr_pool_t *pool)
{
    if (scrubber->is_dry_run)
        return NULL;
    apr_array_header_t *texts = apr_array_make(pool, 2, sizeof(const char *));
    for (int i = 0; trace->table->fields[i].name; i++) {
        const char *left = stripped(scrubber, trace, i, pool);
        if (left)
            APR_ARRAY_PUSH(texts, const char *) = left;
    }
    return sr_trace_erase(db, scrubber->person->shop->domain, trace, texts, pool);
}

typedef struct contract_scrubbing {
    const sr_scrubber *scrubber;
    sr_db *db;
    const char *shop;
    int64_t id;
    bool is_theirs_now;
    bool has_changed;
} contract_scrubbing;

static sr_error *scrub_orders(contract_scrubbing *work, sr_order_record kind, apr_pool_t *pool)
{
    const sr_scrubber *scrubber = work->scrubber;
    sr_rows rows;
    SR_TRY(sr_order_members_load(&rows, work->db, work->shop, kind, work->id, pool));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        if (sr_person_claim(scrubber->person, row[2].number, work->id) == SR_NOT_THEIRS)
            continue;
        const char *left = sr_anonymous_members(row[1].text, scrubber->rules, pool);
        bool loses_text = strcmp(left, row[1].text) != 0;
        work->has_changed = work->has_changed || loses_text;
        if (!scrubber->is_dry_run && (loses_text || row[2].number > 0))
            SR_TRY(sr_order_members_save(work->db, work->shop, kind, row[0].number, left,
                                         work->is_theirs_now ? 0 : SR_ERASED_CUSTOMER, pool));
    }
    return NULL;
}

static sr_error *scrub_last_seen(contract_scrubbing *work, apr_pool_t *pool)
{
    sr_last_seen last_seen = {.contract_id = work->id};
    SR_TRY(sr_last_seen_load(&last_seen, work->db, work->shop, pool));
    work->has_changed = work->has_changed || last_seen.is_stored;
    return last_seen.is_stored && !work->scrubber->is_dry_run
               ? sr_last_seen_delete(work->db, work->shop, work->id, pool)
               : NULL;
}

static sr_error *scrub_document(contract_scrubbing *work, apr_pool_t *pool)
{
    sr_predecessor stored;
    sr_document *anonymous = NULL;
    SR_TRY(sr_predecessor_load(&stored, work->db, work->shop, work->id, pool));
    if (!stored.head.row)
        return NULL;
    if (!stored.contract ||
        sr_anonymise_document(&anonymous, stored.contract->document, work->scrubber->rules, pool))
        return sr_fail(pool, SR_INTERNAL_ERROR,
                       "Contract %" APR_INT64_T_FMT " is damaged. Import it again, and then erase.",
                       work->id);
    if (strcmp(sr_document_encode(anonymous, pool),
               sr_document_encode(stored.contract->document, pool)) == 0)
        return NULL;
    work->has_changed = true;
    if (work->scrubber->is_dry_run)
        return NULL;
    /* The source's clock may be ahead of ours, and the copy that we hold is no later one. */
    apr_time_t now = apr_time_now();
    apr_time_t erased_at = stored.head.updated_at > now ? stored.head.updated_at : now;
    erased_at = stored.head.pushed_at > erased_at ? stored.head.pushed_at : erased_at;
    if (stored.head.customer_id)
        SR_TRY(
            sr_erased_customer_put(work->db, work->shop, stored.head.customer_id, erased_at, pool));
    SR_TRY(sr_contract_redact(&stored, work->db, work->shop, anonymous, pool));
    return sr_contract_mark_erased(work->db, stored.head.row, erased_at, pool);
}

/* A push may have given the contract to someone else since the person was found. */
sr_error *sr_contract_scrub(bool *has_changed, const sr_scrubber *scrubber, sr_db *db, int64_t id,
                            apr_pool_t *pool)
{
    const sr_person *person = scrubber->person;
    contract_scrubbing work = {scrubber, db, person->shop->domain, id, false, false};
    int64_t customer_id = 0;
    SR_TRY(sr_contract_customer(&customer_id, db, work.shop, id, pool));
    work.is_theirs_now = customer_id ? sr_person_claim(person, customer_id, id) == SR_THEIRS
                                     : sr_ids_have(person->contract_ids, id);
    for (int kind = 0; kind < SR_ORDER_RECORDS; kind++)
        SR_TRY(scrub_orders(&work, kind, pool));
    if (work.is_theirs_now) {
        SR_TRY(scrub_last_seen(&work, pool));
        SR_TRY(scrub_document(&work, pool));
    }
    *has_changed = work.has_changed;
    return NULL;
}

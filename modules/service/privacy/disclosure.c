#include "service/privacy/disclosure.h"

#include <apr_strings.h>
#include <string.h>

#include "base/wait.h"
#include "domain/contract/contract_json.h"
#include "service/privacy/long_task.h"
#include "service/privacy/search.h"
#include "store/codec/codec.h"
#include "store/tables/billing.h"
#include "store/tables/contracts.h"
#include "store/tables/last_seen.h"

enum {
    MAX_MEGABYTES = 16
};

typedef struct disclosure {
    const sr_person *person;
    sr_buffer *body;
    int64_t contract_id;
    int record_count;
} disclosure;

static sr_error *count_record(disclosure *work, apr_pool_t *pool)
{
    work->record_count++;
    if (work->body->length <= (size_t)MAX_MEGABYTES << 20)
        return NULL;
    return sr_fail(pool, SR_CUSTOMER_DATA_TOO_LARGE,
                   "More than %d MiB are held on that customer. Read their contracts and activity "
                   "through the lists.",
                   MAX_MEGABYTES);
}

/* With the lines and discounts that have been removed since. */
static void put_document(sr_buffer *json, const char *name, const sr_document *document,
                         apr_pool_t *pool)
{
    sr_contract whole = sr_contract_from_document(document, pool);
    sr_put_key(json, name);
    sr_put_contract(json, &whole, false);
}

static sr_error *put_orders(sr_buffer *json, sr_db *db, const char *shop, int64_t id,
                            apr_pool_t *pool)
{
    apr_array_header_t *records = NULL;
    SR_TRY(sr_attempts_load(&records, db, shop, id, pool));
    sr_put_raw_member(json, "billingAttempts", "[");
    for (int i = 0; i < records->nelts; i++) {
        sr_put_separator(json);
        sr_put_attempt(json, &APR_ARRAY_IDX(records, i, sr_attempt), shop);
    }
    SR_TRY(sr_one_offs_load(&records, db, shop, id, SR_EVEN_REMOVED_ONE_OFFS, pool));
    sr_put(json, "],\"oneOffs\":[");
    for (int i = 0; i < records->nelts; i++) {
        sr_put_separator(json);
        sr_put_one_off(json, &APR_ARRAY_IDX(records, i, sr_one_off), shop);
    }
    sr_put_char(json, ']');
    return NULL;
}

/* It may be run twice, so it adds to the body only at its end. */
static sr_error *put_contract(sr_db *db, void *baton, apr_pool_t *pool)
{
    disclosure *work = baton;
    const char *shop = work->person->shop->domain;
    sr_buffer *json = sr_buffer_make(pool, 8191);
    sr_last_seen last_seen = {.contract_id = work->contract_id};
    sr_stored_contract stored;
    sr_error *absence = sr_contract_load(&stored, db, shop, work->contract_id, pool);
    if (absence && absence->code != SR_CONTRACT_NOT_FOUND)
        return absence;
    sr_put_char(json, '{');
    sr_put_int_member(json, "id", work->contract_id);
    if (!absence) {
        sr_put_key(json, "current");
        sr_put_contract(json, &stored.contract, false);
        put_document(json, "imported", stored.contract.document, pool);
    }
    SR_TRY(sr_last_seen_load(&last_seen, db, shop, pool));
    if (*last_seen.body)
        sr_put_raw_member(json, "sighting", last_seen.body);
    SR_TRY(put_orders(json, db, shop, work->contract_id, pool));
    sr_put_char(json, '}');
    sr_put_separator(work->body);
    sr_put(work->body, json->data);
    return count_record(work, pool);
}

static void put_if_any(sr_buffer *json, const char *name, const char *text)
{
    if (*text)
        sr_put_text_member(json, name, text);
}

static sr_error *put_trace(sr_db *db, sr_trace_kind kind, const sr_trace *trace, void *baton,
                           apr_pool_t *pool)
{
    (void)db;
    static const struct {
        const char *key, *subject, *event, *category, *text, *remark;
    } NAMES[] = {
        [SR_TRACE_ACTIVITY] = {"id", "entityId", "eventType", "entityType", "additionalInfo",
                               "clientIp"},
        [SR_TRACE_UNDO_POINT] = {"removalId", "contractId", "", "", "state", ""},
        [SR_TRACE_ANSWER] = {"idempotencyKey", "", "status", "", "body", ""},
        [SR_TRACE_DELIVERY] = {"id", "contractId", "eventType", "destination", "payload",
                               "lastError"},
        [SR_TRACE_JOB_ROW] = {"id", "contractId", "bulkRemovalId", "lines", "customer", "taken"}};
    sr_buffer *json = ((disclosure *)baton)->body;
    sr_document *document = NULL;
    sr_put_separator(json);
    sr_put_char(json, '{');
    if (trace->key.text)
        sr_put_text_member(json, NAMES[kind].key, trace->key.text);
    else
        sr_put_int_member(json, NAMES[kind].key, trace->key.number);
    if (trace->subject)
        sr_put_int_member(json, NAMES[kind].subject, trace->subject);
    sr_put_time_member(json, "createdAt", trace->created_at);
    put_if_any(json, NAMES[kind].event, trace->event);
    put_if_any(json, NAMES[kind].category, trace->category);
    put_if_any(json, NAMES[kind].text, trace->text);
    put_if_any(json, NAMES[kind].remark, trace->remark);
    if (*trace->document) {
        SR_TRY(sr_lone_document_decode(&document, apr_pstrdup(pool, trace->document), pool));
        put_document(json, "contract", document, pool);
    }
    sr_put_char(json, '}');
    return count_record(baton, pool);
}

static sr_error *disclose(disclosure *work, apr_pool_t *pool)
{
    const sr_person *person = work->person;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    sr_put_char(work->body, '{');
    sr_put_int_member(work->body, "customerId", sr_person_id(person));
    sr_put_raw_member(work->body, "contracts", "[");
    for (int i = 0; i < person->contract_ids->nelts; i++) {
        apr_pool_clear(iterpool);
        work->contract_id = APR_ARRAY_IDX(person->contract_ids, i, int64_t);
        SR_TRY(sr_long_task_read(person->shop->store, put_contract, work, iterpool));
    }
    for (int kind = 0; kind < SR_TRACE_KINDS; kind++) {
        sr_put_char(work->body, ']');
        sr_put_raw_member(work->body, SR_TRACE_NAMES[kind], "[");
        SR_TRY(sr_traces_visit(person, kind, &(sr_trace_visitor){.visit = put_trace, .baton = work},
                               pool));
    }
    sr_put(work->body, "]}");
    return work->record_count > 0 ? NULL : sr_person_not_found(pool);
}

sr_error *sr_disclose_customer(sr_answer *answer, const sr_call *call, int64_t customer_id,
                               apr_pool_t *pool)
{
    sr_person person;
    disclosure work = {.person = &person, .body = sr_buffer_make(pool, 16383)};
    SR_TRY(sr_person_find(&person, call, &(sr_person_query){.customer_id = customer_id}, pool));
    SR_TRY(sr_long_task_begin(call->shop, pool));
    sr_error *error = disclose(&work, pool);
    sr_wait_end();
    *answer = sr_answer_ok(work.body);
    return error;
}

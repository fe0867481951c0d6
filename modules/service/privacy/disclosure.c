#include "service/privacy/disclosure.h"

#include <apr_strings.h>
#include <string.h>

#include "base/id.h"
#include "base/wait.h"
#include "domain/contract/anonymity.h"
#include "domain/contract/contract_json.h"
#include "domain/order/skips_json.h"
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
    sr_buffer *former_contracts;
    int64_t contract_id;
    int record_count;
} disclosure;

static sr_error *count_record(disclosure *work, apr_pool_t *pool)
{
    work->record_count++;
    if (work->body->length + work->former_contracts->length <= (size_t)MAX_MEGABYTES << 20)
        return NULL;
    return sr_fail(pool, SR_CUSTOMER_DATA_TOO_LARGE,
                   "That customer's data is over %d MiB. Read their contracts and activity "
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

/* A contract, as far as it is or has been theirs. */
typedef struct contract_disclosure {
    const sr_person *person;
    sr_db *db;
    const char *shop;
    int64_t id;
    bool is_theirs_now;
    const sr_rules *rules; /* NULL if the store does not have it */
    sr_buffer *json;
    int order_count;
} contract_disclosure;

/* What is shown of an order's members, or NULL if nothing of the order is. On their own contract,
 * one that may be an earlier owner's is shown as an erasure would leave it. */
static const char *shown_members(const contract_disclosure *work, const sr_rows *owners, int64_t id,
                                 apr_pool_t *pool)
{
    for (int i = 0; i < owners->count; i++) {
        const sr_value *row = sr_row(owners, i);
        if (row[0].number != id)
            continue;
        if (sr_person_claim(work->person, row[2].number, work->id) == SR_THEIRS)
            return row[1].text;
        return work->is_theirs_now && work->rules
                   ? sr_anonymous_members(row[1].text, work->rules, pool)
                   : NULL;
    }
    return NULL;
}

static sr_error *put_attempts(contract_disclosure *work, apr_pool_t *pool)
{
    apr_array_header_t *attempts = NULL;
    sr_rows owners;
    SR_TRY(sr_attempts_load(&attempts, work->db, work->shop, work->id, pool));
    SR_TRY(sr_order_members_load(&owners, work->db, work->shop, SR_ATTEMPT_RECORD, work->id, pool));
    sr_put_raw_member(work->json, "billingAttempts", "[");
    for (int i = 0; i < attempts->nelts; i++) {
        sr_attempt *attempt = &APR_ARRAY_IDX(attempts, i, sr_attempt);
        attempt->members = shown_members(work, &owners, attempt->id, pool);
        if (!attempt->members)
            continue;
        sr_put_separator(work->json);
        sr_put_attempt(work->json, attempt, work->shop);
        work->order_count++;
    }
    sr_put_char(work->json, ']');
    return NULL;
}

static sr_error *put_one_offs(contract_disclosure *work, apr_pool_t *pool)
{
    apr_array_header_t *one_offs = NULL;
    sr_rows owners;
    SR_TRY(sr_one_offs_load(&one_offs, work->db, work->shop, work->id, SR_EVEN_REMOVED_ONE_OFFS,
                            pool));
    SR_TRY(sr_order_members_load(&owners, work->db, work->shop, SR_ONE_OFF_RECORD, work->id, pool));
    sr_put_raw_member(work->json, "oneOffs", "[");
    for (int i = 0; i < one_offs->nelts; i++) {
        sr_one_off *one_off = &APR_ARRAY_IDX(one_offs, i, sr_one_off);
        one_off->members = shown_members(work, &owners, one_off->id, pool);
        if (!one_off->members)
            continue;
        sr_put_separator(work->json);
        sr_put_one_off(work->json, one_off, work->shop);
        work->order_count++;
    }
    sr_put_char(work->json, ']');
    return NULL;
}

static sr_error *put_skips(sr_buffer *json, const sr_stored_contract *stored, apr_pool_t *pool)
{
    sr_skips_record record = {.contract_id = stored->contract.document->id,
                              .updated_at = stored->skips_stamp};
    SR_TRY(sr_skips_decode(&record.skips, stored->skips_text, pool));
    if (record.skips.lines->nelts == 0)
        return NULL;
    sr_put_key(json, "skips");
    sr_put_skips_record(json, &record);
    return NULL;
}

/* Each copy says for itself whose it is, since a push may come at any moment. */
static sr_error *put_copies(contract_disclosure *work, apr_pool_t *pool)
{
    sr_last_seen last_seen = {.contract_id = work->id};
    sr_stored_contract stored;
    sr_error *absence = sr_contract_load(&stored, work->db, work->shop, work->id, pool);
    if (absence && absence->code != SR_CONTRACT_NOT_FOUND)
        return absence;
    SR_TRY(sr_last_seen_load(&last_seen, work->db, work->shop, pool));
    if (!absence &&
        sr_ids_have(work->person->customer_ids, stored.contract.document->customer_id)) {
        work->is_theirs_now = true;
        work->rules = stored.rules;
        sr_put_key(work->json, "current");
        sr_put_contract(work->json, &stored.contract, false);
        put_document(work->json, "imported", stored.contract.document, pool);
        SR_TRY(put_skips(work->json, &stored, pool));
    }
    if (!sr_ids_have(work->person->customer_ids, last_seen.customer_id))
        return NULL;
    work->is_theirs_now = true;
    if (*last_seen.body)
        sr_put_raw_member(work->json, "sighting", last_seen.body);
    return NULL;
}

/* It may be run twice, so it adds to the body only at its end. */
static sr_error *put_contract(sr_db *db, void *baton, apr_pool_t *pool)
{
    disclosure *whole = baton;
    contract_disclosure work = {.person = whole->person,
                                .db = db,
                                .shop = whole->person->shop->domain,
                                .id = whole->contract_id,
                                .json = sr_buffer_make(pool, 8191)};
    sr_put_char(work.json, '{');
    sr_put_int_member(work.json, "id", work.id);
    SR_TRY(put_copies(&work, pool));
    SR_TRY(put_attempts(&work, pool));
    SR_TRY(put_one_offs(&work, pool));
    sr_put_char(work.json, '}');
    if (!work.is_theirs_now && work.order_count == 0)
        return NULL;
    sr_buffer *list = work.is_theirs_now ? whole->body : whole->former_contracts;
    sr_put_separator(list);
    sr_put(list, work.json->data);
    return count_record(whole, pool);
}

static sr_error *put_field(sr_buffer *json, sr_personal_field field, const sr_value *value,
                           apr_pool_t *pool)
{
    sr_document *document = NULL;
    if (field.kind == SR_FIELD_TIME) {
        sr_put_time_member(json, field.name, value->number);
    } else if (field.kind == SR_FIELD_NUMBER) {
        if (value->number)
            sr_put_int_member(json, field.name, value->number);
    } else if (*value->text && field.kind == SR_FIELD_DOCUMENT) {
        SR_TRY(sr_lone_document_decode(&document, apr_pstrdup(pool, value->text), pool));
        put_document(json, field.name, document, pool);
    } else if (*value->text) {
        sr_put_text_member(json, field.name, value->text);
    }
    return NULL;
}

static sr_error *put_trace(sr_db *db, const sr_trace *trace, void *baton, apr_pool_t *pool)
{
    (void)db;
    sr_buffer *json = ((disclosure *)baton)->body;
    sr_put_separator(json);
    sr_put_char(json, '{');
    for (int i = 0; trace->table->fields[i].name; i++)
        SR_TRY(put_field(json, trace->table->fields[i], &trace->fields[i], pool));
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
    for (int i = 0; i < person->ever_ids->nelts; i++) {
        apr_pool_clear(iterpool);
        work->contract_id = APR_ARRAY_IDX(person->ever_ids, i, int64_t);
        SR_TRY(sr_long_task_read(person->shop->store, put_contract, work, iterpool));
    }
    sr_put(work->body, "],\"formerContracts\":[");
    sr_put(work->body, work->former_contracts->data);
    for (int i = 0; i < SR_PERSONAL_TABLE_COUNT; i++) {
        sr_put_char(work->body, ']');
        sr_put_raw_member(work->body, SR_PERSONAL_TABLES[i].name, "[");
        SR_TRY(sr_traces_visit(person, &SR_PERSONAL_TABLES[i],
                               &(sr_trace_visitor){.visit = put_trace, .baton = work}, pool));
    }
    sr_put(work->body, "]}");
    return work->record_count > 0 ? NULL : sr_person_not_found(pool);
}

sr_error *sr_disclose_customer(sr_answer *answer, const sr_call *call, int64_t customer_id,
                               apr_pool_t *pool)
{
    sr_person person;
    disclosure work = {.person = &person,
                       .body = sr_buffer_make(pool, 16383),
                       .former_contracts = sr_buffer_make(pool, 0)};
    SR_TRY(sr_person_find(&person, call, &(sr_person_query){.customer_id = customer_id}, pool));
    SR_TRY(sr_long_task_begin(call->shop, pool));
    sr_error *error = disclose(&work, pool);
    sr_wait_end();
    *answer = sr_answer_ok(work.body);
    return error;
}

#include "service/lookups.h"

#include <apr_strings.h>

#include "base/id.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_views.h"
#include "service/access.h"
#include "service/backend.h"
#include "service/put_back.h"
#include "service/tags.h"
#include "store/tables/catalog.h"
#include "store/tables/contracts.h"
#include "store/tables/listings.h"
#include "store/tables/shops.h"

enum {
    MAX_CUSTOMER_CONTRACTS = 250
};

typedef struct lookup {
    sr_answer *answer;
    const sr_shop *shop;
    sr_lookup what;
    int64_t id;
    int64_t customer_id;
    const char *unknown_outcomes; /* a summary's, if its back end can have any */
} lookup;

/* Reopens the summary, to add the one-offs that can no longer be removed. */
static sr_error *add_locked_one_offs(sr_buffer *summary, sr_db *db, const lookup *wanted,
                                     apr_pool_t *pool)
{
    apr_array_header_t *attempts = NULL;
    apr_array_header_t *one_offs = NULL;
    apr_array_header_t *ids = apr_array_make(pool, 4, sizeof(int64_t));
    const char *shop = wanted->shop->domain;
    SR_TRY(sr_one_offs_load(&one_offs, db, shop, wanted->id, SR_ALL_ONE_OFFS, pool));
    if (one_offs->nelts > 0)
        SR_TRY(sr_attempts_load(&attempts, db, shop, wanted->id, pool));
    for (int i = 0; i < one_offs->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(one_offs, i, sr_one_off);
        if (sr_one_off_check_removable(one_off, attempts, pool))
            APR_ARRAY_PUSH(ids, int64_t) = one_off->id;
    }
    if (ids->nelts == 0)
        return NULL;
    sr_reopen_object(summary);
    sr_put_ids_member(summary, "lockedOneOffIds", ids);
    sr_put_char(summary, '}');
    return NULL;
}

static sr_error *read_contract(sr_db *db, void *baton, apr_pool_t *pool)
{
    const lookup *wanted = baton;
    sr_stored_contract stored;
    SR_TRY(sr_contract_load(&stored, db, wanted->shop->domain, wanted->id, pool));
    sr_buffer *body = sr_contract_buffer(&stored.contract, pool);
    if (wanted->what == SR_LOOK_UP_CYCLE)
        sr_put_int(body, stored.contract.cycle);
    else if (wanted->what == SR_LOOK_UP_SUMMARY)
        sr_put_contract_summary(body, &stored.contract, stored.rules);
    else
        sr_put_contract(body, &stored.contract, stored.rules->emit_edges);
    if (wanted->what == SR_LOOK_UP_SUMMARY)
        SR_TRY(add_locked_one_offs(body, db, wanted, pool));
    if (wanted->unknown_outcomes) {
        sr_reopen_object(body);
        sr_put_format(body, ",\"unknownOutcomes\":[%s]}", wanted->unknown_outcomes);
    }
    if (wanted->what == SR_LOOK_UP_SUMMARY)
        SR_TRY(sr_add_restorable(body, db, wanted->shop, &stored.contract, pool));
    *wanted->answer = sr_answer_ok(body);
    wanted->answer->revision = wanted->what == SR_LOOK_UP_CYCLE ? 0 : stored.revision.current;
    return NULL;
}

static sr_error *read_queued_attempts(sr_db *db, void *baton, apr_pool_t *pool)
{
    const lookup *wanted = baton;
    apr_array_header_t *attempts = NULL;
    const char *shop = wanted->shop->domain;
    if (wanted->id)
        SR_TRY(sr_contract_require(db, shop, wanted->id, pool));
    SR_TRY(wanted->customer_id
               ? sr_customer_attempts_load(&attempts, db, shop, wanted->customer_id, pool)
               : sr_attempts_load(&attempts, db, shop, wanted->id, pool));
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_char(body, '[');
    for (int i = 0; i < attempts->nelts; i++) {
        const sr_attempt *attempt = &APR_ARRAY_IDX(attempts, i, sr_attempt);
        if (!sr_attempt_is_queued(attempt) || (wanted->id && attempt->contract_id != wanted->id))
            continue;
        sr_put_separator(body);
        sr_put_attempt(body, attempt, wanted->shop->domain);
    }
    sr_put_char(body, ']');
    *wanted->answer = sr_answer_ok(body);
    return NULL;
}

sr_answer sr_one_offs_answer(const apr_array_header_t *one_offs, const sr_shop *shop,
                             apr_pool_t *pool)
{
    sr_buffer *body = sr_buffer_make(pool, 256 * (size_t)one_offs->nelts + 2);
    sr_put_char(body, '[');
    for (int i = 0; i < one_offs->nelts; i++) {
        sr_put_separator(body);
        sr_put_one_off(body, &APR_ARRAY_IDX(one_offs, i, sr_one_off), shop->domain);
    }
    sr_put_char(body, ']');
    sr_answer answer = sr_answer_ok(body);
    answer.revision = sr_tag_of(body->data, body->length);
    return answer;
}

static sr_error *read_one_offs(sr_db *db, void *baton, apr_pool_t *pool)
{
    const lookup *wanted = baton;
    apr_array_header_t *one_offs = NULL;
    SR_TRY(sr_contract_require(db, wanted->shop->domain, wanted->id, pool));
    SR_TRY(sr_one_offs_load(
        &one_offs, db, wanted->shop->domain, wanted->id,
        wanted->what == SR_LOOK_UP_ONE_OFFS ? SR_ALL_ONE_OFFS : SR_UPCOMING_ONE_OFFS, pool));
    *wanted->answer = sr_one_offs_answer(one_offs, wanted->shop, pool);
    if (wanted->what != SR_LOOK_UP_ONE_OFFS)
        wanted->answer->revision = 0;
    return NULL;
}

/* A cursor is a contract's id. */
static void put_cursor(sr_buffer *body, const char *name, const sr_rows *rows, int index)
{
    sr_put_text_member(
        body, name,
        rows->count ? apr_psprintf(body->pool, "%" APR_INT64_T_FMT, sr_row(rows, index)[0].number)
                    : NULL);
}

static sr_error *read_customer(sr_db *db, void *baton, apr_pool_t *pool)
{
    const lookup *wanted = baton;
    sr_listing listing;
    SR_TRY(sr_contracts_list(
        &listing, db, wanted->shop->domain,
        &(sr_contract_filter){.customer_id = wanted->customer_id, .after_id = wanted->id},
        &(sr_page){.size = MAX_CUSTOMER_CONTRACTS}, pool));
    if (listing.rows.count == 0 && wanted->id == 0)
        return sr_customer_not_found(wanted->customer_id, pool);
    sr_buffer *body = sr_buffer_make(pool, 8000);
    sr_buffer *edges = sr_buffer_make(pool, 0);
    sr_put_char(body, '{');
    sr_put_text_member(body, "id", sr_gid_make("Customer", wanted->customer_id, pool));
    sr_put(body, ",\"subscriptionContracts\":{\"nodes\":[");
    for (int i = 0; i < listing.rows.count; i++) {
        sr_stored_contract stored;
        SR_TRY(sr_contract_load(&stored, db, wanted->shop->domain,
                                sr_row(&listing.rows, i)[0].number, pool));
        sr_put_separator(body);
        size_t start = body->length;
        sr_put_contract(body, &stored.contract, stored.rules->emit_edges);
        if (stored.rules->emit_edges)
            sr_put_format(edges, "%s{\"node\":%s}", edges->length ? "," : "", body->data + start);
    }
    if (edges->length)
        sr_put_format(body, "],\"edges\":[%s", edges->data);
    sr_put(body, "],\"pageInfo\":{");
    sr_put_bool_member(body, "hasPreviousPage", wanted->id > 0);
    sr_put_bool_member(body, "hasNextPage", listing.total > listing.rows.count);
    put_cursor(body, "startCursor", &listing.rows, 0);
    put_cursor(body, "endCursor", &listing.rows, listing.rows.count - 1);
    sr_put(body, "}}}");
    *wanted->answer = sr_answer_ok(body);
    return NULL;
}

static sr_error *tag_stored_group(int64_t *tag, const char *text, apr_pool_t *pool)
{
    json_t *json = NULL;
    sr_group group;
    SR_TRY(sr_stored_json_error(sr_json_parse(&json, text, strlen(text), pool), SR_GROUPS, pool));
    SR_TRY(sr_stored_json_error(sr_group_read_stored(&group, json, pool), SR_GROUPS, pool));
    *tag = sr_group_tag(&group);
    return NULL;
}

static sr_error *read_group(sr_db *db, void *baton, apr_pool_t *pool)
{
    const lookup *wanted = baton;
    sr_catalog_entry entry;
    SR_TRY(sr_catalog_load(&entry, db, wanted->shop->domain, SR_GROUPS, wanted->id, pool));
    if (!entry.json)
        return sr_group_not_found(wanted->id, pool);
    *wanted->answer = (sr_answer){.status = 200, .body = entry.json, .length = strlen(entry.json)};
    return tag_stored_group(&wanted->answer->revision, entry.json, pool);
}

typedef struct group_list {
    sr_buffer *body;
    int64_t tag;
} group_list;

static sr_error *add_group(const char *json, void *baton, apr_pool_t *iterpool)
{
    group_list *list = baton;
    int64_t tag = 0;
    SR_TRY(tag_stored_group(&tag, json, iterpool));
    list->tag = sr_tag_add(list->tag, tag);
    sr_put_separator(list->body);
    sr_put(list->body, json);
    return NULL;
}

static sr_error *read_all_groups(sr_db *db, void *baton, apr_pool_t *pool)
{
    const lookup *wanted = baton;
    group_list list = {sr_buffer_make(pool, 4000), SR_TAG_OF_NOTHING};
    sr_put_char(list.body, '[');
    SR_TRY(sr_catalog_each(db, wanted->shop->domain, SR_GROUPS, add_group, &list, pool));
    sr_put_char(list.body, ']');
    *wanted->answer = sr_answer_ok(list.body);
    wanted->answer->revision = list.tag;
    return NULL;
}

sr_error *sr_look_up(sr_answer *answer, const sr_call *call, sr_lookup what, int64_t id,
                     apr_pool_t *pool)
{
    static sr_db_work *const READERS[] = {
        [SR_LOOK_UP_CONTRACT] = read_contract, [SR_LOOK_UP_CYCLE] = read_contract,
        [SR_LOOK_UP_SUMMARY] = read_contract,  [SR_LOOK_UP_QUEUED_ATTEMPTS] = read_queued_attempts,
        [SR_LOOK_UP_ONE_OFFS] = read_one_offs, [SR_LOOK_UP_UPCOMING_ONE_OFFS] = read_one_offs,
        [SR_LOOK_UP_GROUP] = read_group,       [SR_LOOK_UP_ALL_GROUPS] = read_all_groups,
    };
    const sr_shop *shop = call->shop;
    sr_call admitted = *call;
    SR_TRY(what < SR_LOOK_UP_GROUP ? sr_access_contract(&admitted, id, SR_IN_THE_STORE, pool)
                                   : sr_access_groups(call, id, pool));
    if (what == SR_LOOK_UP_SUMMARY && shop->backend->gateway)
        return shop->backend->gateway->summarise(answer, &admitted, pool);
    lookup wanted = {.answer = answer, .shop = shop, .what = what, .id = id};
    /* First, so that a change that lands meanwhile shows in the one or the other. */
    if (what == SR_LOOK_UP_SUMMARY && shop->backend->put_unknown_outcomes) {
        sr_buffer *list = sr_buffer_make(pool, 63);
        SR_TRY(shop->backend->put_unknown_outcomes(list, shop, id, pool));
        wanted.unknown_outcomes = list->data;
    }
    return sr_access_read(&admitted, READERS[what], &wanted, pool);
}

sr_error *sr_look_up_customer(sr_answer *answer, const sr_call *call, int64_t customer_id,
                              int64_t after_id, apr_pool_t *pool)
{
    lookup wanted = {
        .answer = answer, .shop = call->shop, .id = after_id, .customer_id = customer_id};
    SR_TRY(sr_access_customer(call, customer_id, pool));
    /* One moment, or a contract could be listed as theirs and then read as someone else's. */
    return sr_store_snapshot(call->shop->store, read_customer, &wanted, pool);
}

sr_error *sr_look_up_customer_attempts(sr_answer *answer, const sr_call *call, int64_t customer_id,
                                       int64_t contract_id, apr_pool_t *pool)
{
    lookup wanted = {
        .answer = answer, .shop = call->shop, .id = contract_id, .customer_id = customer_id};
    sr_call admitted = *call;
    SR_TRY(contract_id ? sr_access_contract(&admitted, contract_id, SR_IN_THE_STORE, pool)
                       : sr_access_customer(call, customer_id, pool));
    return sr_access_read(&admitted, read_queued_attempts, &wanted, pool);
}

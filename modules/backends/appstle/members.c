/* Removing one-offs from orders, and products from groups. */
#include <apr_strings.h>

#include "backends/appstle/attempt.h"
#include "backends/appstle/changes.h"
#include "backends/appstle/guard.h"
#include "backends/appstle/in_turn.h"
#include "backends/appstle/own_checks.h"
#include "service/change.h"
#include "service/ownership.h"
#include "service/tags.h"
#include "store/tables/catalog.h"

enum {
    MAX_TARGET_BYTES = 7900 /* servers commonly refuse a request line of 8,000 */
};

/* `record` is the source as just read, if the call has an If-Match. For a one-off that may name the
 * contract instead. */
static sr_error *check_call(const sr_removal_attempt *attempt, const json_t *record,
                            sr_session *session, apr_pool_t *pool)
{
    const sr_source *source = &attempt->source;
    sr_call call = *attempt->call;
    int64_t tag = call.if_match ? sr_record_tag(source->kind, record, pool) : 0;
    if (tag && sr_call_accepts_tag(&call, tag, pool))
        call.if_match = NULL;
    if (call.if_match && !source->contract_id)
        return sr_tag_mismatch(
            &call, source->kind == &SR_GROUP_VIEW ? "The group has" : "The groups have", pool);
    json_t *contract = NULL;
    sr_error *error = sr_check_afresh(&contract, &call, session, source->contract_id, pool);
    if (error && error->code == SR_REVISION_MISMATCH)
        return sr_tag_mismatch(&call, "The contract or its one-offs have", pool);
    SR_TRY(error);
    const char *status = sr_text_fold(sr_text_or(sr_json_text(contract, "status"), ""), pool);
    SR_TRY(sr_check_shopper(&call, &(sr_document){.status = status}, SR_EFFECT_REMOVE, pool));
    return sr_check_one_off_quantity(attempt, session, pool);
}

static sr_error *look_first(sr_removal_attempt *attempt, sr_session *session, apr_pool_t *pool)
{
    json_t *record = NULL;
    if (attempt->call->if_match)
        SR_TRY(sr_source_read(&record, session, &attempt->source, pool));
    SR_TRY(check_call(attempt, record, session, pool));
    if (!record)
        return sr_attempt_look_first(attempt, session, pool);
    attempt->before = attempt->source.kind->view_of(record, attempt->target, pool);
    return NULL;
}

static sr_error *remove_in_turn(sr_answer *answer, sr_turn *turn, void *baton, apr_pool_t *pool)
{
    sr_removal_attempt *attempt = baton;
    SR_TRY(sr_attempt_doubt(look_first(attempt, turn->session, pool), attempt, turn, pool));
    SR_TRY(sr_attempt_send(attempt, turn, sr_intent_start(attempt->call, pool), pool));
    *answer = attempt->landing.answer;
    if (!attempt->refusal.error)
        return NULL;
    *answer = sr_refusal_answer(&attempt->refusal, NULL, pool);
    return attempt->refusal.is_passing ? NULL : sr_keep_answer(attempt->call, answer, pool);
}

static sr_error *read_for_preview(json_t **record, const sr_removal_attempt *attempt,
                                  apr_pool_t *pool)
{
    sr_session *session = sr_session_for(attempt->call, pool);
    SR_TRY(sr_source_read(record, session, &attempt->source, pool));
    SR_TRY(check_call(attempt, *record, session, pool));
    if (attempt->source.kind->view_of(*record, attempt->target, pool))
        return NULL;
    return sr_not_supported("Appstle's reply has a form that cannot be read for a preview", pool);
}

static sr_error *preview_one_off(sr_answer *answer, const sr_removal_attempt *attempt,
                                 apr_pool_t *pool)
{
    json_t *one_offs = NULL;
    SR_TRY(read_for_preview(&one_offs, attempt, pool));
    int64_t tag = sr_record_tag(&SR_ONE_OFFS_VIEW, one_offs, pool);
    for (size_t i = json_array_size(one_offs); i > 0; i--) {
        if (sr_one_off_is_target(json_array_get(one_offs, i - 1), attempt->target, pool))
            json_array_remove(one_offs, i - 1);
    }
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_json(body, one_offs);
    *answer = sr_answer_ok(body);
    answer->revision = tag;
    return NULL;
}

sr_error *sr_appstle_remove_one_off(sr_answer *answer, const sr_call *call,
                                    const sr_one_off *wanted, apr_pool_t *pool)
{
    const char *contract = apr_psprintf(pool, "?contractId=%" APR_INT64_T_FMT, wanted->contract_id);
    sr_removal_attempt attempt = {
        .call = call,
        .source = {&SR_ONE_OFFS_VIEW,
                   apr_pstrcat(pool, "subscription-contract-one-offs-by-contractId", contract,
                               NULL),
                   wanted->contract_id},
        .target =
            sr_json_own(json_pack("{sIsI}", "billingAttemptId", (json_int_t)wanted->attempt_id,
                                  "variantId", (json_int_t)wanted->variant_id),
                        pool),
        .method = "DELETE",
        .path = apr_psprintf(pool,
                             "subscription-contract-one-offs-by-contractId-and-billing-attempt-id%"
                             "s&billingAttemptId=%" APR_INT64_T_FMT "&variantId=%" APR_INT64_T_FMT,
                             contract, wanted->attempt_id, wanted->variant_id),
        .asked_at = apr_time_now()};
    return call->is_dry_run ? preview_one_off(answer, &attempt, pool)
                            : sr_appstle_in_turn(answer, call, wanted->contract_id, remove_in_turn,
                                                 &attempt, pool);
}

static void put_parameter(sr_buffer *path, const char *name)
{
    sr_put_format(path, "%c%s=", strchr(path->data, '?') ? '&' : '?', name);
}

static void put_ids(sr_buffer *path, const char *name, const apr_array_header_t *ids)
{
    for (int i = 0; i < ids->nelts; i++) {
        if (i == 0)
            put_parameter(path, name);
        else
            sr_put_char(path, ',');
        sr_put_int(path, APR_ARRAY_IDX(ids, i, int64_t));
    }
}

static sr_error *prepare_for_groups(sr_removal_attempt *attempt, const sr_call *call,
                                    sr_source source, const sr_group_selector *selector,
                                    apr_pool_t *pool)
{
    sr_buffer *path = sr_buffer_make(pool, 255);
    sr_put_format(path, "%s/remove-products", source.path);
    put_ids(path, "productIds", selector->ids.products);
    put_ids(path, "variantIds", selector->ids.variants);
    if (selector->collection_id) {
        put_parameter(path, "collectionId");
        sr_put_int(path, selector->collection_id);
    }
    if (selector->selects_all) {
        put_parameter(path, "deleteAllProductsAndVariants");
        sr_put(path, "true");
    }
    *attempt = (sr_removal_attempt){.call = call,
                                    .source = source,
                                    .target = sr_selector_json(selector, pool),
                                    .method = "PUT",
                                    .path = path->data};
    if (path->length > MAX_TARGET_BYTES)
        return sr_fail(
            pool, SR_INVALID_PARAMETER,
            "The ids would make a request to Appstle of over %d bytes; send fewer at once.",
            MAX_TARGET_BYTES);
    return NULL;
}

typedef struct collection_lookup {
    const char *shop;
    sr_collection collection;
} collection_lookup;

static sr_error *load_collection(sr_db *db, void *baton, apr_pool_t *pool)
{
    collection_lookup *wanted = baton;
    sr_error *error =
        sr_collection_load(&wanted->collection, db, wanted->shop, wanted->collection.id, pool);
    if (error && error->code == SR_COLLECTION_NOT_FOUND)
        return sr_not_supported("A collection can be previewed only if it has been imported", pool);
    return error;
}

static sr_error *preview_group(sr_answer *answer, const sr_removal_attempt *attempt,
                               const sr_group_selector *selector, apr_pool_t *pool)
{
    const sr_shop *shop = attempt->call->shop;
    collection_lookup imported = {shop->domain, {.id = selector->collection_id}};
    json_t *json = NULL;
    sr_group group;
    if (selector->collection_id)
        SR_TRY(sr_store_read(shop->store, load_collection, &imported, pool));
    SR_TRY(read_for_preview(&json, attempt, pool));
    json_object_set_new(json, "removal", json_pack("{sbsb}", "dryRun", true, "estimate", true));
    SR_TRY(sr_group_read(&group, json, pool));
    int64_t tag = sr_group_tag(&group);
    sr_group_remove(&group, selector, imported.collection.product_ids, pool);
    *answer = sr_group_answer(&group, pool);
    answer->revision = tag;
    return NULL;
}

sr_error *sr_appstle_remove_group_products(sr_answer *answer, const sr_call *call,
                                           const sr_group_request *request, apr_pool_t *pool)
{
    sr_source source = {
        &SR_GROUP_VIEW,
        apr_psprintf(pool, "subscription-groups/%" APR_INT64_T_FMT, request->group_id), 0};
    sr_removal_attempt attempt;
    SR_TRY(prepare_for_groups(&attempt, call, source, &request->selector, pool));
    return call->is_dry_run ? preview_group(answer, &attempt, &request->selector, pool)
                            : sr_appstle_in_turn(answer, call, -request->group_id, remove_in_turn,
                                                 &attempt, pool);
}

sr_error *sr_appstle_remove_from_all_groups(sr_answer *answer, const sr_call *call,
                                            const sr_group_selector *selector, apr_pool_t *pool)
{
    sr_removal_attempt attempt;
    SR_TRY(prepare_for_groups(&attempt, call,
                              (sr_source){&SR_ALL_GROUPS_VIEW, "subscription-groups", 0}, selector,
                              pool));
    *answer = sr_all_groups_answer();
    if (!call->is_dry_run)
        return sr_appstle_in_turn(answer, call, INT64_MIN, remove_in_turn, &attempt, pool);
    json_t *groups = NULL;
    SR_TRY(read_for_preview(&groups, &attempt, pool));
    answer->revision = sr_record_tag(&SR_ALL_GROUPS_VIEW, groups, pool);
    return NULL;
}

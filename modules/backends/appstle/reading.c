#include "backends/appstle/reading.h"

#include <apr_strings.h>

#include "backends/appstle/refusal.h"
#include "domain/contract/owner.h"
#include "store/tables/last_seen.h"
#include "store/tables/shops.h"

enum {
    MAX_LAGGING_READS = 8,
    MAX_GONE = 20
};

/* Reads have been seen to lag by about a second. */
static const apr_interval_time_t USUAL_LAG = apr_time_from_sec(2);
static const apr_interval_time_t LONGEST_LAG = apr_time_from_sec(15);

typedef struct memory {
    const sr_shop *shop;
    const sr_source *source;
    apr_time_t seen_at;
    json_t *json; /* {kind, view, gone: [targets]}; NULL if nothing is remembered of the source */
} memory;

sr_source sr_contract_source(int64_t id, apr_pool_t *pool)
{
    return (sr_source){
        &SR_CONTRACT_VIEW,
        apr_psprintf(pool, "subscription-contracts/contract-external/%" APR_INT64_T_FMT, id), id};
}

static sr_error *get_afresh(json_t **json, sr_session *session, const char *path, apr_pool_t *pool)
{
    sr_appstle_reply reply;
    SR_TRY(sr_appstle_send(
        &reply, session,
        &(sr_appstle_request){.method = "GET", .target = path, .accept = "application/json"},
        pool));
    sr_error *refusal = sr_refusal_read(&reply, pool).error;
    if (refusal && reply.status >= 500)
        refusal->code = SR_APPSTLE_UNAVAILABLE;
    if (refusal && reply.status == 404)
        refusal->code = strstr(path, "groups") ? SR_GROUP_NOT_FOUND : SR_CONTRACT_NOT_FOUND;
    *json = refusal ? NULL : sr_appstle_json(&reply, pool);
    return refusal;
}

sr_error *sr_appstle_get(json_t **json, sr_session *session, const char *path, apr_pool_t *pool)
{
    apr_hash_t *reads = session->reads;
    const json_t *seen = reads ? apr_hash_get(reads, path, APR_HASH_KEY_STRING) : NULL;
    if (seen) {
        *json = sr_json_own(json_deep_copy(seen), pool);
        return NULL;
    }
    SR_TRY(get_afresh(json, session, path, pool));
    if (reads && *json)
        apr_hash_set(reads, apr_pstrdup(apr_hash_pool_get(reads), path), APR_HASH_KEY_STRING,
                     sr_json_own(json_deep_copy(*json), apr_hash_pool_get(reads)));
    return NULL;
}

static sr_error *load_memory(sr_db *db, void *baton, apr_pool_t *pool)
{
    memory *kept = baton;
    sr_last_seen last_seen = {.contract_id = kept->source->contract_id};
    json_t *json = NULL;
    SR_TRY(sr_last_seen_load(&last_seen, db, kept->shop->domain, pool));
    if (*last_seen.body)
        SR_TRY(sr_stored_json_error(
            sr_json_parse(&json, last_seen.body, strlen(last_seen.body), pool), "sighting", pool));
    kept->seen_at = last_seen.seen_at;
    kept->json = sr_text_equal(sr_json_text(json, "kind"), kept->source->kind->name) ? json : NULL;
    return NULL;
}

static json_t *recently_gone(const memory *kept)
{
    return apr_time_now() - kept->seen_at < LONGEST_LAG ? sr_json_get(kept->json, "gone") : NULL;
}

static bool is_lagging(const memory *kept, const json_t *record, apr_pool_t *pool)
{
    const json_t *gone = recently_gone(kept);
    for (size_t i = 0; i < json_array_size(gone); i++) {
        if (kept->source->kind->shows(record, json_array_get(gone, i), pool))
            return true;
    }
    return false;
}

sr_error *sr_source_read(json_t **record, sr_session *session, const sr_source *source,
                         apr_pool_t *pool)
{
    memory kept = {.shop = session->shop, .source = source};
    if (source->contract_id)
        SR_TRY(sr_store_read(session->shop->store, load_memory, &kept, pool));
    for (int reads = 1;; reads++) {
        SR_TRY(sr_appstle_get(record, session, source->path, pool));
        if (!is_lagging(&kept, *record, pool))
            return NULL;
        if (session->reads)
            apr_hash_set(session->reads, source->path, APR_HASH_KEY_STRING, NULL);
        if (reads == MAX_LAGGING_READS || !sr_session_wait(session, SR_LAG_PAUSE))
            return sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                           "Appstle still shows what has just been removed; try again shortly.");
    }
}

sr_error *sr_source_recall(json_t **view, const sr_shop *shop, const sr_source *source,
                           const json_t *target, apr_time_t asked_at, apr_pool_t *pool)
{
    memory kept = {.shop = shop, .source = source};
    if (source->contract_id)
        SR_TRY(sr_store_read(shop->store, load_memory, &kept, pool));
    *view = sr_json_get(kept.json, "view");
    bool knows_target = *view && source->kind->shows(*view, target, pool);
    const json_t *gone = recently_gone(&kept);
    for (size_t i = 0; i < json_array_size(gone); i++)
        knows_target = knows_target || json_equal(json_array_get(gone, i), target);
    if (!knows_target || kept.seen_at < asked_at - USUAL_LAG)
        *view = NULL;
    return NULL;
}

static sr_error *put_last_seen(sr_db *db, const sr_shop *shop, int64_t contract_id,
                               const json_t *reply, const char *body, apr_pool_t *pool)
{
    sr_last_seen last_seen = {.contract_id = contract_id,
                              .customer_id = sr_customer_in(reply, pool),
                              .email = sr_json_text(reply, "customer.email"),
                              .seen_at = apr_time_now(),
                              .body = body};
    return contract_id ? sr_last_seen_put(db, shop->domain, &last_seen, pool) : NULL;
}

sr_error *sr_source_remember(sr_db *db, const sr_shop *shop, const sr_source *source,
                             const json_t *record, const json_t *target, apr_pool_t *pool)
{
    memory kept = {.shop = shop, .source = source};
    if (!source->contract_id)
        return NULL;
    SR_TRY(load_memory(db, &kept, pool));
    json_t *gone = json_array();
    json_array_extend(gone, recently_gone(&kept));
    /* A line's quantity can go back up, so only the latest change of a line says what is stale. */
    for (size_t i = json_array_size(gone); i-- > 0;) {
        if (sr_text_equal(sr_json_text(json_array_get(gone, i), "id"), sr_json_text(target, "id")))
            json_array_remove(gone, i);
    }
    json_array_append(gone, (json_t *)target);
    if (json_array_size(gone) > MAX_GONE)
        json_array_remove(gone, 0);
    json_t *json = json_pack("{sssO?so}", "kind", source->kind->name, "view",
                             source->kind->view_of(record, target, pool), "gone", gone);
    return put_last_seen(db, shop, source->contract_id, record,
                         sr_json_dump(sr_json_own(json, pool), pool), pool);
}

sr_error *sr_source_forget(sr_db *db, const sr_shop *shop, int64_t contract_id, const json_t *reply,
                           apr_pool_t *pool)
{
    return put_last_seen(db, shop, contract_id, reply, "", pool);
}

#include "backends/shopify/sync.h"

#include "backends/shopify/api/groups.h"
#include "backends/shopify/mirror.h"
#include "store/tables/catalog.h"

typedef struct page {
    const sr_shop *shop;
    apr_array_header_t *items;
} page;

static sr_error *put_contracts(sr_db *db, void *baton, apr_pool_t *pool)
{
    const page *fetched = baton;
    for (int i = 0; i < fetched->items->nelts; i++) {
        sr_contract_head head;
        SR_TRY(sr_mirror_put(&head, db, fetched->shop->domain,
                             &APR_ARRAY_IDX(fetched->items, i, sr_shopify_contract), pool));
    }
    return NULL;
}

static sr_error *note_mirrored_group(const char *text, void *baton, apr_pool_t *iterpool)
{
    apr_array_header_t *ids = ((page *)baton)->items;
    json_t *json = NULL;
    SR_TRY(sr_json_parse(&json, text, strlen(text), iterpool));
    int64_t id = json_integer_value(sr_json_get(json, "id"));
    for (int i = 0; i < ids->nelts; i++) {
        if (APR_ARRAY_IDX(ids, i, int64_t) == id)
            return NULL;
    }
    APR_ARRAY_PUSH(ids, int64_t) = id;
    return NULL;
}

static sr_error *add_mirrored_groups(sr_db *db, void *baton, apr_pool_t *pool)
{
    return sr_catalog_each(db, ((page *)baton)->shop->domain, SR_GROUPS, note_mirrored_group, baton,
                           pool);
}

sr_error *sr_shopify_sync(sr_sync_counts *counts, const sr_shop *shop,
                          void (*show_progress)(const sr_sync_counts *counts), apr_pool_t *pool)
{
    sr_session *session = sr_session_make(shop, pool);
    page fetched = {shop, NULL};
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    *counts = (sr_sync_counts){0};
    for (int64_t last_id = 0;; apr_pool_clear(iterpool)) {
        sr_session_restart_clock(session);
        SR_TRY(sr_shopify_contracts_after(&fetched.items, session, last_id, iterpool));
        int count = fetched.items->nelts;
        if (count == 0)
            break;
        sr_write write = {.work = put_contracts, .baton = &fetched, .is_exclusive = true};
        SR_TRY(sr_store_write(shop->store, &write, iterpool));
        last_id = APR_ARRAY_IDX(fetched.items, count - 1, sr_shopify_contract).document->id;
        counts->contracts += count;
        show_progress(counts);
    }

    /* Groups that only the mirror has are refreshed too, which deletes them. */
    SR_TRY(sr_shopify_group_ids(&fetched.items, session, pool));
    SR_TRY(sr_store_read(shop->store, add_mirrored_groups, &fetched, pool));
    for (int i = 0; i < fetched.items->nelts; i++) {
        apr_pool_clear(iterpool);
        sr_error *error =
            sr_mirror_refresh_group(shop, APR_ARRAY_IDX(fetched.items, i, int64_t), iterpool);
        if (error && error->code != SR_GROUP_NOT_FOUND)
            return error;
        counts->groups += !error;
        show_progress(counts);
    }
    return NULL;
}

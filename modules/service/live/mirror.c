#include "service/live/mirror.h"

#include <apr_strings.h>

#include "service/groups.h"
#include "shopify/groups.h"
#include "store/catalog.h"
#include "store/codec.h"
#include "store/shops.h"

typedef struct mirroring {
    const sr_shop *shop;
    int64_t id;
    const sr_live_contract *live;
    const sr_group *group; /* NULL for one that is gone */
    sr_mirror_view *view;
    bool is_missing;
} mirroring;

/* A billing attempt or a customer's new address changes a contract without a new revision. */
static sr_error *compare(bool *is_news, int64_t *cycle, sr_contract_head *head, sr_db *db,
                         const char *shop, const sr_live_contract *live, apr_pool_t *pool)
{
    sr_stored_contract stored;
    *is_news = true;
    *cycle = 1;
    SR_TRY(sr_contract_head_load(head, db, shop, live->document->id, pool));
    if (!head->row)
        return NULL;
    sr_error *error = sr_contract_load(&stored, db, shop, live->document->id, pool);
    if (error)
        return error->code == SR_INTERNAL_ERROR ? NULL : error;
    *cycle = stored.contract.cycle;
    int order = strcmp(live->revision, head->source_revision);
    *is_news =
        order > 0 || (order == 0 && strcmp(sr_document_encode(stored.contract.document, pool),
                                           sr_document_encode(live->document, pool)) != 0);
    return NULL;
}

sr_error *sr_mirror_put(sr_contract_head *head, sr_db *db, const char *shop,
                        const sr_live_contract *live, apr_pool_t *pool)
{
    bool is_news = false;
    int64_t cycle = 0;
    SR_TRY(compare(&is_news, &cycle, head, db, shop, live, pool));
    if (!is_news)
        return NULL;
    SR_TRY(sr_shop_ensure(db, shop, pool));
    return sr_contract_put(head, db, shop, live->document, live->revision, pool);
}

static sr_error *look(sr_db *db, void *baton, apr_pool_t *pool)
{
    mirroring *work = baton;
    json_t *json = NULL;
    sr_rules *rules = NULL;
    sr_contract_head head;
    if (!work->view->rules) {
        SR_TRY(sr_shop_rules_json(&json, db, work->shop->domain, pool));
        SR_TRY(sr_stored_json_error(sr_rules_read(&rules, json, pool), "shop", pool));
        work->view->rules = rules;
    }
    SR_TRY(compare(&work->is_missing, &work->view->cycle, &head, db, work->shop->domain, work->live,
                   pool));
    work->view->revision = head.revision + work->is_missing;
    return NULL;
}

static sr_error *put_contract(sr_db *db, void *baton, apr_pool_t *pool)
{
    const mirroring *work = baton;
    sr_contract_head head;
    SR_TRY(sr_mirror_put(&head, db, work->shop->domain, work->live, pool));
    work->view->revision = head.revision;
    return NULL;
}

sr_error *sr_mirror_update(sr_mirror_view *view, const sr_shop *shop, const sr_live_contract *live,
                           bool is_dry_run, apr_pool_t *pool)
{
    mirroring work = {.shop = shop, .live = live, .view = view};
    SR_TRY(sr_store_read(shop->store, look, &work, pool));
    if (!work.is_missing || is_dry_run)
        return NULL;
    sr_write write = {
        put_contract, &work, {sr_contract_subject(shop->domain, live->document->id)}, false};
    return sr_store_write(shop->store, &write, pool);
}

sr_contract sr_mirror_contract(const sr_mirror_view *view, const sr_live_contract *live,
                               apr_pool_t *pool)
{
    sr_contract contract = sr_contract_from_document(live->document, pool);
    contract.cycle = view->cycle > contract.cycle ? view->cycle : contract.cycle;
    return contract;
}

sr_error *sr_mirror_refresh_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool)
{
    sr_live_contract live;
    sr_mirror_view view = {0};
    SR_TRY(sr_live_contract_read(&live, sr_session_make(shop->shopify, pool), id, pool));
    return sr_mirror_update(&view, shop, &live, false, pool);
}

static sr_error *put_group(sr_db *db, void *baton, apr_pool_t *pool)
{
    const mirroring *work = baton;
    if (!work->group)
        return sr_catalog_delete(db, work->shop->domain, SR_GROUPS, work->id, pool);
    SR_TRY(sr_shop_ensure(db, work->shop->domain, pool));
    return sr_group_save(db, work->shop->domain, work->group, pool);
}

static sr_error *copy_group(const sr_shop *shop, sr_session *session, int64_t id, apr_pool_t *pool)
{
    sr_group group;
    sr_error *error = sr_live_group_read(&group, session, id, pool);
    if (error && error->code != SR_GROUP_NOT_FOUND)
        return error;
    mirroring work = {.shop = shop, .id = id, .group = error ? NULL : &group};
    sr_write write = {put_group, &work, {sr_group_subject(shop, id)}, false};
    SR_TRY(sr_store_write(shop->store, &write, pool));
    return error;
}

/* Groups have no revision, so only taking turns keeps an older read from landing last. */
sr_error *sr_mirror_refresh_group(const sr_shop *shop, int64_t id, apr_pool_t *pool)
{
    sr_session *session = sr_session_make(shop->shopify, pool);
    sr_turn turn;
    SR_TRY(sr_session_take_turn(&turn, session, -id, NULL, pool));
    sr_error *error = copy_group(shop, session, id, pool);
    sr_turn_release(&turn, pool);
    return error;
}

static sr_error *look_for_contract(sr_db *db, void *baton, apr_pool_t *pool)
{
    mirroring *work = baton;
    sr_contract_head head;
    SR_TRY(sr_contract_head_load(&head, db, work->shop->domain, work->id, pool));
    work->is_missing = !head.row;
    return NULL;
}

static sr_error *look_for_group(sr_db *db, void *baton, apr_pool_t *pool)
{
    mirroring *work = baton;
    sr_catalog_entry entry;
    SR_TRY(sr_catalog_load(&entry, db, work->shop->domain, SR_GROUPS, work->id, pool));
    work->is_missing = !entry.json;
    return NULL;
}

sr_error *sr_mirror_ensure_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool)
{
    mirroring work = {.shop = shop, .id = id};
    if (shop->shopify)
        SR_TRY(sr_store_read(shop->store, look_for_contract, &work, pool));
    return work.is_missing ? sr_mirror_refresh_contract(shop, id, pool) : NULL;
}

sr_error *sr_mirror_ensure_group(const sr_shop *shop, int64_t id, apr_pool_t *pool)
{
    mirroring work = {.shop = shop, .id = id};
    if (shop->shopify)
        SR_TRY(sr_store_read(shop->store, look_for_group, &work, pool));
    return work.is_missing ? sr_mirror_refresh_group(shop, id, pool) : NULL;
}

#include "backends/shopify/sync_page.h"

#include "backends/shopify/mirror.h"
#include "base/json/fields.h"
#include "base/log.h"

/* A page's cost grows with the logarithm of its size. It must fit into half of the bucket. */
static const struct {
    int64_t cost;
    int size;
} PAGES[] = {{950, 20}, {400, 4}, {200, 2}};

enum {
    CONTRACT_COST = 200
};

typedef struct storing {
    const sr_shop *shop;
    apr_array_header_t *fetched; /* of sr_shopify_contract */
    apr_array_header_t *to_read; /* of int64_t: each on its own */
    int64_t bad_id;
} storing;

static int page_kind(const sr_session *session)
{
    int kind = 0;
    while (kind < SR_COUNT(PAGES) - 1 && session->bucket.size > 0 &&
           PAGES[kind].cost > session->bucket.size / 2)
        kind++;
    return kind;
}

int64_t sr_sync_page_cost(const sr_session *session)
{
    return PAGES[page_kind(session)].cost;
}

/* The page may be older than a copy in the mirror, so where the two differ it is read again. */
static sr_error *offer_all(sr_db *db, void *baton, apr_pool_t *pool)
{
    const storing *work = baton;
    for (int i = 0; i < work->fetched->nelts; i++) {
        const sr_shopify_contract *fetched = &APR_ARRAY_IDX(work->fetched, i, sr_shopify_contract);
        bool differs = false;
        SR_TRY(sr_mirror_offer(&differs, db, work->shop->domain, fetched, pool));
        if (differs)
            APR_ARRAY_PUSH(work->to_read, int64_t) = fetched->document->id;
    }
    return NULL;
}

static sr_error *queue_bad(sr_db *db, void *baton, apr_pool_t *pool)
{
    const storing *work = baton;
    return sr_mirror_queue_fetch(db, work->shop, work->bad_id, pool);
}

static sr_error *read_singly(sr_sync_page *page, storing *work, sr_session *session,
                             apr_pool_t *pool)
{
    for (int i = 0; i < work->to_read->nelts; i++) {
        sr_shopify_contract fetched;
        work->bad_id = APR_ARRAY_IDX(work->to_read, i, int64_t);
        sr_session_restart_clock(session);
        sr_error *error =
            sr_mirror_fetch(&fetched, &(sr_mirror_view){0}, session, work->bad_id, false, pool);
        if (!error || error->code == SR_CONTRACT_NOT_FOUND)
            continue;
        if (session->refusal ||
            (error->code != SR_SHOPIFY_UNAVAILABLE && error->code != SR_SHOPIFY_REFUSED))
            return error;
        page->bad_count++;
        sr_log(SR_LOG_WARNING,
               "%s: contract %" APR_INT64_T_FMT " could not be copied from Shopify: %s",
               work->shop->domain, work->bad_id, error->message);
        SR_TRY(
            sr_store_write(work->shop->store, &(sr_write){.work = queue_bad, .baton = work}, pool));
    }
    return NULL;
}

static sr_error *ask(sr_reply *reply, const sr_sync_page *page, sr_session *session,
                     const char *operation, apr_pool_t *pool)
{
    sr_session_restart_clock(session);
    return sr_shopify_call(reply, session, operation,
                           json_pack("{siss?ss?}", "first", PAGES[page_kind(session)].size, "after",
                                     page->cursor, "query", sr_text_or(page->query, NULL)),
                           SR_REPEATABLE, pool);
}

sr_error *sr_sync_page_run(sr_sync_page *page, sr_session *session, apr_pool_t *pool)
{
    storing work = {session->shop, apr_array_make(pool, 20, sizeof(sr_shopify_contract)),
                    apr_array_make(pool, 20, sizeof(int64_t)), 0};
    sr_reply reply;
    sr_error *spoiled = ask(&reply, page, session, "contracts", pool);
    if (spoiled && !reply.is_about_a_field)
        return spoiled;
    session->yields_for = CONTRACT_COST;
    if (spoiled)
        SR_TRY(ask(&reply, page, session, "contract_ids", pool));

    json_t *node = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(reply.result, "nodes"), i, node) {
        sr_shopify_contract fetched;
        int64_t id = 0;
        SR_TRY(sr_shopify_unreadable(
            sr_field_id(&id, node, "id", "SubscriptionContract", SR_REQUIRED, pool), pool));
        page->last_created_at = sr_json_text(node, "createdAt");
        page->count++;
        sr_session_restart_clock(session);
        if (spoiled || sr_shopify_contract_complete(&fetched, session, node, pool))
            APR_ARRAY_PUSH(work.to_read, int64_t) = id;
        else
            APR_ARRAY_PUSH(work.fetched, sr_shopify_contract) = fetched;
    }
    page->cursor = sr_next_cursor(reply.result);
    sr_write write = {.work = offer_all, .baton = &work, .is_exclusive = true};
    if (work.fetched->nelts > 0)
        SR_TRY(sr_store_write(session->shop->store, &write, pool));
    return read_singly(page, &work, session, pool);
}

#include "service/due_orders.h"

#include "base/time/written_time.h"
#include "domain/order/quote_csv.h"
#include "service/access.h"
#include "service/backend.h"
#include "service/next_order.h"
#include "store/tables/due_orders.h"
#include "store/tables/shops.h"

enum {
    BATCHES_IN_PART = 4
};

struct sr_due_orders {
    const sr_call *call;
    sr_due_query query;
    apr_time_t before;
    bool has_begun;
    bool has_ended;
    sr_sorter *candidates;
    int64_t last_id; /* taken from them */
    int64_t count;
};

typedef struct part_making {
    const sr_due_orders *orders;
    int64_t ids[BATCHES_IN_PART * SR_ORDERS_AT_ONCE];
    sr_buffer *text;
    size_t start; /* in the text */
    int64_t count;
} part_making;

sr_error *sr_shopify_has_no_due_orders(apr_pool_t *pool)
{
    return sr_fail(
        pool, SR_NOT_SUPPORTED_BY_SHOPIFY,
        "This shop's orders are billed through Shopify, and this server cannot tell which "
        "have been paid.");
}

static sr_error *read_time(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_due_orders *orders = baton;
    const sr_rules *rules = NULL;
    sr_written_time before = {0};
    SR_TRY(sr_shop_rules(&rules, db, orders->call->shop->domain, NULL, pool));
    const char *fault = sr_written_time_read(&before, orders->query.before,
                                             sr_local_zone_make(rules->time_zone, pool), pool);
    orders->before = before.time;
    return fault ? sr_fail(pool, SR_INVALID_PARAMETER, "The time \"%s\" of dueBefore %s.",
                           sr_text_excerpt(orders->query.before, pool), fault)
                 : NULL;
}

static sr_error *find_candidates(sr_db *db, void *baton, apr_pool_t *pool)
{
    const sr_due_orders *orders = baton;
    return sr_due_candidates_find(orders->candidates, db, orders->call->shop->domain,
                                  orders->before, pool);
}

sr_error *sr_due_orders_start(sr_due_orders **orders, const sr_call *call, sr_due_query query,
                              apr_pool_t *pool)
{
    const sr_backend *backend = call->shop->backend;
    SR_TRY(sr_access_shop(call, pool));
    if (backend && backend->gateway)
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "Appstle makes and charges this shop's orders.");
    if (backend && backend->fetch_contract)
        return sr_shopify_has_no_due_orders(pool);
    *orders = apr_palloc(pool, sizeof **orders);
    **orders = (sr_due_orders){.call = call, .query = query, .candidates = sr_sorter_make(pool)};
    SR_TRY(sr_store_read(call->shop->store, read_time, *orders, pool));
    return sr_access_snapshot(call, find_candidates, *orders, pool);
}

static sr_error *put_if_due(sr_stored_contract *stored, const sr_order *order,
                            const sr_settled *settled, void *baton, apr_pool_t *iterpool)
{
    part_making *work = baton;
    sr_quote quote;
    const char *key = NULL;
    if (!sr_order_is_due(order, stored->contract.document, settled, work->orders->before, iterpool))
        return NULL;
    SR_TRY(sr_quote_stored_order(&quote, &key, stored, order, iterpool));
    work->count++;
    if (work->orders->query.is_csv) {
        sr_put_quote_csv(work->text, &quote, key, iterpool);
        return NULL;
    }
    /* Apart, since the JSON writer takes a line break for the end of a value. */
    sr_buffer *json = sr_buffer_make(iterpool, 511 + 256 * (size_t)quote.line_count);
    sr_put_quote(json, &quote, stored->shop, key);
    sr_put_bytes(work->text, json->data, json->length);
    sr_put_char(work->text, '\n');
    return NULL;
}

/* It may be run again, after a connection has died. */
static sr_error *read_part(sr_db *db, void *baton, apr_pool_t *pool)
{
    part_making *work = baton;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    work->count = 0;
    work->text->length = work->start;
    work->text->data[work->start] = '\0';
    for (int i = 0; i < SR_COUNT(work->ids) && work->ids[i]; i += SR_ORDERS_AT_ONCE) {
        apr_pool_clear(iterpool);
        SR_TRY(sr_orders_each(db, work->orders->call->shop->domain, work->ids + i, put_if_due, work,
                              iterpool));
    }
    return NULL;
}

static sr_error *put_some(sr_buffer *part, sr_due_orders *orders, apr_pool_t *pool)
{
    part_making work = {.orders = orders, .text = part, .start = part->length};
    sr_place next = {0};
    for (int count = 0; count < SR_COUNT(work.ids);) {
        SR_TRY(sr_sorter_take(&next, orders->candidates));
        if (!next.key)
            break;
        if (next.key != orders->last_id)
            work.ids[count++] = orders->last_id = next.key;
    }
    if (work.ids[0])
        SR_TRY(sr_access_snapshot(orders->call, read_part, &work, pool));
    orders->count += work.count;
    orders->has_ended = !next.key;
    if (!orders->has_ended || !orders->query.marks_end)
        return NULL;
    if (orders->query.is_csv)
        sr_put_quote_csv_end(part);
    else
        sr_put_format(part, "{\"end\":true,\"count\":%" APR_INT64_T_FMT "}\n", orders->count);
    return NULL;
}

sr_error *sr_due_orders_next(sr_buffer *part, sr_due_orders *orders, apr_pool_t *scratch_pool)
{
    size_t start = part->length;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, scratch_pool);
    if (orders->query.is_csv && !orders->has_begun)
        sr_put_quote_csv_header(part);
    orders->has_begun = true;
    while (!orders->has_ended) {
        apr_pool_clear(iterpool);
        SR_TRY(put_some(part, orders, iterpool));
        if (part->length > start)
            break;
    }
    return NULL;
}

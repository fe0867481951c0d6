#include "service/portal/subscriptions.h"

#include "domain/contract/status.h"
#include "domain/edit/restore_checks.h"
#include "domain/portal/views.h"
#include "domain/pricing/shipping.h"
#include "service/access.h"
#include "service/backend.h"
#include "service/change.h"
#include "service/ownership.h"
#include "service/portal/gateway.h"
#include "service/put_back.h"
#include "service/skip_effect.h"
#include "store/tables/billing.h"
#include "store/tables/history.h"
#include "store/tables/listings.h"
#include "store/tables/shops.h"

enum {
    MAX_STORED_CONTRACTS = 250,
    MAX_REMOVALS_WEIGHED = 30,
    MAX_RESTORABLE = 10
};

typedef struct reading {
    sr_call call;
    sr_subscription subscription;
    sr_subscription_visitor *visit;
    void *baton;
} reading;

static sr_error *read_stored(sr_db *db, void *baton, apr_pool_t *pool)
{
    reading *work = baton;
    const sr_shop *shop = work->call.shop;
    sr_subscription *found = &work->subscription;
    sr_stored_contract stored;
    sr_skip_effect skips;
    sr_rules *rules = NULL;
    if (!found->rules) {
        SR_TRY(sr_shop_rules_copy(&rules, db, shop->domain, pool));
        found->rules = rules;
    }
    SR_TRY(sr_order_load(&found->order, &stored, db, shop->domain, work->call.contract_id, pool));
    SR_TRY(sr_check_owner(&work->call, stored.contract.document->customer_id, pool));
    /* A shop that has moved to Shopify is charged there, whatever skips it left behind. */
    if (!(shop->backend->features & SR_FEATURE_SKIPS))
        stored.skips_text = "";
    SR_TRY(sr_skips_load(&skips, &stored, &stored.contract, NULL, pool));
    found->contract = stored.contract;
    found->tag = stored.revision.current;
    found->skips = skips.skips.lines;
    /* Shopify quotes the shipping only after a change. */
    found->is_estimate = shop->backend->fetch_contract &&
                         sr_shipping_takes_quote(stored.contract.document, found->rules);
    return NULL;
}

static sr_error *read_stored_afresh(sr_db *db, void *baton, apr_pool_t *pool)
{
    ((reading *)baton)->subscription = (sr_subscription){0};
    return read_stored(db, baton, pool);
}

sr_error *sr_subscription_load(sr_subscription *subscription, const sr_call *call, apr_pool_t *pool)
{
    const sr_gateway *gateway = call->shop->backend->gateway;
    reading work = {.call = *call};
    if (gateway)
        return gateway->portal->read(subscription, call, true, pool);
    SR_TRY(sr_store_snapshot(call->shop->store, read_stored_afresh, &work, pool));
    *subscription = work.subscription;
    return NULL;
}

/* By the very checks of a restore, so that none is offered in vain. */
static sr_error *find_restorable(apr_array_header_t *found, const reading *work, sr_db *db,
                                 apr_pool_t *pool)
{
    const sr_shop *shop = work->call.shop;
    const sr_subscription *subscription = &work->subscription;
    sr_contract contract = subscription->contract;
    sr_rows removals;
    /* As a restore there counts it. */
    contract.cycle = shop->backend->gateway ? 1 : contract.cycle;
    SR_TRY(sr_unreversed_removals(&removals, db, shop->domain, contract.document,
                                  apr_time_now() - shop->restore_window, MAX_REMOVALS_WEIGHED,
                                  pool));
    for (int i = 0; i < removals.count && found->nelts < MAX_RESTORABLE; i++) {
        const sr_value *row = sr_row(&removals, i);
        sr_putting_back back = {.call = &work->call,
                                .request = &(sr_put_back_request){.removal_id = row[0].text},
                                .contract = &contract,
                                .rules = subscription->rules};
        json_t *taken = NULL;
        sr_error *error = sr_restore_decide(&back, db, pool);
        if (error && sr_error_is_refusal(error))
            continue;
        SR_TRY(error);
        SR_TRY(sr_taken_parse(&taken, row[1].text, pool));
        APR_ARRAY_PUSH(found, sr_restorable) =
            (sr_restorable){row[0].text, back.point.removed_at, taken};
    }
    return NULL;
}

static sr_error *add_history(sr_db *db, void *baton, apr_pool_t *pool)
{
    reading *work = baton;
    const sr_shop *shop = work->call.shop;
    sr_subscription *subscription = &work->subscription;
    bool has_skips =
        shop->backend->features & SR_FEATURE_SKIPS && subscription->rules->allows_skips;
    apr_array_header_t *shops_skips = apr_array_make(pool, 0, sizeof(sr_skip));
    apr_array_header_t *restorable = apr_array_make(pool, 0, sizeof(sr_restorable));
    subscription->offered = shop->portal->allowed & ~(has_skips ? 0U : SR_EFFECT_SKIP);
    subscription->shops_skips = shops_skips;
    subscription->restorable = restorable;
    for (int i = 0; i < subscription->skips->nelts; i++) {
        const sr_skip *skip = sr_skip_at(subscription->skips, i);
        bool is_own = false;
        SR_TRY(sr_is_own_change(&is_own, db, &work->call, skip->removal_id, pool));
        if (!is_own)
            APR_ARRAY_PUSH(shops_skips, sr_skip) = *skip;
    }
    return subscription->offered & SR_EFFECT_RESTORE ? find_restorable(restorable, work, db, pool)
                                                     : NULL;
}

/* In one snapshot, or a contract could be listed as theirs and then read as someone else's. */
static sr_error *visit_stored(sr_db *db, void *baton, apr_pool_t *pool)
{
    reading *work = baton;
    const char *shop = work->call.shop->domain;
    sr_contract_filter filter = {.customer_id = sr_shopper_id(&work->call)};
    sr_listing listing;
    sr_rules *rules = NULL;
    apr_pool_t *iterpool = NULL;
    SR_TRY(sr_contracts_list(&listing, db, shop, &filter, &(sr_page){.size = MAX_STORED_CONTRACTS},
                             pool));
    if (listing.total > listing.rows.count)
        return sr_fail(pool, SR_CUSTOMER_DATA_TOO_LARGE, "The customer has too many contracts.");
    SR_TRY(sr_shop_rules_copy(&rules, db, shop, pool));
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < listing.rows.count; i++) {
        apr_pool_clear(iterpool);
        work->call.contract_id = sr_row(&listing.rows, i)[0].number;
        work->subscription = (sr_subscription){.rules = rules};
        SR_TRY(read_stored(db, work, iterpool));
        SR_TRY(add_history(db, work, iterpool));
        work->visit(&work->subscription, i, work->baton, iterpool);
    }
    return NULL;
}

static sr_error *visit_upstream(reading *work, const sr_portal_gateway *gateway, apr_pool_t *pool)
{
    apr_array_header_t *ids = NULL;
    apr_pool_t *iterpool = NULL;
    SR_TRY(gateway->list(&ids, &work->call, pool));
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < ids->nelts; i++) {
        apr_pool_clear(iterpool);
        work->call.contract_id = APR_ARRAY_IDX(ids, i, int64_t);
        sr_error *error = gateway->read(&work->subscription, &work->call, false, iterpool);
        if (error && error->code == SR_CONTRACT_NOT_FOUND)
            continue;
        SR_TRY(error);
        SR_TRY(sr_store_snapshot(work->call.shop->store, add_history, work, iterpool));
        work->visit(&work->subscription, i, work->baton, iterpool);
    }
    return NULL;
}

sr_error *sr_subscriptions_each(const sr_call *call, sr_subscription_visitor *visit, void *baton,
                                apr_pool_t *pool)
{
    const sr_gateway *gateway = call->shop->backend->gateway;
    reading work = {.call = *call, .visit = visit, .baton = baton};
    SR_TRY(sr_access_customer(call, sr_shopper_id(call), pool));
    return gateway ? visit_upstream(&work, gateway->portal, pool)
                   : sr_store_snapshot(call->shop->store, visit_stored, &work, pool);
}

typedef struct lists {
    sr_buffer *living;
    sr_buffer *ended;
} lists;

static void put_subscription(const sr_subscription *subscription, int place, void *baton,
                             apr_pool_t *iterpool)
{
    const lists *both = baton;
    if (place == 0) {
        sr_buffer_clear(both->living);
        sr_buffer_clear(both->ended);
    }
    bool has_ended = sr_status_has_ended(subscription->contract.document->status);
    sr_put_subscription(has_ended ? both->ended : both->living, subscription, iterpool);
}

sr_error *sr_list_subscriptions(sr_answer *answer, const sr_call *call, apr_pool_t *pool)
{
    lists both = {sr_buffer_make(pool, 4000), sr_buffer_make(pool, 0)};
    SR_TRY(sr_subscriptions_each(call, put_subscription, &both, pool));
    sr_buffer *body = sr_buffer_make(pool, both.living->length + both.ended->length + 3);
    sr_put_format(body, "[%s%s%s]", both.living->data,
                  both.living->length && both.ended->length ? "," : "", both.ended->data);
    *answer = sr_answer_ok(body);
    return NULL;
}

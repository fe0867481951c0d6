#include "service/next_order.h"

#include "service/access.h"
#include "service/backend.h"
#include "service/skip_effect.h"
#include "store/tables/billing.h"

typedef struct order_lookup {
    sr_answer *answer;
    const sr_call *call;
} order_lookup;

sr_error *sr_quote_stored_order(sr_quote *quote, const char **key, const sr_stored_contract *stored,
                                const sr_order *order, apr_pool_t *pool)
{
    const sr_contract *contract = &stored->contract;
    sr_skip_effect skips;
    SR_TRY(sr_skip_effect_of(&skips, stored, contract, NULL, pool));
    *quote =
        sr_quote_order(contract, skips.stored ? &skips.review.less_skips : contract, order, pool);
    *key = sr_order_key(stored->shop, contract->document, stored->last_paid_id, stored->paid_count,
                        pool);
    return NULL;
}

static sr_error *read_order(sr_db *db, void *baton, apr_pool_t *pool)
{
    order_lookup *wanted = baton;
    const char *shop = wanted->call->shop->domain;
    sr_stored_contract stored;
    sr_order order;
    sr_quote quote;
    const char *key = NULL;
    SR_TRY(sr_order_load(&order, &stored, db, shop, wanted->call->contract_id, pool));
    /* A shop that has moved to Shopify is charged there, whatever skips it left behind. */
    if (!(wanted->call->shop->backend->features & SR_FEATURE_SKIPS))
        stored.skips_stamp = 0;
    SR_TRY(sr_quote_stored_order(&quote, &key, &stored, &order, pool));
    sr_buffer *body = sr_buffer_make(pool, 511 + 256 * (size_t)quote.line_count);
    sr_put_quote(body, &quote, shop, key);
    *wanted->answer = sr_answer_ok(body);
    wanted->answer->revision = stored.revision.current;
    return NULL;
}

sr_error *sr_look_up_next_order(sr_answer *answer, const sr_call *call, int64_t contract_id,
                                apr_pool_t *pool)
{
    sr_call admitted = *call;
    if (call->shop->backend->gateway)
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "Appstle makes this shop's orders, so only Appstle can say what the next "
                       "one holds.");
    SR_TRY(sr_access_contract(&admitted, contract_id, SR_IN_THE_STORE, pool));
    return sr_access_read(&admitted, read_order, &(order_lookup){answer, &admitted}, pool);
}

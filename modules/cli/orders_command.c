#include <stdio.h>

#include "cli/command.h"
#include "service/due_orders.h"
#include "service/import/catch_up.h"
#include "store/tables/due_orders.h"

/* An empty list for a misspelt shop would look like a night with nothing to charge. */
static sr_error *check_shop(const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    bool has_contracts = false;
    bool is_mirror = false;
    SR_TRY(sr_shop_contracts_probe(&has_contracts, &is_mirror, invocation->store, invocation->shop,
                                   pool));
    if (!has_contracts)
        return sr_fail(pool, SR_CONTRACT_NOT_FOUND, "this database has no contracts of %s",
                       invocation->shop);
    return is_mirror ? sr_shopify_has_no_due_orders(pool) : NULL;
}

sr_error *sr_command_orders(const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    const char *format = sr_text_or(invocation->format, "json");
    bool is_csv = strcasecmp(format, "csv") == 0;
    sr_call call = {.shop = &(sr_shop){.domain = invocation->shop, .store = invocation->store}};
    sr_due_orders *orders = NULL;
    if (!is_csv && strcasecmp(format, "json") != 0)
        return sr_fail(pool, SR_INVALID_PARAMETER, "--format must be json or csv");
    SR_TRY(sr_finish_import(invocation->store, pool));
    SR_TRY(check_shop(invocation));
    SR_TRY(sr_due_orders_start(
        &orders, &call, (sr_due_query){.before = invocation->due_before, .is_csv = is_csv}, pool));
    sr_buffer *part = sr_buffer_make(pool, 65535);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    /* A failure to write sticks to the stream, where the caller finds it. */
    do {
        apr_pool_clear(iterpool);
        sr_buffer_clear(part);
        SR_TRY(sr_due_orders_next(part, orders, iterpool));
    } while (part->length > 0 && fwrite(part->data, part->length, 1, stdout) == 1);
    return NULL;
}

#include "backends/shopify/check.h"

#include "backends/shopify/api/client.h"
#include "base/time/timestamp.h"

#define NEEDED_SCOPE "write_own_subscription_contracts"

static bool has_scope(const sr_reply *reply, const char *handle)
{
    const json_t *scope = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(reply->result, "accessScopes"), i, scope) {
        if (sr_text_equal(sr_json_text(scope, "handle"), handle))
            return true;
    }
    return false;
}

sr_error *sr_shopify_check_access(const char **remark, const sr_call *call,
                                  apr_interval_time_t patience, apr_pool_t *pool)
{
    sr_session *session = sr_session_for(call, pool);
    sr_reply reply;
    if (patience < session->upstream->deadline)
        session->deadline = sr_monotonic_now() + patience;
    SR_TRY(sr_shopify_call(&reply, session, "access_scopes", json_object(), SR_REPEATABLE, pool));
    if (!has_scope(&reply, NEEDED_SCOPE))
        return sr_fail(pool, SR_SHOPIFY_SCOPE_MISSING,
                       "The app lacks the scope " NEEDED_SCOPE ". Have it ask for that scope, and "
                       "the merchant approve it.");
    sr_buffer *lacks = sr_buffer_make(pool, 127);
    /* A scope to write includes that to read. */
    if (!has_scope(&reply, "read_customers") && !has_scope(&reply, "write_customers"))
        sr_put(lacks, " Without the scope read_customers, no mail is sent.");
    if (!has_scope(&reply, "write_products"))
        sr_put(lacks, " Without the scope write_products, no group can be changed.");
    *remark = lacks->length ? lacks->data + 1 : NULL;
    return NULL;
}

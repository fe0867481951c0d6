/* Where a shop's contracts live. Each shop has one back end, chosen once from the configuration;
 * backends/ has the implementations. Any thread may call these. */
#ifndef SR_SERVICE_BACKEND_H
#define SR_SERVICE_BACKEND_H

#include "base/text/query.h"
#include "domain/contract/one_off.h"
#include "domain/edit/undo.h"
#include "service/group_events.h"
#include "service/receipt.h"

/* A webhook from the upstream. Nothing in it has been authenticated. */
typedef struct sr_inbound_webhook {
    const apr_table_t *headers;
    const sr_buffer *body;
} sr_inbound_webhook;

/* Worded alike for an unknown shop and a bad signature, so that it reveals neither. */
static inline sr_error *sr_webhook_is_forged(apr_pool_t *pool)
{
    return sr_fail(pool, SR_UNAUTHENTICATED,
                   "X-Shopify-Hmac-Sha256 is not this body's signature under the secret of the "
                   "shop in X-Shopify-Shop-Domain.");
}

/* A request under /api/external/v2/, as it came. */
typedef struct sr_raw_request {
    const char *method;
    const char *path;      /* decoded, after that prefix */
    const char *raw_query; /* may be NULL */
    const sr_query *query;
    const apr_table_t *headers;
    const sr_buffer *body;
    const char *key; /* the client's */
} sr_raw_request;

/* For an upstream that speaks the same API, and so answers everything but the removals itself. */
typedef struct sr_gateway {
    /* `path` is as in sr_raw_request. */
    bool (*is_change)(const sr_shop *shop, const char *method, const char *path);
    const char *reads_option; /* where an administrator says that a GET is none */
    /* For every change, removals too: refuses what the upstream would silently ignore. */
    sr_error *(*check_change)(const sr_raw_request *request, apr_pool_t *pool);
    sr_error *(*forward)(sr_answer *answer, const sr_call *call, const sr_raw_request *request,
                         apr_pool_t *pool);
    /* Of the call's contract, which the store does not have. */
    sr_error *(*summarise)(sr_answer *answer, const sr_call *call, apr_pool_t *pool);
    const struct sr_portal_gateway *portal; /* see portal/gateway.h */
} sr_gateway;

/* What a back end may be unable to do. */
typedef enum sr_feature {
    SR_FEATURE_ATOMIC = 1,
    SR_FEATURE_UNDO = 2,
    SR_FEATURE_OWN_RULES = 4, /* our rules decide, so a preview is no estimate */
    SR_FEATURE_OWN_MAIL = 8,
    SR_FEATURE_SKIPS = 16 /* where the shop allows them */
} sr_feature;

/* A change gives its answer, which may be a refusal that a repeat would get too, or an error. Each
 * takes dry runs, If-Match and idempotency keys from the call, and logs and announces what it does.
 */
typedef struct sr_backend {
    const char *name;
    unsigned features;

    /* From the key=value words of its directive. NULL if it has none. */
    sr_error *(*configure)(const void **settings, const char *shop, int option_count,
                           char *const options[], const char *base_folder, apr_pool_t *pool);

    unsigned edit_kinds; /* those that apply_edit() takes, as SR_EDIT_BIT()s */
    sr_error *(*apply_edit)(sr_answer *answer, const sr_call *call, const sr_edit_request *request,
                            apr_pool_t *pool);
    sr_error *(*put_back)(sr_answer *answer, const sr_call *call,
                          const sr_put_back_request *request, apr_pool_t *pool);
    sr_error *(*remove_one_off)(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                                apr_pool_t *pool);
    sr_error *(*add_one_off)(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                             apr_pool_t *pool);
    sr_error *(*remove_group_products)(sr_answer *answer, const sr_call *call,
                                       const sr_group_request *request, apr_pool_t *pool);
    sr_error *(*remove_from_all_groups)(sr_answer *answer, const sr_call *call,
                                        const sr_group_selector *selector, apr_pool_t *pool);

    const struct sr_bulk_backend *bulk; /* see bulk/backend.h */

    /* The rest may be NULL, and so may add_one_off() if there is a gateway. */

    const sr_gateway *gateway;

    /* Tries the upstream's credentials with a read. *remark is NULL, or says what they lack. */
    sr_error *(*check_access)(const char **remark, const sr_call *call,
                              apr_interval_time_t patience, apr_pool_t *pool);

    /* Ahead of a read from the store: puts the record there if it is missing. */
    sr_error *(*fetch_contract)(const sr_shop *shop, int64_t id, apr_pool_t *pool);
    sr_error *(*fetch_group)(const sr_shop *shop, int64_t id, apr_pool_t *pool);

    /* Reads the call's contract into the store, though that has it. */
    sr_error *(*refresh_contract)(const sr_call *call, apr_pool_t *pool);

    /* The elements of a stored contract's unknownOutcomes; a gateway's summary has its own. */
    sr_error *(*put_unknown_outcomes)(sr_buffer *list, const sr_shop *shop, int64_t contract_id,
                                      apr_pool_t *pool);

    sr_error *(*receive_webhook)(sr_answer *answer, const sr_shop *shop,
                                 const sr_inbound_webhook *webhook, apr_pool_t *pool);

    /* For the background worker. The first learns the outcome of changes whose senders crashed or
     * gave up; the second runs one task, if one is due. Unless the outbox gets one sooner, the next
     * is due after *pause. */
    sr_error *(*recover)(const sr_shop *shop, apr_pool_t *pool);
    sr_error *(*run_task)(apr_interval_time_t *pause, const sr_shop *shop, apr_pool_t *pool);
    const char *task_destination; /* of those tasks in the outbox */
} sr_backend;

#endif

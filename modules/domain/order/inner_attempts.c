#include "domain/order/inner_attempts.h"

#include "base/json/fields.h"

apr_array_header_t *sr_successes_inside(const sr_document *document, apr_pool_t *pool)
{
    static const char *const DATES[] = {"billingDate", "createdAt", "completedAt"};
    apr_array_header_t *successes = apr_array_make(pool, 0, sizeof(sr_attempt));
    if (document->billed_cycles == 0)
        return successes;
    const json_t *members = sr_json_from_members(document->members, pool);
    const json_t *attempts = sr_connection_nodes(sr_json_get(members, "billingAttempts"), pool);
    for (size_t i = 0; i < json_array_size(attempts); i++) {
        const json_t *json = json_array_get(attempts, i);
        sr_attempt attempt = {.status = "SUCCESS"};
        if (!sr_attempt_json_is_success(json, pool))
            continue;
        if (sr_field_id(&attempt.id, json, "id", "SubscriptionBillingAttempt", SR_OPTIONAL, pool))
            attempt.id = 0;
        for (int j = 0; j < SR_COUNT(DATES) && !attempt.billing_at; j++) {
            if (sr_field_time(&attempt.billing_at, json, DATES[j], SR_OPTIONAL, pool))
                attempt.billing_at = 0;
        }
        APR_ARRAY_PUSH(successes, sr_attempt) = attempt;
    }
    return successes;
}

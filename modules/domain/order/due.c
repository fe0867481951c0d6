#include "domain/order/due.h"

#include "domain/contract/schedule.h"
#include "domain/contract/status.h"
#include "domain/order/inner_attempts.h"

static bool has_inner_success_after(apr_time_t time, const sr_document *document, apr_pool_t *pool)
{
    const apr_array_header_t *successes = sr_successes_inside(document, pool);
    for (int i = 0; i < successes->nelts; i++) {
        apr_time_t date = APR_ARRAY_IDX(successes, i, sr_attempt).billing_at;
        if (date && date > time)
            return true;
    }
    return false;
}

bool sr_order_is_due(const sr_order *order, const sr_document *document, const sr_settled *settled,
                     apr_time_t before, apr_pool_t *pool)
{
    apr_time_t date = sr_order_date(order, document);
    apr_interval_time_t span = SR_SAME_ORDER_SPAN / (sr_billing_days(document) == 1 ? 2 : 1);
    bool is_paid = settled->last_paid_at && settled->last_paid_at > date - span;
    bool is_skipped = !order->attempt_id && settled->nearest_skip < span;
    return sr_status_is_running(document->status) && date && date < before && !order->is_closed &&
           !is_paid && !is_skipped && !has_inner_success_after(date - span, document, pool);
}

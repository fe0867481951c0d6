#include "domain/order/due.h"

#include "domain/contract/schedule.h"
#include "domain/contract/status.h"

bool sr_order_is_due(const sr_order *order, const sr_document *document, const sr_settled *settled,
                     apr_time_t before)
{
    apr_time_t date = sr_order_date(order, document);
    apr_interval_time_t span = SR_SAME_ORDER_SPAN / (sr_billing_days(document) == 1 ? 2 : 1);
    bool is_paid = settled->last_paid_at && settled->last_paid_at > date - span;
    bool is_skipped = !order->attempt_id && settled->nearest_skip < span;
    return sr_status_is_running(document->status) && date && date < before && !order->is_closed &&
           !is_paid && !is_skipped;
}

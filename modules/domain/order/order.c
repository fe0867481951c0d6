#include "domain/order/order.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/text/text.h"

/* So that an attempt whose outcome never comes does not close the order for good. */
static const apr_interval_time_t LONGEST_FLIGHT = apr_time_from_sec(86400);

enum {
    KEY_LENGTH = 32
};

apr_time_t sr_order_date(const sr_order *order, const sr_document *document)
{
    return order->attempt_id ? order->billing_at : document->next_billing_at;
}

sr_error *sr_order_closed(int64_t contract_id, apr_pool_t *pool)
{
    return sr_fail(pool, SR_ORDER_CLOSED,
                   "The next order of contract %" APR_INT64_T_FMT
                   " is being charged; try again once its outcome is known.",
                   contract_id);
}

/* The cycle would not do: it also rises when older history is imported. */
const char *sr_order_key(const char *shop, const sr_document *document, int64_t last_paid_id,
                         int64_t paid_count, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 127);
    int64_t numbers[] = {document->id, last_paid_id,
                         document->billed_cycles > paid_count ? document->billed_cycles : 0};
    sr_put(text, shop);
    for (int i = 0; i < SR_COUNT(numbers); i++) {
        sr_put_char(text, ' ');
        sr_put_int(text, numbers[i]);
    }
    sr_digest digest = sr_sha256(text->data, text->length);
    return apr_pstrmemdup(pool, sr_digest_hex(&digest, pool), KEY_LENGTH);
}

static bool is_in_flight(const char *status)
{
    return sr_text_equal(status, "REQUESTING") || sr_text_equal(status, "PROGRESS");
}

bool sr_attempt_undoes_success(const sr_attempt *attempt, const sr_attempt_past *past)
{
    return sr_text_equal(past->status, "SUCCESS") && strcmp(attempt->status, "SUCCESS") != 0 &&
           attempt->updated_at <= past->updated_at;
}

sr_attempt_news sr_attempt_news_of(const sr_attempt *attempt, const sr_attempt_past *past,
                                   apr_time_t now)
{
    bool is_success = strcmp(attempt->status, "SUCCESS") == 0;
    bool was_success = sr_text_equal(past->status, "SUCCESS");
    sr_attempt_news news = {.succeeds = is_success && !was_success,
                            .loses_success = was_success && !is_success,
                            .was_known = past->status != NULL};
    if (!is_in_flight(attempt->status))
        return news;
    /* A time that has not moved says nothing about when the status did. */
    bool is_newer = attempt->updated_at > past->updated_at;
    bool is_retry = strcmp(attempt->status, "REQUESTING") == 0 &&
                    (is_newer || !sr_text_equal(past->status, "REQUESTING"));
    apr_time_t start = is_newer && attempt->updated_at < now ? attempt->updated_at : now;
    news.takes_off = is_retry || !is_in_flight(past->status);
    news.closed_until = news.takes_off ? start + LONGEST_FLIGHT : past->closed_until;
    return news;
}

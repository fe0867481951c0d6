#include "domain/contract/next_billing.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/one_off.h"

static const apr_interval_time_t DAY = apr_time_from_sec(86400);

/* A day's grace, since a date may lack its time, and billing may run late. */
static const char *unless_past(const char *text, apr_time_t time, apr_time_t now)
{
    return time > now - DAY ? text : "";
}

static const char *text_of(const sr_attempt *attempt, const sr_document *document, apr_pool_t *pool)
{
    if (attempt->billing_at == document->next_billing_at)
        return document->next_billing_text;
    const char *text = sr_json_text(sr_json_from_members(attempt->members, pool), "billingDate");
    return sr_text_or(text, sr_time_text(attempt->billing_at, pool));
}

/* The contract's own date is only as fresh as the billing app keeps it, so its orders go first. */
const char *sr_next_billing_text(const sr_document *document, const apr_array_header_t *attempts,
                                 apr_time_t now, apr_pool_t *pool)
{
    bool is_settled = false;
    for (int i = 0; attempts && i < attempts->nelts; i++) {
        const sr_attempt *attempt = &APR_ARRAY_IDX(attempts, i, sr_attempt);
        if (sr_attempt_is_queued(attempt))
            return unless_past(text_of(attempt, document, pool), attempt->billing_at, now);
        apr_interval_time_t gap = attempt->billing_at - document->next_billing_at;
        is_settled = is_settled || (gap > -DAY && gap < DAY);
    }
    return is_settled ? ""
                      : unless_past(document->next_billing_text, document->next_billing_at, now);
}

bool sr_is_overdue(const sr_document *document, const apr_array_header_t *attempts, apr_time_t now)
{
    for (int i = 0; i < attempts->nelts; i++) {
        const sr_attempt *attempt = &APR_ARRAY_IDX(attempts, i, sr_attempt);
        if (sr_attempt_is_queued(attempt) && attempt->billing_at <= now)
            return true;
    }
    return document->next_billing_at && document->next_billing_at <= now;
}

const sr_document *sr_with_billing_date(const sr_document *document, const char *text,
                                        apr_pool_t *pool)
{
    sr_document *moved = apr_pmemdup(pool, document, sizeof *document);
    json_t *members = sr_json_from_members(document->members, pool);
    if (!members || !sr_time_parse(&moved->next_billing_at, text))
        return document;
    json_object_set_new(members, "nextBillingDate", json_string(text));
    moved->members = sr_json_members(members, pool);
    moved->next_billing_text = text;
    return moved;
}

#include "domain/contract/schedule.h"

#include <apr_strings.h>

#include "base/json/fields.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/read_parts.h"

/* Both are 0 for a period that is not known. */
typedef struct period {
    int64_t days;   /* roughly, if it is counted in months */
    int64_t months; /* 0 if it is counted in days */
} period;

static period period_of(const char *interval, int64_t count)
{
    static const struct {
        const char *name;
        period length;
    } UNITS[] = {{"day", {1, 0}}, {"week", {7, 0}}, {"month", {30, 1}}, {"year", {365, 12}}};
    for (int i = 0; i < SR_COUNT(UNITS); i++) {
        if (strcmp(interval, UNITS[i].name) == 0)
            return (period){UNITS[i].length.days * count, UNITS[i].length.months * count};
    }
    return (period){0};
}

static period read_policy(const char **interval, int64_t *count, const json_t *policy,
                          apr_pool_t *pool)
{
    *interval = sr_text_fold(sr_searchable_text(policy, "interval", pool), pool);
    *count = **interval ? 1 : 0;
    if (sr_field_int(count, policy, "intervalCount", SR_OPTIONAL, 1, SR_MAX_COUNT, pool))
        *count = 0;
    return period_of(*interval, *count);
}

void sr_schedule_read(sr_document *document, const json_t *json, apr_pool_t *pool)
{
    const char *interval = NULL;
    int64_t count = 0;
    period delivery = read_policy(&interval, &count, sr_json_get(json, "deliveryPolicy"), pool);
    period billing = read_policy(&document->billing_interval, &document->billing_interval_count,
                                 sr_json_get(json, "billingPolicy"), pool);
    int64_t deliveries = 1;
    if (billing.months && delivery.months)
        deliveries = billing.months / delivery.months;
    else if (delivery.days)
        deliveries = billing.days / delivery.days;
    document->deliveries = deliveries >= 1 && deliveries <= SR_MAX_DELIVERIES ? deliveries : 1;
}

int64_t sr_billing_days(const sr_document *document)
{
    return period_of(document->billing_interval, document->billing_interval_count).days;
}

/* A day that the month lacks becomes its last. Both dates are midnights in UTC. */
static apr_time_t months_later(apr_time_t date, int64_t months)
{
    apr_time_exp_t parts;
    apr_time_exp_gmt(&parts, date);
    struct tm last = {.tm_year = parts.tm_year, .tm_mon = parts.tm_mon + (int)months + 1};
    time_t end = timegm(&last);
    int days_left = last.tm_mday > parts.tm_mday ? last.tm_mday - parts.tm_mday : 0;
    return apr_time_from_sec(end - days_left * 86400L);
}

const char *sr_billing_date_ahead(const sr_document *document, apr_time_t now, apr_pool_t *pool)
{
    const apr_interval_time_t day = apr_time_from_sec(86400);
    const int64_t longest_days = 36500;
    const char *text = document->next_billing_text;
    period length = period_of(document->billing_interval, document->billing_interval_count);
    apr_time_t date = 0;
    if (!document->next_billing_at || document->next_billing_at > now || length.days == 0 ||
        length.days > longest_days ||
        !sr_time_parse(&date, apr_pstrndup(pool, text, SR_DATE_LENGTH)))
        return NULL;
    apr_time_t moved = date;
    for (int64_t count = 1; document->next_billing_at + (moved - date) <= now; count++)
        moved = length.months ? months_later(date, count * length.months)
                              : date + count * length.days * day;
    return apr_pstrcat(pool, apr_pstrndup(pool, sr_time_text(moved, pool), SR_DATE_LENGTH),
                       text + SR_DATE_LENGTH, NULL);
}

bool sr_dates_show_billing(const sr_document *document, apr_time_t now)
{
    const apr_interval_time_t day = apr_time_from_sec(86400);
    int64_t days = sr_billing_days(document);
    return days > 0 && document->created_at && (now - document->created_at) / day >= days &&
           (document->next_billing_at - document->created_at) / day * 2 > days * 3;
}

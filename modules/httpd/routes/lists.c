/* A filter that Appstle knows is served or refused. Ignored, it would list every row, and a script
 * may go on to change each. */
#include <apr_strings.h>

#include "base/id.h"
#include "base/time/timestamp.h"
#include "httpd/routes/downloads.h"
#include "httpd/routes/handlers.h"
#include "httpd/routes/narrowing.h"
#include "service/activity_csv.h"
#include "service/lists.h"

enum {
    DEFAULT_PAGE_SIZE = 20,
    MAX_PAGE_NUMBER = 1000000000
};

static sr_error *refuse_filters(const sr_exchange *exchange, bool (*is_filter)(const char *name))
{
    const apr_array_header_t *parameters = exchange->query->parameters;
    for (int i = 0; i < parameters->nelts; i++) {
        const sr_parameter *parameter = &APR_ARRAY_IDX(parameters, i, sr_parameter);
        if (!sr_route_lists(exchange->route, parameter->name) &&
            (*parameter->value || parameter->is_malformed) && is_filter(parameter->name))
            return sr_fail(exchange->pool, SR_INVALID_PARAMETER,
                           "The filter %s is not supported by this server.",
                           sr_text_excerpt(parameter->name, exchange->pool));
    }
    return NULL;
}

static bool resembles_any(const char *name, const char *const *names)
{
    while (*names && !sr_names_resemble(name, *names))
        names++;
    return *names != NULL;
}

/* What other routes call the subject of a row, and a caller may expect any list to take. */
static bool names_a_subject(const char *name)
{
    return resembles_any(name,
                         (const char *const[]){"contractId", "contractIds",
                                               "subscriptionContractId", "subscriptionContractIds",
                                               "customerId", "customerIds", "entityId", NULL});
}

sr_error *sr_page_read(sr_exchange *exchange)
{
    sr_page *page = &exchange->page;
    *page = (sr_page){.size = DEFAULT_PAGE_SIZE};
    SR_TRY(refuse_filters(exchange, names_a_subject));
    SR_TRY(sr_query_int(&page->number, exchange->query, "page", 0, MAX_PAGE_NUMBER));
    SR_TRY(sr_query_int(&page->size, exchange->query, "size", 1, INT32_MAX));
    /* Clients ask for a huge page to get all they can. The total and the links show the rest. */
    if (page->size > SR_MAX_PAGE_SIZE)
        page->size = SR_MAX_PAGE_SIZE;
    return sr_query_text(&page->sort, exchange->query, "sort");
}

sr_error *sr_contract_filter_read(int64_t *id, const sr_query *query)
{
    int64_t other = 0;
    *id = 0;
    SR_TRY(sr_query_optional_id(id, query, "contractId"));
    SR_TRY(sr_query_optional_id(&other, query, "subscriptionContractId"));
    if (*id && other && *id != other)
        return sr_fail(query->pool, SR_INVALID_PARAMETER,
                       "The parameters contractId and subscriptionContractId name two different "
                       "contracts.");
    *id = *id ? *id : other;
    return NULL;
}

/* A number, or the gid that a line holds. */
static sr_error *read_id(int64_t *id, const sr_query *query, const char *name, const char *type)
{
    const char *text = "";
    SR_TRY(sr_query_text(&text, query, name));
    if (!*text || sr_id_parse(id, sr_text_or(sr_gid_tail(text, type), text)))
        return NULL;
    return sr_parameter_error(name, SR_ID_EXPECTATION, text, query->pool);
}

sr_error *sr_time_read(bool *is_given, apr_time_t *time, const sr_query *query, const char *name,
                       bool (*parse)(apr_time_t *, const char *))
{
    const char *given = "";
    SR_TRY(sr_query_text(&given, query, name));
    if (!*given)
        return NULL;
    /* The + of an offset, sent unescaped, arrives as a space. */
    char *text = apr_pstrdup(query->pool, given);
    char *space = strrchr(text, ' ');
    if (space && space > text + SR_DATE_LENGTH)
        *space = '+';
    *is_given = true;
    if (parse(time, text))
        return NULL;
    return sr_parameter_error(name, "a date, or a time with its zone such as 2026-02-05T09:00:00Z",
                              given, query->pool);
}

static sr_error *read_period(sr_period *period, const sr_query *query, const char *from,
                             const char *to)
{
    *period = (sr_period){.to = INT64_MAX};
    SR_TRY(sr_time_read(&period->is_given, &period->from, query, from, sr_time_parse));
    return sr_time_read(&period->is_given, &period->to, query, to, sr_time_parse_end);
}

static bool is_contract_filter(const char *name)
{
    /* With the plurals that a removal from groups takes, which are easily sent here too. */
    return resembles_any(name,
                         (const char *const[]){"planType", "minOrderAmount", "maxOrderAmount",
                                               "productIds", "variantIds", "sellingPlanIds", NULL});
}

static sr_error *read_line_filters(sr_contract_filter *filter, const sr_query *query)
{
    SR_TRY(read_id(&filter->product_id, query, "productId", "Product"));
    SR_TRY(read_id(&filter->variant_id, query, "variantId", "ProductVariant"));
    SR_TRY(read_id(&filter->selling_plan_id, query, "sellingPlanId", "SellingPlan"));
    return sr_query_text(&filter->sku, query, "sku");
}

static sr_error *read_schedule_filters(sr_contract_filter *filter, const sr_query *query)
{
    SR_TRY(read_period(&filter->created, query, "fromCreatedDate", "toCreatedDate"));
    SR_TRY(read_period(&filter->updated, query, "fromUpdatedDate", "toUpdatedDate"));
    SR_TRY(read_period(&filter->next_billing, query, "fromNextDate", "toNextDate"));
    SR_TRY(sr_query_text(&filter->billing_interval, query, "billingPolicyInterval"));
    return sr_query_int(&filter->billing_interval_count, query, "billingPolicyIntervalCount", 1,
                        INT32_MAX);
}

sr_error *sr_handle_contracts(sr_exchange *exchange)
{
    const sr_query *query = exchange->query;
    sr_contract_filter filter = {0};
    SR_TRY(sr_page_read(exchange));
    SR_TRY(refuse_filters(exchange, is_contract_filter));
    SR_TRY(sr_contract_filter_read(&filter.id, query));
    SR_TRY(sr_query_optional_id(&filter.customer_id, query, "customerId"));
    SR_TRY(sr_query_text(&filter.customer_text, query, "customerName"));
    SR_TRY(sr_query_text(&filter.status, query, "status"));
    SR_TRY(sr_query_text(&filter.order_name, query, "orderName"));
    SR_TRY(read_line_filters(&filter, query));
    SR_TRY(read_schedule_filters(&filter, query));
    return sr_list_contracts(&exchange->answer, &exchange->call, &filter, &exchange->page,
                             exchange->pool);
}

/* Appstle takes any field of a row with any of these. */
static bool is_activity_filter(const char *name)
{
    static const char *const COMPARISONS[] = {"equals",          "notEquals",          "in",
                                              "notIn",           "specified",          "contains",
                                              "greaterThan",     "greaterThanOrEqual", "lessThan",
                                              "lessThanOrEqual", "doesNotContain",     NULL};
    const char *dot = strrchr(name, '.');
    return dot && resembles_any(dot + 1, COMPARISONS);
}

static sr_error *put_more_activity(sr_buffer *part, sr_exchange *exchange, apr_pool_t *scratch_pool)
{
    return sr_activity_next_csv(part, &exchange->call, exchange->more_state, scratch_pool);
}

/* All rows that match, whatever the page. */
static sr_error *send_activity_csv(sr_exchange *exchange, const sr_activity_filter *filter)
{
    sr_activity_export export = {*filter, exchange->page.sort, 0};
    sr_buffer *csv = sr_buffer_make(exchange->pool, 65535);
    exchange->more_state = apr_pmemdup(exchange->pool, &export, sizeof export);
    sr_put_activity_csv_header(csv);
    SR_TRY(put_more_activity(csv, exchange, exchange->pool));
    exchange->put_more = put_more_activity;
    exchange->answer = sr_answer_ok(csv);
    sr_offer_as_csv(exchange, "activity");
    return NULL;
}

sr_error *sr_handle_activity(sr_exchange *exchange)
{
    const sr_query *query = exchange->query;
    sr_activity_filter filter = {0};
    bool is_csv = false;
    SR_TRY(sr_page_read(exchange));
    SR_TRY(refuse_filters(exchange, is_activity_filter));
    SR_TRY(sr_query_optional_id(&filter.entity_id, query, "entityId.equals"));
    SR_TRY(sr_query_text(&filter.entity_type, query, "entityType.equals"));
    SR_TRY(sr_query_text(&filter.event_type, query, "eventType.equals"));
    SR_TRY(sr_query_text(&filter.source, query, "eventSource.equals"));
    SR_TRY(sr_query_text(&filter.status, query, "status.equals"));
    SR_TRY(sr_query_text(&filter.by, query, "activityBy.equals"));
    SR_TRY(read_period(&filter.created, query, "createAt.greaterThanOrEqual",
                       "createAt.lessThanOrEqual"));
    SR_TRY(sr_format_read(&is_csv, query));
    if (is_csv)
        return send_activity_csv(exchange, &filter);
    return sr_list_activity(&exchange->answer, &exchange->call, &filter, &exchange->page,
                            exchange->pool);
}

sr_error *sr_handle_outbox(sr_exchange *exchange)
{
    sr_outbox_filter filter = {0};
    SR_TRY(sr_page_read(exchange));
    SR_TRY(sr_query_text(&filter.status, exchange->query, "status"));
    return sr_list_outbox(&exchange->answer, &exchange->call, &filter, &exchange->page,
                          exchange->pool);
}

sr_error *sr_handle_products(sr_exchange *exchange)
{
    const char *words = "";
    SR_TRY(sr_query_text(&words, exchange->query, "q"));
    return sr_list_products(&exchange->answer, &exchange->call, words, exchange->pool);
}

#include "service/next_order.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "httpd/routes/handlers.h"
#include "httpd/routes/narrowing.h"
#include "service/due_orders.h"

sr_error *sr_handle_next_order(sr_exchange *exchange)
{
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    return sr_look_up_next_order(&exchange->answer, &exchange->call, id, exchange->pool);
}

static sr_error *put_more_orders(sr_buffer *part, sr_exchange *exchange, apr_pool_t *scratch_pool)
{
    return sr_due_orders_next(part, exchange->more_state, scratch_pool);
}

/* A + that was not percent-encoded has become a space. */
static const char *with_plus(const char *time, apr_pool_t *pool)
{
    char *text = apr_pstrdup(pool, time);
    char *space = strrchr(text, ' ');
    if (space && apr_isdigit(space[1]) && memchr(text, ':', (size_t)(space - text)))
        *space = '+';
    return text;
}

sr_error *sr_handle_next_orders(sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    const char *before = "";
    const char *format = "json";
    sr_due_orders *orders = NULL;
    SR_TRY(sr_query_text(&before, exchange->query, "dueBefore"));
    SR_TRY(sr_query_text(&format, exchange->query, "format"));
    bool is_csv = strcasecmp(format, "csv") == 0;
    if (!is_csv && strcasecmp(format, "json") != 0)
        return sr_parameter_error("format", "json or csv", format, pool);
    if (!*before)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "The parameter dueBefore is required: a time such as 2030-03-05T00:00:00Z.");
    /* Ignored, a filter such as contractId would have every customer charged. */
    SR_TRY(sr_refuse_unlisted(exchange));
    sr_due_query query = {.before = with_plus(before, pool), .is_csv = is_csv};
    SR_TRY(sr_query_bool(&query.marks_end, exchange->query, "end"));
    SR_TRY(sr_due_orders_start(&orders, &exchange->call, query, pool));
    sr_buffer *first = sr_buffer_make(pool, 65535);
    SR_TRY(sr_due_orders_next(first, orders, pool));
    exchange->answer = sr_answer_ok(first);
    exchange->content_type = is_csv ? "text/csv; charset=utf-8" : "application/x-ndjson";
    exchange->more_state = orders;
    exchange->put_more = put_more_orders;
    return NULL;
}

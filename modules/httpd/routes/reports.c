#include "httpd/routes/reports.h"

#include <apr_strings.h>

#include "base/time/timestamp.h"
#include "httpd/routes/downloads.h"
#include "httpd/routes/handlers.h"
#include "httpd/routes/narrowing.h"
#include "service/feed.h"
#include "service/removal_report.h"

enum {
    DEFAULT_FEED_PAGE = 100
};

sr_error *sr_handle_feed(sr_exchange *exchange)
{
    const char *cursor = NULL;
    int64_t size = DEFAULT_FEED_PAGE;
    SR_TRY(sr_refuse_unlisted(exchange));
    SR_TRY(sr_query_text(&cursor, exchange->query, "after"));
    SR_TRY(sr_query_int(&size, exchange->query, "size", 1, INT32_MAX));
    return sr_list_changes(&exchange->answer, &exchange->call, cursor,
                           size < SR_MAX_FEED_PAGE ? (int)size : SR_MAX_FEED_PAGE, exchange->pool);
}

static sr_error *read_end(sr_period_end *end, const sr_query *query, const char *name,
                          bool (*parse)(apr_time_t *, const char *))
{
    const char *text = "";
    SR_TRY(sr_query_text(&text, query, name));
    end->is_date = strlen(text) == SR_DATE_LENGTH;
    return sr_time_read(&end->is_given, &end->time, query, name,
                        end->is_date ? sr_time_parse : parse);
}

static sr_error *read_grouping(sr_grouping *by, const sr_query *query)
{
    const char *name = NULL;
    SR_TRY(sr_query_text(&name, query, "by"));
    name = sr_text_or(name, SR_GROUPING_NAMES[SR_BY_PRODUCT]);
    for (*by = 0; *by < SR_GROUPINGS; ++*by) {
        if (strcasecmp(name, SR_GROUPING_NAMES[*by]) == 0)
            return NULL;
    }
    return sr_parameter_error("by", "product, reason, source, actor or day", name, query->pool);
}

sr_error *sr_handle_removal_report(sr_exchange *exchange)
{
    const sr_query *query = exchange->query;
    sr_report_request request = {0};
    SR_TRY(sr_refuse_unlisted(exchange));
    SR_TRY(read_end(&request.from, query, "from", sr_time_parse));
    SR_TRY(read_end(&request.to, query, "to", sr_time_parse_end));
    SR_TRY(read_grouping(&request.by, query));
    SR_TRY(sr_format_read(&request.is_csv, query));
    SR_TRY(sr_report_removals(&exchange->answer, &exchange->call, &request, exchange->pool));
    if (request.is_csv)
        sr_offer_as_csv(exchange, apr_pstrcat(exchange->pool, "removals-by-",
                                              SR_GROUPING_NAMES[request.by], NULL));
    return NULL;
}

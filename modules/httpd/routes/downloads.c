#include "httpd/routes/downloads.h"

#include <apr_strings.h>

sr_error *sr_format_read(bool *is_csv, const sr_query *query)
{
    const char *format = "json";
    SR_TRY(sr_query_text(&format, query, "format"));
    *is_csv = strcasecmp(format, "csv") == 0;
    return *is_csv || strcasecmp(format, "json") == 0
               ? NULL
               : sr_parameter_error("format", "json or csv", format, query->pool);
}

void sr_offer_as_csv(sr_exchange *exchange, const char *name)
{
    apr_table_t *headers = apr_table_make(exchange->pool, 1);
    apr_table_setn(headers, "Content-Disposition",
                   apr_psprintf(exchange->pool, "attachment; filename=\"%s.csv\"", name));
    exchange->content_type = "text/csv; charset=utf-8";
    exchange->answer.headers = headers;
}

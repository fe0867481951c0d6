#include "httpd/request/exchange.h"

#include <apr_strings.h>
#include <http_protocol.h>
#include <util_filter.h>

enum {
    DEFAULT_RETRY_AFTER = 2
};

static const char *const CHALLENGES[] = {
    [SR_FOR_KEYS] = "X-API-Key", [SR_FOR_STAFF] = "Subremove-Staff", [SR_FOR_SHOPPERS] = "Bearer"};

int sr_send_bytes(request_rec *request, const char *content_type, const char *bytes, size_t length)
{
    apr_bucket_alloc_t *allocator = request->connection->bucket_alloc;
    apr_bucket_brigade *brigade = apr_brigade_create(request->pool, allocator);
    apr_table_setn(request->headers_out, "X-Content-Type-Options", "nosniff");
    ap_set_content_type(request, content_type);
    ap_set_content_length(request, (apr_off_t)length);
    /* Transient: httpd copies it only if it cannot be written before this call returns. */
    APR_BRIGADE_INSERT_TAIL(brigade, apr_bucket_transient_create(bytes, length, allocator));
    APR_BRIGADE_INSERT_TAIL(brigade, apr_bucket_eos_create(allocator));
    apr_status_t status = ap_pass_brigade(request->output_filters, brigade);
    return status == APR_SUCCESS || request->connection->aborted ? OK : AP_FILTER_ERROR;
}

static void put_link(sr_buffer *links, const char *address, int64_t page, int64_t size,
                     const char *relation)
{
    sr_put_format(links, "%s<%spage=%" APR_INT64_T_FMT "&size=%" APR_INT64_T_FMT ">; rel=\"%s\"",
                  links->length ? "," : "", address, page, size, relation);
}

/* Relative links, which stay right behind a proxy, and without the key. */
static const char *page_links(const sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    sr_buffer *address = sr_buffer_make(pool, 255);
    sr_put_format(address, "%s?", ap_escape_uri(pool, exchange->request->uri));
    for (const char *const *name = exchange->route->parameters; *name; name++) {
        const char *value = NULL;
        if (strcmp(*name, "page") != 0 && strcmp(*name, "size") != 0 &&
            !sr_query_text(&value, exchange->query, *name) && value)
            sr_put_format(address, "%s=%s&", *name, ap_escape_urlencoded(pool, value));
    }
    const sr_page *page = &exchange->page;
    int64_t total = exchange->answer.total_count;
    int64_t last = total > 0 ? (total - 1) / page->size : 0;
    sr_buffer *links = sr_buffer_make(pool, 4 * address->length + 255);
    if (page->number < last)
        put_link(links, address->data, page->number + 1, page->size, "next");
    if (page->number > 0)
        put_link(links, address->data, page->number - 1, page->size, "prev");
    put_link(links, address->data, last, page->size, "last");
    put_link(links, address->data, 0, page->size, "first");
    return links->data;
}

static void set_headers(const sr_exchange *exchange, apr_table_t *headers)
{
    apr_pool_t *pool = exchange->pool;
    const sr_answer *answer = &exchange->answer;
    apr_table_setn(headers, "Cache-Control", "no-store");
    if (answer->revision)
        apr_table_setn(headers, "ETag",
                       apr_psprintf(pool, "\"%" APR_INT64_T_FMT "\"", answer->revision));
    if (exchange->call.is_dry_run)
        apr_table_setn(headers, "Subremove-Dry-Run", "true");
    if (answer->is_replay)
        apr_table_setn(headers, "Idempotent-Replayed", "true");
    if (answer->is_list) {
        apr_table_setn(headers, "X-Total-Count",
                       apr_psprintf(pool, "%" APR_INT64_T_FMT, answer->total_count));
        apr_table_setn(headers, "Link", page_links(exchange));
    }
    if (answer->headers)
        apr_table_overlap(headers, answer->headers, APR_OVERLAP_TABLES_SET);
    /* An upstream's page must not run where the console keeps its key. */
    if (answer->content_type) {
        apr_table_setn(headers, "Content-Security-Policy", "sandbox; default-src 'none'");
        return;
    }
    if (answer->status == HTTP_UNAUTHORIZED)
        apr_table_setn(headers, "WWW-Authenticate", CHALLENGES[exchange->entrance]);
    if (answer->code == SR_METHOD_NOT_ALLOWED)
        apr_table_setn(headers, "Allow", exchange->allowed_methods);
    if (answer->status == HTTP_TOO_MANY_REQUESTS || answer->status == HTTP_SERVICE_UNAVAILABLE)
        apr_table_setn(
            headers, "Retry-After",
            apr_itoa(pool, exchange->retry_after ? exchange->retry_after : DEFAULT_RETRY_AFTER));
}

/* As mod_proxy does, so that the client sees a body that breaks off and not a short one. */
static void break_off(apr_bucket_brigade *brigade, request_rec *request, const sr_error *error)
{
    ap_log_rerror(APLOG_MARK, APLOG_ERR, 0, request, "%s, so an answer was cut short: %s",
                  sr_code_name(error->code), sr_error_detail(error));
    request->connection->keepalive = AP_CONN_CLOSE;
    APR_BRIGADE_INSERT_TAIL(brigade, ap_bucket_error_create(HTTP_BAD_GATEWAY, NULL, request->pool,
                                                            brigade->bucket_alloc));
}

/* Each part is flushed, so that memory holds one at a time. */
static int send_in_parts(sr_exchange *exchange, const char *type)
{
    request_rec *request = exchange->request;
    apr_bucket_alloc_t *allocator = request->connection->bucket_alloc;
    apr_bucket_brigade *brigade = apr_brigade_create(request->pool, allocator);
    sr_buffer *part = sr_buffer_make(request->pool, exchange->answer.length);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, request->pool);
    apr_table_setn(request->headers_out, "X-Content-Type-Options", "nosniff");
    ap_set_content_type(request, type);
    for (sr_put(part, exchange->answer.body); part->length > 0 && !request->header_only;) {
        APR_BRIGADE_INSERT_TAIL(brigade,
                                apr_bucket_transient_create(part->data, part->length, allocator));
        if (ap_fflush(request->output_filters, brigade) != APR_SUCCESS)
            return request->connection->aborted ? OK : AP_FILTER_ERROR;
        apr_brigade_cleanup(brigade);
        apr_pool_clear(iterpool);
        sr_buffer_clear(part);
        sr_error *error = exchange->put_more(part, exchange, iterpool);
        if (error) {
            break_off(brigade, request, error);
            break;
        }
    }
    APR_BRIGADE_INSERT_TAIL(brigade, apr_bucket_eos_create(allocator));
    return ap_pass_brigade(request->output_filters, brigade) == APR_SUCCESS ||
                   request->connection->aborted
               ? OK
               : AP_FILTER_ERROR;
}

/* Returning an error status would make httpd send its HTML page, without our headers. */
int sr_reply_send(sr_exchange *exchange)
{
    request_rec *request = exchange->request;
    request->status = exchange->answer.status;
    set_headers(exchange, request->headers_out);
    /* Otherwise httpd would read a refused body to its end, however long. */
    if (!exchange->is_body_read && sr_request_has_body(request))
        request->connection->keepalive = AP_CONN_CLOSE;
    const char *type = sr_text_or(exchange->answer.content_type, exchange->content_type);
    if (exchange->put_more)
        return send_in_parts(exchange, type);
    return sr_send_bytes(request, sr_text_or(type, "application/json"), exchange->answer.body,
                         exchange->answer.length);
}

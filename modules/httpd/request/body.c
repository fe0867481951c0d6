#include "httpd/request/exchange.h"

#include <http_core.h>
#include <http_protocol.h>
#include <http_request.h>
#include <util_filter.h>

#include "base/id.h"
#include "base/text/encoding.h"

enum {
    MAX_PORTAL_BYTES = 64 << 10
};

typedef struct intake {
    sr_exchange *exchange;
    sr_hasher *hasher; /* NULL unless a fingerprint needs the body */
    int64_t limit;
    int64_t length;
    bool has_ended;
} intake;

bool sr_request_has_body(const request_rec *request)
{
    const char *length = apr_table_get(request->headers_in, "Content-Length");
    return (length && strcmp(length, "0") != 0) ||
           apr_table_get(request->headers_in, "Transfer-Encoding") ||
           (request->proto_num >= HTTP_VERSION(2, 0) && request->method_number != M_GET);
}

static sr_error *too_large(const intake *work)
{
    return sr_fail(work->exchange->pool, SR_BODY_TOO_LARGE,
                   "The body is larger than this server's limit of %" APR_INT64_T_FMT " bytes.",
                   work->limit);
}

static sr_error *too_large_for_httpd(apr_pool_t *pool)
{
    return sr_fail(pool, SR_BODY_TOO_LARGE, "The body is larger than httpd's LimitRequestBody.");
}

static sr_error *unreadable(const intake *work, apr_status_t status)
{
    sr_exchange *exchange = work->exchange;
    exchange->is_answered_by_filter = status == AP_FILTER_ERROR;
    int http_status = exchange->is_answered_by_filter
                          ? exchange->request->status
                          : ap_map_http_request_error(status, HTTP_BAD_REQUEST);
    if (http_status == HTTP_REQUEST_ENTITY_TOO_LARGE)
        return too_large_for_httpd(exchange->pool);
    return sr_fail(exchange->pool, SR_INVALID_BODY, "The body %s after %" APR_INT64_T_FMT " bytes.",
                   http_status == HTTP_REQUEST_TIME_OUT ? "timed out" : "broke off", work->length);
}

static sr_error *take_bucket(intake *work, apr_bucket *bucket)
{
    sr_exchange *exchange = work->exchange;
    const char *data = NULL;
    apr_size_t length = 0;
    work->has_ended = work->has_ended || APR_BUCKET_IS_EOS(bucket);
    if (APR_BUCKET_IS_METADATA(bucket))
        return NULL;
    apr_status_t status = apr_bucket_read(bucket, &data, &length, APR_BLOCK_READ);
    if (status != APR_SUCCESS)
        return unreadable(work, status);
    work->length += (int64_t)length;
    if (work->length > work->limit)
        return too_large(work);
    if (work->hasher)
        sr_hasher_add(work->hasher, data, length);
    if (exchange->body)
        sr_put_bytes(exchange->body, data, length);
    return exchange->body_file
               ? sr_temp_file_write(exchange->body_file, data, length, exchange->pool)
               : NULL;
}

static sr_error *take_all(intake *work)
{
    request_rec *request = work->exchange->request;
    const char *header = apr_table_get(request->headers_in, "Content-Length");
    int64_t declared = 0;
    if (header && sr_count_parse(&declared, header) && declared > work->limit)
        return too_large(work);
    /* Left to httpd, this would be answered in HTML. */
    apr_off_t httpd_limit = ap_get_limit_req_body(request);
    if (httpd_limit > 0 && declared > httpd_limit)
        return too_large_for_httpd(request->pool);
    apr_bucket_brigade *brigade =
        apr_brigade_create(request->pool, request->connection->bucket_alloc);
    while (!work->has_ended) {
        apr_status_t status = ap_get_brigade(request->input_filters, brigade, AP_MODE_READBYTES,
                                             APR_BLOCK_READ, 65536);
        if (status != APR_SUCCESS)
            return unreadable(work, status);
        for (apr_bucket *bucket = APR_BRIGADE_FIRST(brigade);
             bucket != APR_BRIGADE_SENTINEL(brigade); bucket = APR_BUCKET_NEXT(bucket))
            SR_TRY(take_bucket(work, bucket));
        apr_brigade_cleanup(brigade);
    }
    return NULL;
}

/* Even a body that is ignored is read first, so that a request cut short changes nothing. */
sr_error *sr_body_read(sr_exchange *exchange)
{
    sr_body_use use = exchange->route->body_use;
    intake work = {.exchange = exchange,
                   .limit = sr_config_get(exchange->site->config, use == SR_BODY_IN_FILE
                                                                      ? SR_MAX_IMPORT_BYTES
                                                                      : SR_MAX_BODY_BYTES)};
    if (exchange->entrance == SR_FOR_SHOPPERS && work.limit > MAX_PORTAL_BYTES)
        work.limit = MAX_PORTAL_BYTES;
    /* Even a body that is of no use is checked for what it asks. */
    if (use != SR_BODY_IN_FILE)
        exchange->body = sr_buffer_make(exchange->pool, use == SR_BODY_IGNORED ? 0 : 511);
    if (use == SR_BODY_IN_FILE)
        SR_TRY(sr_temp_file(&exchange->body_file, exchange->pool));
    if (use != SR_BODY_IGNORED && exchange->call.idempotency_key)
        work.hasher = sr_hasher_make(exchange->pool);
    if (ap_is_initial_req(exchange->request) && sr_request_has_body(exchange->request))
        SR_TRY(take_all(&work));
    if (work.hasher)
        exchange->body_digest = sr_hasher_finish(work.hasher);
    exchange->is_body_read = true;
    return NULL;
}

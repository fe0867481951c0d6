#include "httpd/request/gateway.h"

#include <apr_portable.h>
#include <http_core.h>
#include <poll.h>

const sr_gateway *sr_gateway_of(sr_exchange *exchange)
{
    if (!exchange->site->has_gateway || !sr_text_starts_with(exchange->path, SR_EXTERNAL_PREFIX) ||
        sr_identify(exchange))
        return NULL;
    return exchange->credential->shop->backend->gateway;
}

const char *sr_forwarded_method(const sr_exchange *exchange)
{
    return exchange->request->method_number == M_GET ? "GET" : exchange->request->method;
}

/* httpd notices only when it writes. A stream of HTTP/2 has no socket of its own, and is told. */
static bool has_gone(const void *request)
{
    conn_rec *connection = ((const request_rec *)request)->connection;
    apr_socket_t *socket = connection->master ? NULL : ap_get_conn_socket(connection);
    struct pollfd watched = {.events = POLLRDHUP};
    return connection->aborted || (socket && apr_os_sock_get(&watched.fd, socket) == APR_SUCCESS &&
                                   poll(&watched, 1, 0) > 0);
}

sr_error *sr_client_read(sr_exchange *exchange)
{
    sr_client *client = apr_palloc(exchange->pool, sizeof *client);
    *client = (sr_client){.has_gone = has_gone, .request = exchange->request};
    if (exchange->entrance == SR_FOR_KEYS)
        client->partner_key =
            sr_text_or(apr_table_get(exchange->request->headers_in, "X-App-Key"), NULL);
    exchange->call.client = client;
    if (client->partner_key && strstr(client->partner_key, exchange->key))
        return sr_fail(exchange->pool, SR_INVALID_PARAMETER,
                       "X-App-Key holds this server's API key, which Appstle would see; send that "
                       "only in X-API-Key.");
    return NULL;
}

sr_raw_request sr_raw_request_of(const sr_exchange *exchange)
{
    const request_rec *request = exchange->request;
    return (sr_raw_request){sr_forwarded_method(exchange),
                            exchange->path + strlen(SR_EXTERNAL_PREFIX),
                            exchange->raw_query,
                            exchange->query,
                            request->headers_in,
                            exchange->body,
                            exchange->key};
}

sr_error *sr_forward_request(sr_exchange *exchange)
{
    sr_raw_request request = sr_raw_request_of(exchange);
    return exchange->call.shop->backend->gateway->forward(&exchange->answer, &exchange->call,
                                                          &request, exchange->pool);
}

#include "httpd/request/gateway.h"

const sr_gateway *sr_gateway_of(sr_exchange *exchange)
{
    if (!exchange->site->has_gateway ||
        !sr_text_starts_with(exchange->request->uri, SR_EXTERNAL_PREFIX) || sr_identify(exchange))
        return NULL;
    return exchange->credential->shop->backend->gateway;
}

const char *sr_forwarded_method(const sr_exchange *exchange)
{
    return exchange->request->method_number == M_GET ? "GET" : exchange->request->method;
}

sr_raw_request sr_raw_request_of(const sr_exchange *exchange)
{
    const request_rec *request = exchange->request;
    return (sr_raw_request){sr_forwarded_method(exchange),
                            request->uri + strlen(SR_EXTERNAL_PREFIX),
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

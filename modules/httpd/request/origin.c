#include "httpd/request/origin.h"

#include <apr_strings.h>
#include <http_protocol.h>

static const char *origin_of(const request_rec *request)
{
    return apr_table_get(request->headers_in, "Origin");
}

/* What reaches us as HTTP may have been HTTPS as far as a proxy, but never the other way round. */
bool sr_has_foreign_origin(const request_rec *request)
{
    const char *origin = origin_of(request);
    const char *host = apr_table_get(request->headers_in, "Host");
    if (!origin)
        return false;
    bool may_be_ours =
        sr_text_starts_with(origin, "https://") ||
        (sr_text_starts_with(origin, "http://") && strcmp(ap_http_scheme(request), "http") == 0);
    return !may_be_ours || !host || strcasecmp(strchr(origin, '/') + 2, host) != 0;
}

static bool lists(const sr_portal_choice *portal, const char *origin)
{
    const apr_array_header_t *origins = portal->settings.origins;
    for (int i = 0; i < origins->nelts; i++) {
        if (sr_text_equal(APR_ARRAY_IDX(origins, i, const char *), origin))
            return true;
    }
    return false;
}

bool sr_origin_may_use(const request_rec *request, const sr_portal_choice *portal)
{
    return !sr_has_foreign_origin(request) || strcmp(origin_of(request), portal->own_origin) == 0 ||
           lists(portal, origin_of(request));
}

bool sr_share_with_origin(const sr_exchange *exchange)
{
    const apr_array_header_t *portals = exchange->site->config->portals;
    const char *origin = origin_of(exchange->request);
    apr_table_t *headers = exchange->request->headers_out;
    bool is_listed = false;
    for (int i = 0; origin && !is_listed && i < portals->nelts; i++)
        is_listed = lists(&APR_ARRAY_IDX(portals, i, sr_portal_choice), origin);
    apr_table_mergen(headers, "Vary", "Origin");
    if (!is_listed)
        return false;
    apr_table_setn(headers, "Access-Control-Allow-Origin", origin);
    apr_table_setn(headers, "Access-Control-Expose-Headers",
                   "ETag, Retry-After, Idempotent-Replayed, Subremove-Dry-Run");
    return true;
}

bool sr_allow_preflight(const sr_exchange *exchange)
{
    apr_table_t *headers = exchange->request->headers_out;
    if (exchange->request->method_number != M_OPTIONS)
        return false;
    apr_table_setn(headers, "Access-Control-Allow-Methods", "GET, POST, DELETE");
    apr_table_setn(headers, "Access-Control-Allow-Headers",
                   "Authorization, Content-Type, If-Match, Idempotency-Key");
    apr_table_setn(headers, "Access-Control-Max-Age", "7200");
    return true;
}

#include "httpd/routes/pages.h"

#include <apr_strings.h>
#include <http_protocol.h>
#include <http_request.h>

#include "base/asset.h"
#include "base/json/json.h"
#include "httpd/request/origin.h"
#include "httpd/request/staff.h"

#define POLICY                                                                                     \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "                    \
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

static const char *content_type_of(const char *name)
{
    static const char *const TYPES[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".svg", "image/svg+xml"}};
    for (int i = 0; i < SR_COUNT(TYPES); i++) {
        if (sr_text_equal(strrchr(name, '.'), TYPES[i][0]))
            return TYPES[i][1];
    }
    return NULL;
}

/* Looks inside the client's tag, since mod_deflate adds to the one that it was sent. */
static bool is_cached(request_rec *request, const sr_asset *file)
{
    sr_digest digest = sr_sha256(file->data, file->length);
    const char *tag = apr_pstrndup(request->pool, sr_digest_hex(&digest, request->pool), 16);
    const char *known = apr_table_get(request->headers_in, "If-None-Match");
    apr_table_setn(request->headers_out, "ETag", apr_pstrcat(request->pool, "\"", tag, "\"", NULL));
    return known && strstr(known, tag);
}

/* The path is `prefix` and a name in `folder`, or that prefix without its last slash. */
static int serve_file(request_rec *request, const char *prefix, const char *folder)
{
    if (request->method_number != M_GET) {
        ap_allow_standard_methods(request, REPLACE_ALLOW, M_GET, -1);
        return HTTP_METHOD_NOT_ALLOWED;
    }
    if (!sr_text_starts_with(request->uri, prefix)) {
        apr_table_setn(request->headers_out, "Location", prefix + 1);
        return HTTP_MOVED_PERMANENTLY;
    }
    const char *name = sr_text_or(request->uri + strlen(prefix), "index.html");
    const sr_asset *file = sr_asset_find(folder, name);
    if (!file || !content_type_of(name) || sr_text_starts_with(name, "portal/"))
        return HTTP_NOT_FOUND;
    apr_table_setn(request->headers_out, "Content-Security-Policy", POLICY);
    apr_table_setn(request->headers_out, "Referrer-Policy", "no-referrer");
    apr_table_setn(request->headers_out, "Cache-Control", "no-cache");
    if (!is_cached(request, file))
        return sr_send_bytes(request, content_type_of(name), file->data, file->length);
    request->status = HTTP_NOT_MODIFIED;
    return OK;
}

static void put_shop(sr_buffer *body, const sr_credential *credential)
{
    sr_put_separator(body);
    sr_put_char(body, '{');
    sr_put_text_member(body, "shop", credential->shop->domain);
    sr_put_raw_member(body, "scopes", "[");
    for (unsigned scope = SR_SCOPE_READ; scope <= SR_SCOPE_METRICS; scope <<= 1) {
        if (credential->scopes & scope) {
            sr_put_separator(body);
            sr_put_quoted(body, sr_scope_name(scope));
        }
    }
    sr_put(body, "]}");
}

/* Tells the console whether it needs a key. */
static int serve_session(const sr_exchange *exchange)
{
    bool has_staff = exchange->site->config->staff->nelts > 0;
    sr_buffer *body = sr_buffer_make(exchange->pool, 255);
    sr_put_char(body, '{');
    sr_put_bool_member(body, "staff", has_staff);
    if (has_staff) {
        const apr_array_header_t *credentials = sr_staff_credentials(exchange);
        sr_put_text_member(body, "user", sr_staff_user(exchange));
        sr_put_raw_member(body, "shops", "[");
        for (int i = 0; i < credentials->nelts; i++)
            put_shop(body, &APR_ARRAY_IDX(credentials, i, sr_credential));
        sr_put_char(body, ']');
    }
    sr_put_char(body, '}');
    apr_table_setn(exchange->request->headers_out, "Cache-Control", "no-store");
    return sr_send_bytes(exchange->request, "application/json", body->data, body->length);
}

int sr_console_serve(const sr_exchange *exchange)
{
    request_rec *request = exchange->request;
    if (request->method_number == M_GET &&
        strcmp(request->uri, SR_CONSOLE_PREFIX "session.json") == 0)
        return serve_session(exchange);
    return serve_file(request, SR_CONSOLE_PREFIX, "htdocs");
}

int sr_portal_page_serve(const sr_exchange *exchange)
{
    sr_share_with_origin(exchange);
    return serve_file(exchange->request, SR_PORTAL_PREFIX, "htdocs/portal");
}

#include "httpd/routes/console.h"

#include <http_protocol.h>
#include <http_request.h>

#include "base/asset.h"
#include "httpd/request/exchange.h"

#define CONSOLE_PATH "/subremove"

static const char POLICY[] = "default-src 'none'; script-src 'self'; style-src 'self'; "
                             "img-src 'self'; connect-src 'self'; base-uri 'none'; "
                             "form-action 'none'; frame-ancestors 'none'";

bool sr_console_owns(const char *path)
{
    return strcmp(path, CONSOLE_PATH) == 0 || sr_text_starts_with(path, CONSOLE_PATH "/");
}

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

int sr_console_serve(request_rec *request)
{
    const char *rest = request->uri + strlen(CONSOLE_PATH);
    if (request->method_number != M_GET) {
        ap_allow_standard_methods(request, REPLACE_ALLOW, M_GET, -1);
        return HTTP_METHOD_NOT_ALLOWED;
    }
    if (!*rest) {
        apr_table_setn(request->headers_out, "Location", "subremove/");
        return HTTP_MOVED_PERMANENTLY;
    }
    const char *name = sr_text_or(rest + 1, "index.html");
    const sr_asset *file = sr_asset_find("htdocs", name);
    if (!file || !content_type_of(name))
        return HTTP_NOT_FOUND;
    apr_table_setn(request->headers_out, "Content-Security-Policy", POLICY);
    apr_table_setn(request->headers_out, "Referrer-Policy", "no-referrer");
    apr_table_setn(request->headers_out, "Cache-Control", "no-cache");
    return sr_send_bytes(request, content_type_of(name), file->data, file->length);
}

#include "httpd/routes/matching.h"

#include <apr_strings.h>
#include <http_protocol.h>

#include "base/id.h"
#include "httpd/request/gateway.h"
#include "httpd/routes/table.h"

#define ID_MARK "{id}"

/* Appstle has routes such as subscription-groups/all-selling-plans, which are no bad ids. */
static bool names_a_route(const char *path, const char *segment, size_t length)
{
    return sr_text_starts_with(path, SR_EXTERNAL_PREFIX) && *segment != '-' &&
           memchr(segment, '-', length) && strspn(segment, "abcdefghijklmnopqrstuvwxyz-") == length;
}

static bool path_matches(const char **id, size_t *id_length, const char *pattern, const char *path)
{
    for (*id = NULL; *pattern;) {
        if (*pattern == ID_MARK[0]) {
            *id = path;
            *id_length = strcspn(path, "/");
            if (*id_length == 0)
                return false;
            pattern += strlen(ID_MARK);
            path += *id_length;
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return path[*path == '/'] == '\0';
}

void sr_route_match(sr_exchange *exchange)
{
    const request_rec *request = exchange->request;
    exchange->route_name = sr_route_name;
    for (const sr_route *route = SR_ROUTES; route->path; route++) {
        const char *id = NULL;
        size_t id_length = 0;
        if (!path_matches(&id, &id_length, route->path, request->uri) ||
            (id && names_a_route(request->uri, id, id_length)))
            continue;
        if (route->method == request->method_number) {
            exchange->route = route;
            exchange->path_id = apr_pstrmemdup(exchange->pool, id, id_length);
            return;
        }
        const char *name =
            route->method == M_GET ? "GET, HEAD" : ap_method_name_of(exchange->pool, route->method);
        exchange->allowed_methods =
            exchange->allowed_methods
                ? apr_pstrcat(exchange->pool, exchange->allowed_methods, ", ", name, NULL)
                : name;
    }
}

void sr_route_for_gateway(sr_exchange *exchange, const sr_gateway *gateway)
{
    const request_rec *request = exchange->request;
    int method = request->method_number;
    if (exchange->route && exchange->route->is_kept_by_gateway)
        return;
    exchange->route = NULL;
    exchange->allowed_methods = "GET, HEAD, POST, PUT, PATCH, DELETE";
    if (method != M_GET && method != M_POST && method != M_PUT && method != M_PATCH &&
        method != M_DELETE)
        return;
    bool is_change = gateway->is_change(exchange->credential->shop, sr_forwarded_method(exchange),
                                        request->uri + strlen(SR_EXTERNAL_PREFIX));
    exchange->route = &SR_ROUTES[SR_ROUTE_COUNT - (is_change ? 1 : 2)];
    exchange->path_id =
        apr_pstrcat(exchange->pool, sr_forwarded_method(exchange), " ", request->uri, NULL);
}

char *sr_route_path(const sr_exchange *exchange)
{
    const char *pattern = exchange->route->path;
    const char *mark = strstr(pattern, ID_MARK);
    const char *id = exchange->path_id;
    if (!mark)
        return apr_pstrdup(exchange->pool, pattern);
    if (sr_id_parse(&(int64_t){0}, id))
        id += strspn(id, "0");
    return apr_pstrcat(exchange->pool,
                       apr_pstrmemdup(exchange->pool, pattern, (size_t)(mark - pattern)), id,
                       mark + strlen(ID_MARK), NULL);
}

int sr_route_index(const sr_route *route)
{
    return route ? (int)(route - SR_ROUTES) : SR_ROUTE_COUNT;
}

const char *sr_route_name(int index)
{
    return index < SR_ROUTE_COUNT ? SR_ROUTES[index].name : "none";
}

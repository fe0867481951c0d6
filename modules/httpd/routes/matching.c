#include "httpd/routes/matching.h"

#include <apr_strings.h>
#include <http_protocol.h>

#include "base/id.h"
#include "httpd/request/gateway.h"
#include "httpd/routes/table.h"

/* Appstle has routes such as subscription-groups/all-selling-plans, which are no bad ids. */
static bool names_a_route(const char *path, const char *segment, size_t length)
{
    return sr_text_starts_with(path, SR_EXTERNAL_PREFIX) && *segment != '-' &&
           memchr(segment, '-', length) && strspn(segment, "abcdefghijklmnopqrstuvwxyz-") == length;
}

typedef struct segment {
    const char *start; /* NULL if the route has no such id */
    size_t length;
} segment;

static bool path_matches(segment ids[2], const char *pattern, const char *path)
{
    while (*pattern) {
        if (*pattern == '{') {
            *ids = (segment){path, strcspn(path, "/")};
            if (ids->length == 0)
                return false;
            pattern = strchr(pattern, '}') + 1;
            path += ids++->length;
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return path[*path == '/'] == '\0';
}

void sr_route_match(sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    exchange->route_name = sr_route_name;
    for (const sr_route *route = SR_ROUTES; route->path; route++) {
        segment ids[2] = {{0}};
        if (!path_matches(ids, route->path, exchange->path) ||
            (ids[0].start && names_a_route(exchange->path, ids[0].start, ids[0].length)))
            continue;
        if (route->method == exchange->request->method_number) {
            exchange->route = route;
            exchange->path_id = apr_pstrmemdup(pool, ids[0].start, ids[0].length);
            exchange->path_second_id = apr_pstrmemdup(pool, ids[1].start, ids[1].length);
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
    int method = exchange->request->method_number;
    if (exchange->route && exchange->route->is_kept_by_gateway)
        return;
    exchange->route = NULL;
    exchange->allowed_methods = "GET, HEAD, POST, PUT, PATCH, DELETE";
    if (method != M_GET && method != M_POST && method != M_PUT && method != M_PATCH &&
        method != M_DELETE)
        return;
    bool is_change = gateway->is_change(exchange->credential->shop, sr_forwarded_method(exchange),
                                        exchange->path + strlen(SR_EXTERNAL_PREFIX));
    exchange->route = &SR_ROUTES[SR_ROUTE_COUNT - (is_change ? 1 : 2)];
    exchange->path_id =
        apr_pstrcat(exchange->pool, sr_forwarded_method(exchange), " ", exchange->path, NULL);
}

char *sr_route_path(const sr_exchange *exchange)
{
    const char *pattern = exchange->route->path;
    const char *id = exchange->path_id;
    sr_buffer *path = sr_buffer_make(exchange->pool, strlen(exchange->path));
    for (const char *mark; (mark = strchr(pattern, '{')); id = exchange->path_second_id) {
        sr_put_bytes(path, pattern, (size_t)(mark - pattern));
        sr_put(path, sr_id_parse(&(int64_t){0}, id) ? id + strspn(id, "0") : id);
        pattern = strchr(mark, '}') + 1;
    }
    sr_put(path, pattern);
    return path->data;
}

int sr_route_index(const sr_route *route)
{
    return route ? (int)(route - SR_ROUTES) : SR_ROUTE_COUNT;
}

const char *sr_route_name(int index)
{
    return index < SR_ROUTE_COUNT ? SR_ROUTES[index].name : "none";
}

#include "httpd/request/claim.h"

#include <apr_strings.h>
#include <http_request.h>

#include "httpd/request/gateway.h"
#include "httpd/request/masking.h"
#include "httpd/routes/matching.h"

#define HANDLER_NAME "subremove"

typedef struct claim {
    sr_exchange exchange;
    bool is_up_to_key;            /* passed on, unless the key turns out to be a gateway's */
    apr_table_t *headers_as_sent; /* only then */
    bool is_passed_on;
} claim;

static claim *claim_of(const request_rec *request)
{
    return ap_get_module_config(request->request_config, &subremove_module);
}

sr_exchange *sr_exchange_of(const request_rec *request)
{
    claim *found = claim_of(request);
    return found ? &found->exchange : NULL;
}

static bool was_passed_on(const request_rec *request)
{
    const claim *earlier = request->prev ? claim_of(request->prev) : NULL;
    return earlier && earlier->is_passed_on;
}

/* With or without the slash at the prefix's end. */
static bool is_under(const char *path, const char *prefix)
{
    size_t length = strlen(prefix) - 1;
    return strncmp(path, prefix, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

static bool is_api_path(const char *path)
{
    return sr_text_starts_with(path, SR_OWN_PREFIX) ||
           sr_text_starts_with(path, SR_EXTERNAL_PREFIX);
}

static bool find_entrance(sr_entrance *entrance, const char *path, const sr_config *config)
{
    if (is_under(path, SR_CONSOLE_PREFIX)) {
        bool is_api = config->staff->nelts > 0 && is_api_path(path + strlen(SR_STAFF_ROOT));
        *entrance = is_api ? SR_FOR_STAFF : SR_CONSOLE_FILES;
        return sr_config_get(config, SR_SERVES_CONSOLE);
    }
    if (is_under(path, SR_PORTAL_PREFIX)) {
        bool is_api =
            is_under(path, SR_PORTAL_PREFIX "api/") || is_under(path, SR_PORTAL_PREFIX "proxy/");
        *entrance = is_api ? SR_FOR_SHOPPERS : SR_PORTAL_FILES;
        return config->portals->nelts > 0;
    }
    *entrance = SR_FOR_KEYS;
    return is_api_path(path);
}

/* Gives a route's path its one spelling, so that no other slips past a pattern in the rules. It
 * must not look at the key, which httpd may yet replace. */
static bool recognise(claim *found, request_rec *request)
{
    const sr_site *site = sr_config_of(request->server)->site;
    sr_exchange *exchange = &found->exchange;
    sr_entrance entrance = SR_FOR_KEYS;
    if (!site || !request->uri || request->proxyreq == PROXYREQ_PROXY || was_passed_on(request) ||
        !find_entrance(&entrance, request->uri, site->config))
        return false;
    const char *root = entrance == SR_FOR_STAFF ? SR_STAFF_ROOT : "";
    *found = (claim){.exchange = {.request = request,
                                  .pool = request->pool,
                                  .site = site,
                                  .entrance = entrance,
                                  .path = request->uri + strlen(root),
                                  .raw_query = request->args}};
    if (entrance == SR_CONSOLE_FILES || entrance == SR_PORTAL_FILES)
        return true;
    sr_route_match(exchange);
    if (exchange->route) {
        exchange->path = sr_route_path(exchange);
        request->uri = apr_pstrcat(request->pool, root, exchange->path, NULL);
    }
    if (exchange->route || !sr_text_starts_with(request->uri, SR_EXTERNAL_PREFIX) ||
        !sr_config_get(site->config, SR_PASSES_UNKNOWN_ROUTES))
        return true;
    found->is_up_to_key = site->has_gateway;
    return found->is_up_to_key;
}

static void keep(claim *found, request_rec *request)
{
    if (found->is_up_to_key)
        found->headers_as_sent = apr_table_copy(request->pool, request->headers_in);
    ap_set_module_config(request->request_config, &subremove_module,
                         apr_pmemdup(request->pool, found, sizeof *found));
    sr_mask_referer(request);
}

static void map_to_handler(request_rec *request)
{
    /* A RewriteRule inside <Location> matches its pattern against this, and a refusal logs it. */
    request->filename = apr_pstrcat(request->pool, HANDLER_NAME ":", request->uri, NULL);
    if (is_under(request->uri, SR_PORTAL_PREFIX))
        request->filename = sr_without_macs(request->filename, request->pool);
    request->handler = HANDLER_NAME;
    request->proxyreq = PROXYREQ_NONE;
}

/* mod_rewrite skips its rules once they have run, and after [END] even in a redirect. */
static void let_rules_run_again(request_rec *request)
{
    apr_table_unset(request->notes, "mod_rewrite_rewritten");
    apr_pool_userdata_setn(NULL, "rewrite_really_last", NULL, request->pool);
}

int sr_claim_early(request_rec *request)
{
    claim found;
    /* httpd has yet to decode the path and to resolve its dots. */
    if (request->uri && !strchr(request->uri, '%') && !strstr(request->uri, "/."))
        recognise(&found, request);
    return DECLINED;
}

static bool redirects_to(const request_rec *request, int status, const char *path)
{
    apr_uri_t target;
    const char *location = apr_table_get(request->headers_out, "Location");
    return ap_is_HTTP_REDIRECT(status) && location &&
           apr_uri_parse(request->pool, location, &target) == APR_SUCCESS &&
           sr_text_equal(target.path, path);
}

/* What mod_rewrite, mod_alias and the others make of the path. Our own hook stands aside. */
static int ask_other_modules(request_rec *request)
{
    const char *as_sent = request->parsed_uri.path;
    char *args = request->args;
    bool is_respelled = as_sent && strcmp(as_sent, request->uri) != 0;
    request->uri = apr_pstrdup(request->pool, request->uri);
    int status = ap_run_translate_name(request);
    /* A rule that adds a trailing slash would otherwise redirect for ever. */
    if (!is_respelled || !redirects_to(request, status, as_sent))
        return status;
    apr_table_unset(request->headers_out, "Location");
    let_rules_run_again(request);
    request->uri = apr_pstrdup(request->pool, as_sent);
    request->filename = apr_pstrdup(request->pool, as_sent);
    request->args = args;
    return ap_run_translate_name(request);
}

/* A refusal or a redirect stands, and a mapping to a file or a proxy is undone. httpd goes on to
 * apply <Location> sections and their access rules. */
int sr_claim(request_rec *request)
{
    claim found;
    if (claim_of(request) || !recognise(&found, request))
        return DECLINED;
    keep(&found, request);
    char *path = request->uri;
    char *args = request->args;
    int http_status = request->status;
    int verdict = ask_other_modules(request);
    if (verdict != OK && verdict != DECLINED)
        return verdict;
    request->uri = path;
    request->args = args;
    request->status = http_status;
    map_to_handler(request);
    return OK;
}

/* The rules have run by now, so a path in any but its one spelling may have slipped past them. */
int sr_claim_mapped(request_rec *request)
{
    char *path = request->uri;
    claim found;
    if (claim_of(request))
        return OK;
    if (!request->parsed_uri.path || sr_text_equal(path, request->parsed_uri.path) ||
        !recognise(&found, request))
        return DECLINED;
    if (strcmp(path, request->uri) != 0 || strstr(path, "//") || strstr(path, "/."))
        return HTTP_NOT_FOUND;
    keep(&found, request);
    map_to_handler(request);
    return OK;
}

/* Other modules' mappings were undone, and their <Directory> and <Proxy> rules never looked at. So
 * the request starts again, and RequestHeader must not find its own changes. */
bool sr_pass_on(request_rec *request)
{
    claim *found = claim_of(request);
    if (!found->is_up_to_key || sr_gateway_of(&found->exchange))
        return false;
    found->is_passed_on = true;
    request->headers_in = found->headers_as_sent;
    let_rules_run_again(request);
    ap_internal_redirect(request->unparsed_uri, request);
    return true;
}

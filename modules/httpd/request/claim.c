#include "httpd/request/claim.h"

#include <apr_strings.h>
#include <http_request.h>

#include "httpd/request/gateway.h"
#include "httpd/request/masking.h"
#include "httpd/routes/console.h"
#include "httpd/routes/table.h"

#define HANDLER_NAME "subremove"

sr_exchange *sr_exchange_of(const request_rec *request)
{
    return ap_get_module_config(request->request_config, &subremove_module);
}

/* Gives a route's path its one spelling, so that no other slips past a pattern in the rules. */
static bool recognise(sr_exchange *exchange, request_rec *request)
{
    const sr_site *site = sr_config_of(request->server)->site;
    const char *path = request->uri;
    if (!site || !path || request->proxyreq == PROXYREQ_PROXY)
        return false;
    *exchange = (sr_exchange){
        .request = request, .pool = request->pool, .site = site, .raw_query = request->args};
    if (sr_console_owns(path))
        return sr_config_get(site->config, SR_SERVES_CONSOLE);
    bool is_own = sr_text_starts_with(path, SR_OWN_PREFIX);
    if (!is_own && !sr_text_starts_with(path, SR_EXTERNAL_PREFIX))
        return false;
    sr_route_match(exchange);
    if (exchange->route)
        request->uri = sr_route_path(exchange);
    return is_own || exchange->route || !sr_config_get(site->config, SR_PASSES_UNKNOWN_ROUTES) ||
           sr_gateway_of(exchange);
}

int sr_claim_early(request_rec *request)
{
    sr_exchange exchange;
    /* httpd has yet to decode the path and to resolve its dots. */
    if (request->uri && !strchr(request->uri, '%') && !strstr(request->uri, "/."))
        recognise(&exchange, request);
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
    apr_table_unset(request->notes, "mod_rewrite_rewritten"); /* or it skips its rules */
    request->uri = apr_pstrdup(request->pool, as_sent);
    request->filename = apr_pstrdup(request->pool, as_sent);
    request->args = args;
    return ap_run_translate_name(request);
}

/* A refusal or a redirect stands, and a mapping to a file or a proxy is undone. httpd goes on to
 * apply <Location> sections and their access rules. */
int sr_claim(request_rec *request)
{
    sr_exchange exchange;
    if (sr_exchange_of(request) || !recognise(&exchange, request))
        return DECLINED;
    ap_set_module_config(request->request_config, &subremove_module,
                         apr_pmemdup(request->pool, &exchange, sizeof exchange));
    sr_mask_referer(request);
    char *path = request->uri;
    char *args = request->args;
    int http_status = request->status;
    int verdict = ask_other_modules(request);
    if (verdict != OK && verdict != DECLINED)
        return verdict;
    request->uri = path;
    request->args = args;
    request->status = http_status;
    /* A RewriteRule inside <Location> matches its pattern against this. */
    request->filename = apr_pstrcat(request->pool, HANDLER_NAME ":", path, NULL);
    request->handler = HANDLER_NAME;
    request->proxyreq = PROXYREQ_NONE;
    return OK;
}

#include "httpd/request/masking.h"

#include <scoreboard.h>

#include "base/text/buffer.h"
#include "base/text/query.h"
#include "domain/portal/token.h"
#include "httpd/config/site.h"

#define HEX_DIGITS "0123456789abcdefABCDEF"

char *sr_without_macs(char *text, apr_pool_t *pool)
{
    sr_buffer *result = NULL;
    const char *copied = text;
    for (const char *at = text; at && *at; at += strcspn(at, HEX_DIGITS)) {
        size_t length = strspn(at, HEX_DIGITS);
        if (length >= 2 * sizeof(sr_digest)) {
            result = result ? result : sr_buffer_make(pool, strlen(text));
            sr_put_bytes(result, copied, (size_t)(at - copied));
            sr_put(result, "***");
            copied = at + length;
        }
        at += length;
    }
    if (!result)
        return text;
    sr_put(result, copied);
    return result->data;
}

static bool has_portal(const sr_site *site)
{
    return site && site->config->portals->nelts > 0;
}

static bool names_portal(const char *text)
{
    if (!text || !strstr(text, SR_PORTAL_ROOT))
        return false;
    for (int i = 0; i < sr_sites()->nelts; i++) {
        if (has_portal(APR_ARRAY_IDX(sr_sites(), i, sr_site *)))
            return true;
    }
    return false;
}

bool sr_may_carry_token(const request_rec *request)
{
    return names_portal(request->the_request) || names_portal(request->uri);
}

/* A token belongs in a header or a fragment, but a mail program or a hasty page can put it anywhere
 * in an address. Other sites' addresses are left alone. */
static char *without_tokens(char *text, const request_rec *request)
{
    return names_portal(text) || sr_may_carry_token(request) ? sr_without_macs(text, request->pool)
                                                             : text;
}

/* Misspelled and encoded forms of the name are refused, but their values are keys all the same. */
static bool names_key(const char *name, size_t length, apr_pool_t *pool)
{
    if (length < strlen("apikey") || !strchr("aA%_-", *name))
        return false;
    const char *decoded = sr_percent_decode(name, length, true, pool);
    return decoded && sr_names_resemble(decoded, "api_key");
}

/* `query` points into `text`, or is NULL. Returns `text` itself if it holds no key. */
static char *masked(char *text, const char *query, apr_pool_t *pool)
{
    sr_buffer *result = NULL;
    const char *copied = text;
    while (query && *query) {
        size_t name_length = strcspn(query, "=&");
        size_t length = strcspn(query, "& ");
        if (name_length < length && names_key(query, name_length, pool)) {
            result = result ? result : sr_buffer_make(pool, strlen(text) + 3);
            sr_put_bytes(result, copied, (size_t)(query + name_length - copied));
            sr_put(result, "=***");
            copied = query + length;
        }
        query += length + (query[length] != '\0');
    }
    if (!result)
        return text;
    sr_put(result, copied);
    return result->data;
}

static char *without_keys(char *uri, apr_pool_t *pool)
{
    const char *mark = uri ? strchr(uri, '?') : NULL;
    return masked(uri, mark ? mark + 1 : NULL, pool);
}

static char *masked_uri(char *text, const request_rec *request)
{
    return without_tokens(without_keys(text, request->pool), request);
}

static char *masked_query(char *query, const request_rec *request)
{
    return without_tokens(masked(query, query, request->pool), request);
}

void sr_mask_request_line(request_rec *request)
{
    request->the_request = has_portal(sr_config_of(request->server)->site)
                               ? masked_uri(request->the_request, request)
                               : without_keys(request->the_request, request->pool);
}

void sr_mask_referer(request_rec *request)
{
    char *referer = (char *)apr_table_get(request->headers_in, "Referer");
    const char *safe = masked_uri(referer, request);
    if (safe != referer)
        apr_table_setn(request->headers_in, "Referer", safe);
}

void sr_mask_everything(request_rec *request)
{
    while (request->prev)
        request = request->prev;
    for (; request; request = request->next) {
        const char *line = request->the_request;
        request->the_request = masked_uri(request->the_request, request);
        /* httpd has put it on the scoreboard unmasked. */
        if (line && strcmp(line, request->the_request) != 0)
            ap_update_child_status(request->connection->sbh, SERVER_BUSY_LOG, request);
        sr_mask_referer(request);
        request->unparsed_uri = masked_uri(request->unparsed_uri, request);
        request->filename = masked_uri(request->filename, request);
        request->uri = without_tokens(request->uri, request);
        request->args = masked_query(request->args, request);
        request->parsed_uri.query = masked_query(request->parsed_uri.query, request);
    }
}

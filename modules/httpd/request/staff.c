#include "httpd/request/staff.h"

#include <apr_strings.h>
#include <http_protocol.h>
#include <http_request.h>
#include <mod_ssl.h>

#include "httpd/request/origin.h"

enum {
    MAX_NAME_BYTES = 255
};

static const char *header(const sr_exchange *exchange, const char *name)
{
    return apr_table_get(exchange->request->headers_in, name);
}

/* With SSLVerifyClient optional_no_ca, mod_ssl takes the user from a certificate that anyone made.
 */
static bool has_unverified_certificate(request_rec *request)
{
    APR_OPTIONAL_FN_TYPE(ssl_var_lookup) *look_up = APR_RETRIEVE_OPTIONAL_FN(ssl_var_lookup);
    const char *verdict = look_up ? look_up(request->pool, request->server, request->connection,
                                            request, (char[]){"SSL_CLIENT_VERIFY"})
                                  : NULL;
    return verdict && *verdict && strcmp(verdict, "NONE") != 0 && strcmp(verdict, "SUCCESS") != 0;
}

/* Any module that calls ap_get_basic_auth_pw() makes the user whom the client names the request's,
 * whatever the password. Only httpd's authentication checks that, and it may have been skipped. */
static const char *authenticated_user(const sr_exchange *exchange)
{
    request_rec *request = exchange->request;
    bool is_only_named =
        apr_table_get(request->notes, AP_GET_BASIC_AUTH_PW_NOTE) && !exchange->was_authenticated;
    return is_only_named || has_unverified_certificate(request) ? NULL
                                                                : sr_text_or(request->user, NULL);
}

/* A name that had to be cut or cleaned could become another user's. */
const char *sr_staff_user(const sr_exchange *exchange)
{
    const char *user = authenticated_user(exchange);
    bool is_usable = user && strlen(user) <= MAX_NAME_BYTES && sr_utf8_is_valid(user) &&
                     strcmp(user, sr_text_one_line(user, exchange->pool)) == 0;
    return is_usable ? user : NULL;
}

static bool holds(const sr_staff_rule *rule, request_rec *request)
{
    const char *problem = NULL;
    int result = ap_expr_exec(request, rule->condition, &problem);
    if (problem)
        ap_log_rerror(APLOG_MARK, APLOG_ERR, 0, request, "SubRemoveStaff %s: %s", rule->shop,
                      problem);
    return !problem && result > 0;
}

static sr_credential *credential_for(const apr_array_header_t *credentials, const char *domain)
{
    for (int i = 0; i < credentials->nelts; i++) {
        if (strcasecmp(APR_ARRAY_IDX(credentials, i, sr_credential).shop->domain, domain) == 0)
            return &APR_ARRAY_IDX(credentials, i, sr_credential);
    }
    return NULL;
}

apr_array_header_t *sr_staff_credentials(const sr_exchange *exchange)
{
    const apr_array_header_t *rules = exchange->site->config->staff;
    apr_array_header_t *credentials = apr_array_make(exchange->pool, 1, sizeof(sr_credential));
    const char *user = sr_staff_user(exchange);
    for (int i = 0; user && i < rules->nelts; i++) {
        const sr_staff_rule *rule = &APR_ARRAY_IDX(rules, i, sr_staff_rule);
        if (!holds(rule, exchange->request))
            continue;
        sr_credential *credential = credential_for(credentials, rule->shop);
        if (!credential) {
            credential = apr_array_push(credentials);
            *credential = (sr_credential){.shop = sr_site_shop(exchange->site, rule->shop),
                                          .principal = {SR_PRINCIPAL_STAFF, user}};
        }
        credential->scopes |= rule->scopes;
    }
    return credentials;
}

/* Browsers send cookies, passwords and certificates unasked. Another site's page can add our header
 * only after a preflight, which we never allow; the rest holds even if the host does. */
static sr_error *check_sender(const sr_exchange *exchange)
{
    const char *site = header(exchange, "Sec-Fetch-Site");
    if (!sr_text_equal(header(exchange, "Subremove-Console"), "1"))
        return sr_fail(exchange->pool, SR_FORBIDDEN,
                       "A call under " SR_STAFF_API " needs the header Subremove-Console: 1.");
    if ((site && strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0) ||
        sr_has_foreign_origin(exchange->request))
        return sr_fail(exchange->pool, SR_FORBIDDEN,
                       "A call under " SR_STAFF_API " must come from a page of this host. A proxy "
                       "in front of it must pass the Host header on.");
    return NULL;
}

sr_error *sr_identify_staff(sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    const char *user = sr_staff_user(exchange);
    const char *domain = header(exchange, "Subremove-Shop");
    SR_TRY(check_sender(exchange));
    if (!authenticated_user(exchange))
        return sr_fail(pool, SR_UNAUTHENTICATED, "httpd has signed nobody in for this request.");
    if (!user)
        return sr_fail(pool, SR_FORBIDDEN,
                       "A user's name must be one line of UTF-8, of at most %d bytes.",
                       MAX_NAME_BYTES);
    const apr_array_header_t *credentials = sr_staff_credentials(exchange);
    if (!domain && credentials->nelts > 1)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "The user %s has several shops; name one in the header Subremove-Shop.",
                       user);
    if (credentials->nelts > 0)
        exchange->credential = domain ? credential_for(credentials, domain)
                                      : &APR_ARRAY_IDX(credentials, 0, sr_credential);
    return exchange->credential
               ? NULL
               : sr_fail(pool, SR_FORBIDDEN, "No SubRemoveStaff line gives the user %s a scope%s.",
                         user, domain ? " in that shop" : "");
}

/* The subrequest is only looked up, which applies the host's rules and runs no handler. */
sr_error *sr_check_usual_address(const sr_exchange *exchange)
{
    request_rec *request = exchange->request;
    const char *address = apr_pstrcat(exchange->pool, ap_escape_uri(exchange->pool, exchange->path),
                                      exchange->raw_query ? "?" : NULL, exchange->raw_query, NULL);
    request_rec *trial = ap_sub_req_method_uri(request->method, address, request, NULL);
    int status = trial->status;
    ap_destroy_sub_req(trial);
    if (status == HTTP_OK)
        return NULL;
    return sr_fail(exchange->pool, SR_FORBIDDEN,
                   "This server's access rules answer %d at %s, so this route is closed too.",
                   status, sr_text_excerpt(exchange->path, exchange->pool));
}

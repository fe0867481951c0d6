/* mod_subremove: takes lines, one-offs and group products out of subscriptions, speaking Appstle's
 * external API v2. This file is the module record and its hooks; docs/architecture.md has the map.
 */
#include "httpd/config/config.h"

#include <apr_strings.h>
#include <http_core.h>
#include <http_main.h>
#include <http_protocol.h>
#include <http_request.h>
#include <mod_status.h>
#include <stdlib.h>

#include "base/crypto.h"
#include "base/log.h"
#include "httpd/process/stop_signals.h"
#include "httpd/request/claim.h"
#include "httpd/request/dispatch.h"
#include "httpd/request/masking.h"
#include "httpd/routes/metrics.h"
#include "httpd/routes/pages.h"
#include "httpd/worker/worker.h"

static void log_to_httpd(sr_log_level level, const char *message)
{
    static const int LEVELS[] = {APLOG_ERR, APLOG_WARNING, APLOG_INFO, APLOG_DEBUG};
    ap_log_error(APLOG_MARK, LEVELS[level], 0, ap_server_conf, "%s", message);
}

static int startup_status(const sr_error *error, server_rec *server)
{
    if (!error)
        return OK;
    ap_log_error(APLOG_MARK, APLOG_STARTUP | APLOG_CRIT, 0, server, "%s", sr_error_detail(error));
    return HTTP_INTERNAL_SERVER_ERROR;
}

/* configtest runs this hook and not post_config. The database is not looked at in either: while it
 * is away, requests get 503 and the rest of the server keeps running. */
static int check_config(apr_pool_t *config_pool, apr_pool_t *log_pool, apr_pool_t *scratch_pool,
                        server_rec *server)
{
    (void)config_pool;
    (void)log_pool;
    sr_error *error = sr_sites_check(server, scratch_pool);
    return startup_status(error ? error : sr_worker_check(server, scratch_pool), server);
}

static int post_config(apr_pool_t *config_pool, apr_pool_t *log_pool, apr_pool_t *scratch_pool,
                       server_rec *server)
{
    (void)log_pool;
    (void)scratch_pool;
    if (ap_state_query(AP_SQ_MAIN_STATE) == AP_SQ_MS_CREATE_PRE_CONFIG)
        return OK;
    sr_error *error = sr_sites_build(server, config_pool);
    /* Only now, to run ahead of the exit handlers of any library that the sites have woken. */
    sr_stop_signals_guard_new_children();
    return startup_status(error ? error : sr_worker_register(config_pool), server);
}

static void child_init(apr_pool_t *child_pool, server_rec *server)
{
    sr_stop_signals_child_started();
    if (sr_sites()->nelts == 0)
        return;
    sr_log_to(log_to_httpd);
    sr_crypto_prepare();
    sr_transfers_init();
    /* The directive has already loaded the driver, which is all that could fail here. */
    if (startup_status(sr_sites_open(child_pool), server) != OK)
        exit(APEXIT_CHILDFATAL);
    sr_worker_stop_with(child_pool);
}

/* Also where the engine is off: a host that only redirects to HTTPS sees clients' keys too. */
static bool may_carry_key(const request_rec *request)
{
    const char *line = sr_text_or(request->the_request, "");
    return sr_config_of(request->server)->site || strstr(line, SR_EXTERNAL_PREFIX) ||
           strstr(line, SR_OWN_PREFIX);
}

static int mask_early(request_rec *request)
{
    if (may_carry_key(request))
        sr_mask_request_line(request);
    return DECLINED;
}

static int mask_for_logs(request_rec *request)
{
    if (may_carry_key(request) || sr_may_carry_token(request))
        sr_mask_everything(request);
    return DECLINED;
}

static int note_authentication(request_rec *request)
{
    sr_exchange *exchange = sr_exchange_of(request);
    if (exchange)
        exchange->was_authenticated = true;
    return DECLINED;
}

/* There is no file, so no content type applies. */
static int skip_if_claimed(request_rec *request)
{
    return sr_exchange_of(request) ? OK : DECLINED;
}

/* By the claim and not by the handler's name, which a SetHandler may have replaced. */
static int handle(request_rec *request)
{
    sr_exchange *exchange = sr_exchange_of(request);
    if (!exchange)
        return DECLINED;
    if (exchange->entrance == SR_CONSOLE_FILES)
        return sr_console_serve(exchange);
    if (exchange->entrance == SR_PORTAL_FILES)
        return sr_portal_page_serve(exchange);
    if (sr_pass_on(request))
        return OK;
    sr_stop_signals_hold(request->pool);
    return sr_exchange_run(exchange);
}

static void register_hooks(apr_pool_t *pool)
{
    (void)pool;
    static const char *const WATCHDOG[] = {"mod_watchdog.c", NULL};
    ap_hook_check_config(check_config, NULL, NULL, APR_HOOK_MIDDLE);
    ap_hook_post_config(post_config, NULL, WATCHDOG, APR_HOOK_MIDDLE);
    ap_hook_child_init(child_init, NULL, WATCHDOG, APR_HOOK_FIRST);
    ap_hook_post_read_request(mask_early, NULL, NULL, APR_HOOK_REALLY_FIRST);
    ap_hook_post_read_request(sr_claim_early, NULL, NULL, APR_HOOK_REALLY_FIRST);
    ap_hook_translate_name(sr_claim, NULL, NULL, APR_HOOK_REALLY_FIRST);
    ap_hook_map_to_storage(sr_claim_mapped, NULL, NULL, APR_HOOK_REALLY_FIRST);
    ap_hook_check_authn(note_authentication, NULL, NULL, APR_HOOK_REALLY_FIRST,
                        AP_AUTH_INTERNAL_PER_CONF);
    ap_hook_type_checker(skip_if_claimed, NULL, NULL, APR_HOOK_REALLY_FIRST);
    ap_hook_handler(handle, NULL, NULL, APR_HOOK_REALLY_FIRST);
    ap_hook_log_transaction(mask_for_logs, NULL, NULL, APR_HOOK_REALLY_FIRST);
    APR_OPTIONAL_HOOK(ap, status_hook, sr_status_section, NULL, NULL, APR_HOOK_MIDDLE);
}

module AP_MODULE_DECLARE_DATA subremove_module = {
    STANDARD20_MODULE_STUFF,
    .create_server_config = sr_config_create,
    .merge_server_config = sr_config_merge,
    .cmds = SR_DIRECTIVES,
    .register_hooks = register_hooks,
};

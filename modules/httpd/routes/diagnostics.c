#include "httpd/routes/diagnostics.h"

#include "httpd/worker/jobs.h"
#include "httpd/worker/worker.h"
#include "service/diagnostics.h"

static sr_worker_state worker_state(const sr_shop *shop)
{
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        if (site->store == shop->store && sr_config_runs_worker(site->config) &&
            apr_hash_get(site->shops, shop->domain, APR_HASH_KEY_STRING))
            return sr_worker_is_alive() ? SR_WORKER_RUNS : SR_WORKER_IS_SILENT;
    }
    return SR_WORKER_IS_OFF;
}

sr_error *sr_handle_diagnostics(sr_exchange *exchange)
{
    const sr_site *site = exchange->site;
    sr_diagnostics_request request = {.mailer = site->config->mailer,
                                      .host_name = sr_full_host_name(site, exchange->pool),
                                      .webhooks = site->config->webhooks};
    SR_TRY(sr_query_bool(&request.sends_events, exchange->query, "send"));
    SR_TRY(sr_query_text(&request.mail_to, exchange->query, "mailTo"));
    request.worker = worker_state(exchange->call.shop);
    return sr_diagnose(&exchange->answer, &exchange->call, &request, exchange->pool);
}

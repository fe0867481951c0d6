#include "httpd/worker_jobs.h"
#include "outbox/courier.h"

typedef struct delivering {
    const sr_mailer *mailer; /* NULL on the thread that sends the webhooks */
    apr_pool_t *pool;
    sr_courier *courier;
} delivering;

static bool sends_mail(const sr_site *site, const sr_shop *shop)
{
    return sr_config_runs_worker(site->config) && shop->has_mail;
}

static bool has_lane(const apr_array_header_t *lanes, const sr_lane *lane)
{
    for (int i = 0; i < lanes->nelts; i++) {
        const sr_lane *other = &APR_ARRAY_IDX(lanes, i, sr_lane);
        if (other->store == lane->store && strcmp(other->shop, lane->shop) == 0 &&
            strcmp(other->destination, lane->destination) == 0)
            return true;
    }
    return false;
}

static apr_array_header_t *mail_lanes(const sr_mailer *mailer, apr_pool_t *pool)
{
    apr_array_header_t *lanes = apr_array_make(pool, 4, sizeof(sr_lane));
    const apr_array_header_t *mailing = sr_distinct_shops(sends_mail, pool);
    for (int i = 0; i < mailing->nelts; i++) {
        const sr_hosted_shop *hosted = &APR_ARRAY_IDX(mailing, i, sr_hosted_shop);
        if (hosted->site->config->mailer != mailer)
            continue;
        APR_ARRAY_PUSH(lanes, sr_lane) = (sr_lane){.store = hosted->site->store,
                                                   .shop = hosted->shop->domain,
                                                   .destination = SR_MAIL_DESTINATION,
                                                   .mailer = mailer,
                                                   .templates = hosted->site->templates,
                                                   .ca_file = hosted->site->config->ca_file};
    }
    return lanes;
}

static apr_array_header_t *webhook_lanes(apr_pool_t *pool)
{
    apr_array_header_t *lanes = apr_array_make(pool, 4, sizeof(sr_lane));
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        for (int j = 0; sr_config_runs_worker(site->config) && j < site->config->webhooks->nelts;
             j++) {
            const sr_webhook *webhook = &APR_ARRAY_IDX(site->config->webhooks, j, sr_webhook);
            sr_lane lane = {.store = site->store,
                            .shop = webhook->shop,
                            .destination = webhook->destination,
                            .webhook = webhook,
                            .ca_file = site->config->ca_file};
            if (!has_lane(lanes, &lane))
                APR_ARRAY_PUSH(lanes, sr_lane) = lane;
        }
    }
    return lanes;
}

static void deliver(void *state, const atomic_bool *must_stop)
{
    delivering *work = state;
    if (!work->courier && apr_pool_create_unmanaged(&work->pool) == APR_SUCCESS)
        work->courier = sr_courier_make(work->mailer ? mail_lanes(work->mailer, work->pool)
                                                     : webhook_lanes(work->pool),
                                        work->pool);
    if (work->courier)
        sr_courier_run(work->courier, must_stop);
}

static void stop(void *state)
{
    delivering *work = state;
    if (!work->courier)
        return;
    sr_courier_stop(work->courier);
    apr_pool_destroy(work->pool);
    work->courier = NULL;
}

sr_worker_job sr_delivering_job(const sr_mailer *mailer, apr_pool_t *pool)
{
    delivering *work = apr_pcalloc(pool, sizeof *work);
    work->mailer = mailer;
    return (sr_worker_job){deliver, stop, work};
}

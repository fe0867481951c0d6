#include <apr_lib.h>
#include <apr_strings.h>
#include <limits.h>
#include <unistd.h>

#include "base/id.h"
#include "httpd/worker/jobs.h"
#include "outbox/dispatcher.h"

static apr_interval_time_t deliver(void *queues, const atomic_bool *must_stop,
                                   apr_pool_t *scratch_pool)
{
    sr_dispatcher_run(queues, must_stop, scratch_pool);
    return 0;
}

/* To the job of its database, unless that has one like it. */
static void add_queue(apr_array_header_t *jobs, apr_hash_t *by_store, const sr_queue *queue)
{
    apr_array_header_t *queues = apr_hash_get(by_store, &queue->store, sizeof(void *));
    if (!queues) {
        queues = apr_array_make(jobs->pool, 4, sizeof(sr_queue));
        apr_hash_set(by_store, apr_pmemdup(jobs->pool, &queue->store, sizeof(void *)),
                     sizeof(void *), queues);
        APR_ARRAY_PUSH(jobs, sr_worker_job) = (sr_worker_job){"subremove-send", deliver, queues};
    }
    for (int i = 0; i < queues->nelts; i++) {
        const sr_queue *other = &APR_ARRAY_IDX(queues, i, sr_queue);
        if (strcmp(other->shop, queue->shop) == 0 &&
            strcmp(other->destination, queue->destination) == 0)
            return;
    }
    APR_ARRAY_PUSH(queues, sr_queue) = *queue;
}

static bool is_full_name(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && apr_isalpha(dot[1]) && !sr_text_starts_with(name, "localhost") &&
           sr_shop_domain_is_valid(name);
}

const char *sr_full_host_name(const sr_site *site, apr_pool_t *pool)
{
    char machine[HOST_NAME_MAX + 1] = "";
    gethostname(machine, HOST_NAME_MAX);
    const char *names[] = {machine, site->server_name};
    for (int i = 0; i < SR_COUNT(names); i++) {
        const char *name = sr_text_fold(sr_text_or(names[i], ""), pool);
        if (is_full_name(name))
            return name;
    }
    return NULL;
}

static bool sends_mail(const sr_site *site, const sr_shop *shop)
{
    return sr_config_runs_worker(site->config) && shop->has_mail;
}

static bool has_portal(const sr_site *site, const sr_shop *shop)
{
    (void)site;
    return shop->portal != NULL;
}

/* The portal may be on a public host, and the mail on another. */
static sr_link_maker link_maker_of(const sr_hosted_shop *mailing, apr_pool_t *pool)
{
    const sr_shop *shop = mailing->shop;
    const sr_portal *portal = shop->portal;
    const apr_array_header_t *others = sr_distinct_shops(has_portal, pool);
    for (int i = 0; !portal && i < others->nelts; i++) {
        const sr_shop *other = APR_ARRAY_IDX(others, i, sr_hosted_shop).shop;
        if (other->store == shop->store && strcmp(other->domain, shop->domain) == 0)
            portal = other->portal;
    }
    return portal ? (sr_link_maker){shop->domain, portal->url, portal->secret} : (sr_link_maker){0};
}

static void add_mail_queues(apr_array_header_t *jobs, apr_hash_t *by_store)
{
    apr_pool_t *pool = jobs->pool;
    apr_hash_t *by_mailer = apr_hash_make(pool);
    const apr_array_header_t *mailing = sr_distinct_shops(sends_mail, pool);
    for (int i = 0; i < mailing->nelts; i++) {
        const sr_hosted_shop *hosted = &APR_ARRAY_IDX(mailing, i, sr_hosted_shop);
        const sr_config *config = hosted->site->config;
        sr_senders *senders = apr_hash_get(by_mailer, &config->mailer, sizeof(void *));
        if (!senders)
            senders = sr_senders_make(config->mailer, sr_full_host_name(hosted->site, pool), pool);
        apr_hash_set(by_mailer, &config->mailer, sizeof(void *), senders);
        add_queue(jobs, by_store,
                  &(sr_queue){.store = hosted->site->store,
                              .shop = hosted->shop->domain,
                              .destination = SR_MAIL_DESTINATION,
                              .mailer = config->mailer,
                              .senders = senders,
                              .templates = hosted->site->templates,
                              .links = link_maker_of(hosted, pool),
                              .ca_file = config->ca_file});
    }
}

void sr_add_delivery_jobs(apr_array_header_t *jobs)
{
    apr_hash_t *by_store = apr_hash_make(jobs->pool);
    add_mail_queues(jobs, by_store);
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        for (int j = 0; sr_config_runs_worker(site->config) && j < site->config->webhooks->nelts;
             j++) {
            const sr_webhook *webhook = &APR_ARRAY_IDX(site->config->webhooks, j, sr_webhook);
            add_queue(jobs, by_store,
                      &(sr_queue){.store = site->store,
                                  .shop = webhook->shop,
                                  .destination = webhook->destination,
                                  .webhook = webhook,
                                  .ca_file = site->config->ca_file});
        }
    }
}

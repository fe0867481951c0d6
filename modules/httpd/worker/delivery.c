#include <apr_lib.h>
#include <apr_strings.h>
#include <limits.h>
#include <unistd.h>

#include "base/id.h"
#include "httpd/worker/jobs.h"
#include "outbox/dispatcher.h"

static sr_rest deliver(void *dispatcher, const atomic_bool *must_stop, apr_pool_t *scratch_pool)
{
    sr_dispatcher_run(dispatcher, must_stop, scratch_pool);
    return sr_rest_for(SR_UNTIL_WOKEN);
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

static bool has_mail(const sr_shop *shop)
{
    return shop->has_mail;
}

/* The portal may be on a public host, and the mail on another. */
static sr_link_maker link_maker_of(const sr_shop *shop, const apr_array_header_t *hosts)
{
    const sr_portal *portal = shop->portal;
    for (int i = 0; !portal && i < hosts->nelts; i++)
        portal = APR_ARRAY_IDX(hosts, i, sr_hosted_shop).shop->portal;
    return portal ? (sr_link_maker){shop->domain, portal->url, portal->secret} : (sr_link_maker){0};
}

static void add_mail_queue(apr_array_header_t *queues, const apr_array_header_t *hosts,
                           apr_hash_t *by_mailer)
{
    apr_pool_t *pool = queues->pool;
    const sr_hosted_shop *host = sr_working_host(hosts, has_mail);
    if (!host)
        return;
    const sr_config *config = host->site->config;
    sr_senders *senders = apr_hash_get(by_mailer, &config->mailer, sizeof(void *));
    if (!senders)
        senders = sr_senders_make(config->mailer, sr_full_host_name(host->site, pool), pool);
    apr_hash_set(by_mailer, &config->mailer, sizeof(void *), senders);
    APR_ARRAY_PUSH(queues, sr_queue) = (sr_queue){.store = host->site->store,
                                                  .shop = host->shop->domain,
                                                  .destination = SR_MAIL_DESTINATION,
                                                  .mailer = config->mailer,
                                                  .senders = senders,
                                                  .templates = host->site->templates,
                                                  .links = link_maker_of(host->shop, hosts),
                                                  .ca_file = config->ca_file};
}

static bool has_destination(const apr_array_header_t *queues, int first, const char *destination)
{
    for (int i = first; i < queues->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(queues, i, sr_queue).destination, destination) == 0)
            return true;
    }
    return false;
}

static void add_webhook_queues(apr_array_header_t *queues, const apr_array_header_t *hosts)
{
    int first = queues->nelts;
    for (int i = 0; i < hosts->nelts; i++) {
        const sr_shop *shop = APR_ARRAY_IDX(hosts, i, sr_hosted_shop).shop;
        const sr_config *config = APR_ARRAY_IDX(hosts, i, sr_hosted_shop).site->config;
        for (int j = 0; sr_config_runs_worker(config) && j < shop->webhook_destinations->nelts;
             j++) {
            const char *destination = APR_ARRAY_IDX(shop->webhook_destinations, j, const char *);
            if (!has_destination(queues, first, destination))
                APR_ARRAY_PUSH(queues, sr_queue) =
                    (sr_queue){.store = shop->store,
                               .shop = shop->domain,
                               .destination = destination,
                               .webhook = sr_config_webhook(config, shop->domain, destination),
                               .ca_file = config->ca_file};
        }
    }
}

void sr_add_delivery_task(const sr_hosted_database *database, sr_watch *watch, apr_hash_t *senders,
                          apr_pool_t *pool)
{
    apr_array_header_t *queues = apr_array_make(pool, 2, sizeof(sr_queue));
    for (int i = 0; i < database->shops->nelts; i++) {
        add_mail_queue(queues, sr_hosts_of_shop(database, i), senders);
        add_webhook_queues(queues, sr_hosts_of_shop(database, i));
    }
    sr_dispatcher *dispatcher = sr_dispatcher_make(queues, pool);
    sr_task *task = sr_task_add(deliver, dispatcher, SR_UNTIL_WOKEN, pool);
    for (int i = 0; i < queues->nelts; i++) {
        const sr_queue *queue = &APR_ARRAY_IDX(queues, i, sr_queue);
        sr_watch_subscribe(watch, SR_WORK_MESSAGE, queue->shop, queue->destination,
                           (sr_subscriber){task, dispatcher, i});
    }
}

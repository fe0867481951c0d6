#include "httpd/worker/watch.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "base/log.h"
#include "base/time/timestamp.h"

/* The second is a multiple of the first. All watches keep the same beat, so that a few threads wake
 * once for all of them. */
static const apr_interval_time_t BUSY_BEAT = apr_time_from_msec(100);
static const apr_interval_time_t QUIET_BEAT = apr_time_from_msec(400);
static const apr_interval_time_t BUSY_TIME = apr_time_from_sec(10);
static const apr_interval_time_t FAILURE_PAUSE = APR_USEC_PER_SEC;

/* In case a file system hides a change. */
static const apr_interval_time_t SAFETY_INTERVAL = apr_time_from_sec(600);

struct sr_watch {
    sr_lookout *lookout;
    apr_hash_t *subscribers;
    const char *shop;  /* one that has deliveries or an upstream, for the log; may be NULL */
    apr_time_t due_at; /* of the first work, on the wall clock as the database has it */
    apr_time_t read_at;
    apr_time_t busy_until;
    bool is_failing;
};

static const char *name_of(const sr_agenda_item *item, apr_pool_t *pool)
{
    return apr_psprintf(pool, "%d %s %s", (int)item->kind, item->shop, item->destination);
}

static void wake_subscribers(sr_watch *watch, const apr_array_header_t *agenda, apr_pool_t *pool)
{
    apr_time_t now = apr_time_now();
    watch->due_at = INT64_MAX;
    watch->read_at = sr_monotonic_now();
    for (int i = 0; i < agenda->nelts; i++) {
        const sr_agenda_item *item = &APR_ARRAY_IDX(agenda, i, sr_agenda_item);
        const sr_subscriber *subscriber =
            apr_hash_get(watch->subscribers, name_of(item, pool), APR_HASH_KEY_STRING);
        if (subscriber && item->due_at < watch->due_at)
            watch->due_at = item->due_at;
        if (!subscriber || item->due_at > now)
            continue;
        if (subscriber->dispatcher)
            sr_dispatcher_note_due(subscriber->dispatcher, subscriber->queue);
        sr_task_wake(subscriber->task);
        /* A message can be due for hours, behind one that is postponed. */
        if (item->due_at > now - BUSY_TIME)
            watch->busy_until = watch->read_at + BUSY_TIME;
    }
}

static sr_rest look(void *state, const atomic_bool *must_stop, apr_pool_t *scratch_pool)
{
    sr_watch *watch = state;
    apr_array_header_t *agenda = NULL;
    bool must_read =
        apr_time_now() >= watch->due_at || sr_monotonic_now() - watch->read_at >= SAFETY_INTERVAL;
    const sr_error *error = sr_lookout_read(&agenda, watch->lookout, must_read, scratch_pool);
    if (error && !watch->is_failing && watch->shop && !*must_stop)
        sr_log(SR_LOG_WARNING, "%s, so background work and deliveries for %s wait: %s",
               sr_code_name(error->code), watch->shop, sr_error_detail(error));
    watch->is_failing = error != NULL;
    if (agenda)
        wake_subscribers(watch, agenda, scratch_pool);
    apr_time_t now = sr_monotonic_now();
    bool is_busy = now < watch->busy_until || sr_lookout_has_seen_writes(watch->lookout);
    apr_interval_time_t beat = error ? FAILURE_PAUSE : is_busy ? BUSY_BEAT : QUIET_BEAT;
    return sr_rest_for(beat - now % beat);
}

sr_watch *sr_watch_add(sr_store *store, apr_pool_t *pool)
{
    sr_watch *watch = apr_palloc(pool, sizeof *watch);
    *watch =
        (sr_watch){.lookout = sr_lookout_make(store, pool), .subscribers = apr_hash_make(pool)};
    sr_task_add(look, watch, 0, pool);
    return watch;
}

void sr_watch_subscribe(sr_watch *watch, sr_work_kind kind, const char *shop,
                        const char *destination, sr_subscriber subscriber)
{
    apr_pool_t *pool = apr_hash_pool_get(watch->subscribers);
    apr_hash_set(watch->subscribers, name_of(&(sr_agenda_item){kind, shop, destination, 0}, pool),
                 APR_HASH_KEY_STRING, apr_pmemdup(pool, &subscriber, sizeof subscriber));
    if (!watch->shop && (kind == SR_WORK_MESSAGE || kind == SR_WORK_TURN))
        watch->shop = shop;
}

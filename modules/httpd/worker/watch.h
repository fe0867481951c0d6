/* A task for each database, which wakes the others when it holds work for them. It goes by what the
 * database holds and not by events, and wakes them for as long as the work is due. So no wake-up
 * can be lost. */
#ifndef SR_HTTPD_WORKER_WATCH_H
#define SR_HTTPD_WORKER_WATCH_H

#include "httpd/worker/scheduler.h"
#include "outbox/dispatcher.h"
#include "store/lookout.h"

typedef struct sr_watch sr_watch;

typedef struct sr_subscriber {
    sr_task *task;
    sr_dispatcher *dispatcher; /* NULL, or is told that its queue at that index is due */
    int queue;
} sr_subscriber;

/* Both before the scheduler starts. */
sr_watch *sr_watch_add(sr_store *store, apr_pool_t *pool);

/* The texts are empty where an sr_agenda_item's are. Work has at most one subscriber. */
void sr_watch_subscribe(sr_watch *watch, sr_work_kind kind, const char *shop,
                        const char *destination, sr_subscriber subscriber);

#endif

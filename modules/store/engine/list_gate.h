/* Where a list waits while SQLite's log is over its limit: see log_limit.h. */
#ifndef SR_STORE_ENGINE_LIST_GATE_H
#define SR_STORE_ENGINE_LIST_GATE_H

#include "store/engine/writer.h"

/* Any thread but the writer's. Unless it fails, sr_list_gate_leave() must follow. */
sr_error *sr_list_gate_enter(int *ticket, const sr_database *database, sr_writer *writer,
                             apr_interval_time_t patience, apr_pool_t *pool);
void sr_list_gate_leave(int ticket);

#endif

/* Inside the store: the queue of writes, and the one thread that commits them in groups. */
#ifndef SR_STORE_ENGINE_WRITER_H
#define SR_STORE_ENGINE_WRITER_H

#include "store/engine/connection.h"
#include "store/engine/write.h"

typedef struct sr_writer sr_writer;

/* The thread starts with the first write. If the database has a tidy(), the thread calls that twice
 * a second while idle, and does the same for its own connection. */
sr_writer *sr_writer_make(const sr_database *database);

/* Any thread. For a process that may only ever read. */
void sr_writer_start(sr_writer *writer);

/* Any thread. Gives up if the write has not been taken up within `patience`, or the thread may not
 * wait; once it has been, waits for the outcome. */
sr_error *sr_writer_submit(sr_writer *writer, const sr_write *write, apr_interval_time_t patience,
                           apr_pool_t *pool);

/* Frees the writer. No write may be under way. */
void sr_writer_stop(sr_writer *writer);

#endif

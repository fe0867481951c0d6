/* Inside the store: the queue of writes, and the one thread that commits them in groups. */
#ifndef SR_STORE_ENGINE_WRITER_H
#define SR_STORE_ENGINE_WRITER_H

#include "store/engine/connection.h"
#include "store/engine/write.h"

typedef struct sr_writer sr_writer;

/* The thread starts with a write. While idle, it calls the database's tidy() twice a second and
 * does the same for its own connection. It ends once neither has a connection left. */
sr_writer *sr_writer_make(const sr_database *database);

/* Any thread. For an owner that is opening a connection, which tidy() must already count. */
void sr_writer_start(sr_writer *writer);

/* Any thread. */
bool sr_writer_is_running(sr_writer *writer);

/* Any thread. Has the connection closed now, unless another write comes. */
void sr_writer_dismiss(sr_writer *writer);

/* Any thread. Gives up if the write has not been taken up within `patience`, or the thread may not
 * wait; once it has been, waits for the outcome. */
sr_error *sr_writer_submit(sr_writer *writer, const sr_write *write, apr_interval_time_t patience,
                           apr_pool_t *pool);

/* Frees the writer. No write may be under way. */
void sr_writer_stop(sr_writer *writer);

#endif

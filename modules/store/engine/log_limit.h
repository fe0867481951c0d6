/* Keeps SQLite's write-ahead log to a size. It starts again only at a moment when nobody reads it,
 * which lists that overlap never leave. So past the limit new lists wait, in every process, and a
 * writer empties the log once the running ones have ended. If some other reader prevents that, the
 * log's size is excused, and the limit counts from there. */
#ifndef SR_STORE_ENGINE_LOG_LIMIT_H
#define SR_STORE_ENGINE_LOG_LIMIT_H

#include <stdbool.h>

#define SR_MAX_LOG_BYTES (32 << 20)

bool sr_log_is_overgrown(int lock_fd, const char *log_path);
void sr_log_excuse(int lock_fd, const char *log_path);

/* The list counts as running until the descriptor is closed, or its process dies. */
void sr_list_announce(int lock_fd);
bool sr_lists_are_running(int lock_fd);

#endif

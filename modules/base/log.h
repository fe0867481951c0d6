/* The way out for messages from layers that know neither httpd nor the terminal. */
#ifndef SR_BASE_LOG_H
#define SR_BASE_LOG_H

#include "base/error.h"

typedef enum sr_log_level {
    SR_LOG_ERROR,
    SR_LOG_WARNING,
    SR_LOG_INFO,
    SR_LOG_DEBUG
} sr_log_level;

typedef void sr_log_sink(sr_log_level level, const char *message);

/* Call before any thread starts. Without a sink, messages are dropped. */
void sr_log_to(sr_log_sink *sink);

/* Any thread. Never pass a key, a token, or a URL that may hold one. */
void sr_log(sr_log_level level, const char *format, ...) SR_PRINTF(2, 3);

#endif

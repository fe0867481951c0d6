#include "base/log.h"

#include <apr_strings.h>

static sr_log_sink *current_sink;

void sr_log_to(sr_log_sink *sink)
{
    current_sink = sink;
}

void sr_log(sr_log_level level, const char *format, ...)
{
    if (!current_sink)
        return;
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    apr_vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    current_sink(level, message);
}

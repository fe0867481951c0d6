#include "cli/terminal.h"

#include <apr_strings.h>
#include <stdio.h>
#include <unistd.h>

#include "base/time/timestamp.h"

#define ERASE_LINE "\r\033[K"

static bool is_showing_progress;

/* A failed write sticks to its stream, and main() checks standard output at the end. */
static void write_line(FILE *stream, const char *before, const char *after, const char *format,
                       va_list arguments)
{
    char line[2048];
    apr_vsnprintf(line, sizeof line, format, arguments);
    for (char *byte = line; *byte; byte++) {
        if ((unsigned char)*byte < ' ' || *byte == '\x7f')
            *byte = ' ';
    }
    if (is_showing_progress)
        (void)fputs(ERASE_LINE, stderr);
    is_showing_progress = false;
    (void)fprintf(stream, "%s%s%s", before, line, after);
}

void sr_say(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_line(stdout, "", "\n", format, arguments);
    va_end(arguments);
}

void sr_complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_line(stderr, "subremovectl: ", "\n", format, arguments);
    va_end(arguments);
}

bool sr_progress_is_due(void)
{
    static apr_time_t due_at;
    apr_time_t now = sr_monotonic_now();
    if (now < due_at)
        return false;
    due_at = now + apr_time_from_msec(200);
    return isatty(STDERR_FILENO);
}

void sr_show_progress(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_line(stderr, "", "", format, arguments);
    va_end(arguments);
    is_showing_progress = true;
}

/* Results go to standard output; warnings, errors and progress to standard error. */
#ifndef SR_CLI_TERMINAL_H
#define SR_CLI_TERMINAL_H

#include <stdbool.h>

#include "base/error.h"

/* Each writes one line, and control characters in it become spaces. */
void sr_say(const char *format, ...) SR_PRINTF(1, 2);
void sr_complain(const char *format, ...) SR_PRINTF(1, 2);

/* True a few times a second, and only on a terminal. */
bool sr_progress_is_due(void);
/* A line that the next output replaces. */
void sr_show_progress(const char *format, ...) SR_PRINTF(1, 2);

#endif

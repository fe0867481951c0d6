/* Writing a shop out as a shop file. */
#ifndef SR_SERVICE_EXPORT_H
#define SR_SERVICE_EXPORT_H

#include <stdio.h>

#include "store/store.h"

/* The shop at one moment, a record a line, in bounded memory. The caller checks the stream. */
sr_error *sr_export(FILE *stream, sr_store *store, const char *shop, apr_pool_t *pool);

#endif

/* What the settings of every remote back end have in common. */
#ifndef SR_BACKENDS_REMOTE_UPSTREAM_H
#define SR_BACKENDS_REMOTE_UPSTREAM_H

#include <apr_time.h>

#include "base/transfer.h"
#include "service/call.h"

/* A request may take this many deadlines in all, however many lines or pages it has. */
#define SR_DEADLINES_PER_REQUEST 6

/* The first member of a remote back end's settings. */
typedef struct sr_upstream {
    const char *name; /* for messages */
    sr_code unavailable;
    apr_interval_time_t deadline; /* for one change, retries included */
    int64_t writes;         /* the most changes at once, which then go in order; 0 for any number */
    bool keeps_connections; /* for later sessions. Every change must then ask for a new one */
} sr_upstream;

static inline const sr_upstream *sr_upstream_of(const sr_shop *shop)
{
    return shop->backend_settings;
}

typedef struct sr_option {
    const char *name; /* NULL after the last */
    const char **value;
    const char **second_value; /* if it may be given twice */
    bool is_verbatim;          /* "file:" is left for the caller to read */
} sr_option;

/* The failures of these three are INVALID_PARAMETER, and quote no value. */

/* Reads key=value words, each value as a secret: see sr_secret_read(). */
sr_error *sr_options_read(const sr_option *known, int count, char *const words[],
                          const char *base_folder, apr_pool_t *pool);

/* NULL leaves the deadline as it is. */
sr_error *sr_upstream_set_deadline(sr_upstream *upstream, const char *text, apr_pool_t *pool);

/* *path is what follows the host, and is empty for a bare origin. */
sr_error *sr_upstream_url_read(sr_url *origin, const char **path, const char *text,
                               apr_pool_t *pool);

#endif

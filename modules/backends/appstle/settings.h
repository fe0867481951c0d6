/* How to reach one shop's account at Appstle. */
#ifndef SR_BACKENDS_APPSTLE_SETTINGS_H
#define SR_BACKENDS_APPSTLE_SETTINGS_H

#include "backends/remote/upstream.h"

#define SR_APPSTLE_PREFIX "/api/external/v2/"
/* In the path of a read, a run of digits. */
#define SR_ID_MARK "{id}"

typedef struct sr_appstle {
    sr_upstream upstream;
    sr_url url; /* ends with that prefix */
    const char *key;
    apr_interval_time_t call_interval;
    apr_array_header_t *reads; /* of const char *: more GETs that only read */
} sr_appstle;

static inline const sr_appstle *sr_appstle_of(const sr_shop *shop)
{
    return shop->backend_settings;
}

/* As sr_backend's configure(). */
sr_error *sr_appstle_configure(const void **settings, const char *shop, int option_count,
                               char *const options[], const char *base_folder, apr_pool_t *pool);

#endif

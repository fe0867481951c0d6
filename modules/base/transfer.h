/* What every use of libcurl has in common. */
#ifndef SR_BASE_TRANSFER_H
#define SR_BASE_TRANSFER_H

#include <apr_pools.h>
#include <apr_time.h>
#include <curl/curl.h>
#include <stdbool.h>

typedef struct sr_url {
    const char *text; /* may hold credentials: never log it */
    const char *scheme;
    const char *host;
    const char *port;
    bool has_user;
    bool is_loopback;
} sr_url;

/* Once a process, before any thread makes a transfer. */
void sr_transfers_init(void);

bool sr_url_parse(sr_url *url, const char *text, apr_pool_t *pool);

/* Limits the handle to the URL's scheme and to `timeout`, follows no redirect, discards the reply's
 * body, and verifies TLS against `ca_file`, or the system's authorities if that is NULL. */
void sr_transfer_configure(CURL *handle, const sr_url *url, const char *ca_file,
                           apr_interval_time_t timeout);

/* For curl_multi_init(): its clean-up does not wait for a name look-up that hangs. */
CURLM *sr_transfers_make(void);

/* A libcurl list of the NULL-terminated lines, freed with the pool. */
struct curl_slist *sr_transfer_list(const char *const *lines, apr_pool_t *pool);

#endif

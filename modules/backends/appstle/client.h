/* One call to Appstle, at the shop's pace and with the retries that are safe for it. */
#ifndef SR_BACKENDS_APPSTLE_CLIENT_H
#define SR_BACKENDS_APPSTLE_CLIENT_H

#include "backends/appstle/settings.h"
#include "backends/remote/session.h"

/* A cheap read that every key may make. */
#define SR_APPSTLE_PROBE "subscription-contract-details?page=0&size=1"

typedef struct sr_appstle_request {
    const char *method;
    const char *target; /* the escaped path and query, after the API's prefix */
    bool is_change;
    bool is_checked; /* a change whose outcome is looked up if no reply comes, which takes time */
    bool has_key_in_query; /* too: a few routes look only there */
    const sr_buffer *body; /* these three may be NULL */
    const char *content_type;
    const char *accept;
} sr_appstle_request;

typedef struct sr_appstle_reply {
    int status;
    const sr_buffer *body; /* never holds the shop's key */
    const char *doubt;     /* why a change may or may not have landed; then nothing else counts */
} sr_appstle_reply;

/* After an error, a change has certainly not been made. Once one has been sent, the thread is
 * insisting: see sr_wait_relent(). */
sr_error *sr_appstle_send(sr_appstle_reply *reply, sr_session *session,
                          const sr_appstle_request *request, apr_pool_t *pool);

/* NULL unless the body is JSON. */
json_t *sr_appstle_json(const sr_appstle_reply *reply, apr_pool_t *pool);

/* What a refusal says, or NULL. */
const char *sr_appstle_words(const json_t *refusal);

/* A header of the last reply, without the shop's key; empty if there is none. */
const char *sr_appstle_header(const sr_session *session, const char *name, apr_pool_t *pool);

SR_NEVER_NULL sr_error *sr_appstle_outcome_unknown(const char *doubt, const char *advice,
                                                   apr_pool_t *pool);

#endif

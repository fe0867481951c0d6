/* A run of HTTP calls to one shop's upstream, within a deadline. One thread
 * only. */
#ifndef SR_BACKENDS_REMOTE_SESSION_H
#define SR_BACKENDS_REMOTE_SESSION_H

#include "backends/remote/upstream.h"
#include "base/json/json.h"
#include "base/wait.h"

#define SR_MAX_REPLY_BYTES (16 * 1024 * 1024)

/* For an upstream that meters by cost: what its last reply said. Zeros if none has. */
typedef struct sr_cost_bucket {
    int64_t size;
    int64_t level;
    int64_t rate; /* a second */
    apr_time_t seen_at;
} sr_cost_bucket;

typedef struct sr_session {
    const sr_shop *shop;
    const sr_upstream *upstream;
    CURLM *transfers;
    CURL *handle;
    const sr_client *client; /* NULL if no request is waiting for it */
    const sr_stay *stay;     /* a shopper's, or NULL */
    apr_hash_t *reads;       /* the stay's; NULL where every read must be fresh */
    bool has_sent_change;    /* so the work is finished, also if the client goes */
    apr_time_t deadline;     /* on the monotonic clock */
    const char *token;       /* for a back end whose credential changes; NULL until it has one */
    const char *refusal;     /* why the thread may wait for the upstream no longer, or NULL */
    sr_cost_bucket bucket;
    int64_t yields_for; /* if not 0, each call waits until the bucket can spare that much */
    apr_pool_t *pool;
} sr_session;

typedef struct sr_http_request {
    const char *method;
    const sr_url *url;
    const char *const *headers; /* NULL-terminated */
    const char *body;           /* NULL for none */
    size_t body_length;
    apr_interval_time_t timeout; /* 0 for half a deadline, which leaves time to find out more */
    /* libcurl silently sends a request again when a kept connection turns out to be dead. */
    bool needs_new_connection;
} sr_http_request;

typedef struct sr_response {
    CURLcode result;
    int send_count; /* more than 1 if libcurl sent it again */
    bool is_too_large;
    long status; /* 0 unless a whole reply came */
    const sr_buffer *body;
    apr_interval_time_t retry_after;
} sr_response;

/* Ends with the pool. */
sr_session *sr_session_make(const sr_shop *shop, apr_pool_t *pool);

/* The same, on behalf of the call's client. */
sr_session *sr_session_for(const sr_call *call, apr_pool_t *pool);

/* Ahead of a change: the upstream's "unavailable" if nobody is left to learn the outcome. */
sr_error *sr_session_check_client(const sr_session *session, apr_pool_t *pool);

/* Gives the next piece of work a whole deadline. */
void sr_session_restart_clock(sr_session *session);

/* As sr_wait_begin() and sr_wait_insist(), for this shop. */
sr_error *sr_session_begin_wait(sr_session *session, apr_pool_t *pool);
sr_error *sr_session_insist(sr_session *session, apr_pool_t *pool);

/* The upstream's "unavailable" if the session has a refusal. */
sr_error *sr_session_check_refusal(const sr_session *session, apr_pool_t *pool);

/* Sleeps, or returns false: at once if that would pass the deadline, or on a refusal. */
bool sr_session_wait(sr_session *session, apr_interval_time_t duration);

/* The same for the pause before try number `attempt` + 1, which doubles and is jittered. */
bool sr_session_back_off(sr_session *session, int attempt);

sr_response sr_session_send(sr_session *session, const sr_http_request *request, apr_pool_t *pool);

/* Of the last reply; empty if it had none. */
const char *sr_session_header(const sr_session *session, const char *name, apr_pool_t *pool);

/* NULL unless a whole reply came, and was JSON. */
json_t *sr_response_json(const sr_response *response, apr_pool_t *pool);

#endif

/* A run of HTTP calls to one shop, over one connection and within a deadline. One thread only. */
#ifndef SR_SHOPIFY_SESSION_H
#define SR_SHOPIFY_SESSION_H

#include "base/json.h"
#include "base/wait.h"
#include "shopify/settings.h"
#include "store/tables/turns.h"

typedef struct sr_session {
    const sr_shopify *shopify;
    CURLM *transfers;
    CURL *handle;
    apr_time_t deadline; /* on the monotonic clock */
    const char *token;
    const char *refusal; /* why the thread may wait for Shopify no longer, or NULL */
    apr_pool_t *pool;
} sr_session;

typedef struct sr_post {
    const sr_url *url;
    const char *const *headers; /* NULL-terminated */
    const char *body;
    /* libcurl silently sends a request again when a kept connection turns out to be dead. */
    bool needs_new_connection;
} sr_post;

typedef struct sr_response {
    CURLcode result;
    bool was_sent;
    long status;  /* 0 unless a whole reply came */
    json_t *json; /* NULL unless that was JSON */
    apr_interval_time_t retry_after;
    const char *request_id;
    const char *api_version;
} sr_response;

/* Ends with the pool. */
sr_session *sr_session_make(const sr_shopify *shopify, apr_pool_t *pool);

/* Gives the next piece of work a whole deadline. */
void sr_session_restart_clock(sr_session *session);

/* As sr_wait_begin() and sr_wait_insist(), for this shop. */
sr_error *sr_session_begin_wait(sr_session *session, apr_pool_t *pool);
sr_error *sr_session_insist(sr_session *session, apr_pool_t *pool);

/* SHOPIFY_UNAVAILABLE if the session has a refusal. */
sr_error *sr_session_check_refusal(const sr_session *session, apr_pool_t *pool);

/* Sleeps, or returns false: at once if that would pass the deadline, or on a refusal. */
bool sr_session_wait(sr_session *session, apr_interval_time_t duration);
/* The same for the pause before try number `attempt` + 1, which doubles and is jittered. */
bool sr_session_back_off(sr_session *session, int attempt);

sr_response sr_session_post(sr_session *session, const sr_post *post, apr_pool_t *pool);

/* Takes the turn on a subject for one deadline's work, and restarts the clock. */
sr_error *sr_session_take_turn(sr_turn *turn, sr_session *session, int64_t subject,
                               const char *idempotency_key, apr_pool_t *pool);

SR_NEVER_NULL sr_error *sr_shop_is_frozen(apr_pool_t *pool);

#endif

/* One GraphQL operation, with the retries that are safe for it. */
#ifndef SR_BACKENDS_SHOPIFY_API_CLIENT_H
#define SR_BACKENDS_SHOPIFY_API_CLIENT_H

#include "backends/remote/session.h"
#include "backends/shopify/api/settings.h"

typedef enum sr_repetition {
    SR_REPEATABLE,  /* running it twice does no harm */
    SR_ONCE,        /* if it may have run, the caller is told instead */
    SR_EXACTLY_ONCE /* the same, and not even libcurl sends it again */
} sr_repetition;

typedef struct sr_reply {
    json_t *result;        /* the operation's one root field; NULL if that is null */
    bool is_unsure;        /* it may or may not have run */
    bool was_repeated;     /* an earlier try may have run too */
    bool is_about_a_field; /* after an error: it arose within the result */
    const char *user_code; /* of the first user error; NULL if there is none */
    const char *user_message;
} sr_reply;

/* `operation` names a file in graphql/. `variables` is a new reference, which this takes over.
 * After an error, an operation that is not repeatable has certainly not run. */
sr_error *sr_shopify_call(sr_reply *reply, sr_session *session, const char *operation,
                          json_t *variables, sr_repetition repetition, apr_pool_t *pool);

/* How long, by the last reply, until a query of that cost would leave half of the bucket to the app
 * that owns the contracts. */
apr_interval_time_t sr_time_until_spare(const sr_session *session, int64_t cost);

/* SHOPIFY_REFUSED or HAS_FUTURE_EDITS, for a reply with a user error. */
SR_NEVER_NULL sr_error *sr_shopify_refusal(const sr_reply *reply, apr_pool_t *pool);

/* For any failure between sending a change and having recorded its outcome. */
SR_NEVER_NULL sr_error *sr_outcome_unknown(const sr_error *cause, apr_pool_t *pool);

/* The cursor to go on from, or NULL on a connection's last page. */
const char *sr_next_cursor(const json_t *connection);

/* For a reply that the schema does not allow. An INVALID_BODY `cause` is quoted; any other error,
 * and NULL, passes through. */
sr_error *sr_shopify_unreadable(sr_error *cause, apr_pool_t *pool);

#endif

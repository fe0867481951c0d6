/* One API request on its way through: route, key, parameters, service, reply. */
#ifndef SR_HTTPD_REQUEST_EXCHANGE_H
#define SR_HTTPD_REQUEST_EXCHANGE_H

#include "base/text/query.h"
#include "httpd/config/site.h"
#include "store/tables/listings.h"

#define SR_EXTERNAL_PREFIX "/api/external/v2/"
#define SR_OWN_PREFIX "/api/subremove/v1/"

typedef struct sr_exchange sr_exchange;

typedef sr_error *sr_handler(sr_exchange *exchange);

typedef enum sr_body_use {
    SR_BODY_IGNORED,
    SR_BODY_IN_MEMORY,
    SR_BODY_IN_FILE
} sr_body_use;

typedef struct sr_route {
    const char *name; /* in metrics */
    int method;
    unsigned scope;   /* of sr_scope: any one of them will do */
    const char *path; /* may hold one {id} */
    sr_handler *handle;
    /* NULL-terminated. Besides these, a key may come as api_key, and a change may have dryRun. */
    const char *const *parameters;
    sr_body_use body_use;
    bool refuses_dry_run;
    bool admits_shoppers;
    bool is_kept_by_gateway; /* our handler serves it, where other routes are forwarded */
} sr_route;

struct sr_exchange {
    request_rec *request;
    apr_pool_t *pool;
    const sr_site *site;
    const sr_route *route;                /* NULL if the path or the method has none */
    const char *(*route_name)(int index); /* of a place in the counters */
    const char *allowed_methods;
    const char *path_id;   /* of a forwarded request, its method and whole path */
    const char *raw_query; /* before api_key was masked */
    sr_query *query;
    const char *key;                 /* as it came */
    const sr_credential *credential; /* NULL until the key is known */
    bool is_body_read;
    bool is_answered_by_filter; /* an input filter refused the body, and has sent its own page */
    sr_buffer *body;
    apr_file_t *body_file;
    sr_digest body_digest; /* only with an idempotency key */
    sr_call call;
    sr_page page;
    int retry_after;
    const char *content_type; /* NULL for JSON */
    sr_answer answer;
    /* For a body that goes on after the answer's. Adds its next part, or nothing at the end. */
    sr_error *(*put_more)(sr_buffer *part, sr_exchange *exchange, apr_pool_t *scratch_pool);
    void *more_state;
};

/* auth.c: the first reads the query and finds the key; the second then checks its scope and its
 * rate budget too. Only for the handler: until then httpd may replace the key. */
sr_error *sr_identify(sr_exchange *exchange);
sr_error *sr_authorise(sr_exchange *exchange);

/* body.c: reads all of it, within the route's limit. */
sr_error *sr_body_read(sr_exchange *exchange);
bool sr_request_has_body(const request_rec *request);

/* idempotency.c: reads the header before the body is read, and the fingerprint after. */
sr_error *sr_idempotency_key_read(sr_exchange *exchange);
const char *sr_request_fingerprint(const sr_exchange *exchange);

/* reply.c */
int sr_reply_send(sr_exchange *exchange);
int sr_send_bytes(request_rec *request, const char *content_type, const char *bytes, size_t length);

#endif

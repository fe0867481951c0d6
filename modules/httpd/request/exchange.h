/* One API request on its way through: route, caller, parameters, service, reply. */
#ifndef SR_HTTPD_REQUEST_EXCHANGE_H
#define SR_HTTPD_REQUEST_EXCHANGE_H

#include "base/text/query.h"
#include "domain/portal/token.h"
#include "httpd/config/site.h"
#include "store/tables/listings.h"

#define SR_EXTERNAL_PREFIX "/api/external/v2/"
#define SR_OWN_PREFIX "/api/subremove/v1/"
#define SR_CONSOLE_PREFIX "/subremove/"
/* Staff reach a route at its usual path after this. */
#define SR_STAFF_ROOT "/subremove"
#define SR_STAFF_API SR_STAFF_ROOT "/api/"

/* The path alone decides which kind of credential is looked at. */
typedef enum sr_entrance {
    SR_FOR_KEYS,
    SR_FOR_STAFF,
    SR_FOR_SHOPPERS,
    SR_CONSOLE_FILES,
    SR_PORTAL_FILES
} sr_entrance;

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
    const char *path; /* may hold two ids, each a name in braces */
    sr_handler *handle;
    /* NULL-terminated. Besides these, a key may come as api_key, and a change may have dryRun. */
    const char *const *parameters;
    sr_body_use body_use;
    bool refuses_dry_run;
    bool is_kept_by_gateway; /* our handler serves it, where other routes are forwarded */
} sr_route;

struct sr_exchange {
    request_rec *request;
    apr_pool_t *pool;
    const sr_site *site;
    sr_entrance entrance;
    const char *path;                     /* the request's, without SR_STAFF_ROOT */
    const sr_route *route;                /* NULL if the path or the method has none */
    const char *(*route_name)(int index); /* of a place in the counters */
    const char *allowed_methods;
    const char *path_id;        /* of a forwarded request, its method and whole path */
    const char *path_second_id; /* NULL unless the route has two */
    const char *raw_query;      /* before api_key was masked */
    sr_query *query;
    const char *key;                 /* as it came; empty for staff and shoppers */
    const sr_credential *credential; /* NULL until the caller is known */
    bool was_authenticated;          /* httpd has asked its modules who the user is */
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

/* auth.c: the first reads the query and finds the caller; the second then checks their scope and
 * rate budget too. Only for the handler: until then httpd may replace the key. */
sr_error *sr_identify(sr_exchange *exchange);
sr_error *sr_authorise(sr_exchange *exchange);
/* FORBIDDEN unless the caller has this scope too, which `purpose` needs. */
sr_error *sr_check_scope(const sr_exchange *exchange, sr_scope scope, const char *purpose);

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

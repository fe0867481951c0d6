/* What every use case is given, and what it gives back. */
#ifndef SR_SERVICE_CALL_H
#define SR_SERVICE_CALL_H

#include <stdatomic.h>

#include <apr_tables.h>

#include "base/text/buffer.h"
#include "domain/edit/extent.h"
#include "domain/principal.h"
#include "service/portal/settings.h"
#include "service/portal/share.h"
#include "store/store.h"
#include "store/tables/contracts.h"

typedef enum sr_call_outcome {
    SR_CALL_OK,
    SR_CALL_THROTTLED,
    SR_CALL_FAILED,
    SR_CALL_OUTCOMES
} sr_call_outcome;

/* What every process counts of a shop together. Times are on the monotonic clock. */
typedef struct sr_shop_counters {
    _Atomic uint64_t removed_lines;
    _Atomic uint64_t reduced_lines;
    _Atomic uint64_t skipped_lines;
    _Atomic uint64_t upstream_calls[SR_CALL_OUTCOMES];
    _Atomic apr_time_t next_call_at;    /* of those that are paced */
    _Atomic apr_time_t quiet_until;     /* after a 429 */
    _Atomic apr_time_t change_asked_at; /* by a client, last */
    sr_shares shoppers;                 /* at an upstream */
} sr_shop_counters;

/* A shop as one virtual host is set up to serve it. Read-only, and shared by all threads. */
typedef struct sr_shop {
    const char *domain;
    sr_store *store;
    const struct sr_backend *backend;
    const void *backend_settings;
    const char *ca_file; /* NULL for the system's authorities */
    bool has_mail;
    apr_array_header_t *webhook_destinations; /* of const char * */
    int64_t max_collection_products;
    int64_t max_vacuum_bytes;
    apr_interval_time_t undo_window;
    apr_interval_time_t restore_window;
    const sr_portal *portal; /* NULL without SubRemovePortal */
    sr_shop_counters *counters;
} sr_shop;

/* Only a back end across a network has settings. */
static inline bool sr_has_upstream(const sr_shop *shop)
{
    return shop->backend_settings != NULL;
}

/* Of a change that a bulk removal makes. Its id is 0 in any other. */
typedef struct sr_job_mark {
    int64_t id;
    bool mails;
    const char *note; /* these two may be NULL */
    const char *worker;
    /* For whoever records the contract's row from an intent: as in sr_bulk_result. */
    const char *lines;
    const char *totals_before;
} sr_job_mark;

/* The other end of an HTTP request, as a gateway needs it. */
typedef struct sr_client {
    bool (*has_gone)(const void *request);
    const void *request;
    const char *partner_key; /* X-App-Key, or NULL. A secret */
} sr_client;

typedef struct sr_call {
    const sr_shop *shop;
    sr_principal principal;
    const char *client_ip;
    bool is_dry_run;
    int64_t contract_id; /* that it is about, or 0. The gate sets it: see access.h */
    int64_t customer_id; /* of a change that is about a customer and no one contract, or 0 */
    const char *reason;  /* why the change is made; may be NULL */
    const char *note;    /* for the log only; may be NULL */
    bool withholds_mail;
    bool overrides_rules;        /* for the log to say so */
    const char *idempotency_key; /* from sr_scoped_idempotency_key(); NULL without one */
    const char *fingerprint;     /* of the request, if it has such a key */
    const char *if_match;        /* the header, or NULL */
    sr_extent extent;
    sr_job_mark job;
    const sr_client *client; /* may be NULL */
    const sr_stay *stay;     /* a shopper's at an upstream, or NULL */
} sr_call;

typedef struct sr_answer {
    int status;
    sr_code code; /* a refusal's, or in a 207 the failed line's */
    const char *body;
    size_t length;
    int64_t customer_id;        /* whose data it holds, if that is known; for keeping it */
    const char *request_id;     /* set in a refusal */
    int64_t revision;           /* the ETag: a contract's revision, one of tags.h, or 0 */
    const char *content_type;   /* only in what an upstream wrote */
    const apr_table_t *headers; /* may be NULL, and are not replayed */
    bool is_replay;
    bool is_list;
    int64_t total_count;
    /* In a dry run of an edit or a restore: the contract as it would be, or its next order. */
    const sr_contract *foreseen;
    bool is_for_one_order;
} sr_answer;

sr_answer sr_answer_ok(const sr_buffer *body);

/* `more_members` is ready JSON to add to the error object, or NULL. */
sr_answer sr_answer_refusal(const sr_error *error, const char *more_members, apr_pool_t *pool);

/* Whether a list of tags, as in If-Match, names the revision. "*" names any. */
bool sr_tags_name_revision(const char *tags, sr_revision revision, apr_pool_t *pool);

/* REVISION_MISMATCH if the call has an If-Match that does not name the revision. */
sr_error *sr_call_check_revision(const sr_call *call, sr_revision revision, apr_pool_t *pool);

/* The same for a change that prices the contract: a tag from before new rules does not match. */
sr_error *sr_call_check_priced_revision(const sr_call *call, sr_revision revision,
                                        apr_pool_t *pool);

#endif

/* The rows that changes leave behind and that may hold a customer's data, in one form. */
#ifndef SR_STORE_TABLES_TRACES_H
#define SR_STORE_TABLES_TRACES_H

#include <apr_tables.h>

#include "store/store.h"

typedef enum sr_trace_kind {
    SR_TRACE_ACTIVITY,
    SR_TRACE_UNDO_POINT,
    SR_TRACE_ANSWER,
    SR_TRACE_DELIVERY,
    SR_TRACE_JOB_ROW,
    SR_TRACE_KINDS
} sr_trace_kind;

/* Text is empty, and a number 0, where a kind has none. */
typedef struct sr_trace {
    sr_value key;
    int64_t subject;
    apr_time_t created_at;
    const char *event;    /* an answer's is its status */
    const char *category; /* the entity's type, or the destination */
    const char *text;     /* the info, the earlier state, the body or the payload */
    const char *document;
    const char *remark; /* the client's address, or the last error */
} sr_trace;

#define SR_ANY_ENTITY (-1)

/* Of sr_trace: the next few after that key, which is NULL at first. Activity can be narrowed to an
 * entity's id. An answer that is not text has spaces for its bytes beyond ASCII. */
sr_error *sr_traces_load(apr_array_header_t **traces, sr_db *db, const char *shop,
                         sr_trace_kind kind, int64_t entity, const sr_value *after,
                         apr_pool_t *pool);

/* Later rows will have higher keys. Not so answers, whose last key has no text. */
sr_error *sr_traces_last_key(sr_value *key, sr_store *store, sr_trace_kind kind, apr_pool_t *pool);

/* Stores the text, the document and the remark of an activity row or a delivery. */
sr_error *sr_trace_rewrite(sr_db *db, sr_trace_kind kind, const sr_trace *trace, apr_pool_t *pool);
/* Leaves a bulk removal's row without its customer, and without what restoring needs. */
sr_error *sr_trace_clear_job_row(sr_db *db, const sr_trace *trace, apr_pool_t *pool);

/* Puts a refusal in the place of a kept answer. */
sr_error *sr_trace_replace_answer(sr_db *db, const char *shop, const char *key, sr_code code,
                                  const char *body, apr_pool_t *pool);

#endif

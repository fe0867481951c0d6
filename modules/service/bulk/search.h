/* Finding the contracts that hold a job's product, a few at a step, for its preview and its last
 * check. The store is searched by its indexes, and an upstream by its list. */
#ifndef SR_SERVICE_BULK_SEARCH_H
#define SR_SERVICE_BULK_SEARCH_H

#include "service/bulk/backend.h"

/* A contract that may hold it. One can be found more than once. */
typedef struct sr_found {
    int64_t id;
    const sr_error *error; /* why it cannot be read; then nothing else may be read */
    sr_contract contract;
    const sr_rules *rules;
    const sr_orders *orders; /* with the job's one-offs, in the walk through those; else NULL */
    const sr_stored_contract *stored; /* NULL if it was read upstream */
} sr_found;

typedef struct sr_search {
    sr_job_step *step;
    sr_search_filter *passes;
    bool goes_by_variants; /* also by those that the request does not name */
    bool wants_one_offs;
    /* The only contracts to look at, or NULL for any. SR_WALK_UPSTREAM adds to them. */
    apr_array_header_t *candidates;
    void (*visit)(void *baton, const sr_found *found, apr_pool_t *iterpool);
    void (*forget)(void *baton); /* a step in the store may begin twice */
    void *baton;
    /* Where it is, which each step moves on. */
    int64_t walk;
    sr_job_cursor cursor;
} sr_search;

/* Takes one step. INVALID_BODY if an upstream lists too many contracts. */
sr_error *sr_search_on(sr_search *search, apr_pool_t *pool);

/* Before a search: tells the job what the shop knows of its product. */
sr_error *sr_learn_product(sr_job_step *step, apr_pool_t *pool);

/* The job's one-offs on the contract's stored orders. */
sr_error *sr_job_orders_load(sr_orders *orders, sr_db *db, const char *shop, const sr_bulk_job *job,
                             int64_t contract_id, apr_pool_t *pool);

#endif

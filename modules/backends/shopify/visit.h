/* A job's turn at one contract in Shopify, which is read live. */
#ifndef SR_BACKENDS_SHOPIFY_VISIT_H
#define SR_BACKENDS_SHOPIFY_VISIT_H

#include "backends/remote/turn.h"
#include "backends/shopify/mirror.h"
#include "service/bulk/row_result.h"

typedef struct sr_shopify_visit {
    sr_job_step *step;
    sr_call call; /* with the contract's part of the mark */
    sr_turn turn;
    sr_shopify_contract fetched;
    sr_mirror_view view;
    sr_row_result row_result;
    sr_verdict verdict;
    bool is_date_refused; /* so a resumed contract keeps the one that it has */
} sr_shopify_visit;

/* Unless *is_done, read the contract and judge it again. */
typedef sr_error *sr_visit_attempt(bool *is_done, sr_shopify_visit *work,
                                   const sr_contract *contract, apr_pool_t *pool);

sr_error *sr_visit_first_row(sr_job_step *step, sr_visit_attempt *try_once, apr_pool_t *pool);

#endif

/* What an edit for the next order does to a contract's skips. */
#ifndef SR_DOMAIN_ORDER_SKIP_EDIT_H
#define SR_DOMAIN_ORDER_SKIP_EDIT_H

#include "domain/order/skips.h"

/* One of the edit's lines, with its quantities in the next order. */
typedef struct sr_skip_step {
    int line;
    int64_t from;
    int64_t to;
    bool is_news;  /* it makes, changes or cancels a skip */
    int plan_step; /* SR_UNKNOWN unless the line is skipped afterwards */
} sr_skip_step;

typedef struct sr_skip_edit {
    const sr_contract *contract;
    const sr_rules *rules;
    const sr_order *order;
    const apr_array_header_t *standing; /* of sr_skip */
    const sr_edit *edit;
    const char *removal_id;
    apr_time_t now;
    /* Set by planning it. */
    sr_skip_step *steps; /* one for each of the edit's ids */
    int news_count;
    int made_count; /* the news that is no cancellation */
    apr_array_header_t *skips;
    const sr_plan *plan; /* of those */
    int refused_index;   /* SR_UNKNOWN for a refusal that is about no one line */
} sr_skip_edit;

/* Returns the refusal, if there is one. */
sr_error *sr_plan_skip_edit(sr_skip_edit *work, apr_pool_t *pool);

#endif

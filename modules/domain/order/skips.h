/* A skip is a lower quantity of one line, for the next order only. */
#ifndef SR_DOMAIN_ORDER_SKIPS_H
#define SR_DOMAIN_ORDER_SKIPS_H

#include "domain/edit/plan.h"
#include "domain/order/order.h"

#define SR_MAX_SKIPS 250
/* Beyond this, a skip forgets the earliest. */
#define SR_MAX_SKIP_ATTEMPTS 20

typedef struct sr_skip {
    const char *line_id;
    const char *title; /* these two name the line in mail, also once it has gone */
    const char *variant_title;
    int64_t quantity;
    apr_time_t made_at;
    const char *removal_id; /* of the edit that made it; may be empty */
    bool overrides_rules;
    apr_time_t order_date; /* these two billing dates are as it found them, or 0 */
    apr_time_t contract_date;
    const apr_array_header_t *attempt_ids; /* of int64_t: took off while it stood. May be NULL */
} sr_skip;

/* All of one contract's. The arrays are of sr_skip, and are shared: copy before changing one. */
typedef struct sr_skips {
    const apr_array_header_t *lines;
    bool has_mail; /* the shop had, for an import that cannot know */
    /* The change that last altered them, and what undoing it brings back. Empty if there is none.
     */
    const char *undo_id;
    const apr_array_header_t *undo_lines;
} sr_skips;

static inline const sr_skip *sr_skip_at(const apr_array_header_t *skips, int index)
{
    return &APR_ARRAY_IDX(skips, index, sr_skip);
}

/* NULL if the line has none. */
const sr_skip *sr_skip_of(const apr_array_header_t *skips, const char *line_id);

/* How many of the line the next order has. */
int64_t sr_skipped_quantity(const apr_array_header_t *skips, const sr_line *line);

/* PREPAID_CONTRACT, or nothing. */
sr_error *sr_check_not_prepaid(const sr_document *document, apr_pool_t *pool);

/* The lowering that the skips amount to: step i is for the skip at its `index`, and so is a
 * refusal. A skip that is no lower than its line gets no step. */
const sr_plan *sr_plan_skips(const sr_contract *contract, const sr_rules *rules,
                             const apr_array_header_t *skips, apr_pool_t *pool);

typedef struct sr_ended_skip {
    sr_skip skip;
    const sr_error *cause;
} sr_ended_skip;

typedef struct sr_skip_review {
    const apr_array_header_t *standing; /* of sr_skip */
    apr_array_header_t *ended;          /* of sr_ended_skip */
    sr_contract less_skips;             /* the contract as the standing ones leave it */
} sr_skip_review;

/* Ends the skips that the checks blame, one by one, until the rest pass. */
sr_skip_review sr_review_skips(const sr_contract *contract, const sr_rules *rules,
                               const apr_array_header_t *skips, apr_pool_t *pool);

#endif

/* What the removal or lowering of a line does to a contract's discounts. */
#ifndef SR_DOMAIN_EDIT_DISCOUNTS_H
#define SR_DOMAIN_EDIT_DISCOUNTS_H

#include <apr_tables.h>

#include "domain/shop/rules.h"

/* How the title of a box's tiered discount starts. */
#define SR_BOX_DISCOUNT_PREFIX "BUILD_A_BOX_DISCOUNT"

typedef enum sr_discount_fate {
    SR_DISCOUNT_KEPT,
    SR_DISCOUNT_RESYNCED,
    /* The rest are reasons for dropping it. */
    SR_DISCOUNT_REJECTED,
    SR_DISCOUNT_NO_TIER,
    SR_DISCOUNT_ONLY_LINE,
    SR_DISCOUNT_COVERS_NOTHING,
    SR_DISCOUNT_REQUESTED
} sr_discount_fate;

typedef struct sr_discount_change {
    int discount;
    sr_discount_fate fate;
    sr_discount_state before;
    sr_discount_state after;
} sr_discount_change;

typedef struct sr_discount_policy {
    bool remove_discount;
    bool forbids_empty; /* Shopify cannot hold a discount that covers no line */
} sr_discount_policy;

/* `line` is already marked as removed, or has its lower quantity. Updates the state's discounts,
 * and returns the sr_discount_change of each one that changed. */
apr_array_header_t *sr_discounts_settle(sr_contract *contract, int line, const sr_line_kind *kinds,
                                        const sr_rules *rules, sr_discount_policy policy,
                                        apr_pool_t *result_pool, apr_pool_t *scratch_pool);

/* After `line` has come back: moves the tiered discounts that cover it. One that `before` lacks is
 * dropped again if it reaches no tier. */
void sr_discounts_follow_tiers(sr_contract *contract, int line, const sr_line_kind *kinds,
                               const sr_rules *rules, const sr_contract *before, apr_pool_t *pool);

/* Whether its title makes it a box's or a product's tiered discount. */
bool sr_title_has_tiers(const sr_rules *rules, const char *title);

/* `states` is from sr_own_discount_states(). */
sr_discount_change sr_discount_drop(sr_discount_state *states, int discount, sr_discount_fate fate);

#endif

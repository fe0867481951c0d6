/* What a caller asks to have changed on one contract: a kind and its arguments. kinds.h says what
 * each kind does. */
#ifndef SR_DOMAIN_EDIT_EDIT_H
#define SR_DOMAIN_EDIT_EDIT_H

#include "domain/edit/discounts.h"

typedef enum sr_edit_kind {
    SR_EDIT_REMOVE_LINES,
    SR_EDIT_REMOVE_DISCOUNT,
    /* New quantities, all or nothing, judged on the end state. 0 removes a line, as an atomic
     * removal with removeDiscount does. A line that already has its quantity gets no step. */
    SR_EDIT_LOWER,
    SR_EDIT_KINDS
} sr_edit_kind;

/* Sets of kinds, as back ends list them. */
#define SR_EDIT_BIT(kind) (1U << (kind))
#define SR_REMOVALS (SR_EDIT_BIT(SR_EDIT_REMOVE_LINES) | SR_EDIT_BIT(SR_EDIT_REMOVE_DISCOUNT))
#define SR_ALL_EDITS (SR_REMOVALS | SR_EDIT_BIT(SR_EDIT_LOWER))

typedef struct sr_edit {
    sr_edit_kind kind;
    const char *const *ids;    /* of the lines, or of the one discount */
    const int64_t *quantities; /* for each id in SR_EDIT_LOWER, and otherwise NULL */
    int count;
    bool is_atomic;
    sr_discount_policy discounts;
    bool can_ask_for_quote; /* as in sr_shipping */
    bool overrides_rules;   /* commitments, box bounds and minimum quantities do not refuse */
    bool keeps_shipping;    /* the delivery price may fall, but not rise */
} sr_edit;

#endif

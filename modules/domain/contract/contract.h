/* A subscription contract is a document, which an import or a lowering replaces, and a small state
 * that says what removals have since done to it. A removal rewrites the state alone. */
#ifndef SR_DOMAIN_CONTRACT_CONTRACT_H
#define SR_DOMAIN_CONTRACT_CONTRACT_H

#include <apr_time.h>

#include "base/decimal.h"

#define SR_MAX_LINES 5000
#define SR_MAX_DISCOUNTS 1000
/* Pairs of a discount and a line it covers: what one repricing has to work through. */
#define SR_MAX_COVERAGE 100000
#define SR_MAX_QUANTITY 100000
#define SR_MAX_COUNT 1000000000

/* For a reference to a line or discount that the contract does not have. */
#define SR_UNKNOWN (-1)
/* For an allocation that does not say which discount it is for. */
#define SR_UNNAMED (-2)

typedef struct sr_allocation {
    int discount; /* index into the document's discounts, SR_UNKNOWN or SR_UNNAMED */
    int origin;   /* for those two: its place among the line's imported allocations */
    sr_decimal amount;
} sr_allocation;

typedef struct sr_line_price {
    sr_decimal total; /* lineDiscountedPrice */
    int allocation_count;
    sr_allocation *allocations;
} sr_line_price;

typedef struct sr_attribute {
    const char *key;
    const char *value;
} sr_attribute;

/* In what follows, text is never NULL but empty, and a `*members` field is ready JSON that the
 * rules do not read: an object's members, each followed by a comma. */
typedef struct sr_line {
    const char *id;
    const char *title;
    const char *variant_title;
    const char *sku;
    int64_t product_id; /* these three are 0 if the line has none */
    int64_t variant_id;
    int64_t selling_plan_id;
    int64_t quantity;
    sr_decimal unit_price;
    bool requires_shipping;
    int attribute_count;
    sr_attribute *attributes;
    sr_line_price imported_price;
    const char *imported_price_json; /* the two price members, as they came */
    const char *members;
} sr_line;

typedef struct sr_entitlement {
    int line; /* index into the document's lines */
    const char *json;
} sr_entitlement;

typedef struct sr_discount {
    const char *id;
    const char *title;
    bool targets_shipping;
    bool is_percentage;
    bool applies_on_each_item;
    sr_decimal value;
    bool is_spent;    /* usageCount has reached recurringCycleLimit */
    bool is_rejected; /* a dead code, dropped by the next removal */
    bool covers_all;
    int entitlement_count;
    sr_entitlement *entitlements;
    const char *value_json;
    const char *value_members; /* what stays of the value when its percentage changes */
    const char *entitled_members;
    const char *entitled_connection_members;
    const char *members;
} sr_discount;

typedef struct sr_document {
    int64_t id;
    const char *status; /* lower case */
    const char *currency;
    int64_t min_cycles;
    int64_t billed_cycles; /* successes among the billing attempts that came inside the contract */
    bool is_shipped;       /* it has a delivery method other than pickup */
    sr_decimal delivery_price;
    const char *billing_interval; /* lower case */
    int64_t billing_interval_count;
    int64_t deliveries; /* in one billing period: more than 1 if the contract is prepaid */
    const char *order_name;
    apr_time_t created_at;
    apr_time_t updated_at;
    apr_time_t next_billing_at;
    const char *next_billing_text; /* as it came, with its offset */
    int64_t customer_id;
    const char *customer_name;
    const char *customer_first_name;
    const char *customer_email;
    int line_count;
    sr_line *lines;
    int discount_count;
    sr_discount *discounts;
    const char *delivery_price_json;
    const char *updated_at_json;
    const char *lines_members;
    const char *discounts_members;
    const char *derived_members; /* see derived_fields.h */
    const char *members;
    bool rounds_half_up; /* the shop's rule for percentages, which is stored with the state */
} sr_document;

typedef struct sr_discount_state {
    bool is_dropped;
    bool is_dropped_by_name; /* and not as an effect of a line's removal */
    bool is_resynced;        /* `percentage` replaces the document's value */
    sr_decimal percentage;
} sr_discount_state;

/* Stored as numbers. */
typedef enum sr_price_source {
    SR_PRICES_STATED,    /* facts, which the rules may or may not reproduce */
    SR_PRICES_BY_RULES,  /* known to be just what sr_reprice() gives */
    SR_PRICES_INCOMPLETE /* from storage format 1: a line at full price may have stated none */
} sr_price_source;

/* Any other shipping basis is how many times the shop's rate the delivery price is. */
#define SR_SHIPPING_UNDECIDED 0
#define SR_SHIPPING_AGREED (-1)
#define SR_MAX_DELIVERIES 10000

/* The arrays run parallel to the document's. States share them, so copy before changing one. */
typedef struct sr_state {
    apr_time_t updated_at;
    sr_decimal delivery_price;
    int64_t shipping_basis;
    sr_price_source price_source;
    const bool *line_is_removed;
    const sr_discount_state *discounts;
    const sr_line_price *prices; /* NULL in a state that still needs sr_reprice() */
} sr_state;

typedef struct sr_contract {
    const sr_document *document;
    sr_state state;
    int64_t cycle; /* 1 + successful billing attempts */
} sr_contract;

/* A line or discount that was removed here, and that the stored document no longer has. Or, with a
 * quantity, a lowering that no push has carried yet. */
typedef struct sr_tombstone {
    const char *id;
    bool is_side_effect; /* a discount that went because a line did */
    bool is_extra;       /* a one-time or free line */
    int64_t variant_id;  /* by which to know the line under a new id, or 0 */
    int64_t quantity;    /* that the line was lowered to, or 0 */
    /* These two are worked out for each push, and not stored. */
    bool is_held;   /* it stays removed, even if the push has it */
    int64_t job_id; /* of the bulk removal that took it, or 0 */
} sr_tombstone;

/* The contract as it was imported. */
sr_contract sr_contract_from_document(const sr_document *document, apr_pool_t *pool);

/* The prices that it has stand, and the new rule is for what is worked out from now on. */
void sr_contract_set_rounding(sr_contract *contract, bool rounds_half_up, apr_pool_t *pool);

/* The index of a line that is still on the contract, or SR_UNKNOWN. */
int sr_contract_find_line(const sr_contract *contract, const char *line_id);

/* The same for a discount. */
int sr_contract_find_discount(const sr_contract *contract, const char *discount_id);

/* The state's flags or discounts as a copy of its own, which the caller may change. */
bool *sr_own_removed_flags(sr_contract *contract, apr_pool_t *pool);
sr_discount_state *sr_own_discount_states(sr_contract *contract, apr_pool_t *pool);

static inline sr_decimal sr_full_price(const sr_line *line)
{
    return line->unit_price * line->quantity;
}

/* True of a rejectionReason (which may be NULL) that makes a discount a dead code. */
bool sr_rejection_is_final(const char *reason);

bool sr_discount_covers(const sr_discount *discount, int line);

/* Fills `lines`, which must have room for all of the document's, with the indexes of the
 * remaining lines that the discount covers. Returns their number. */
int sr_covered_lines(int *lines, const sr_contract *contract, int discount);

#endif

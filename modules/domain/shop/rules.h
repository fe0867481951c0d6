/* A shop's rules: settings, Build-a-Box definitions, quantity discounts and shipping rates. */
#ifndef SR_DOMAIN_SHOP_RULES_H
#define SR_DOMAIN_SHOP_RULES_H

#include "base/json/json.h"
#include "domain/contract/contract.h"
#include "domain/shop/reasons.h"

typedef struct sr_tier {
    int64_t min_quantity;
    sr_decimal percentage;
} sr_tier;

typedef struct sr_tiers {
    int count;
    sr_tier *tiers;
} sr_tiers;

typedef struct sr_box {
    const char *ref;
    int64_t min_count;
    int64_t max_count; /* 0 for no maximum */
    sr_tiers tiers;
} sr_box;

typedef struct sr_product_discount {
    const char *title;
    sr_tiers tiers;
} sr_product_discount;

typedef struct sr_shipping_rate {
    const char *currency;
    sr_decimal min_subtotal;
    sr_decimal price;
} sr_shipping_rate;

typedef enum sr_mail_mode {
    SR_MAIL_PER_LINE,
    SR_MAIL_PER_REQUEST,
    SR_MAIL_OFF
} sr_mail_mode;

typedef enum sr_shipping_mode {
    SR_SHIPPING_EXPLAINED,
    SR_SHIPPING_ALWAYS,
    SR_SHIPPING_NEVER
} sr_shipping_mode;

typedef struct sr_rules {
    const char *shop_name; /* NULL if the shop gave none */
    const char *time_zone; /* likewise */
    bool freeze_until_min_cycles;
    bool keeps_removed;
    bool emit_edges;
    bool includes_taxes;
    bool allows_skips;
    bool rounds_half_up;
    sr_mail_mode mail_mode;
    sr_shipping_mode shipping_mode;
    const char *one_time_key;
    const char *free_key;
    const char *box_key;
    const char *min_cycles_key;
    const char *min_quantity_key;
    sr_reasons reasons;
    int add_on_count;
    int64_t *add_on_product_ids;
    int box_count;
    sr_box *boxes;
    int product_discount_count;
    sr_product_discount *product_discounts;
    int shipping_rate_count;
    sr_shipping_rate *shipping_rates;
} sr_rules;

/* What a line's attributes make it under a shop's rules. */
typedef struct sr_line_kind {
    bool is_one_time;
    bool is_free;
    bool is_recurring;
    bool is_add_on;      /* no reason for a subscription on its own, such as parcel insurance */
    const char *box_ref; /* NULL outside a box */
    const sr_box *box;   /* NULL too if the shop does not define the ref */
    int64_t min_cycles;  /* the cycle from which the line may go; 0 without a commitment */
    bool has_unreadable_commitment;
    int64_t min_quantity; /* that it may be lowered to, other than 0; 0 without one */
} sr_line_kind;

/* Reads an object with any of settings, boxes, productDiscounts and shippingRates. */
sr_error *sr_rules_read(sr_rules **rules, const json_t *json, apr_pool_t *pool);

/* Upserts one of those four sections into such an object. Settings merge by name, boxes by ref
 * and product discounts by title; the rates of a currency that is named are replaced whole. */
sr_error *sr_rules_merge(json_t *stored, const char *section, json_t *incoming, apr_pool_t *pool);

/* True if no removal could be priced differently under the two. */
bool sr_rules_price_alike(const sr_rules *left, const sr_rules *right);

/* One for each of the document's lines. */
const sr_line_kind *sr_line_kinds(const sr_document *document, const sr_rules *rules,
                                  apr_pool_t *pool);

/* True of a line that keeps a subscription going: not an add-on, nor a quantity of 0. */
static inline bool sr_line_sustains(const sr_line *line, const sr_line_kind *kind)
{
    return kind->is_recurring && !kind->is_add_on && line->quantity > 0;
}

/* The summed quantity of the box's remaining recurring lines. */
int64_t sr_box_total(const sr_contract *contract, const sr_line_kind *kinds, const sr_box *box);

/* The highest tier that the quantity reaches, or NULL. */
const sr_tier *sr_tier_reached(const sr_tiers *tiers, int64_t quantity);

/* NULL if none of the shop's product discounts has that title. */
const sr_tiers *sr_product_discount_tiers(const sr_rules *rules, const char *title);

/* The rate with the highest threshold that the subtotal reaches, or NULL. */
const sr_shipping_rate *sr_shipping_rate_for(const sr_rules *rules, const char *currency,
                                             sr_decimal subtotal);

#endif

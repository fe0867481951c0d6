/* The pieces that a customer's answers share. Like those answers, they are written field by field:
 * nothing that was imported passes through unread. */
#ifndef SR_DOMAIN_PORTAL_FIGURES_H
#define SR_DOMAIN_PORTAL_FIGURES_H

#include "domain/order/quote.h"
#include "domain/shop/rules.h"

/* The members title and variantTitle. Either text may be NULL. */
void sr_put_titles(sr_buffer *json, const char *title, const char *variant_title);

/* A member with the totals of a usual order, which has no one-time lines. */
void sr_put_recurring_totals(sr_buffer *json, const char *name, const sr_contract *contract,
                             const sr_rules *rules);
/* The same for the next order, with those and the one-offs. */
void sr_put_order_totals(sr_buffer *json, const char *name, const sr_quote *quote);

/* The member `discounts`, with those that take something off. */
void sr_put_discounts_in_force(sr_buffer *json, const sr_contract *contract, const sr_rules *rules);

/* The member `why`: what moves the total, apart from the items themselves. */
void sr_put_why(sr_buffer *json, const sr_contract *before, const sr_contract *after,
                const sr_rules *rules);

#endif

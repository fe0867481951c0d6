/* The member `left` of what an edit took: enough of the rest of the contract to tell later what has
 * changed around the gap. Removals from before storage format 3 lack it.
 *
 *   deliveries, period, billingAt  the schedule
 *   address      a digest, for a customer who has no id
 *   witnesses    a few recurring lines, with variantId, price and plan
 *   discounts    the id and title of each
 *   alike        for a line that went, how many of its variant and kind stayed, if any did
 *   lowered      for a lowered line, its total and what the rules make of it
 *   start        the lines, prices and discounts that the edit found, in up to 100 lines
 *   hadOddBox    whether a box that it touched was out of its bounds already */
#ifndef SR_DOMAIN_EDIT_CIRCUMSTANCES_H
#define SR_DOMAIN_EDIT_CIRCUMSTANCES_H

#include "domain/edit/plan.h"

void sr_put_circumstances(sr_buffer *json, const sr_plan *plan);

/* Empty for a contract without an address. */
const char *sr_address_mark(const sr_document *document, apr_pool_t *pool);

/* The remaining lines of the same variant that are as recurring, one-time or free as `kind`. */
int sr_count_alike(const sr_contract *contract, const sr_line_kind *kinds, const sr_line *line,
                   const sr_line_kind *kind);

#endif

/* What a removed line would cost by now, had it stayed. */
#ifndef SR_DOMAIN_PRICING_DUE_PRICE_H
#define SR_DOMAIN_PRICING_DUE_PRICE_H

#include "base/json/json.h"
#include "domain/shop/rules.h"

typedef struct sr_absence {
    const json_t *taken;         /* see edit/taken.h */
    const sr_contract *contract; /* as it is now */
    const sr_line_kind *kinds;
    bool is_unchanged; /* since the removal, in all that bears on prices */
} sr_absence;

/* Moves the unit price, the pricing policy and the selling plan in `node`, which is a copy of the
 * JSON of `line`, a recurring one. *price is the new unit price. Fails with PRICE_UNKNOWN. */
sr_error *sr_bring_price_up_to_date(sr_decimal *price, json_t *node, const sr_line *line,
                                    const sr_absence *absence, apr_pool_t *pool);

SR_NEVER_NULL sr_error *sr_price_unknown(const sr_line *line, const char *cause, apr_pool_t *pool);

#endif

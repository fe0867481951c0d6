/* What a bulk removal does to a contract that the merchant may not expect. */
#ifndef SR_DOMAIN_BULK_CAUTIONS_H
#define SR_DOMAIN_BULK_CAUTIONS_H

#include "domain/edit/plan.h"

/* The order is stored. */
typedef enum sr_caution {
    SR_CAUTION_SHIPPING_RISES,
    SR_CAUTION_NEW_QUOTE,
    SR_CAUTION_PRICES_RISE,
    SR_CAUTION_NOTHING_TO_SHIP,
    SR_CAUTION_PREPAID,
    SR_CAUTION_LOST_IDS,
    SR_CAUTIONS
} sr_caution;

#define SR_CAUTION_BIT(caution) (1U << (caution))

extern const char *const SR_CAUTION_NAMES[SR_CAUTIONS];

/* Those that follow from a plan that is carried out, as bits. */
unsigned sr_plan_cautions(const sr_plan *plan, const sr_line_kind *kinds);

#endif

/* What a customer's request comes to, whichever route asks for it. A shop allows some of these. */
#ifndef SR_DOMAIN_PORTAL_EFFECTS_H
#define SR_DOMAIN_PORTAL_EFFECTS_H

#include <apr_tables.h>

#include "domain/edit/edit.h"

typedef enum sr_effect {
    SR_EFFECT_REMOVE = 1,
    SR_EFFECT_REDUCE = 2,
    SR_EFFECT_SKIP = 4,
    SR_EFFECT_RESTORE = 8
} sr_effect;

/* Of an edit for good. A line that it leaves alone, or would be refused for, has none. */
unsigned sr_edit_effects(const sr_contract *contract, const sr_edit *edit);

/* The same for one order, where these sr_skip stand. To get more than they leave is a restore. */
unsigned sr_skip_edit_effects(const sr_contract *contract, const apr_array_header_t *skips,
                              const sr_edit *edit);

/* CONTRACT_ENDED, or FORBIDDEN unless every effect is allowed. */
sr_error *sr_check_effects(const sr_document *document, unsigned effects, unsigned allowed,
                           apr_pool_t *pool);

#endif

#include "domain/portal/effects.h"

#include "domain/contract/status.h"
#include "domain/order/skips.h"

unsigned sr_edit_effects(const sr_contract *contract, const sr_edit *edit)
{
    unsigned effects = 0;
    for (int i = 0; i < edit->count; i++) {
        int line = sr_contract_find_line(contract, edit->ids[i]);
        if (line == SR_UNKNOWN)
            continue;
        if (!edit->quantities || edit->quantities[i] == 0)
            effects |= SR_EFFECT_REMOVE;
        else if (edit->quantities[i] < contract->document->lines[line].quantity)
            effects |= SR_EFFECT_REDUCE;
    }
    return effects;
}

unsigned sr_skip_edit_effects(const sr_contract *contract, const apr_array_header_t *skips,
                              const sr_edit *edit)
{
    unsigned effects = 0;
    for (int i = 0; i < edit->count; i++) {
        int line = sr_contract_find_line(contract, edit->ids[i]);
        if (line == SR_UNKNOWN || edit->quantities[i] > contract->document->lines[line].quantity)
            continue;
        int64_t coming = sr_skipped_quantity(skips, &contract->document->lines[line]);
        if (edit->quantities[i] != coming)
            effects |= edit->quantities[i] < coming ? SR_EFFECT_SKIP : SR_EFFECT_RESTORE;
    }
    return effects;
}

sr_error *sr_check_effects(const sr_document *document, unsigned effects, unsigned allowed,
                           apr_pool_t *pool)
{
    if (effects & ~allowed)
        return sr_fail(pool, SR_FORBIDDEN, "The shop does not let customers do this.");
    return sr_status_has_ended(document->status)
               ? sr_fail(pool, SR_CONTRACT_ENDED, "The contract has ended.")
               : NULL;
}

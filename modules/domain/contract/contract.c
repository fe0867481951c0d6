#include "domain/contract/contract.h"

#include <apr_strings.h>

sr_contract sr_contract_from_document(const sr_document *document, apr_pool_t *pool)
{
    sr_line_price *prices = apr_palloc(pool, sizeof *prices * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++)
        prices[i] = document->lines[i].imported_price;
    sr_state state = {
        .updated_at = document->updated_at,
        .delivery_price = document->delivery_price,
        .line_is_removed = apr_pcalloc(pool, sizeof(bool) * (size_t)document->line_count),
        .discounts =
            apr_pcalloc(pool, sizeof(sr_discount_state) * (size_t)document->discount_count),
        .prices = prices,
    };
    return (sr_contract){document, state, 1 + document->billed_cycles};
}

void sr_contract_set_rounding(sr_contract *contract, bool rounds_half_up, apr_pool_t *pool)
{
    if (contract->document->rounds_half_up == rounds_half_up)
        return;
    sr_document *document = apr_pmemdup(pool, contract->document, sizeof *document);
    document->rounds_half_up = rounds_half_up;
    contract->document = document;
    if (contract->state.price_source == SR_PRICES_BY_RULES)
        contract->state.price_source = SR_PRICES_STATED;
}

int sr_contract_find_line(const sr_contract *contract, const char *line_id)
{
    for (int i = 0; i < contract->document->line_count; i++) {
        if (!contract->state.line_is_removed[i] &&
            strcmp(contract->document->lines[i].id, line_id) == 0)
            return i;
    }
    return SR_UNKNOWN;
}

int sr_contract_find_discount(const sr_contract *contract, const char *discount_id)
{
    for (int i = 0; i < contract->document->discount_count; i++) {
        if (!contract->state.discounts[i].is_dropped &&
            strcmp(contract->document->discounts[i].id, discount_id) == 0)
            return i;
    }
    return SR_UNKNOWN;
}

bool *sr_own_removed_flags(sr_contract *contract, apr_pool_t *pool)
{
    bool *flags = apr_pmemdup(pool, contract->state.line_is_removed,
                              sizeof *flags * (size_t)contract->document->line_count);
    contract->state.line_is_removed = flags;
    return flags;
}

sr_discount_state *sr_own_discount_states(sr_contract *contract, apr_pool_t *pool)
{
    sr_discount_state *states =
        apr_pmemdup(pool, contract->state.discounts,
                    sizeof *states * (size_t)contract->document->discount_count);
    contract->state.discounts = states;
    return states;
}

bool sr_rejection_is_final(const char *reason)
{
    return reason && *reason && strcasecmp(reason, "INTERNAL_ERROR") != 0;
}

bool sr_discount_covers(const sr_discount *discount, int line)
{
    for (int i = 0; i < discount->entitlement_count; i++) {
        if (discount->entitlements[i].line == line)
            return true;
    }
    return discount->covers_all;
}

int sr_covered_lines(int *lines, const sr_contract *contract, int discount)
{
    const sr_discount *terms = &contract->document->discounts[discount];
    int candidates = terms->covers_all ? contract->document->line_count : terms->entitlement_count;
    int count = 0;
    for (int i = 0; i < candidates; i++) {
        int line = terms->covers_all ? i : terms->entitlements[i].line;
        if (line != SR_UNKNOWN && !contract->state.line_is_removed[line])
            lines[count++] = line;
    }
    return count;
}

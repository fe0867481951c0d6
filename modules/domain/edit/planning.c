#include "domain/edit/planning.h"

#include "base/time/timestamp.h"
#include "domain/pricing/repricing.h"
#include "domain/pricing/shipping.h"
#include "domain/pricing/stated_prices.h"

static sr_shipping shipping_of(const sr_planning *work)
{
    return (sr_shipping){work->rules, work->kinds, work->edit->can_ask_for_quote,
                         work->edit->keeps_shipping};
}

sr_contract sr_begin_unit(const sr_planning *work)
{
    sr_shipping shipping = shipping_of(work);
    sr_complete_prices(&work->plan->after, work->pool);
    sr_shipping_decide(&work->plan->after, &shipping);
    return work->plan->after;
}

void sr_finish_unit(sr_planning *work, sr_step *steps, int count, const sr_contract *before)
{
    sr_contract *contract = &work->plan->after;
    sr_shipping shipping = shipping_of(work);
    if (work->prices_pool != work->pool)
        apr_pool_clear(work->prices_pool);
    sr_reprice_after(contract, before, work->pool, work->prices_pool);
    work->plan->delivery_price_kept = sr_shipping_follow(contract, &shipping);
    for (int i = 0; i < count; i++)
        steps[i].delivery_price_kept = work->plan->delivery_price_kept;
    contract->state.updated_at = sr_time_advance(work->plan->before.state.updated_at, work->now);
    steps[count - 1].after = contract->state;
    if (contract->state.price_source == SR_PRICES_BY_RULES)
        steps[count - 1].after.prices = NULL;
    else if (contract->state.prices != before->state.prices)
        work->held_prices += contract->document->line_count;
}

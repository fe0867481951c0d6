#include "domain/edit/remove_discount.h"

#include "base/text/text.h"

/* A dead code can make Shopify refuse a commit, so there those go too. */
void sr_plan_discount_removal(sr_planning *work)
{
    sr_plan *plan = work->plan;
    const sr_document *document = plan->before.document;
    const char *id = work->edit->ids[0];
    int discount = sr_contract_find_discount(&plan->before, id);
    if (discount == SR_UNKNOWN) {
        plan->refusal = sr_fail(work->pool, SR_DISCOUNT_NOT_FOUND,
                                "There is no discount %s on contract %" APR_INT64_T_FMT ".",
                                sr_text_excerpt(id, work->pool), document->id);
        return;
    }
    sr_contract before = sr_begin_unit(work);
    sr_discount_state *states = sr_own_discount_states(&plan->after, work->pool);
    apr_array_header_t *changes = apr_array_make(work->pool, 1, sizeof(sr_discount_change));
    APR_ARRAY_PUSH(changes, sr_discount_change) =
        sr_discount_drop(states, discount, SR_DISCOUNT_REQUESTED);
    for (int i = 0; work->edit->discounts.forbids_empty && i < document->discount_count; i++) {
        if (document->discounts[i].is_rejected && !states[i].is_dropped)
            APR_ARRAY_PUSH(changes, sr_discount_change) =
                sr_discount_drop(states, i, SR_DISCOUNT_REJECTED);
    }
    plan->steps[plan->step_count++] =
        (sr_step){.line = SR_UNKNOWN,
                  .delivery_price_before = before.state.delivery_price,
                  .discount_changes = changes};
    sr_finish_unit(work, plan->steps, 1, &before);
}

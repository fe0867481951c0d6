#include "domain/order/skips.h"

#include "domain/edit/kinds.h"

const sr_skip *sr_skip_of(const apr_array_header_t *skips, const char *line_id)
{
    for (int i = 0; i < skips->nelts; i++) {
        if (strcmp(sr_skip_at(skips, i)->line_id, line_id) == 0)
            return sr_skip_at(skips, i);
    }
    return NULL;
}

int64_t sr_skipped_quantity(const apr_array_header_t *skips, const sr_line *line)
{
    const sr_skip *skip = sr_skip_of(skips, line->id);
    return skip && skip->quantity < line->quantity ? skip->quantity : line->quantity;
}

sr_error *sr_check_not_prepaid(const sr_document *document, apr_pool_t *pool)
{
    if (document->deliveries <= 1)
        return NULL;
    return sr_fail(pool, SR_PREPAID_CONTRACT,
                   "Contract %" APR_INT64_T_FMT " is prepaid: one charge pays for %" APR_INT64_T_FMT
                   " deliveries, so nothing can be left out of one order.",
                   document->id, document->deliveries);
}

typedef enum choice {
    ALL,
    EXEMPT, /* from the checks that an admin can override */
    BOUND
} choice;

static sr_plan *plan_some(const sr_contract *contract, const sr_rules *rules,
                          const apr_array_header_t *skips, choice chosen, bool overrides_rules,
                          apr_pool_t *pool)
{
    const char **ids = apr_palloc(pool, sizeof *ids * (size_t)skips->nelts);
    int64_t *quantities = apr_palloc(pool, sizeof *quantities * (size_t)skips->nelts);
    int *places = apr_palloc(pool, sizeof *places * (size_t)skips->nelts);
    sr_edit edit = {.kind = SR_EDIT_LOWER,
                    .ids = ids,
                    .quantities = quantities,
                    .overrides_rules = overrides_rules};
    for (int i = 0; i < skips->nelts; i++) {
        const sr_skip *skip = sr_skip_at(skips, i);
        int line = sr_contract_find_line(contract, skip->line_id);
        if ((chosen != ALL && skip->overrides_rules != (chosen == EXEMPT)) ||
            (line != SR_UNKNOWN && skip->quantity >= contract->document->lines[line].quantity))
            continue;
        ids[edit.count] = skip->line_id;
        quantities[edit.count] = skip->quantity;
        places[edit.count++] = i;
    }
    sr_plan *plan = sr_plan_edit(contract, rules, &edit, contract->state.updated_at, pool);
    for (int i = 0; i < plan->step_count; i++)
        plan->steps[i].index = places[plan->steps[i].index];
    if (plan->refusal)
        plan->refused_index = places[plan->refused_index];
    return plan;
}

const sr_plan *sr_plan_skips(const sr_contract *contract, const sr_rules *rules,
                             const apr_array_header_t *skips, apr_pool_t *pool)
{
    int exempt_count = 0;
    for (int i = 0; i < skips->nelts; i++)
        exempt_count += sr_skip_at(skips, i)->overrides_rules;
    sr_plan *plan = plan_some(contract, rules, skips, ALL, exempt_count > 0, pool);
    if (!plan->refusal && plan->step_count > 0) {
        plan->refusal = sr_check_not_prepaid(contract->document, pool);
        plan->refused_index = plan->steps[0].index;
    }
    if (plan->refusal || exempt_count == 0 || exempt_count == skips->nelts)
        return plan;
    const sr_plan *exempt = plan_some(contract, rules, skips, EXEMPT, true, pool);
    const sr_plan *bound = plan_some(&exempt->after, rules, skips, BOUND, false, pool);
    return bound->refusal ? bound : plan;
}

static apr_array_header_t *without(const apr_array_header_t *skips, int index, apr_pool_t *pool)
{
    apr_array_header_t *rest = apr_array_make(pool, skips->nelts, sizeof(sr_skip));
    for (int i = 0; i < skips->nelts; i++) {
        if (i != index)
            APR_ARRAY_PUSH(rest, sr_skip) = *sr_skip_at(skips, i);
    }
    return rest;
}

sr_skip_review sr_review_skips(const sr_contract *contract, const sr_rules *rules,
                               const apr_array_header_t *skips, apr_pool_t *pool)
{
    sr_skip_review review = {skips, apr_array_make(pool, 0, sizeof(sr_ended_skip)), *contract};
    while (review.standing->nelts > 0) {
        /* The first plan nearly always holds. Later ones are many, and each is cleared away. */
        apr_pool_t *plan_pool = pool;
        if (review.ended->nelts > 0)
            apr_pool_create(&plan_pool, pool);
        const sr_plan *plan = sr_plan_skips(contract, rules, review.standing, plan_pool);
        if (!plan->refusal) {
            review.less_skips = plan->after;
            break;
        }
        APR_ARRAY_PUSH(review.ended, sr_ended_skip) = (sr_ended_skip){
            *sr_skip_at(review.standing, plan->refused_index), sr_error_copy(plan->refusal, pool)};
        review.standing = without(review.standing, plan->refused_index, pool);
        if (plan_pool != pool)
            apr_pool_destroy(plan_pool);
    }
    return review;
}

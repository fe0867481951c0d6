#include "domain/edit/kinds.h"

#include <string.h>

#include "domain/edit/remove_discount.h"
#include "domain/edit/remove_lines.h"

const sr_edit_type SR_EDIT_TYPES[] = {
    [SR_EDIT_REMOVE_LINES] = {.name = "removeLines",
                              .plan = sr_plan_line_removal,
                              .event = "LINE_ITEM_REMOVED",
                              .change = "REMOVE_LINE",
                              .mail = SR_MAIL_REMOVED,
                              .id_name = "lineId",
                              .status = "REMOVED",
                              .removes_lines = true},
    [SR_EDIT_REMOVE_DISCOUNT] = {.name = "removeDiscount",
                                 .plan = sr_plan_discount_removal,
                                 .event = "DISCOUNT_REMOVED",
                                 .change = "REMOVE_DISCOUNT",
                                 .id_name = "discountId",
                                 .status = "REMOVED"},
    [SR_EDIT_LOWER] = {.name = "lower",
                       .plan = sr_plan_lowering,
                       .event = "LINE_ITEM_REDUCED",
                       .change = "LOWER_LINE",
                       .mail = SR_MAIL_REDUCED,
                       .id_name = "lineId",
                       .status = "REDUCED"},
};

const sr_edit_type *sr_step_type(const sr_plan *plan, int step)
{
    bool removes = plan->kind == SR_EDIT_LOWER && plan->steps[step].quantity == 0;
    return &SR_EDIT_TYPES[removes ? SR_EDIT_REMOVE_LINES : plan->kind];
}

sr_edit_kind sr_edit_kind_named(const char *name)
{
    sr_edit_kind kind = 0;
    while (kind < SR_EDIT_KINDS && strcmp(SR_EDIT_TYPES[kind].name, name) != 0)
        kind++;
    return kind;
}

sr_plan *sr_plan_edit(const sr_contract *contract, const sr_rules *rules, const sr_edit *edit,
                      apr_time_t now, apr_pool_t *pool)
{
    sr_plan *plan = apr_pcalloc(pool, sizeof *plan);
    plan->kind = edit->kind;
    plan->names_quantities = edit->quantities != NULL;
    plan->before = plan->after = *contract;
    plan->steps = apr_palloc(pool, sizeof(sr_step) * (size_t)edit->count);
    sr_planning work = {.plan = plan,
                        .rules = rules,
                        .edit = edit,
                        .kinds = sr_line_kinds(contract->document, rules, pool),
                        .now = now,
                        .pool = pool,
                        .prices_pool = pool};
    plan->kinds = work.kinds;
    SR_EDIT_TYPES[edit->kind].plan(&work);
    if (plan->step_count > 0)
        plan->steps[plan->step_count - 1].after = plan->after.state;
    return plan;
}

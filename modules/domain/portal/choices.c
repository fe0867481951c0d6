#include "domain/portal/choices.h"

#include "domain/contract/status.h"
#include "domain/edit/kinds.h"
#include "domain/order/skip_edit.h"
#include "domain/portal/effects.h"

typedef struct choice {
    const char *name;
    sr_effect effect;
    bool makes_sense;
    bool is_once;
    int64_t quantity;
} choice;

void sr_put_line_limits(sr_buffer *json, const sr_subscription *subscription,
                        const sr_line_kind *kinds, int line)
{
    const sr_line_kind *kind = &kinds[line];
    int64_t cycles_left = kind->min_cycles - subscription->contract.cycle;
    sr_put_int_member(json, "minQuantity", kind->min_quantity);
    if (cycles_left > 0 && subscription->lacks_cycle)
        sr_put_raw_member(json, "cyclesLeft", "null");
    else
        sr_put_int_member(json, "cyclesLeft", cycles_left > 0 ? cycles_left : 0);
    if (!kind->box || !kind->is_recurring) {
        sr_put_raw_member(json, "box", "null");
        return;
    }
    sr_put_raw_member(json, "box", "{");
    sr_put_int_member(json, "count", sr_box_total(&subscription->contract, kinds, kind->box));
    sr_put_int_member(json, "min", kind->box->min_count);
    if (kind->box->max_count)
        sr_put_int_member(json, "max", kind->box->max_count);
    else
        sr_put_raw_member(json, "max", "null");
    sr_put_char(json, '}');
}

static int64_t lowest_quantity(const sr_contract *contract, const sr_line_kind *kinds, int line)
{
    const sr_line_kind *kind = &kinds[line];
    int64_t quantity = contract->document->lines[line].quantity;
    int64_t lowest = kind->min_quantity > 1 ? kind->min_quantity : 1;
    if (kind->box && kind->is_recurring) {
        int64_t spare = sr_box_total(contract, kinds, kind->box) - kind->box->min_count;
        lowest = quantity - spare > lowest ? quantity - spare : lowest;
    }
    return lowest < quantity ? lowest : quantity;
}

static sr_code obstacle_to(const choice *wanted, const sr_subscription *subscription,
                           const sr_line *line, apr_pool_t *pool)
{
    sr_contract contract = subscription->contract;
    sr_edit edit = {
        .kind = SR_EDIT_LOWER, .ids = &line->id, .quantities = &wanted->quantity, .count = 1};
    if (sr_status_has_ended(contract.document->status))
        return SR_CONTRACT_ENDED;
    if (wanted->is_once && sr_skip_of(subscription->shops_skips, line->id))
        return SR_FORBIDDEN;
    if (contract.document->line_count > SR_MAX_JUDGED_LINES)
        return SR_OK;
    if (subscription->lacks_cycle)
        contract.cycle = INT64_MAX;
    const sr_error *refusal =
        wanted->is_once ? sr_plan_skip_edit(&(sr_skip_edit){.contract = &contract,
                                                            .rules = subscription->rules,
                                                            .order = &subscription->order,
                                                            .standing = subscription->skips,
                                                            .edit = &edit,
                                                            .removal_id = ""},
                                            pool)
                        : sr_plan_edit(&contract, subscription->rules, &edit, 0, pool)->refusal;
    return refusal ? refusal->code : SR_OK;
}

void sr_put_line_choices(sr_buffer *json, const sr_subscription *subscription,
                         const sr_line_kind *kinds, int line, apr_pool_t *scratch_pool)
{
    const sr_line *found = &subscription->contract.document->lines[line];
    int64_t coming = sr_skipped_quantity(subscription->skips, found);
    int64_t lowest = lowest_quantity(&subscription->contract, kinds, line);
    /* One fewer, unless a box is so full that only more would do. */
    const sr_box *box = kinds[line].box;
    bool is_overfull = box && box->max_count > 0 &&
                       sr_box_total(&subscription->contract, kinds, box) > box->max_count;
    int64_t fewer = is_overfull && lowest < found->quantity ? lowest : found->quantity - 1;
    const choice choices[] = {
        {"reduce", SR_EFFECT_REDUCE, found->quantity > 1, false, fewer},
        {"remove", SR_EFFECT_REMOVE, true, false, 0},
        {"skip", SR_EFFECT_SKIP, coming > 0, true, 0},
        {"reduceOnce", SR_EFFECT_SKIP, coming > 1, true, fewer < coming ? fewer : coming - 1},
        {"unskip", SR_EFFECT_RESTORE, coming < found->quantity, true, found->quantity}};
    sr_buffer *why_not = sr_buffer_make(scratch_pool, 127);
    sr_put_int_member(json, "lowestQuantity", lowest);
    sr_put_raw_member(json, "may", "{");
    for (const choice *wanted = choices; wanted < choices + SR_COUNT(choices); wanted++) {
        bool is_offered = wanted->makes_sense && subscription->offered & wanted->effect;
        sr_code obstacle =
            is_offered ? obstacle_to(wanted, subscription, found, scratch_pool) : SR_OK;
        sr_put_bool_member(json, wanted->name, is_offered && obstacle == SR_OK);
        if (obstacle != SR_OK)
            sr_put_text_member(why_not, wanted->name, sr_code_name(obstacle));
    }
    sr_put_format(json, "},\"whyNot\":{%s}", why_not->data);
}

#include "domain/edit/plan_json.h"

#include "base/text/text.h"
#include "domain/contract/contract_json.h"
#include "domain/edit/kinds.h"
#include "domain/pricing/money.h"

static const char *const FATE_NAMES[] = {
    [SR_DISCOUNT_KEPT] = "KEPT",           [SR_DISCOUNT_RESYNCED] = "TIER_CHANGED",
    [SR_DISCOUNT_REJECTED] = "REJECTED",   [SR_DISCOUNT_NO_TIER] = "NO_TIER_REACHED",
    [SR_DISCOUNT_ONLY_LINE] = "ONLY_LINE", [SR_DISCOUNT_COVERS_NOTHING] = "COVERS_NO_LINE",
    [SR_DISCOUNT_REQUESTED] = "REQUESTED",
};

static const sr_discount_change *change_at(const sr_step *step, int index)
{
    return &APR_ARRAY_IDX(step->discount_changes, index, sr_discount_change);
}

static void open_result(sr_buffer *buffer, const char *id_name, const char *id, const char *status)
{
    sr_put_separator(buffer);
    sr_put_char(buffer, '{');
    sr_put_text_member(buffer, id_name, id);
    sr_put_text_member(buffer, "status", status);
}

static void put_step_result(sr_buffer *buffer, const sr_plan *plan, int step, const char *line_id)
{
    const sr_step *taken = &plan->steps[step];
    const sr_edit_type *type = sr_step_type(plan, step);
    bool was_forced = false;
    open_result(buffer, type->id_name, line_id, type->status);
    if (plan->names_quantities) {
        sr_put_int_member(buffer, "from", plan->before.document->lines[taken->line].quantity);
        sr_put_int_member(buffer, "to", taken->quantity);
    }
    sr_put_raw_member(buffer, "discountsRemoved", "[");
    for (int i = 0; i < taken->discount_changes->nelts; i++) {
        const sr_discount_change *change = change_at(taken, i);
        if (!change->after.is_dropped)
            continue;
        was_forced = was_forced || change->fate == SR_DISCOUNT_COVERS_NOTHING;
        sr_put_separator(buffer);
        sr_put_quoted(buffer, plan->before.document->discounts[change->discount].id);
    }
    sr_put_char(buffer, ']');
    if (was_forced)
        sr_put_text_member(buffer, "note",
                           "Shopify cannot keep a discount that covers no line, so it was removed "
                           "whatever removeDiscount says.");
    sr_put_char(buffer, '}');
}

void sr_put_unchanged_result(sr_buffer *buffer, const char *line_id, int64_t quantity)
{
    open_result(buffer, "lineId", line_id, "UNCHANGED");
    sr_put_int_member(buffer, "from", quantity);
    sr_put_int_member(buffer, "to", quantity);
    sr_put(buffer, ",\"discountsRemoved\":[]}");
}

int sr_put_results(sr_buffer *buffer, const sr_plan *plan, const sr_edit *edit, int first)
{
    int count = plan->names_quantities && !plan->refusal ? edit->count : plan->step_count;
    for (int i = 0, step = 0; i < count; i++) {
        if (step < plan->step_count && plan->steps[step].index == i)
            put_step_result(buffer, plan, step++, edit->ids[first + i]);
        else
            sr_put_unchanged_result(buffer, edit->ids[i], edit->quantities[i]);
    }
    return count;
}

void sr_put_failed_result(sr_buffer *buffer, const char *line_id, const sr_error *error)
{
    open_result(buffer, "lineId", line_id, "FAILED");
    sr_put_text_member(buffer, "code", sr_code_name(error->code));
    sr_put_text_member(buffer, "message", error->message);
    sr_put_char(buffer, '}');
}

void sr_put_unattempted_result(sr_buffer *buffer, const char *line_id)
{
    open_result(buffer, "lineId", line_id, "NOT_ATTEMPTED");
    sr_put_char(buffer, '}');
}

static void put_changes(sr_buffer *buffer, const char *name, const sr_document *document,
                        const sr_step *step, bool dropped)
{
    sr_put_raw_member(buffer, name, "[");
    for (int i = 0; i < step->discount_changes->nelts; i++) {
        const sr_discount_change *change = change_at(step, i);
        const sr_discount *discount = &document->discounts[change->discount];
        if (change->after.is_dropped != dropped)
            continue;
        sr_put_separator(buffer);
        sr_put_char(buffer, '{');
        sr_put_text_member(buffer, "id", discount->id);
        sr_put_text_member(buffer, "title", sr_text_or(discount->title, NULL));
        sr_put_text_member(buffer, "reason", FATE_NAMES[change->fate]);
        sr_put_key(buffer, "oldValue");
        sr_put_discount_value(buffer, discount, &change->before);
        if (!dropped) {
            sr_put_key(buffer, "newValue");
            sr_put_discount_value(buffer, discount, &change->after);
        }
        sr_put_char(buffer, '}');
    }
    sr_put_char(buffer, ']');
}

void sr_put_step_members(sr_buffer *buffer, const sr_plan *plan, int step)
{
    const sr_document *document = plan->before.document;
    const sr_step *taken = &plan->steps[step];
    if (taken->line == SR_UNKNOWN) {
        sr_put_text_member(buffer, "discountId", sr_step_discount(plan, step)->id);
    } else {
        sr_put_key(buffer, "line");
        sr_put_line(buffer, document, taken->line, &taken->price_before);
    }
    if (taken->quantity > 0) {
        sr_put_int_member(buffer, "oldQuantity", document->lines[taken->line].quantity);
        sr_put_int_member(buffer, "newQuantity", taken->quantity);
    }
    sr_put_step_effects(buffer, plan, step);
}

void sr_put_step_effects(sr_buffer *buffer, const sr_plan *plan, int step)
{
    const sr_document *document = plan->before.document;
    const sr_step *taken = &plan->steps[step];
    put_changes(buffer, "discountsRemoved", document, taken, true);
    put_changes(buffer, "discountsChanged", document, taken, false);
    sr_put_delivery_change(buffer, taken->delivery_price_before, taken->after.delivery_price,
                           document->currency);
    if (taken->delivery_price_kept)
        sr_put_text_member(buffer, "deliveryPriceKept", taken->delivery_price_kept);
}

void sr_put_delivery_change(sr_buffer *buffer, sr_decimal old_price, sr_decimal new_price,
                            const char *currency)
{
    sr_put_text_member(buffer, "currencyCode", currency);
    sr_put_amount_member(buffer, "oldDeliveryPrice", old_price, currency);
    sr_put_amount_member(buffer, "newDeliveryPrice", new_price, currency);
}

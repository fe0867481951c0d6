#include "outbox/change_json.h"

#include "domain/edit/change_details.h"
#include "domain/pricing/totals_text.h"
#include "domain/principal.h"

static const struct {
    const char *event_prefix;
    const char *type;
} TYPES[] = {{"DISCOUNT_", "DISCOUNT_EDITED"},
             {"ONE_OFF_", "ONE_OFFS_EDITED"},
             {"CONTRACT_PAUSED", "CONTRACT_PAUSED"},
             {"CONTRACT_RESUMED", "CONTRACT_RESUMED"},
             {"DELIVERY_PRICE_", "DELIVERY_PRICE_EDITED"},
             {"GROUP_", "GROUP_EDITED"}};

static const char *type_of(const sr_change_row *change)
{
    for (int i = 0; i < SR_COUNT(TYPES); i++) {
        if (sr_text_starts_with(change->type, TYPES[i].event_prefix))
            return TYPES[i].type;
    }
    return sr_details_restore_discount(change->details) ? "DISCOUNT_EDITED" : "LINES_EDITED";
}

/* Whether undo and restore know it by its id. */
static bool is_removal(const sr_change_row *change)
{
    return sr_text_starts_with(change->type, "LINE_ITEM_") ||
           strcmp(change->type, "DISCOUNT_REMOVED") == 0 ||
           strcmp(change->type, "SKIP_CANCELLED") == 0 ||
           strcmp(change->type, "CONTRACT_PAUSED") == 0;
}

static void put_id_member(sr_buffer *json, const char *name, int64_t id)
{
    if (id > 0)
        sr_put_int_member(json, name, id);
    else
        sr_put_raw_member(json, name, "null");
}

static void put_totals(sr_buffer *json, const char *name, const char *totals, apr_pool_t *pool)
{
    static const char *const PARTS[SR_TOTAL_PARTS] = {
        "subtotal", "deliveryPrice", "shippingDiscount", "total", "recurringTotal"};
    sr_put_raw_member(json, name, *totals ? "{" : "null");
    for (sr_total_part part = 0; *totals && part < SR_TOTAL_PARTS; part++)
        sr_put_text_member(json, PARTS[part],
                           sr_text_or(sr_total_part_of(totals, part, pool), NULL));
    sr_put(json, *totals ? "}" : "");
}

void sr_put_change(sr_buffer *json, const char *shop, const sr_change_row *change,
                   apr_pool_t *scratch_pool)
{
    sr_feed_place place = {change->position, change->id};
    sr_put_char(json, '{');
    sr_put_text_member(json, "id", sr_feed_id(change, scratch_pool));
    sr_put_text_member(json, "type", type_of(change));
    sr_put_text_member(json, "event", change->type);
    sr_put_time_member(json, "at", change->created_at);
    put_id_member(json, "contractId", change->subject);
    if (change->subject <= 0)
        put_id_member(json, "groupId", -change->subject);
    sr_put_text_member(json, "removalId", is_removal(change) ? change->id : NULL);
    sr_put_text_member(json, "reverses", sr_text_or(change->reverses, NULL));
    put_id_member(json, "bulkRemovalId", change->job_id);
    sr_put_text_member(json, "by", sr_text_or(sr_principal_of(change->actor).name, NULL));
    sr_put_text_member(json, "source", sr_source_of(change->actor));
    sr_put_text_member(json, "reason", sr_text_or(change->reason, NULL));
    sr_put_char(json, ',');
    sr_put(json, sr_text_or(change->details, "\"lines\":[]"));
    sr_put_text_member(json, "currencyCode", sr_text_or(change->currency, NULL));
    sr_put_raw_member(json, "totals", "{");
    put_totals(json, "before", change->totals_before, scratch_pool);
    put_totals(json, "after", change->totals_after, scratch_pool);
    sr_put_char(json, '}');
    sr_put_text_member(json, "cursor", sr_feed_cursor(shop, place, scratch_pool));
    sr_put_char(json, '}');
}

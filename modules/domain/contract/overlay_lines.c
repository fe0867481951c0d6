/* Known lines keep their order, since rows often come in none, and new ones follow them. */
#include "base/json/fields.h"
#include "base/text/text.h"
#include "domain/contract/given.h"
#include "domain/contract/overlay_parts.h"
#include "domain/contract/read_parts.h"
#include "domain/pricing/stated_prices.h"

typedef struct line_pair {
    json_t *json;
    const json_t *news;
    const sr_line *stored;
    const sr_line *pushed;
} line_pair;

/* The last of that key counts. Empty if it marks nothing. */
static const char *attribute_of(const sr_line *line, const char *key, bool is_flag)
{
    const char *value = "";
    for (int i = 0; i < line->attribute_count; i++) {
        if (strcmp(line->attributes[i].key, key) == 0)
            value = sr_text_or(line->attributes[i].value, value);
    }
    return is_flag && strcasecmp(value, "true") != 0 ? "" : value;
}

static void lay_attribute(const line_pair *line, const char *key, bool is_flag, apr_pool_t *pool)
{
    const char *value = attribute_of(line->pushed, key, is_flag);
    if (sr_text_equal_folded(attribute_of(line->stored, key, is_flag), value))
        return;
    json_t *kept = sr_json_own(json_array(), pool);
    const json_t *all = sr_connection_nodes(sr_json_get(line->json, "customAttributes"), pool);
    for (size_t i = 0; i < json_array_size(all); i++) {
        if (strcmp(sr_searchable_text(json_array_get(all, i), "key", pool), key) != 0)
            json_array_append(kept, json_array_get(all, i));
    }
    if (*value)
        json_array_append_new(kept, json_pack("{ssss}", "key", key, "value", value));
    json_object_set(line->json, "customAttributes", kept);
}

static void lay_text(const line_pair *line, const char *name, apr_pool_t *pool)
{
    if (strcmp(sr_searchable_text(line->json, name, pool),
               sr_searchable_text(line->news, name, pool)) != 0)
        sr_take_member(line->json, line->news, name);
}

static void lay_description(const line_pair *line, const sr_overlay *work)
{
    const sr_line *pushed = line->pushed;
    const sr_rules *rules = work->rules;
    if (work->given & SR_GIVES_TITLE)
        lay_text(line, "title", work->pool);
    if (work->given & SR_GIVES_VARIANT_TITLE)
        lay_text(line, "variantTitle", work->pool);
    if (work->given & SR_GIVES_SKU)
        lay_text(line, "sku", work->pool);
    if ((work->given & SR_GIVES_PRODUCT_ID) &&
        (!pushed->product_id || pushed->product_id != line->stored->product_id))
        lay_text(line, "productId", work->pool);
    if ((work->given & SR_GIVES_VARIANT_ID) &&
        (!pushed->variant_id || pushed->variant_id != line->stored->variant_id))
        lay_text(line, "variantId", work->pool);
    if (work->given & SR_GIVES_ONE_TIME)
        lay_attribute(line, rules->one_time_key, true, work->pool);
    if (work->given & SR_GIVES_FREE)
        lay_attribute(line, rules->free_key, true, work->pool);
    if (work->given & SR_GIVES_BOX)
        lay_attribute(line, rules->box_key, false, work->pool);
    if (work->given & SR_GIVES_MIN_CYCLES)
        lay_attribute(line, rules->min_cycles_key, false, work->pool);
}

static bool has_new_currency(const sr_overlay *work)
{
    return strcmp(work->stored->document->currency, work->partial->currency) != 0;
}

static bool costs_the_same(const sr_line *stored, const sr_line *pushed, const sr_overlay *work)
{
    return stored->quantity == pushed->quantity && stored->unit_price == pushed->unit_price &&
           !has_new_currency(work);
}

/* A change to one line can move a discount's share of the others. But prices that our rules never
 * gave are facts, and stand where their line is as it was. */
static bool reprices_all(const sr_overlay *work)
{
    const sr_contract *stored = work->stored;
    int same_count = 0;
    int stored_count = 0;
    for (int i = 0; i < stored->document->line_count; i++)
        stored_count += !stored->state.line_is_removed[i];
    for (int i = 0; i < work->partial->line_count; i++) {
        int line = work->stored_lines[i];
        same_count +=
            line != SR_UNKNOWN && !stored->state.line_is_removed[line] &&
            costs_the_same(&stored->document->lines[line], &work->partial->lines[i], work);
    }
    return (same_count != stored_count || same_count != work->partial->line_count) &&
           sr_unexplained_line(&(sr_decimal){0}, stored, work->pool) == SR_UNKNOWN;
}

/* A line that states no price is priced by the rules. */
static void state_price(json_t *json, const json_t *news, const sr_overlay *work)
{
    json_object_del(json, "discountAllocations");
    if (work->given & SR_GIVES_DISCOUNTED_PRICE)
        sr_take_member(json, news, "lineDiscountedPrice");
    else
        json_object_del(json, "lineDiscountedPrice");
}

static void lay_price(const line_pair *line, const sr_line_price *present, bool reprices,
                      const sr_overlay *work)
{
    bool stands = work->given & SR_GIVES_DISCOUNTED_PRICE
                      ? present->total == line->pushed->imported_price.total
                      : !reprices;
    if (line->stored->quantity != line->pushed->quantity)
        sr_take_member(line->json, line->news, "quantity");
    if (line->stored->unit_price != line->pushed->unit_price || has_new_currency(work))
        sr_take_member(line->json, line->news, "currentPrice");
    if (!stands || !costs_the_same(line->stored, line->pushed, work))
        state_price(line->json, line->news, work);
}

void sr_overlay_lines(json_t *json, const json_t *news, const sr_contract *base,
                      const sr_overlay *work)
{
    const sr_document *document = base->document;
    json_t *nodes = sr_json_get(json, "lines.nodes");
    size_t *places = apr_palloc(work->pool, sizeof *places * (size_t)document->line_count);
    bool reprices = reprices_all(work);
    size_t count = 0;
    for (int i = 0; i < document->line_count; i++) {
        places[i] = count;
        count += !base->state.line_is_removed[i];
    }
    for (int i = 0; i < work->partial->line_count; i++) {
        json_t *pushed = json_array_get(sr_json_get(news, "lines.nodes"), (size_t)i);
        int known = work->stored_lines[i];
        if (known == SR_UNKNOWN) {
            state_price(pushed, pushed, work);
            json_array_append(nodes, pushed);
            continue;
        }
        line_pair line = {json_array_get(nodes, places[known]), pushed, &document->lines[known],
                          &work->partial->lines[i]};
        lay_description(&line, work);
        lay_price(&line, &base->state.prices[known], reprices, work);
    }
}

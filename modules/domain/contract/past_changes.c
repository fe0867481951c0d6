#include "domain/contract/past_changes.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "base/id.h"
#include "base/json/fields.h"
#include "base/text/text.h"

bool sr_is_beyond(sr_horizon horizon, int64_t position, apr_time_t time)
{
    if (horizon.position != SR_NO_POSITION)
        return position > horizon.position || position < 0;
    return apr_time_sec(time) >= apr_time_sec(horizon.time);
}

bool sr_repeats_time(sr_horizon horizon, apr_time_t last_push)
{
    return horizon.position == SR_NO_POSITION &&
           apr_time_sec(horizon.time) == apr_time_sec(last_push);
}

static sr_past_change *at(const apr_array_header_t *changes, int index)
{
    return &APR_ARRAY_IDX(changes, index, sr_past_change);
}

void sr_link_reversals(apr_array_header_t *changes, apr_pool_t *pool)
{
    apr_hash_t *by_id = apr_hash_make(pool);
    for (int i = 0; i < changes->nelts; i++) {
        sr_past_change *change = at(changes, i);
        sr_past_change *original = apr_hash_get(by_id, change->reverses, APR_HASH_KEY_STRING);
        if (original)
            original->reversal = change;
        change->original = original;
        apr_hash_set(by_id, change->id, APR_HASH_KEY_STRING, change);
    }
}

static int64_t variant_of(const json_t *element, apr_pool_t *pool)
{
    return sr_field_id_or_zero(element, "node.variantId", "ProductVariant", pool);
}

static void trace(sr_tombstone *tombstone, const sr_past_change *change)
{
    if (!tombstone)
        return;
    tombstone->is_held = tombstone->is_held || change->is_later;
    tombstone->job_id = change->job_id;
}

/* Once pushes have renumbered a line, its first id has passed the variant on to the present one. */
static sr_tombstone *heir_of(const apr_array_header_t *removed, int64_t variant_id,
                             apr_hash_t *traced)
{
    for (int i = removed->nelts - 1; i >= 0; i--) {
        sr_tombstone *heir = &APR_ARRAY_IDX(removed, i, sr_tombstone);
        if (heir->variant_id == variant_id && !apr_hash_get(traced, heir->id, APR_HASH_KEY_STRING))
            return heir;
    }
    return NULL;
}

static void trace_lines(apr_array_header_t *removed, apr_hash_t *by_id, apr_hash_t *traced,
                        const sr_past_change *change, apr_pool_t *pool)
{
    const json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(change->taken, "lines"), i, element) {
        const char *id = sr_text_or(sr_json_text(element, "node.id"), "");
        int64_t variant_id = variant_of(element, pool);
        sr_tombstone *own = apr_hash_get(by_id, id, APR_HASH_KEY_STRING);
        bool was_renumbered = own && variant_id && !own->variant_id;
        sr_tombstone *heir = was_renumbered ? heir_of(removed, variant_id, traced) : NULL;
        trace(own, change);
        trace(heir, change);
        id = heir ? heir->id : id;
        apr_hash_set(traced, id, APR_HASH_KEY_STRING, id);
    }
}

/* A renumbered discount is known by its title. */
static void trace_discounts(apr_hash_t *by_id, const sr_past_change *change,
                            const sr_contract *stored)
{
    const json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(change->taken, "discounts"), i, element) {
        const char *id = sr_text_or(sr_json_text(element, "id"), "");
        const char *heir = NULL;
        if (!sr_json_get(element, "nodes"))
            continue;
        for (int j = 0; j < stored->document->discount_count && !sr_text_equal(heir, id); j++) {
            const sr_discount *discount = &stored->document->discounts[j];
            if (stored->state.discounts[j].is_dropped &&
                sr_text_equal(discount->title, sr_json_text(element, "title")))
                heir = discount->id;
        }
        trace(apr_hash_get(by_id, id, APR_HASH_KEY_STRING), change);
        trace(apr_hash_get(by_id, sr_text_or(heir, id), APR_HASH_KEY_STRING), change);
    }
}

void sr_trace_removals(apr_array_header_t *removed, const apr_array_header_t *changes,
                       const sr_contract *stored, apr_pool_t *pool)
{
    apr_hash_t *by_id = apr_hash_make(pool);
    apr_hash_t *traced = apr_hash_make(pool);
    for (int i = 0; i < removed->nelts; i++) {
        const sr_tombstone *tombstone = &APR_ARRAY_IDX(removed, i, sr_tombstone);
        apr_hash_set(by_id, tombstone->id, APR_HASH_KEY_STRING, tombstone);
    }
    for (int i = 0; i < changes->nelts; i++) {
        if (at(changes, i)->reversal)
            continue;
        trace_lines(removed, by_id, traced, at(changes, i), pool);
        trace_discounts(by_id, at(changes, i), stored);
    }
}

static bool stands_later(const sr_past_change *change)
{
    return change->is_later && !change->reversal;
}

apr_array_header_t *sr_later_lowerings(const apr_array_header_t *changes, apr_pool_t *pool)
{
    apr_array_header_t *lowerings = apr_array_make(pool, 0, sizeof(sr_tombstone));
    for (int i = 0; i < changes->nelts; i++) {
        const json_t *element = NULL;
        size_t j = 0;
        if (!stands_later(at(changes, i)))
            continue;
        json_array_foreach (sr_json_get(at(changes, i)->taken, "lowered"), j, element)
            APR_ARRAY_PUSH(lowerings, sr_tombstone) =
                (sr_tombstone){.id = sr_text_or(sr_json_text(element, "id"), ""),
                               .variant_id = variant_of(element, pool),
                               .quantity = sr_json_integer(element, "to", pool)};
    }
    return lowerings;
}

static bool is_edit(const sr_past_change *change)
{
    return strcmp(change->type, "LINE_ITEM_REMOVED") == 0 ||
           strcmp(change->type, "LINE_ITEM_REDUCED") == 0 ||
           strcmp(change->type, "DISCOUNT_REMOVED") == 0;
}

/* An edit without a row is older than every row, and no newer than the contract. */
bool sr_has_untraced_edit(const apr_array_header_t *changes, apr_time_t stored_at,
                          sr_horizon horizon)
{
    bool has_earlier = false;
    for (int i = 0; i < changes->nelts; i++) {
        if (stands_later(at(changes, i)) && is_edit(at(changes, i)) && !at(changes, i)->taken)
            return true;
        has_earlier = has_earlier || !at(changes, i)->is_later;
    }
    return !has_earlier && horizon.position == SR_NO_POSITION &&
           sr_is_beyond(horizon, 0, stored_at);
}

const sr_past_change *sr_last_later(const apr_array_header_t *changes, const char *type)
{
    for (int i = changes->nelts - 1; i >= 0; i--) {
        if (stands_later(at(changes, i)) && strcmp(at(changes, i)->type, type) == 0)
            return at(changes, i);
    }
    return NULL;
}

static const json_t *later_details(const sr_past_change *change, const char *name, apr_pool_t *pool)
{
    if (!change->is_later || !*change->details)
        return NULL;
    return sr_json_get(sr_json_from_members(apr_pstrcat(pool, change->details, ",", NULL), pool),
                       name);
}

bool sr_has_later_one_off_edit(const apr_array_header_t *changes, const sr_one_off *one_off,
                               apr_pool_t *pool)
{
    for (int i = 0; i < changes->nelts; i++) {
        const json_t *lines = later_details(at(changes, i), "lines", pool);
        const json_t *line = NULL;
        size_t j = 0;
        json_array_foreach (lines, j, line) {
            if (sr_json_integer(line, "billingAttemptId", pool) == one_off->attempt_id &&
                sr_field_id_or_zero(line, "variantId", "ProductVariant", pool) ==
                    one_off->variant_id)
                return true;
        }
    }
    return false;
}

static apr_array_header_t *later_ids(const apr_array_header_t *changes,
                                     const apr_array_header_t *removed, const char *name,
                                     const char *type, apr_pool_t *pool)
{
    apr_array_header_t *later = apr_array_make(pool, 0, sizeof(int64_t));
    apr_array_header_t *both = apr_array_make(pool, 0, sizeof(int64_t));
    for (int i = 0; i < changes->nelts; i++) {
        const json_t *ids = later_details(at(changes, i), name, pool);
        for (size_t j = 0; j < json_array_size(ids); j++)
            APR_ARRAY_PUSH(later, int64_t) =
                sr_field_id_or_zero(json_array_get(ids, j), "", type, pool);
    }
    sr_ids_sort(later);
    for (int i = 0; i < removed->nelts; i++) {
        if (sr_ids_have(later, APR_ARRAY_IDX(removed, i, int64_t)))
            APR_ARRAY_PUSH(both, int64_t) = APR_ARRAY_IDX(removed, i, int64_t);
    }
    return both;
}

sr_member_ids sr_later_members(const apr_array_header_t *changes, sr_member_ids removed,
                               apr_pool_t *pool)
{
    return (sr_member_ids){
        later_ids(changes, removed.products, "productIds", "Product", pool),
        later_ids(changes, removed.variants, "variantIds", "ProductVariant", pool)};
}

#include "domain/contract/take_again.h"

#include "domain/contract/quantities.h"
#include "domain/edit/discounts.h"
#include "domain/pricing/pricing.h"
#include "domain/pricing/repricing.h"
#include "domain/pricing/shipping.h"

typedef struct taking {
    sr_push *push;
    const sr_rules *rules;
    const sr_line_kind *kinds;
    apr_hash_t *removed;
    const apr_array_header_t *lowered;
    apr_pool_t *pool;
} taking;

apr_hash_t *sr_tombstones_by_id(const apr_array_header_t *tombstones, apr_pool_t *pool)
{
    apr_hash_t *found = apr_hash_make(pool);
    for (int i = 0; i < tombstones->nelts; i++) {
        const sr_tombstone *tombstone = &APR_ARRAY_IDX(tombstones, i, sr_tombstone);
        apr_hash_set(found, tombstone->id, APR_HASH_KEY_STRING, tombstone);
    }
    return found;
}

static const sr_tombstone *held_tombstone_of(const taking *work, const char *id)
{
    const sr_tombstone *tombstone = apr_hash_get(work->removed, id, APR_HASH_KEY_STRING);
    return tombstone && tombstone->is_held ? tombstone : NULL;
}

/* Marks the lines that stay removed. A recurring line must remain, and what a job took may have
 * been recalled, so that is the last to be spared. */
static bool *lines_to_keep_out(taking *work)
{
    const sr_document *document = work->push->contract.document;
    bool *is_kept_out = apr_pcalloc(work->pool, sizeof(bool) * (size_t)document->line_count);
    const sr_tombstone *of_spared = NULL;
    int spared = SR_UNKNOWN;
    for (int i = 0; i < document->line_count; i++) {
        const sr_tombstone *held = held_tombstone_of(work, document->lines[i].id);
        if (sr_line_sustains(&document->lines[i], &work->kinds[i]) &&
            (spared == SR_UNKNOWN || !held || (of_spared && of_spared->job_id && !held->job_id))) {
            spared = i;
            of_spared = held;
        }
    }
    work->push->spared_line = of_spared ? spared : SR_UNKNOWN;
    work->push->spared_from = of_spared ? of_spared->job_id : 0;
    bool leaves_any = false;
    for (int i = 0; i < document->line_count; i++) {
        is_kept_out[i] = i != spared && held_tombstone_of(work, document->lines[i].id);
        leaves_any = leaves_any || !is_kept_out[i];
    }
    /* A copy that has no recurring line to begin with is not left empty either. */
    if (!leaves_any && document->line_count > 0)
        is_kept_out[0] = false;
    return is_kept_out;
}

/* Returns whether it dropped any. */
static bool drop_removed_discounts(taking *work)
{
    sr_contract *contract = &work->push->contract;
    const sr_document *document = contract->document;
    sr_discount_state *states = sr_own_discount_states(contract, work->pool);
    int *covered = apr_palloc(work->pool, sizeof *covered * (size_t)document->line_count);
    bool has_dropped = false;
    for (int i = 0; i < document->discount_count; i++) {
        const sr_tombstone *tombstone = held_tombstone_of(work, document->discounts[i].id);
        if (!tombstone || (tombstone->is_side_effect && sr_covered_lines(covered, contract, i) > 0))
            continue;
        sr_discount_drop(states, i,
                         tombstone->is_side_effect ? SR_DISCOUNT_ONLY_LINE : SR_DISCOUNT_REQUESTED);
        work->push->kept_out += !tombstone->is_side_effect;
        has_dropped = true;
    }
    return has_dropped;
}

/* True if the copy brings no news of shipping, so that the removal's own outcome still stands. */
static bool ships_as_stored(const sr_contract *pushed, const sr_contract *stored)
{
    const sr_document *copy = pushed->document;
    const sr_document *known = stored->document;
    return (copy->delivery_price == known->delivery_price ||
            copy->delivery_price == stored->state.delivery_price) &&
           strcmp(copy->currency, known->currency) == 0 && copy->deliveries == known->deliveries &&
           copy->is_shipped == known->is_shipped &&
           sr_has_something_to_ship(pushed) == sr_has_something_to_ship(stored) &&
           sr_contract_totals(pushed).subtotal == sr_contract_totals(stored).subtotal;
}

/* A line that stays out gets its lower quantity too, in case it is put back. */
static void lower_again(taking *work, const bool *is_kept_out, apr_pool_t *scratch_pool)
{
    sr_contract *contract = &work->push->contract;
    const sr_excess *first = (const sr_excess *)work->lowered->elts;
    int count = work->lowered->nelts;
    if (count == 0)
        return;
    int64_t *quantities = sr_quantities_of(contract->document, work->pool);
    for (int i = 0; i < count; i++)
        quantities[first[i].line] = first[i].quantity;
    contract->document = sr_document_with_quantities(contract->document, quantities, work->pool);
    for (int i = 0; i < count; i++) {
        if (is_kept_out[first[i].line])
            continue;
        apr_pool_clear(scratch_pool);
        work->push->kept_lower++;
        sr_discounts_settle(contract, first[i].line, work->kinds, work->rules,
                            (sr_discount_policy){0}, work->pool, scratch_pool);
    }
}

/* With the effects of a removal, and without its checks, which it has passed once. */
static void remove_again(taking *work, const sr_contract *stored)
{
    sr_contract *contract = &work->push->contract;
    sr_contract before = *contract;
    work->kinds = sr_line_kinds(contract->document, work->rules, work->pool);
    sr_shipping shipping = {.rules = work->rules, .kinds = work->kinds};
    const bool *is_kept_out = lines_to_keep_out(work);
    bool *is_removed = sr_own_removed_flags(contract, work->pool);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, work->pool);
    lower_again(work, is_kept_out, iterpool);
    for (int i = 0; i < contract->document->line_count; i++) {
        if (!is_kept_out[i])
            continue;
        apr_pool_clear(iterpool);
        is_removed[i] = true;
        work->push->kept_out++;
        sr_discounts_settle(contract, i, work->kinds, work->rules, (sr_discount_policy){0},
                            work->pool, iterpool);
    }
    bool has_dropped = drop_removed_discounts(work);
    bool has_taken = work->push->kept_out + work->push->kept_lower > 0;
    if (has_dropped || has_taken)
        sr_reprice_after(contract, &before, work->pool, work->pool);
    if (!has_taken)
        return;
    if (stored->state.shipping_basis != SR_SHIPPING_UNDECIDED &&
        ships_as_stored(contract, stored)) {
        contract->state.delivery_price = stored->state.delivery_price;
        contract->state.shipping_basis = stored->state.shipping_basis;
        return;
    }
    /* A copy from before the removal has the delivery price from before it too. */
    sr_contract earlier = *stored;
    earlier.state.delivery_price = stored->document->delivery_price;
    if (before.state.shipping_basis == SR_SHIPPING_UNDECIDED)
        before.state.shipping_basis = sr_shipping_basis_for(before.document, &earlier);
    sr_shipping_decide(&before, &shipping);
    contract->state.shipping_basis = before.state.shipping_basis;
    sr_shipping_follow(contract, &shipping);
}

void sr_push_take_again(sr_push *push, const apr_array_header_t *removed,
                        apr_array_header_t *lowered, const sr_contract *stored,
                        const sr_rules *rules, apr_pool_t *pool)
{
    taking work = {.push = push,
                   .rules = rules,
                   .removed = sr_tombstones_by_id(removed, pool),
                   .lowered = lowered,
                   .pool = pool};
    remove_again(&work, stored);
}

sr_contract sr_take_again(const sr_contract *contract, const apr_array_header_t *removed,
                          apr_array_header_t *lowered, const sr_rules *rules, apr_pool_t *pool)
{
    sr_push push = {.contract = *contract};
    sr_push_take_again(&push, removed, lowered, contract, rules, pool);
    return push.contract;
}

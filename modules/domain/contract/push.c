#include "domain/contract/push.h"

#include <apr_hash.h>

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/line_identity.h"
#include "domain/contract/quantities.h"
#include "domain/contract/status.h"
#include "domain/edit/discounts.h"
#include "domain/pricing/pricing.h"
#include "domain/pricing/repricing.h"
#include "domain/pricing/shipping.h"

typedef struct pushing {
    sr_push push;
    const sr_rules *rules;
    const sr_line_kind *kinds;
    apr_hash_t *removed; /* from an id to its sr_tombstone */
    sr_lowerings lowerings;
    apr_pool_t *pool;
} pushing;

apr_array_header_t *sr_all_removed(const sr_contract *stored, const apr_array_header_t *tombstones,
                                   const sr_rules *rules, apr_pool_t *pool)
{
    const sr_document *document = stored->document;
    const sr_line_kind *kinds = sr_line_kinds(document, rules, pool);
    apr_array_header_t *all = sr_select_lowerings(tombstones, false, pool);
    for (int i = 0; i < document->line_count; i++) {
        if (stored->state.line_is_removed[i])
            APR_ARRAY_PUSH(all, sr_tombstone) =
                (sr_tombstone){.id = document->lines[i].id,
                               .is_extra = !kinds[i].is_recurring,
                               .variant_id = document->lines[i].variant_id};
    }
    for (int i = 0; i < document->discount_count; i++) {
        const sr_discount_state *state = &stored->state.discounts[i];
        if (state->is_dropped)
            APR_ARRAY_PUSH(all, sr_tombstone) = (sr_tombstone){
                .id = document->discounts[i].id, .is_side_effect = !state->is_dropped_by_name};
    }
    return all;
}

static const sr_tombstone *tombstone_of(const pushing *work, const char *id)
{
    return apr_hash_get(work->removed, id, APR_HASH_KEY_STRING);
}

static const sr_tombstone *held_tombstone_of(const pushing *work, const char *id)
{
    const sr_tombstone *tombstone = tombstone_of(work, id);
    return tombstone && tombstone->is_held ? tombstone : NULL;
}

/* Marks the lines that stay removed. A recurring line must remain, and what a job took may have
 * been recalled, so that is the last to be spared. */
static bool *lines_to_keep_out(pushing *work)
{
    const sr_document *document = work->push.contract.document;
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
    work->push.spared_line = of_spared ? spared : SR_UNKNOWN;
    work->push.spared_from = of_spared ? of_spared->job_id : 0;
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
static bool drop_removed_discounts(pushing *work)
{
    sr_contract *contract = &work->push.contract;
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
        work->push.kept_out += !tombstone->is_side_effect;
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
static void lower_again(pushing *work, const bool *is_kept_out, apr_pool_t *scratch_pool)
{
    sr_contract *contract = &work->push.contract;
    const sr_excess *first = (const sr_excess *)work->lowerings.held->elts;
    int count = work->lowerings.held->nelts;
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
        work->push.kept_lower++;
        sr_discounts_settle(contract, first[i].line, work->kinds, work->rules,
                            (sr_discount_policy){0}, work->pool, scratch_pool);
    }
}

/* With the effects of a removal, and without its checks, which it has passed once. */
static void remove_again(pushing *work, const sr_contract *stored)
{
    sr_contract *contract = &work->push.contract;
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
        work->push.kept_out++;
        sr_discounts_settle(contract, i, work->kinds, work->rules, (sr_discount_policy){0},
                            work->pool, iterpool);
    }
    bool has_dropped = drop_removed_discounts(work);
    bool has_taken = work->push.kept_out + work->push.kept_lower > 0;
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

/* A line that is back as a whole is listed as that. */
static void list_raised(pushing *work)
{
    for (int i = 0; i < work->lowerings.raised->nelts; i++) {
        sr_excess excess = APR_ARRAY_IDX(work->lowerings.raised, i, sr_excess);
        if (!tombstone_of(work, work->push.contract.document->lines[excess.line].id))
            APR_ARRAY_PUSH(work->push.raised_lines, sr_excess) = excess;
    }
}

/* Leaves in `removed` only what the document does not have. */
static void list_restored(pushing *work)
{
    const sr_contract *contract = &work->push.contract;
    for (int i = 0; i < contract->document->line_count; i++) {
        const char *id = contract->document->lines[i].id;
        if (tombstone_of(work, id) && !contract->state.line_is_removed[i])
            APR_ARRAY_PUSH(work->push.restored_lines, int) = i;
        apr_hash_set(work->removed, id, APR_HASH_KEY_STRING, NULL);
    }
    for (int i = 0; i < contract->document->discount_count; i++) {
        const char *id = contract->document->discounts[i].id;
        const sr_tombstone *tombstone = tombstone_of(work, id);
        if (tombstone && !tombstone->is_side_effect && !contract->state.discounts[i].is_dropped)
            APR_ARRAY_PUSH(work->push.restored_discounts, int) = i;
        apr_hash_set(work->removed, id, APR_HASH_KEY_STRING, NULL);
    }
}

static void remember_absent(pushing *work, const apr_array_header_t *removed)
{
    int too_many = (int)apr_hash_count(work->removed) - SR_MAX_TOMBSTONES;
    for (int i = 0; i < removed->nelts; i++) {
        sr_tombstone tombstone = APR_ARRAY_IDX(removed, i, sr_tombstone);
        if (tombstone_of(work, tombstone.id) && too_many-- <= 0)
            APR_ARRAY_PUSH(work->push.tombstones, sr_tombstone) = tombstone;
    }
}

static sr_push start_push(const sr_document *document, apr_pool_t *pool)
{
    return (sr_push){
        .contract = sr_contract_from_document(document, pool),
        .tombstones = apr_array_make(pool, 0, sizeof(sr_tombstone)),
        .restored_lines = apr_array_make(pool, 0, sizeof(int)),
        .restored_discounts = apr_array_make(pool, 0, sizeof(int)),
        .raised_lines = apr_array_make(pool, 0, sizeof(sr_excess)),
        .lookalikes = {apr_array_make(pool, 0, sizeof(int)), apr_array_make(pool, 0, sizeof(int))},
        .spared_line = SR_UNKNOWN};
}

bool sr_push_holds_all(const sr_push_terms *terms)
{
    bool keeps = terms->rules->keeps_removed && terms->horizon.position == SR_NO_POSITION;
    return !terms->is_forced && (keeps || sr_repeats_time(terms->horizon, terms->last_push));
}

static apr_array_header_t *find_removed(const sr_push_terms *terms,
                                        const apr_array_header_t *tombstones,
                                        bool has_untraced_edit, apr_pool_t *pool)
{
    apr_array_header_t *removed = sr_all_removed(terms->stored, tombstones, terms->rules, pool);
    int absent_count = sr_select_lowerings(tombstones, false, pool)->nelts;
    for (int i = 0; i < removed->nelts; i++)
        APR_ARRAY_IDX(removed, i, sr_tombstone).is_held =
            sr_push_holds_all(terms) || (has_untraced_edit && i >= absent_count);
    sr_trace_removals(removed, terms->changes, terms->stored, pool);
    return removed;
}

static apr_hash_t *by_id(const apr_array_header_t *tombstones, apr_pool_t *pool)
{
    apr_hash_t *found = apr_hash_make(pool);
    for (int i = 0; i < tombstones->nelts; i++) {
        const sr_tombstone *tombstone = &APR_ARRAY_IDX(tombstones, i, sr_tombstone);
        apr_hash_set(found, tombstone->id, APR_HASH_KEY_STRING, tombstone);
    }
    return found;
}

sr_contract sr_take_again(const sr_contract *contract, const apr_array_header_t *removed,
                          apr_array_header_t *lowered, const sr_rules *rules, apr_pool_t *pool)
{
    pushing work = {.push.contract = *contract,
                    .rules = rules,
                    .removed = by_id(removed, pool),
                    .lowerings.held = lowered,
                    .pool = pool};
    remove_again(&work, contract);
    return work.push.contract;
}

static sr_push plan_lines(sr_pushed_copy copy, const sr_push_terms *terms, apr_pool_t *pool)
{
    const sr_document *document = copy.document;
    const sr_contract *stored = terms->stored;
    const apr_array_header_t *tombstones = sr_with_pausing_job(terms->tombstones, 0, pool);
    pushing work = {.push = start_push(document, pool), .rules = terms->rules, .pool = pool};
    bool has_untraced_edit =
        !terms->is_forced &&
        sr_has_untraced_edit(terms->changes, stored->state.updated_at, terms->horizon);
    work.push.contract.state.shipping_basis = sr_shipping_basis_for(document, stored);
    apr_array_header_t *removed = find_removed(terms, tombstones, has_untraced_edit, pool);
    work.lowerings =
        sr_match_lowerings(copy, stored, tombstones, sr_later_lowerings(terms->changes, pool),
                           sr_push_holds_all(terms) || has_untraced_edit, terms->rules, pool);
    work.push.carries_lowering = work.lowerings.carried_count > 0;
    if (removed->nelts == 0 && work.lowerings.held->nelts == 0 && work.lowerings.raised->nelts == 0)
        return work.push;
    sr_follow_new_ids(&work.push.lookalikes, removed, copy, stored, terms->rules, pool);
    work.removed = by_id(removed, pool);
    remove_again(&work, stored);
    list_raised(&work);
    list_restored(&work);
    if (!terms->is_forced)
        remember_absent(&work, removed);
    apr_array_cat(work.push.tombstones, work.lowerings.pending);
    return work.push;
}

/* Without the job's request, any line that the contract was paused with may be its product. */
static bool has_cause_of_pause(const sr_contract *pushed, const sr_contract *stored,
                               const sr_bulk_request *pausing, apr_pool_t *pool)
{
    for (int i = 0; i < pushed->document->line_count; i++) {
        const sr_line *line = &pushed->document->lines[i];
        if (!pushed->state.line_is_removed[i] &&
            (pausing ? sr_bulk_matches(pausing, line, pool) : sr_count_variant(stored, line) > 0))
            return true;
    }
    return false;
}

/* The copy has the status that a later pause found. */
static bool predates_pause(const sr_document *document, const apr_array_header_t *changes)
{
    const sr_past_change *pause = sr_last_later(changes, "CONTRACT_PAUSED");
    return pause && strcmp(sr_text_or(sr_json_text(pause->taken, "status"), "active"),
                           sr_text_or(document->status, "active")) == 0;
}

/* A copy that is paused and cannot know of our pause has been paused by someone else. By time, it
 * must be clearly older, since billing may have taken our pause with our updatedAt or with none. */
static bool has_own_pause(const sr_document *document, const sr_push_terms *terms)
{
    const sr_past_change *pause = sr_last_later(terms->changes, "CONTRACT_PAUSED");
    if (!pause || terms->lacks_status || !sr_status_is_paused(document->status))
        return false;
    return terms->horizon.position != SR_NO_POSITION ||
           (!sr_repeats_time(terms->horizon, terms->last_push) &&
            terms->horizon.time + APR_USEC_PER_SEC * 2 < pause->created_at);
}

static void plan_pause(sr_push *push, const sr_push_terms *terms, apr_pool_t *pool)
{
    const sr_document *document = push->contract.document;
    int64_t job_id = sr_pausing_job(terms->tombstones);
    if (!job_id)
        return;
    bool is_running = sr_status_is_running(document->status);
    push->paused_by = is_running || !sr_status_is_known(document->status) ? job_id : 0;
    push->keeps_pause = is_running &&
                        (sr_push_holds_all(terms) || predates_pause(document, terms->changes)) &&
                        has_cause_of_pause(&push->contract, terms->stored, terms->pausing, pool) &&
                        !sr_contract_with_status(&push->contract, &push->contract, "paused", pool);
    push->takes_over_pause = has_own_pause(document, terms);
    if (sr_status_is_paused(push->contract.document->status) && !push->takes_over_pause)
        push->tombstones = sr_with_pausing_job(push->tombstones, job_id, pool);
}

sr_push sr_plan_push(const sr_document *document, const sr_push_terms *terms, apr_pool_t *pool)
{
    const sr_contract *stored = terms->stored;
    if (!stored)
        return start_push(document, pool);
    sr_restored_again again =
        sr_restore_again(document, stored, terms->changes, terms->rules, pool);
    sr_push push = plan_lines((sr_pushed_copy){again.document, document}, terms, pool);
    push.again = again;
    plan_pause(&push, terms, pool);
    /* Whoever polls by updatedAt must see that it has changed. */
    if (!terms->is_forced && sr_push_is_late(document->updated_at, stored->state.updated_at, false))
        push.contract.state.updated_at = sr_time_advance(stored->state.updated_at, terms->now);
    return push;
}

bool sr_push_meet_last_line(sr_push *push, const sr_bulk_request *job, apr_pool_t *pool)
{
    if (!job->pauses || !sr_status_is_running(push->contract.document->status) ||
        sr_contract_with_status(&push->contract, &push->contract, "paused", pool))
        return false;
    push->tombstones = sr_with_pausing_job(push->tombstones, push->spared_from, pool);
    return true;
}

/* A line comes back under the id that it was removed by. If pushes have renumbered it since, that
 * id's tombstone has passed its variant on to another, which must go too. */
static void forget_later_id(apr_array_header_t *tombstones, const sr_line *line,
                            const apr_array_header_t *earlier)
{
    bool has_passed_it_on = false;
    for (int i = 0; line->variant_id && i < earlier->nelts; i++) {
        const sr_tombstone *own = &APR_ARRAY_IDX(earlier, i, sr_tombstone);
        has_passed_it_on = has_passed_it_on || (!own->variant_id && strcmp(own->id, line->id) == 0);
    }
    sr_tombstone *all = (sr_tombstone *)tombstones->elts;
    for (int i = tombstones->nelts - 1; has_passed_it_on && i >= 0; i--) {
        if (all[i].variant_id == line->variant_id) {
            memmove(&all[i], &all[i + 1], sizeof *all * (size_t)(--tombstones->nelts - i));
            return;
        }
    }
}

apr_array_header_t *sr_tombstones_after_restoring(const sr_document *restored,
                                                  const sr_contract *stored,
                                                  const apr_array_header_t *tombstones,
                                                  const sr_rules *rules, apr_pool_t *pool)
{
    sr_push_terms knowing_all = {.stored = stored,
                                 .tombstones = tombstones,
                                 .rules = rules,
                                 .horizon.position = INT64_MAX,
                                 .changes = apr_array_make(pool, 0, sizeof(sr_past_change))};
    sr_push push = sr_plan_push(restored, &knowing_all, pool);
    for (int i = 0; i < push.restored_lines->nelts; i++)
        forget_later_id(push.tombstones,
                        &restored->lines[APR_ARRAY_IDX(push.restored_lines, i, int)], tombstones);
    apr_array_cat(push.tombstones, sr_select_lowerings(tombstones, true, pool));
    return push.tombstones;
}

static const sr_buffer *text_of(const sr_contract *contract, apr_pool_t *pool)
{
    sr_buffer *text = sr_contract_buffer(contract, pool);
    sr_put_contract(text, contract, false);
    return text;
}

/* Without what a JSON library may write in another way, and what says nothing of the contract. */
static json_t *comparable(const sr_buffer *text, const sr_push *push, apr_pool_t *pool)
{
    json_t *json = NULL;
    if (sr_json_parse(&json, text->data, text->length, pool))
        return NULL;
    json_object_del(json, "updatedAt");
    /* An edit that is applied again may arrive at the same amount, with other decimals. */
    if (push->kept_out + push->kept_lower + push->again.count > 0)
        json_object_del(json_object_get(json, "deliveryPrice"), "amount");
    json_object_del(json_object_get(json, "lines"), "pageInfo");
    json_object_del(json_object_get(json, "discounts"), "pageInfo");
    return json;
}

bool sr_push_changes_nothing(const sr_push *push, const sr_contract *stored, apr_pool_t *pool)
{
    sr_contract copy = push->contract;
    if (copy.document->billed_cycles != stored->document->billed_cycles ||
        stored->state.price_source == SR_PRICES_INCOMPLETE ||
        copy.document->next_billing_at != stored->document->next_billing_at ||
        copy.state.delivery_price != stored->state.delivery_price ||
        sr_contract_totals(&copy).total != sr_contract_totals(stored).total)
        return false;
    copy.document = sr_document_dated_as(copy.document, stored->document, pool);
    copy.state.updated_at = stored->state.updated_at;
    const sr_buffer *pushed = text_of(&copy, pool);
    const sr_buffer *present = text_of(stored, pool);
    return strcmp(pushed->data, present->data) == 0 ||
           json_equal(comparable(pushed, push, pool), comparable(present, push, pool));
}

bool sr_push_is_late(apr_time_t updated_at, apr_time_t stored_at, bool restores)
{
    return apr_time_sec(updated_at) < apr_time_sec(stored_at) ||
           (apr_time_sec(updated_at) == apr_time_sec(stored_at) && restores);
}

#include "domain/contract/push.h"

#include <apr_hash.h>

#include "base/time/timestamp.h"
#include "domain/contract/push_pause.h"
#include "domain/contract/status.h"
#include "domain/contract/take_again.h"
#include "domain/pricing/shipping.h"

typedef struct pushing {
    sr_push push;
    apr_hash_t *removed; /* from an id to its sr_tombstone */
    sr_lowerings lowerings;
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

static sr_push plan_lines(sr_pushed_copy copy, const sr_push_terms *terms, apr_pool_t *pool)
{
    const sr_document *document = copy.document;
    const sr_contract *stored = terms->stored;
    const apr_array_header_t *tombstones = sr_with_pausing_job(terms->tombstones, 0, pool);
    pushing work = {.push = start_push(document, pool)};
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
    sr_push_take_again(&work.push, removed, work.lowerings.held, stored, terms->rules, pool);
    work.removed = sr_tombstones_by_id(removed, pool);
    list_raised(&work);
    list_restored(&work);
    if (!terms->is_forced)
        remember_absent(&work, removed);
    apr_array_cat(work.push.tombstones, work.lowerings.pending);
    return work.push;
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
    sr_push_plan_pause(&push, terms, pool);
    /* Whoever polls by updatedAt must see that it has changed. */
    if (!terms->is_forced && sr_push_is_late(document->updated_at, stored->state.updated_at, false))
        push.contract.state.updated_at = sr_time_advance(stored->state.updated_at, terms->now);
    return push;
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

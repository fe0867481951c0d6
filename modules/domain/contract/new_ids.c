#include "domain/contract/new_ids.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "domain/contract/line_identity.h"

/* How alike two lines of one variant and kind are, closest first. */
typedef enum likeness {
    SAME_IN_ALL,
    SAME_ATTRIBUTES,
    SAME_COST,
    SAME_VARIANT,
    LIKENESSES
} likeness;

typedef struct following {
    const sr_document *pushed;
    const sr_contract *stored;
    const sr_line_kind *pushed_kinds;
    const sr_line_kind *stored_kinds;
    apr_array_header_t *removed;
    apr_hash_t *pushed_ids;
    apr_hash_t *known_ids;
    int new_count; /* of pushed lines with an id that we do not know */
    bool is_renumbered;
    const bool *is_wanted; /* these two as in sr_find_successors(), or NULL */
    int *successors;
    apr_pool_t *pool;
} following;

static void note(apr_hash_t *ids, const char *id)
{
    apr_hash_set(ids, id, APR_HASH_KEY_STRING, id);
}

static bool has(apr_hash_t *ids, const char *id)
{
    return apr_hash_get(ids, id, APR_HASH_KEY_STRING) != NULL;
}

static apr_hash_t *ids_of(const sr_document *document, apr_pool_t *pool)
{
    apr_hash_t *ids = apr_hash_make(pool);
    for (int i = 0; i < document->line_count; i++)
        note(ids, document->lines[i].id);
    for (int i = 0; i < document->discount_count; i++)
        note(ids, document->discounts[i].id);
    return ids;
}

/* A shelf holds indexes under each key, and gives each out once. */
static void shelve(apr_hash_t *shelf, const char *key, int index, apr_pool_t *pool)
{
    apr_array_header_t *indexes = apr_hash_get(shelf, key, APR_HASH_KEY_STRING);
    if (!indexes) {
        indexes = apr_array_make(pool, 1, sizeof(int));
        apr_hash_set(shelf, key, APR_HASH_KEY_STRING, indexes);
    }
    APR_ARRAY_PUSH(indexes, int) = index;
}

static int take(apr_hash_t *shelf, const char *key)
{
    const int *index = apr_array_pop(apr_hash_get(shelf, key, APR_HASH_KEY_STRING));
    return index ? *index : SR_UNKNOWN;
}

static const char *variant_key(int64_t variant_id, bool is_extra, apr_pool_t *pool)
{
    return apr_psprintf(pool, "%" APR_INT64_T_FMT " %d", variant_id, is_extra);
}

static const char *line_key(const sr_line *line, const sr_line_kind *kind, likeness level,
                            apr_pool_t *pool)
{
    bool has_cost = level == SAME_IN_ALL || level == SAME_COST;
    return apr_psprintf(pool, "%s %" APR_INT64_T_FMT " %s %s",
                        variant_key(line->variant_id, !kind->is_recurring, pool),
                        has_cost ? line->quantity : 0,
                        has_cost ? sr_decimal_text(line->unit_price, 0, pool) : "",
                        level <= SAME_ATTRIBUTES ? sr_line_match_key(line, pool) : "");
}

/* The pushed lines' places, with those last that cost what a removed line of their variant did. */
static const int *order_of_matching(const following *work)
{
    const sr_document *known = work->stored->document;
    apr_hash_t *costs = apr_hash_make(work->pool);
    int *order = apr_palloc(work->pool, sizeof *order * (size_t)work->pushed->line_count);
    int first = 0;
    int last = work->pushed->line_count;
    for (int i = 0; i < known->line_count; i++) {
        if (work->stored->state.line_is_removed[i])
            note(costs, line_key(&known->lines[i], &work->stored_kinds[i], SAME_COST, work->pool));
    }
    for (int i = 0; i < work->pushed->line_count; i++) {
        const char *key =
            line_key(&work->pushed->lines[i], &work->pushed_kinds[i], SAME_COST, work->pool);
        order[has(costs, key) ? --last : first++] = i;
    }
    return order;
}

/* Marks the pushed lines that have a known id, or stand for a line that was never removed. */
static const bool *find_familiar_lines(const following *work)
{
    const sr_document *known = work->stored->document;
    const sr_document *pushed = work->pushed;
    bool *is_familiar = apr_palloc(work->pool, sizeof(bool) * (size_t)pushed->line_count);
    bool *is_found = apr_palloc(work->pool, sizeof(bool) * (size_t)known->line_count);
    for (int i = 0; i < pushed->line_count; i++)
        is_familiar[i] = has(work->known_ids, pushed->lines[i].id);
    for (int i = 0; i < known->line_count; i++)
        is_found[i] =
            work->stored->state.line_is_removed[i] || has(work->pushed_ids, known->lines[i].id);
    const int *order = order_of_matching(work);
    for (likeness level = SAME_IN_ALL; level < LIKENESSES; level++) {
        apr_hash_t *missing = apr_hash_make(work->pool);
        /* A wanted line may come with another quantity, so its twins are given out first. */
        for (int wanted = 1; wanted >= 0; wanted--) {
            for (int i = 0; i < known->line_count; i++) {
                if (!is_found[i] && (work->is_wanted && work->is_wanted[i]) == wanted)
                    shelve(missing,
                           line_key(&known->lines[i], &work->stored_kinds[i], level, work->pool), i,
                           work->pool);
            }
        }
        for (int place = 0; place < pushed->line_count; place++) {
            int i = order[place];
            int twin = is_familiar[i]
                           ? SR_UNKNOWN
                           : take(missing, line_key(&pushed->lines[i], &work->pushed_kinds[i],
                                                    level, work->pool));
            if (twin == SR_UNKNOWN)
                continue;
            is_familiar[i] = is_found[twin] = true;
            if (work->successors && (pushed->lines[i].variant_id || level <= SAME_ATTRIBUTES))
                work->successors[twin] = i;
        }
    }
    return is_familiar;
}

static void pass_on(apr_array_header_t *removed, sr_tombstone old, const char *id,
                    int64_t variant_id)
{
    old.id = id;
    old.variant_id = variant_id;
    APR_ARRAY_PUSH(removed, sr_tombstone) = old;
}

static sr_tombstone tombstone_of(const apr_array_header_t *removed, const char *id)
{
    for (int i = 0; i < removed->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(removed, i, sr_tombstone).id, id) == 0)
            return APR_ARRAY_IDX(removed, i, sr_tombstone);
    }
    return (sr_tombstone){0};
}

static void follow_lines(const following *work, apr_array_header_t *lookalikes)
{
    apr_hash_t *gone = apr_hash_make(work->pool);
    apr_hash_t *variants = apr_hash_make(work->pool);
    for (int i = 0; i < work->removed->nelts; i++) {
        const sr_tombstone *old = &APR_ARRAY_IDX(work->removed, i, sr_tombstone);
        if (!old->variant_id)
            continue;
        note(variants, variant_key(old->variant_id, false, work->pool));
        if (!has(work->pushed_ids, old->id))
            shelve(gone, variant_key(old->variant_id, old->is_extra, work->pool), i, work->pool);
    }
    const bool *is_familiar = find_familiar_lines(work);
    for (int i = 0; i < work->pushed->line_count; i++) {
        const sr_line *line = &work->pushed->lines[i];
        if (is_familiar[i] || !has(variants, variant_key(line->variant_id, false, work->pool)))
            continue;
        bool is_extra = !work->pushed_kinds[i].is_recurring;
        int old = take(gone, variant_key(line->variant_id, is_extra, work->pool));
        /* One removal accounts for one line, so the old id is no longer known by its variant. */
        if (old != SR_UNKNOWN)
            APR_ARRAY_IDX(work->removed, old, sr_tombstone).variant_id = 0;
        if (old != SR_UNKNOWN && work->is_renumbered)
            pass_on(work->removed, APR_ARRAY_IDX(work->removed, old, sr_tombstone), line->id,
                    line->variant_id);
        else
            APR_ARRAY_PUSH(lookalikes, int) = i;
    }
}

/* Only the stored document has a discount's title and value. */
static void follow_discounts(const following *work, apr_array_header_t *lookalikes)
{
    const sr_document *known = work->stored->document;
    const sr_discount_state *states = work->stored->state.discounts;
    apr_hash_t *missing = apr_hash_make(work->pool);
    apr_hash_t *gone = apr_hash_make(work->pool);
    for (int i = 0; i < known->discount_count; i++) {
        if (!has(work->pushed_ids, known->discounts[i].id))
            shelve(states[i].is_dropped ? gone : missing,
                   sr_discount_match_key(&known->discounts[i], work->pool), i, work->pool);
    }
    for (int i = 0; i < work->pushed->discount_count; i++) {
        const sr_discount *discount = &work->pushed->discounts[i];
        const char *key = sr_discount_match_key(discount, work->pool);
        if (has(work->known_ids, discount->id) || take(missing, key) != SR_UNKNOWN)
            continue;
        int old = take(gone, key);
        if (old != SR_UNKNOWN && work->is_renumbered)
            pass_on(work->removed, tombstone_of(work->removed, known->discounts[old].id),
                    discount->id, 0);
        else if (old != SR_UNKNOWN && states[old].is_dropped_by_name)
            APR_ARRAY_PUSH(lookalikes, int) = i;
    }
}

static following start_following(const apr_array_header_t *removed, sr_pushed_copy copy,
                                 const sr_contract *stored, const sr_rules *rules, apr_pool_t *pool)
{
    const sr_document *pushed = copy.document;
    following work = {.pushed = pushed,
                      .stored = stored,
                      .pushed_kinds = sr_line_kinds(pushed, rules, pool),
                      .stored_kinds = sr_line_kinds(stored->document, rules, pool),
                      .pushed_ids = ids_of(pushed, pool),
                      .known_ids = ids_of(stored->document, pool),
                      .pool = pool};
    for (int i = 0; i < removed->nelts; i++)
        note(work.known_ids, APR_ARRAY_IDX(removed, i, sr_tombstone).id);
    for (int i = 0; i < pushed->line_count; i++)
        work.new_count += !has(work.known_ids, pushed->lines[i].id);
    work.is_renumbered = work.new_count > 0;
    for (int i = 0; i < copy.as_sent->line_count; i++)
        work.is_renumbered &= !has(work.known_ids, copy.as_sent->lines[i].id);
    return work;
}

void sr_follow_new_ids(const sr_lookalikes *lookalikes, apr_array_header_t *removed,
                       sr_pushed_copy copy, const sr_contract *stored, const sr_rules *rules,
                       apr_pool_t *pool)
{
    following work = start_following(removed, copy, stored, rules, pool);
    work.removed = removed;
    if (work.new_count > 0)
        follow_lines(&work, lookalikes->lines);
    follow_discounts(&work, lookalikes->discounts);
}

const int *sr_find_successors(const bool *is_wanted, const apr_array_header_t *removed,
                              sr_pushed_copy copy, const sr_contract *stored, const sr_rules *rules,
                              apr_pool_t *pool)
{
    const sr_document *known = stored->document;
    following work = start_following(removed, copy, stored, rules, pool);
    sr_contract whole = sr_contract_from_document(copy.document, pool);
    work.is_wanted = is_wanted;
    work.successors = apr_palloc(pool, sizeof(int) * (size_t)known->line_count);
    for (int i = 0; i < known->line_count; i++)
        work.successors[i] =
            is_wanted[i] ? sr_contract_find_line(&whole, known->lines[i].id) : SR_UNKNOWN;
    if (work.is_renumbered)
        find_familiar_lines(&work);
    return work.successors;
}

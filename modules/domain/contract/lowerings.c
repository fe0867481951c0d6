#include "domain/contract/lowerings.h"

apr_array_header_t *sr_select_lowerings(const apr_array_header_t *tombstones, bool are_lowerings,
                                        apr_pool_t *pool)
{
    apr_array_header_t *selected = apr_array_make(pool, 0, sizeof(sr_tombstone));
    for (int i = 0; i < tombstones->nelts; i++) {
        sr_tombstone tombstone = APR_ARRAY_IDX(tombstones, i, sr_tombstone);
        if ((tombstone.quantity > 0) == are_lowerings)
            APR_ARRAY_PUSH(selected, sr_tombstone) = tombstone;
    }
    return selected;
}

/* For each lowering its line, even a removed one, or SR_UNKNOWN if it has been put back. */
static const int *find_lines(bool *is_lowered, const apr_array_header_t *lowerings,
                             const sr_document *document, apr_pool_t *pool)
{
    sr_contract whole = sr_contract_from_document(document, pool);
    int *lines = apr_palloc(pool, sizeof *lines * (size_t)lowerings->nelts);
    for (int i = 0; i < lowerings->nelts; i++) {
        const sr_tombstone *lowering = &APR_ARRAY_IDX(lowerings, i, sr_tombstone);
        lines[i] = sr_contract_find_line(&whole, lowering->id);
        if (lines[i] != SR_UNKNOWN && document->lines[lines[i]].quantity > lowering->quantity)
            lines[i] = SR_UNKNOWN;
        if (lines[i] != SR_UNKNOWN)
            is_lowered[lines[i]] = true;
    }
    return lines;
}

/* Under a new id, it is the line of its variant that has a tombstone for that quantity. */
static int line_of(const sr_tombstone *lowering, const sr_contract *whole,
                   const apr_array_header_t *remembered, const int *lines)
{
    int line = sr_contract_find_line(whole, lowering->id);
    for (int i = 0; line == SR_UNKNOWN && i < remembered->nelts; i++) {
        if (lines[i] != SR_UNKNOWN &&
            APR_ARRAY_IDX(remembered, i, sr_tombstone).quantity == lowering->quantity &&
            whole->document->lines[lines[i]].variant_id == lowering->variant_id)
            line = lines[i];
    }
    return line;
}

/* For each stored line, the most that later lowerings leave it, or 0. */
static int64_t *find_limits(const apr_array_header_t *later, const sr_document *known,
                            const apr_array_header_t *remembered, const int *lines,
                            apr_pool_t *pool)
{
    sr_contract whole = sr_contract_from_document(known, pool);
    int64_t *limits = apr_pcalloc(pool, sizeof *limits * (size_t)known->line_count);
    for (int i = 0; i < later->nelts; i++) {
        const sr_tombstone *lowering = &APR_ARRAY_IDX(later, i, sr_tombstone);
        int line = line_of(lowering, &whole, remembered, lines);
        if (line != SR_UNKNOWN && known->lines[line].quantity <= lowering->quantity &&
            (!limits[line] || lowering->quantity < limits[line]))
            limits[line] = lowering->quantity;
    }
    return limits;
}

sr_lowerings sr_match_lowerings(sr_pushed_copy copy, const sr_contract *stored,
                                const apr_array_header_t *tombstones,
                                const apr_array_header_t *later, bool holds_all,
                                const sr_rules *rules, apr_pool_t *pool)
{
    const sr_document *pushed = copy.document;
    const sr_document *known = stored->document;
    const apr_array_header_t *all = sr_select_lowerings(tombstones, true, pool);
    sr_lowerings found = {apr_array_make(pool, 0, sizeof(sr_excess)),
                          apr_array_make(pool, 0, sizeof(sr_excess)),
                          apr_array_make(pool, 0, sizeof(sr_tombstone)), 0};
    if (all->nelts == 0 && later->nelts == 0)
        return found;
    bool *is_lowered = apr_pcalloc(pool, sizeof(bool) * (size_t)known->line_count);
    bool *is_wanted = apr_palloc(pool, sizeof(bool) * (size_t)known->line_count);
    const int *lines = find_lines(is_lowered, all, known, pool);
    int64_t *limits = find_limits(later, known, all, lines, pool);
    for (int i = 0; i < known->line_count; i++) {
        is_wanted[i] = is_lowered[i] || limits[i];
        limits[i] = is_lowered[i] && holds_all ? known->lines[i].quantity : limits[i];
    }
    const int *successors = sr_find_successors(is_wanted, tombstones, copy, stored, rules, pool);
    for (int i = 0; i < known->line_count; i++) {
        if (!is_wanted[i] || successors[i] == SR_UNKNOWN)
            continue;
        int64_t quantity = pushed->lines[successors[i]].quantity;
        if (limits[i] && quantity > limits[i]) {
            quantity = limits[i];
            APR_ARRAY_PUSH(found.held, sr_excess) = (sr_excess){successors[i], quantity};
            /* An earlier push had carried it. */
            if (!is_lowered[i])
                APR_ARRAY_PUSH(found.pending, sr_tombstone) =
                    (sr_tombstone){.id = pushed->lines[successors[i]].id, .quantity = quantity};
        }
        if (is_lowered[i] && quantity > known->lines[i].quantity)
            APR_ARRAY_PUSH(found.raised, sr_excess) =
                (sr_excess){successors[i], known->lines[i].quantity};
    }
    for (int i = 0; i < all->nelts; i++) {
        int64_t quantity = APR_ARRAY_IDX(all, i, sr_tombstone).quantity;
        int line = lines[i] == SR_UNKNOWN ? SR_UNKNOWN : successors[lines[i]];
        if (line == SR_UNKNOWN || pushed->lines[line].quantity <= quantity)
            found.carried_count++;
        else if (limits[lines[i]] && limits[lines[i]] <= quantity)
            APR_ARRAY_PUSH(found.pending, sr_tombstone) =
                (sr_tombstone){.id = pushed->lines[line].id, .quantity = quantity};
    }
    return found;
}

#include "domain/contract/lowerings.h"

#include "domain/contract/new_ids.h"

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

sr_lowerings sr_match_lowerings(const sr_document *pushed, const sr_contract *stored,
                                const apr_array_header_t *tombstones, const sr_rules *rules,
                                apr_pool_t *pool)
{
    const sr_document *known = stored->document;
    const apr_array_header_t *all = sr_select_lowerings(tombstones, true, pool);
    sr_lowerings found = {apr_array_make(pool, 0, sizeof(sr_excess)),
                          apr_array_make(pool, 0, sizeof(sr_tombstone)), 0};
    if (all->nelts == 0)
        return found;
    bool *is_lowered = apr_pcalloc(pool, sizeof(bool) * (size_t)known->line_count);
    const int *lines = find_lines(is_lowered, all, known, pool);
    const int *successors = sr_find_successors(is_lowered, tombstones, pushed, stored, rules, pool);
    for (int i = 0; i < known->line_count; i++) {
        if (is_lowered[i] && successors[i] != SR_UNKNOWN &&
            pushed->lines[successors[i]].quantity > known->lines[i].quantity)
            APR_ARRAY_PUSH(found.excesses, sr_excess) =
                (sr_excess){successors[i], known->lines[i].quantity};
    }
    for (int i = 0; i < all->nelts; i++) {
        int64_t quantity = APR_ARRAY_IDX(all, i, sr_tombstone).quantity;
        int line = lines[i] == SR_UNKNOWN ? SR_UNKNOWN : successors[lines[i]];
        if (line != SR_UNKNOWN && pushed->lines[line].quantity > quantity)
            APR_ARRAY_PUSH(found.pending, sr_tombstone) =
                (sr_tombstone){.id = pushed->lines[line].id, .quantity = quantity};
        else
            found.carried_count++;
    }
    return found;
}

#include "backends/database/replace.h"

#include "domain/contract/push.h"
#include "store/codec/codec.h"

sr_error *sr_replace_document(sr_snapshot *snapshot, sr_db *db, const char *shop,
                              const sr_contract *stored, const sr_contract *contract,
                              const apr_array_header_t *tombstones, int64_t row, apr_pool_t *pool)
{
    sr_predecessor predecessor = {.head.row = row, .contract = stored};
    *snapshot = (sr_snapshot){.contract_id = contract->document->id,
                              .state = sr_state_encode(contract->document, &contract->state, pool)};
    /* The document's own time stays that of the last push. */
    sr_contract dated = *contract;
    dated.document = sr_document_dated_as(contract->document, stored->document, pool);
    return sr_contract_put(&predecessor, db, shop, &dated, tombstones, "", pool);
}

static apr_array_header_t *without_undone_lowerings(const apr_array_header_t *tombstones,
                                                    const sr_contract *restored, apr_pool_t *pool)
{
    apr_array_header_t *kept = apr_array_make(pool, tombstones->nelts, sizeof(sr_tombstone));
    for (int i = 0; i < tombstones->nelts; i++) {
        sr_tombstone tombstone = APR_ARRAY_IDX(tombstones, i, sr_tombstone);
        int line = tombstone.quantity ? sr_contract_find_line(restored, tombstone.id) : SR_UNKNOWN;
        if (line == SR_UNKNOWN || restored->document->lines[line].quantity <= tombstone.quantity)
            APR_ARRAY_PUSH(kept, sr_tombstone) = tombstone;
    }
    return kept;
}

sr_error *sr_store_restoration(sr_events *events, sr_db *db, const sr_stored_contract *stored,
                               sr_restoration restoration, apr_pool_t *pool)
{
    apr_array_header_t *tombstones = NULL;
    sr_snapshot snapshot;
    SR_TRY(sr_tombstones_load(&tombstones, db, stored->row, pool));
    tombstones = without_undone_lowerings(tombstones, restoration.contract, pool);
    tombstones = sr_tombstones_after_restoring(restoration.contract->document, &stored->contract,
                                               tombstones, stored->rules, pool);
    SR_TRY(sr_replace_document(&snapshot, db, events->call->shop->domain, &stored->contract,
                               restoration.contract, tombstones, stored->row, pool));
    restoration.snapshot = &snapshot;
    return sr_restoration_events(events, db, &restoration);
}

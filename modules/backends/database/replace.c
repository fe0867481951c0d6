#include "backends/database/replace.h"

#include "store/codec/codec.h"

sr_error *sr_replace_document(sr_snapshot *snapshot, sr_db *db, const char *shop,
                              const sr_contract *stored, const sr_contract *contract,
                              const apr_array_header_t *tombstones, int64_t row, apr_pool_t *pool)
{
    sr_predecessor predecessor = {.head.row = row, .contract = stored};
    *snapshot = (sr_snapshot){.contract_id = contract->document->id,
                              .state = sr_state_encode(contract->document, &contract->state, pool)};
    return sr_contract_put(&predecessor, db, shop, contract, tombstones, "", pool);
}

#include "service/import/rehearsal.h"

#include <apr_strings.h>

#include "service/import/applying.h"

typedef struct rehearsing {
    sr_rehearsal *result;
    const sr_import *import;
    const sr_staged_record *record;
} rehearsing;

static sr_error *judge(sr_db *db, void *baton, apr_pool_t *pool)
{
    const rehearsing *work = baton;
    sr_rehearsal *result = work->result;
    sr_import import = *work->import;
    sr_import_tally tally = {.pool = pool};
    sr_staged_record record = *work->record;
    sr_importer importer = {.import = &import,
                            .tally = &tally,
                            .rehearsal = result,
                            .db = db,
                            .shop = record.shop,
                            .pool = pool};
    *result = (sr_rehearsal){.outcome = SR_CONTRACT_OUTCOMES,
                             .remarks = apr_array_make(pool, 0, sizeof(sr_import_remark))};
    SR_TRY(sr_import_report_read(&import, "", pool));
    import.all_warnings = result->remarks;
    /* Decoding cuts the text up. */
    record.body = apr_pstrdup(pool, record.body);
    SR_TRY(sr_apply_record(&importer, &record, pool));
    if (result->is_news)
        return NULL;
    for (int i = 0; i < import.skipped.first->nelts; i++)
        APR_ARRAY_PUSH(result->remarks, sr_import_remark) = (sr_import_remark){
            SR_REMARK_OF_SKIPPED, APR_ARRAY_IDX(import.skipped.first, i, const char *)};
    result->is_imported = import.imported[record.kind] > 0;
    for (sr_contract_outcome outcome = 0; outcome < SR_CONTRACT_OUTCOMES; outcome++)
        result->outcome = import.contracts[outcome] ? outcome : result->outcome;
    result->awaits = tally.awaiting != NULL;
    result->first_awaited = result->remarks->nelts;
    return sr_import_settle_awaited(&import, &tally, db, pool);
}

sr_error *sr_rehearse(sr_rehearsal *rehearsal, const sr_import *import, sr_store *store,
                      const sr_staged_record *record, apr_pool_t *pool)
{
    return sr_store_read(store, judge, &(rehearsing){rehearsal, import, record}, pool);
}

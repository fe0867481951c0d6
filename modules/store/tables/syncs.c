#include "store/tables/syncs.h"

#include "statements.h"
#include "store/tables/shops.h"

sr_error *sr_sync_load(json_t **progress, sr_store *store, const char *shop, const char *kind,
                       apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(
        sr_store_select(&rows, store, SQL_SYNC_LOAD, SR_ARGS(SR_TEXT(shop), SR_TEXT(kind)), pool));
    const char *text = rows.count ? rows.cells[0].text : "{}";
    return sr_stored_json_error(sr_json_parse(progress, text, strlen(text), pool), "sync", pool);
}

sr_error *sr_sync_save(sr_store *store, const char *shop, const char *kind, const json_t *progress,
                       apr_pool_t *pool)
{
    const char *text = sr_json_dump(progress, pool);
    return sr_store_run(store, SQL_SYNC_PUT, SR_ARGS(SR_TEXT(shop), SR_TEXT(kind), SR_TEXT(text)),
                        pool);
}

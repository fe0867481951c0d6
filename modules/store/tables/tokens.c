#include "store/tables/tokens.h"

#include "statements.h"

sr_error *sr_token_load(const char **token, sr_store *store, const char *shop,
                        const char *client_id, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_store_select(&rows, store, SQL_TOKEN_LOAD, SR_ARGS(SR_TEXT(shop), SR_TEXT(client_id)),
                           pool));
    *token = rows.count && rows.cells[1].number > apr_time_now() ? rows.cells[0].text : NULL;
    return NULL;
}

sr_error *sr_token_save(sr_store *store, const char *shop, const char *client_id, const char *token,
                        apr_time_t renew_at, apr_pool_t *pool)
{
    return sr_store_run(
        store, SQL_TOKEN_PUT,
        SR_ARGS(SR_TEXT(shop), SR_TEXT(client_id), SR_TEXT(token), SR_INT(renew_at)), pool);
}

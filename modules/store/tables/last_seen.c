#include "store/tables/last_seen.h"

#include "statements.h"
#include "store/tables/owners.h"

sr_error *sr_last_seen_load(sr_last_seen *last_seen, sr_db *db, const char *shop, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_LAST_SEEN_LOAD,
                            SR_ARGS(SR_TEXT(shop), SR_INT(last_seen->contract_id)), pool));
    last_seen->is_stored = row != NULL;
    last_seen->seen_at = row ? row[0].number : 0;
    last_seen->customer_id = row ? row[2].number : 0;
    last_seen->body = row ? row[1].text : "";
    return NULL;
}

static sr_error *note_past_owner(sr_db *db, const char *shop, int64_t contract_id,
                                 int64_t next_customer_id, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_LAST_SEEN_NOTE_PAST_OWNER,
                     SR_ARGS(SR_TEXT(shop), SR_INT(contract_id), SR_INT(next_customer_id)), pool);
}

sr_error *sr_last_seen_put(sr_db *db, const char *shop, const sr_last_seen *last_seen,
                           apr_pool_t *pool)
{
    const char *digest = sr_email_digest(last_seen->email, pool);
    if (last_seen->customer_id)
        SR_TRY(note_past_owner(db, shop, last_seen->contract_id, last_seen->customer_id, pool));
    return sr_db_run(NULL, db, SQL_LAST_SEEN_PUT,
                     SR_ARGS(SR_TEXT(shop), SR_INT(last_seen->contract_id),
                             SR_INT(last_seen->customer_id), SR_TEXT(digest),
                             SR_INT(last_seen->seen_at), SR_TEXT(last_seen->body)),
                     pool);
}

sr_error *sr_last_seen_delete(sr_db *db, const char *shop, int64_t contract_id, apr_pool_t *pool)
{
    SR_TRY(note_past_owner(db, shop, contract_id, -1, pool));
    return sr_db_run(NULL, db, SQL_LAST_SEEN_DELETE, SR_ARGS(SR_TEXT(shop), SR_INT(contract_id)),
                     pool);
}

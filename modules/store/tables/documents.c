#include "store/tables/documents.h"

#include "statements.h"
#include "store/codec/packing.h"

sr_error *sr_document_keep_for_messages(sr_db *db, const char *shop, int64_t id, int64_t row,
                                        apr_pool_t *pool)
{
    const sr_value *packed = NULL;
    char *text = NULL;
    SR_TRY(sr_db_select_one(&packed, db, SQL_OUTBOX_NEEDED_DOCUMENT,
                            SR_ARGS(SR_TEXT(shop), SR_INT(id), SR_INT(row)), pool));
    if (!packed)
        return NULL;
    SR_TRY(sr_unpack(&text, db, packed, pool));
    return sr_db_run(NULL, db, SR_DRIVERS_SQL(db, OUTBOX_KEEP_DOCUMENT),
                     SR_ARGS(SR_TEXT(shop), SR_INT(id), SR_TEXT(text)), pool);
}

sr_error *sr_document_swap(sr_db *db, const char *shop, int64_t id, int64_t row, sr_value packed,
                           const char *tombstones, apr_pool_t *pool)
{
    SR_TRY(sr_document_keep_for_messages(db, shop, id, row, pool));
    return sr_db_run(NULL, db, SQL_DOCUMENT_SWAP, SR_ARGS(SR_INT(row), packed, SR_TEXT(tombstones)),
                     pool);
}

#include "store/tables/sightings.h"

#include "base/crypto.h"
#include "statements.h"

const char *sr_email_digest(const char *email, apr_pool_t *pool)
{
    const char *folded = sr_text_fold(sr_text_trim(sr_text_or(email, ""), pool), pool);
    sr_digest digest = sr_sha256(folded, strlen(folded));
    return *folded ? sr_digest_hex(&digest, pool) : "";
}

sr_error *sr_sighting_load(sr_sighting *sighting, sr_db *db, const char *shop, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_SIGHTING_LOAD,
                            SR_ARGS(SR_TEXT(shop), SR_INT(sighting->contract_id)), pool));
    sighting->is_stored = row != NULL;
    sighting->seen_at = row ? row[0].number : 0;
    sighting->body = row ? row[1].text : "";
    return NULL;
}

sr_error *sr_sighting_put(sr_db *db, const char *shop, const sr_sighting *sighting,
                          apr_pool_t *pool)
{
    const char *digest = sr_email_digest(sighting->email, pool);
    return sr_db_run(NULL, db, SQL_SIGHTING_PUT,
                     SR_ARGS(SR_TEXT(shop), SR_INT(sighting->contract_id),
                             SR_INT(sighting->customer_id), SR_TEXT(digest),
                             SR_INT(sighting->seen_at), SR_TEXT(sighting->body)),
                     pool);
}

sr_error *sr_sighting_delete(sr_db *db, const char *shop, int64_t contract_id, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_SIGHTING_DELETE, SR_ARGS(SR_TEXT(shop), SR_INT(contract_id)),
                     pool);
}

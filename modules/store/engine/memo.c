#include "store/engine/memo.h"

#include <apr_strings.h>

#include "store/engine/driver.h"

/* About a megabyte. */
enum {
    MAX_KEYS = 8192
};

bool sr_memo_has(const sr_db *db, const char *key)
{
    return db->memo && apr_hash_get(db->memo, key, APR_HASH_KEY_STRING);
}

void sr_memo_add(sr_db *db, const char *key)
{
    if (db->memo && apr_hash_count(db->memo) == MAX_KEYS)
        sr_memo_clear(db);
    if (!db->memo) {
        apr_pool_t *pool = NULL;
        apr_pool_create(&pool, db->pool);
        db->memo = apr_hash_make(pool);
    }
    apr_hash_set(db->memo, apr_pstrdup(apr_hash_pool_get(db->memo), key), APR_HASH_KEY_STRING, "");
}

void sr_memo_clear(sr_db *db)
{
    if (db->memo)
        apr_pool_destroy(apr_hash_pool_get(db->memo));
    db->memo = NULL;
}

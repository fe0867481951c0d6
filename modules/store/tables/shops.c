#include "store/tables/shops.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/text/text.h"
#include "statements.h"
#include "store/engine/driver.h"

typedef struct cached_rules {
    apr_pool_t *pool;
    const char *stamp; /* NULL until the rules are good */
    sr_rules *rules;
} cached_rules;

sr_error *sr_stored_json_error(sr_error *error, const char *what, apr_pool_t *pool)
{
    if (!error || error->code != SR_INVALID_BODY)
        return error;
    return sr_fail(pool, SR_INTERNAL_ERROR, "The stored %s is damaged: %s", what, error->message);
}

static sr_error *parse_rules(cached_rules *cached, const char *text, const char *stamp)
{
    json_t *json = NULL;
    cached->stamp = NULL;
    apr_pool_clear(cached->pool);
    SR_TRY(sr_json_parse(&json, text, strlen(text), cached->pool));
    SR_TRY(sr_rules_read(&cached->rules, json, cached->pool));
    cached->stamp = apr_pstrdup(cached->pool, stamp);
    return NULL;
}

sr_error *sr_shop_rules(const sr_rules **rules, sr_db *db, const char *shop, const char *stamp,
                        apr_pool_t *pool)
{
    cached_rules *cached = apr_hash_get(db->shop_rules, shop, APR_HASH_KEY_STRING);
    if (!cached) {
        cached = apr_pcalloc(db->pool, sizeof *cached);
        apr_pool_create(&cached->pool, db->pool);
        apr_hash_set(db->shop_rules, apr_pstrdup(db->pool, shop), APR_HASH_KEY_STRING, cached);
    }
    if (!sr_text_equal(cached->stamp, stamp)) {
        const sr_value *row = NULL;
        SR_TRY(sr_db_select_one(&row, db, SQL_SHOP_RULES, SR_ARGS(SR_TEXT(shop)), pool));
        stamp = row ? row[1].text : "";
        if (!sr_text_equal(cached->stamp, stamp))
            SR_TRY(sr_stored_json_error(parse_rules(cached, row ? row[0].text : "{}", stamp),
                                        "shop", pool));
    }
    *rules = cached->rules;
    return NULL;
}

sr_error *sr_shop_rules_json(json_t **json, sr_db *db, const char *shop, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_SHOP_RULES, SR_ARGS(SR_TEXT(shop)), pool));
    *json = NULL;
    if (!row)
        return NULL;
    return sr_stored_json_error(sr_json_parse(json, row[0].text, strlen(row[0].text), pool), "shop",
                                pool);
}

sr_error *sr_shop_rules_copy(sr_rules **rules, sr_db *db, const char *shop, apr_pool_t *pool)
{
    json_t *json = NULL;
    SR_TRY(sr_shop_rules_json(&json, db, shop, pool));
    return sr_stored_json_error(sr_rules_read(rules, json, pool), "shop", pool);
}

sr_error *sr_shop_save(sr_db *db, const char *shop, const json_t *rules, bool reprices,
                       apr_pool_t *pool)
{
    const char *text = sr_json_dump(rules, pool);
    sr_digest digest = sr_sha256(text, strlen(text));
    const char *stamp = sr_digest_hex(&digest, pool);
    return sr_db_run(NULL, db, SQL_SHOP_PUT,
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(text), SR_TEXT(stamp), SR_INT(reprices)), pool);
}

sr_error *sr_shop_ensure(sr_db *db, const char *shop, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_SHOP_ENSURE, SR_ARGS(SR_TEXT(shop)), pool);
}

sr_error *sr_shop_list(apr_array_header_t **shops, sr_db *db, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_SHOP_LIST, SR_NO_ARGS, pool));
    *shops = apr_array_make(pool, rows.count, sizeof(const char *));
    for (int i = 0; i < rows.count; i++)
        APR_ARRAY_PUSH(*shops, const char *) = sr_row(&rows, i)[0].text;
    return NULL;
}

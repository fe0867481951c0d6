#include "store/migrations/settings.h"

#include <apr_strings.h>

#include "base/log.h"
#include "base/text/text.h"
#include "store/tables/shops.h"

static sr_error *set_aside(sr_db *db, const char *shop, apr_pool_t *pool)
{
    json_t *rules = NULL;
    sr_error *error = sr_shop_rules_json(&rules, db, shop, pool);
    if (error)
        return error->code == SR_INTERNAL_ERROR ? NULL : error;
    json_t *settings = sr_json_get(rules, "settings");
    json_t *original = sr_json_own(json_copy(settings), pool);
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (original, name, value) {
        sr_rules *unused = NULL;
        json_t *alone = sr_json_own(json_pack("{s{sO}}", "settings", name, value), pool);
        error = sr_rules_read(&unused, alone, pool);
        if (!error)
            continue;
        const char *new_name = apr_pstrcat(pool, "unused.", name, NULL);
        sr_log(SR_LOG_WARNING, "%s: %s; it had no effect, and is kept as \"%s\"", shop,
               error->message, sr_text_excerpt(new_name, pool));
        json_object_set(settings, new_name, value);
        json_object_del(settings, name);
        SR_TRY(sr_shop_save(db, shop, rules, false, pool));
    }
    return NULL;
}

sr_error *sr_set_aside_bad_settings(sr_db *db, apr_pool_t *pool)
{
    apr_array_header_t *shops = NULL;
    SR_TRY(sr_shop_list(&shops, db, pool));
    for (int i = 0; i < shops->nelts; i++)
        SR_TRY(set_aside(db, APR_ARRAY_IDX(shops, i, const char *), pool));
    return NULL;
}

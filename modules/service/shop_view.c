#include "service/shop_view.h"

#include "service/backend.h"
#include "store/tables/shops.h"

typedef struct viewing {
    sr_answer *answer;
    const sr_shop *shop;
} viewing;

static void put_features(sr_buffer *body, const sr_shop *shop, const sr_rules *rules)
{
    const sr_backend *backend = shop->backend;
    bool lowers = backend->edit_kinds & SR_EDIT_BIT(SR_EDIT_LOWER);
    sr_put_raw_member(body, "features", "{");
    sr_put_bool_member(body, "atomic", backend->features & SR_FEATURE_ATOMIC);
    sr_put_bool_member(body, "undo", backend->features & SR_FEATURE_UNDO);
    sr_put_bool_member(body, "ownRules", backend->features & SR_FEATURE_OWN_RULES);
    sr_put_bool_member(body, "ownMail", backend->features & SR_FEATURE_OWN_MAIL);
    sr_put_bool_member(body, "lower", lowers);
    sr_put_bool_member(body, "skips", backend->features & SR_FEATURE_SKIPS && rules->allows_skips);
    sr_put_bool_member(body, "restore", backend->features & SR_FEATURE_UNDO);
    sr_put_bool_member(body, "restoreLowering", lowers);
    sr_put_bool_member(body, "portal", shop->portal != NULL);
    sr_put_char(body, '}');
}

static sr_error *read_shop(sr_db *db, void *baton, apr_pool_t *pool)
{
    const viewing *work = baton;
    const sr_shop *shop = work->shop;
    const sr_rules *rules = NULL;
    SR_TRY(sr_shop_rules(&rules, db, shop->domain, NULL, pool));
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_char(body, '{');
    sr_put_text_member(body, "shop", shop->domain);
    sr_put_text_member(body, "backEnd", sr_text_fold(shop->backend->name, pool));
    put_features(body, shop, rules);
    sr_put_raw_member(body, "reasons", "[");
    for (int i = 0; i < rules->reasons.count; i++) {
        sr_put_separator(body);
        sr_put_char(body, '{');
        sr_put_text_member(body, "code", rules->reasons.reasons[i].code);
        sr_put_text_member(body, "label", rules->reasons.reasons[i].label);
        sr_put_char(body, '}');
    }
    sr_put(body, "]}");
    *work->answer = sr_answer_ok(body);
    return NULL;
}

sr_error *sr_look_up_shop(sr_answer *answer, const sr_shop *shop, apr_pool_t *pool)
{
    return sr_store_read(shop->store, read_shop, &(viewing){answer, shop}, pool);
}

#include "backends/shopify/undo_point.h"

sr_error *sr_shopify_point_save(sr_db *db, const char *shop, sr_undo_point point,
                                const json_t *taken, const char *revision, apr_pool_t *pool)
{
    point.state_before = sr_json_dump(
        sr_json_own(json_pack("{sssO}", "revision", revision, "taken", taken), pool), pool);
    SR_TRY(sr_undo_point_delete(db, point.id, pool));
    return sr_undo_point_save(db, shop, &point, pool);
}

sr_error *sr_shopify_point_load(sr_undo_point *point, json_t **taken, const char **revision,
                                sr_db *db, const char *shop, const char *id, apr_pool_t *pool)
{
    json_t *json = NULL;
    SR_TRY(sr_undo_point_load(point, db, shop, id, pool));
    if (sr_json_parse(&json, point->state_before, strlen(point->state_before), pool))
        return sr_fail(pool, SR_UNDO_UNAVAILABLE, "This removal was not made in Shopify.");
    *taken = sr_json_get(json, "taken");
    *revision = sr_text_or(sr_json_text(json, "revision"), "");
    return NULL;
}

sr_error *sr_shopify_point_advance(sr_db *db, const char *shop, const char *id, const char *from,
                                   const char *to, apr_pool_t *pool)
{
    sr_undo_point point;
    json_t *taken = NULL;
    const char *revision = "";
    sr_error *error = sr_shopify_point_load(&point, &taken, &revision, db, shop, id, pool);
    if (error)
        return error->code == SR_UNDO_UNAVAILABLE ? NULL : error;
    return strcmp(revision, from) == 0 ? sr_shopify_point_save(db, shop, point, taken, to, pool)
                                       : NULL;
}

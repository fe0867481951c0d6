#include "service/line_ids.h"

#include <apr_strings.h>

#include "base/id.h"
#include "service/access.h"
#include "service/backend.h"

static sr_error *read_contract(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_line_finder *finder = baton;
    sr_stored_contract stored;
    SR_TRY(sr_contract_load(&stored, db, finder->call->shop->domain, finder->contract_id, pool));
    finder->document = stored.contract.document;
    return sr_tombstones_load(&finder->tombstones, db, stored.row, pool);
}

static bool knows_line(const sr_line_finder *finder, const char *gid)
{
    for (int i = 0; i < finder->document->line_count; i++) {
        if (strcmp(finder->document->lines[i].id, gid) == 0)
            return true;
    }
    for (int i = 0; i < finder->tombstones->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(finder->tombstones, i, sr_tombstone).id, gid) == 0)
            return true;
    }
    return false;
}

/* Removed lines count too: a repeat of a request that meant a variant must not take another line.
 */
static bool is_variant_of_another(const sr_line_finder *finder, const char *ending, const char *gid)
{
    int64_t id = 0;
    if (!sr_id_parse(&id, ending))
        return false;
    for (int i = 0; i < finder->document->line_count; i++) {
        const sr_line *line = &finder->document->lines[i];
        if (line->variant_id == id && strcmp(line->id, gid) != 0)
            return true;
    }
    for (int i = 0; i < finder->tombstones->nelts; i++) {
        const sr_tombstone *gone = &APR_ARRAY_IDX(finder->tombstones, i, sr_tombstone);
        if (gone->variant_id == id && strcmp(gone->id, gid) != 0)
            return true;
    }
    return false;
}

sr_error *sr_complete_line_id(const char **id, sr_line_finder *finder, apr_pool_t *pool)
{
    /* Appstle's contracts are not here to be looked at. */
    if (!*id || strchr(*id, '/') || finder->call->shop->backend->gateway)
        return NULL;
    const char *gid = apr_pstrcat(pool, SR_GID_PREFIX "SubscriptionLine/", *id, NULL);
    if (!sr_gid_is_valid(gid, "SubscriptionLine"))
        return NULL;
    if (!finder->document) {
        sr_call admitted = *finder->call;
        SR_TRY(sr_access_contract(&admitted, finder->contract_id, SR_IN_THE_STORE, pool));
        SR_TRY(sr_access_read(&admitted, read_contract, finder, pool));
    }
    if (!knows_line(finder, gid))
        return NULL;
    if (is_variant_of_another(finder, *id, gid))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "The lineId %s is also the variant id of another line of this contract. If "
                       "the line is meant, send %s.",
                       *id, gid);
    *id = gid;
    return NULL;
}

sr_error *sr_complete_edit_line_ids(json_t *body, const sr_call *call, int64_t contract_id,
                                    int64_t max_lines, apr_pool_t *pool)
{
    sr_line_finder finder = {.call = call, .contract_id = contract_id};
    const json_t *lines = sr_json_get(body, "lines");
    for (size_t i = 0; i < json_array_size(lines) && i < (size_t)max_lines; i++) {
        json_t *line = json_array_get(lines, i);
        const char *given = sr_json_scalar(sr_json_get(line, "lineId"), pool);
        const char *id = given;
        SR_TRY(sr_complete_line_id(&id, &finder, pool));
        if (id != given)
            json_object_set_new(line, "lineId", json_string(id));
    }
    return NULL;
}

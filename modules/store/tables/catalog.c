#include "store/tables/catalog.h"

#include <apr_strings.h>

#include "base/id.h"
#include "statements.h"
#include "store/tables/shops.h"

sr_error *sr_group_not_found(int64_t id, apr_pool_t *pool)
{
    return sr_fail(pool, SR_GROUP_NOT_FOUND, "There is no subscription group %" APR_INT64_T_FMT ".",
                   id);
}

sr_error *sr_collection_not_found(int64_t id, apr_pool_t *pool)
{
    return sr_fail(pool, SR_COLLECTION_NOT_FOUND, "There is no collection %" APR_INT64_T_FMT ".",
                   id);
}

sr_error *sr_catalog_load(sr_catalog_entry *entry, sr_db *db, const char *shop, const char *kind,
                          int64_t id, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_CATALOG_LOAD,
                            SR_ARGS(SR_TEXT(shop), SR_TEXT(kind), SR_INT(id)), pool));
    *entry = row ? (sr_catalog_entry){row[0].number, row[1].text} : (sr_catalog_entry){0};
    return NULL;
}

sr_error *sr_catalog_put(sr_db *db, const char *shop, const char *kind, int64_t id,
                         sr_catalog_entry entry, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_CATALOG_PUT,
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(kind), SR_INT(id), SR_INT(entry.updated_at),
                             SR_TEXT(entry.json)),
                     pool);
}

sr_error *sr_catalog_delete(sr_db *db, const char *shop, const char *kind, int64_t id,
                            apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_CATALOG_DELETE,
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(kind), SR_INT(id)), pool);
}

typedef struct catalog_walk {
    sr_json_visitor *visit;
    void *baton;
} catalog_walk;

static sr_error *visit_entry(sr_db *db, const sr_value *row, void *baton, apr_pool_t *iterpool)
{
    (void)db;
    const catalog_walk *walk = baton;
    return walk->visit(row[1].text, walk->baton, iterpool);
}

sr_error *sr_catalog_each(sr_db *db, const char *shop, const char *kind, sr_json_visitor *visit,
                          void *baton, apr_pool_t *pool)
{
    return sr_db_walk(db, SQL_CATALOG_AFTER, shop, kind, visit_entry, &(catalog_walk){visit, baton},
                      pool);
}

/* *json is NULL if there is no such entry. */
static sr_error *load_parsed(json_t **json, apr_time_t *updated_at, sr_db *db, const char *shop,
                             const char *kind, int64_t id, apr_pool_t *pool)
{
    sr_catalog_entry entry;
    SR_TRY(sr_catalog_load(&entry, db, shop, kind, id, pool));
    *updated_at = entry.updated_at;
    *json = NULL;
    if (!entry.json)
        return NULL;
    return sr_stored_json_error(sr_json_parse(json, entry.json, strlen(entry.json), pool), kind,
                                pool);
}

sr_error *sr_group_load(sr_group *group, sr_db *db, const char *shop, int64_t id, apr_pool_t *pool)
{
    json_t *json = NULL;
    apr_time_t updated_at = 0;
    SR_TRY(load_parsed(&json, &updated_at, db, shop, SR_GROUPS, id, pool));
    if (!json)
        return sr_group_not_found(id, pool);
    SR_TRY(sr_stored_json_error(sr_group_read_stored(group, json, pool), SR_GROUPS, pool));
    group->updated_at = updated_at;
    return NULL;
}

sr_error *sr_collection_load(sr_collection *collection, sr_db *db, const char *shop, int64_t id,
                             apr_pool_t *pool)
{
    json_t *json = NULL;
    apr_time_t updated_at = 0;
    SR_TRY(load_parsed(&json, &updated_at, db, shop, SR_COLLECTIONS, id, pool));
    if (!json)
        return sr_collection_not_found(id, pool);
    return sr_stored_json_error(sr_collection_read(collection, json, pool), SR_COLLECTIONS, pool);
}

sr_error *sr_group_save(sr_db *db, const char *shop, const sr_group *group, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 1024);
    sr_put_group(json, group);
    return sr_catalog_put(db, shop, SR_GROUPS, group->id,
                          (sr_catalog_entry){group->updated_at, json->data}, pool);
}

sr_error *sr_group_tombstones_load(sr_member_ids *ids, sr_db *db, const char *shop, int64_t id,
                                   apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(
        sr_db_select_one(&row, db, SQL_GROUP_TOMBSTONES, SR_ARGS(SR_TEXT(shop), SR_INT(id)), pool));
    *ids = (sr_member_ids){apr_array_make(pool, 0, sizeof(int64_t)),
                           apr_array_make(pool, 0, sizeof(int64_t))};
    char *rest = NULL;
    for (const char *word = row ? apr_strtok((char *)row[0].text, " ", &rest) : NULL; word;
         word = apr_strtok(NULL, " ", &rest)) {
        int64_t member = 0;
        if (sr_id_parse(&member, word + 1))
            APR_ARRAY_PUSH(*word == 'p' ? ids->products : ids->variants, int64_t) = member;
    }
    return NULL;
}

static void put_tombstones(sr_buffer *text, char letter, const apr_array_header_t *ids)
{
    for (int i = 0; i < ids->nelts; i++) {
        sr_put_char(text, letter);
        sr_put_int(text, APR_ARRAY_IDX(ids, i, int64_t));
        sr_put_char(text, ' ');
    }
}

sr_error *sr_group_tombstones_add(sr_db *db, const char *shop, int64_t id, sr_member_ids ids,
                                  apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 127);
    put_tombstones(text, 'p', ids.products);
    put_tombstones(text, 'v', ids.variants);
    return sr_db_run(NULL, db, SQL_GROUP_TOMBSTONES_ADD,
                     SR_ARGS(SR_TEXT(shop), SR_INT(id), SR_TEXT(text->data)), pool);
}

sr_error *sr_group_tombstones_clear(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_GROUP_TOMBSTONES_CLEAR, SR_ARGS(SR_TEXT(shop), SR_INT(id)),
                     pool);
}

typedef struct group_walk {
    const char *shop;
    sr_group_visitor *visit;
    void *baton;
} group_walk;

static sr_error *visit_group(sr_db *db, const sr_value *row, void *baton, apr_pool_t *iterpool)
{
    const group_walk *walk = baton;
    sr_group group;
    SR_TRY(sr_group_load(&group, db, walk->shop, row[0].number, iterpool));
    return walk->visit(db, &group, walk->baton, iterpool);
}

sr_error *sr_groups_each(sr_db *db, const char *shop, sr_group_visitor *visit, void *baton,
                         apr_pool_t *pool)
{
    return sr_db_walk(db, SQL_CATALOG_IDS_AFTER, shop, SR_GROUPS, visit_group,
                      &(group_walk){shop, visit, baton}, pool);
}

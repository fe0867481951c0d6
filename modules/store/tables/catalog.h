/* Groups and collections. */
#ifndef SR_STORE_TABLES_CATALOG_H
#define SR_STORE_TABLES_CATALOG_H

#include "domain/shop/group.h"
#include "store/tables/billing.h"

#define SR_GROUPS "group"
#define SR_COLLECTIONS "collection"

typedef struct sr_catalog_entry {
    apr_time_t updated_at;
    const char *json; /* NULL if there is no such entry */
} sr_catalog_entry;

SR_NEVER_NULL sr_error *sr_group_not_found(int64_t id, apr_pool_t *pool);
SR_NEVER_NULL sr_error *sr_collection_not_found(int64_t id, apr_pool_t *pool);

sr_error *sr_catalog_load(sr_catalog_entry *entry, sr_db *db, const char *shop, const char *kind,
                          int64_t id, apr_pool_t *pool);
sr_error *sr_catalog_put(sr_db *db, const char *shop, const char *kind, int64_t id,
                         sr_catalog_entry entry, apr_pool_t *pool);
sr_error *sr_catalog_delete(sr_db *db, const char *shop, const char *kind, int64_t id,
                            apr_pool_t *pool);
sr_error *sr_catalog_each(sr_db *db, const char *shop, const char *kind, sr_json_visitor *visit,
                          void *baton, apr_pool_t *pool);

/* These fail with GROUP_NOT_FOUND and COLLECTION_NOT_FOUND. */
sr_error *sr_group_load(sr_group *group, sr_db *db, const char *shop, int64_t id, apr_pool_t *pool);
sr_error *sr_collection_load(sr_collection *collection, sr_db *db, const char *shop, int64_t id,
                             apr_pool_t *pool);
sr_error *sr_group_save(sr_db *db, const char *shop, const sr_group *group, apr_pool_t *pool);

typedef sr_error *sr_group_visitor(sr_db *db, sr_group *group, void *baton, apr_pool_t *iterpool);
sr_error *sr_groups_each(sr_db *db, const char *shop, sr_group_visitor *visit, void *baton,
                         apr_pool_t *pool);

/* The members that were removed here, which an import is held against. */
sr_error *sr_group_tombstones_load(sr_member_ids *ids, sr_db *db, const char *shop, int64_t id,
                                   apr_pool_t *pool);
sr_error *sr_group_tombstones_add(sr_db *db, const char *shop, int64_t id, sr_member_ids ids,
                                  apr_pool_t *pool);
sr_error *sr_group_tombstones_clear(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool);

#endif

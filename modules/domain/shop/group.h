/* Subscription groups, and the collections that can select their products. */
#ifndef SR_DOMAIN_SHOP_GROUP_H
#define SR_DOMAIN_SHOP_GROUP_H

#include <apr_tables.h>
#include <apr_time.h>

#include "base/json/json.h"

#define SR_MAX_GROUP_MEMBERS 100000

typedef struct sr_member {
    int64_t id;
    const char *json; /* {"id": ..., "title": ...} */
} sr_member;

typedef struct sr_group {
    int64_t id;
    apr_time_t updated_at;        /* 0 if the record has none */
    apr_array_header_t *products; /* of sr_member */
    apr_array_header_t *variants;
    const char *members; /* the other fields as ready JSON, each followed by a comma */
} sr_group;

typedef struct sr_collection {
    int64_t id;
    apr_time_t updated_at;
    apr_array_header_t *product_ids; /* of int64_t */
    const char *members;
} sr_collection;

/* Ids in both lists, all int64_t. */
typedef struct sr_member_ids {
    apr_array_header_t *products;
    apr_array_header_t *variants;
} sr_member_ids;

static inline int sr_member_count(sr_member_ids ids)
{
    return ids.products->nelts + ids.variants->nelts;
}

typedef struct sr_group_selector {
    sr_member_ids ids;
    int64_t collection_id; /* 0 for none */
    bool selects_all;
} sr_group_selector;

sr_error *sr_group_read(sr_group *group, const json_t *json, apr_pool_t *pool);
/* With no limit on the size of the JSON in its strings. */
sr_error *sr_group_read_stored(sr_group *group, const json_t *json, apr_pool_t *pool);
sr_error *sr_collection_read(sr_collection *collection, const json_t *json, apr_pool_t *pool);
void sr_put_group(sr_buffer *buffer, const sr_group *group);
void sr_put_collection(sr_buffer *buffer, const sr_collection *collection);
void sr_put_ids_member(sr_buffer *buffer, const char *name, const apr_array_header_t *ids);

sr_error *sr_selector_check(const sr_group_selector *selector, apr_pool_t *pool);
sr_error *sr_collection_check_size(int64_t id, int64_t product_count, int64_t limit,
                                   apr_pool_t *pool);

/* Takes the selected members out of the group and returns their ids. `collection_products` is
 * NULL when the selector names no collection. */
sr_member_ids sr_group_remove(sr_group *group, const sr_group_selector *selector,
                              const apr_array_header_t *collection_products, apr_pool_t *pool);

#endif

/* What a shop knows of the product that a bulk removal names. It finds lines that lack the id by
 * which the request names it, such as those of a variant that was deleted in Shopify. */
#ifndef SR_DOMAIN_BULK_PRODUCT_H
#define SR_DOMAIN_BULK_PRODUCT_H

#include <apr_tables.h>

#include "base/json/json.h"
#include "domain/contract/contract.h"

/* Arrays are of int64_t, ascending. */
typedef struct sr_known_product {
    apr_array_header_t *product_ids; /* to which its variants belong */
    apr_array_header_t
        *bare_variant_ids; /* only ever of a named product, and seen without its id */
    json_t *names;         /* from each SKU and title to whether nothing else has that name */
} sr_known_product;

/* NULL gives an empty one. */
sr_known_product *sr_known_product_read(json_t *json, apr_pool_t *pool);
void sr_put_known_product(sr_buffer *buffer, const sr_known_product *product);

/* A line of the product. `is_named` says that the request names it by an id. */
void sr_product_note_line(sr_known_product *product, const sr_line *line, bool is_named,
                          apr_pool_t *pool);
/* A line of another variant, whose names so no longer prove anything. */
void sr_product_note_stranger(sr_known_product *product, const sr_line *line, apr_pool_t *pool);

/* Whether the line is the product's, though it lacks an id. */
bool sr_product_implies(const sr_known_product *product, const sr_line *line, apr_pool_t *pool);
/* Whether it has the SKU or the title of one of the product's lines. */
bool sr_product_resembles(const sr_known_product *product, const sr_line *line, apr_pool_t *pool);

#endif

/* The names of the products that a shop's lines hold or have held. */
#ifndef SR_STORE_TABLES_PRODUCTS_H
#define SR_STORE_TABLES_PRODUCTS_H

#include <apr_tables.h>

#include "domain/contract/contract.h"
#include "store/engine/db.h"

sr_error *sr_products_note(sr_db *db, const char *shop, const sr_document *document,
                           apr_pool_t *pool);

/* Of sr_line, with only the ids, the SKU and the titles: the first few that have all the words. */
sr_error *sr_products_find(apr_array_header_t **products, sr_db *db, const char *shop,
                           const char *words, apr_pool_t *pool);

/* Every one of them, in no useful order. */
typedef void sr_product_visitor(const sr_line *line, void *baton, apr_pool_t *iterpool);
sr_error *sr_products_each(sr_db *db, const char *shop, sr_product_visitor *visit, void *baton,
                           apr_pool_t *pool);

#endif

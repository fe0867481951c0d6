/* Going through a table's rows in a migration, in bounded memory. */
#ifndef SR_STORE_MIGRATIONS_CONVERSION_H
#define SR_STORE_MIGRATIONS_CONVERSION_H

#include "store/migrations/migration.h"

typedef struct sr_conversion {
    sr_db *db;
    const sr_migration *migration;
    int64_t done; /* of `total` rows, over all passes */
    int64_t total;
} sr_conversion;

typedef struct sr_pass {
    /* Takes the last row's key, and returns the next few rows with their keys first. */
    const char *select_sql;
    int text_keys; /* the key is one or two texts, or with 0 a number */
    sr_error *(*convert)(sr_db *db, const sr_value *row, const void *baton, apr_pool_t *pool);
    const void *baton;
} sr_pass;

sr_error *sr_convert_rows(sr_conversion *work, const sr_pass *pass, apr_pool_t *pool);

#endif

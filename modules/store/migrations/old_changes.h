/* Gives the removals that format 2 still had their place in the feed and in the report. */
#ifndef SR_STORE_MIGRATIONS_OLD_CHANGES_H
#define SR_STORE_MIGRATIONS_OLD_CHANGES_H

#include "store/engine/db.h"

/* A pass over SQL_CONVERT_CHANGES_AFTER. */
sr_error *sr_describe_old_change(sr_db *db, const sr_value *row, const void *baton,
                                 apr_pool_t *pool);

#endif

/* What the report sums: a narrow row for each line that was removed, lowered or skipped, and that
 * has not come back. A row lasts as long as its change, whose time and id lead to it. */
#ifndef SR_STORE_TABLES_REMOVED_UNITS_H
#define SR_STORE_TABLES_REMOVED_UNITS_H

#include "domain/edit/change_details.h"
#include "store/tables/changes.h"

/* Adds the rows of what the change takes, and takes away those of what it brings back. */
sr_error *sr_removed_units_follow(sr_db *db, const char *shop, const sr_change_row *change,
                                  const sr_change_details *details, apr_pool_t *pool);

typedef enum sr_units_key {
    SR_UNITS_BY_PRODUCT,
    SR_UNITS_BY_REASON,
    SR_UNITS_BY_ACTOR /* all shoppers are one */
} sr_units_key;

/* Of one row, or of several. */
typedef struct sr_units_sum {
    const char *key;
    const char *currency;
    int64_t changes;
    int64_t units;
    sr_decimal recurring_change; /* may be negative */
    int64_t skips;
    int64_t skipped_units;
    apr_time_t last_at;
} sr_units_sum;

/* Visits the rows of a period, both of whose ends are included, in order and in bounded memory. */
typedef sr_error *sr_units_visitor(const sr_units_sum *row, void *baton);
sr_error *sr_removed_units_each(sr_db *db, const char *shop, sr_units_key key, apr_time_t from,
                                apr_time_t to, sr_units_visitor *visit, void *baton,
                                apr_pool_t *pool);

/* Turns a sum's key into the product's id, or what stands in for that, and gives its last title.
 * Either may be NULL. */
sr_error *sr_removed_units_name(const char **id, const char **title, sr_db *db, const char *shop,
                                const sr_units_sum *sum, apr_pool_t *pool);

#endif

/* Filtered, paged lists. Their SQL is put together from constant pieces; values are still bound. */
#ifndef SR_STORE_TABLES_LISTINGS_H
#define SR_STORE_TABLES_LISTINGS_H

#include <apr_time.h>

#include "store/tables/activity.h"

#define SR_MAX_PAGE_SIZE 2000

typedef struct sr_page {
    int64_t number; /* from 0 */
    int64_t size;
    const char *sort; /* "field" or "field,asc|desc"; NULL for the list's own order */
} sr_page;

/* Both ends are included. No period holds a record that lacks the time. */
typedef struct sr_period {
    bool is_given;
    apr_time_t from;
    apr_time_t to;
} sr_period;

/* In filters, 0 and NULL match everything. */
typedef struct sr_contract_filter {
    int64_t id;
    int64_t after_id;
    int64_t customer_id;
    const char *customer_text;
    const char *status;
    const char *order_name;
    const char *billing_interval;
    int64_t billing_interval_count;
    sr_period created;
    sr_period updated;
    sr_period next_billing;
    /* Each of these must be on some line that remains. */
    int64_t product_id;
    int64_t variant_id;
    int64_t selling_plan_id;
    const char *sku;
} sr_contract_filter;

typedef struct sr_activity_filter {
    int64_t entity_id;
    const char *entity_type;
    const char *event_type;
    const char *source;
    const char *by; /* a key's name, a member of staff's, or a shopper's customer id */
    const char *status;
    sr_period created;
} sr_activity_filter;

typedef struct sr_outbox_filter {
    int64_t id;
    const char *status; /* pending, failed or delivered; NULL for all that is not delivered */
} sr_outbox_filter;

typedef struct sr_listing {
    int64_t total;
    sr_rows rows;
} sr_listing;

typedef struct sr_outbox_entry {
    int64_t id;
    const char *destination;
    int64_t subject;
    const char *status;
    const char *event_type;
    const char *message_id;
    int64_t attempts;
    apr_time_t created_at;
    apr_time_t due_at;
    apr_time_t finished_at;
    const char *last_error;
} sr_outbox_entry;

/* An unknown sort field or status is INVALID_PARAMETER. Every row starts with its id, and one of
 * the activity has its status and its source at 8 and 9. */
sr_error *sr_contracts_list(sr_listing *listing, sr_db *db, const char *shop,
                            const sr_contract_filter *filter, const sr_page *page,
                            apr_pool_t *pool);
sr_error *sr_activity_list(sr_listing *listing, sr_db *db, const char *shop,
                           const sr_activity_filter *filter, const sr_page *page, apr_pool_t *pool);
/* The next few rows of the whole list, after the one with `last_id`, or from its start for 0. */
sr_error *sr_activity_next(sr_rows *rows, sr_db *db, const char *shop,
                           const sr_activity_filter *filter, const char *sort, int64_t last_id,
                           apr_pool_t *pool);
sr_error *sr_outbox_list(sr_listing *listing, sr_db *db, const char *shop,
                         const sr_outbox_filter *filter, const sr_page *page, apr_pool_t *pool);

/* For LIKE with ESCAPE '!', where the text and the column are both as sr_text_plain() gives them.
 */
const char *sr_containing_pattern(const char *text, apr_pool_t *pool);

sr_activity sr_activity_from_row(const sr_value *row);
sr_outbox_entry sr_outbox_entry_from_row(const sr_value *row);

#endif

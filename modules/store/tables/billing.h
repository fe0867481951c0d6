/* Billing attempts and one-offs. */
#ifndef SR_STORE_TABLES_BILLING_H
#define SR_STORE_TABLES_BILLING_H

#include "domain/order/order.h"
#include "store/tables/contracts.h"

typedef struct sr_billing_head {
    apr_time_t updated_at;
    int64_t contract_id; /* 0 if there is no such record */
    bool is_removed;
    bool is_erased;             /* its customer is SR_ERASED_CUSTOMER */
    bool is_of_erased_contract; /* not set for a one-off */
    bool has_skips;             /* only set for a contract */
    sr_attempt_past attempt;    /* only set for an attempt */
} sr_billing_head;

sr_error *sr_attempt_head_load(sr_billing_head *head, sr_db *db, const char *shop, int64_t id,
                               apr_pool_t *pool);
/* Empty if there is no such attempt. */
sr_error *sr_attempt_members_load(const char **members, sr_db *db, const char *shop, int64_t id,
                                  apr_pool_t *pool);
/* Whether it is stored just as it is, so that an import need not write it. */
sr_error *sr_attempt_is_unchanged(bool *is_unchanged, sr_db *db, const char *shop,
                                  const sr_attempt *attempt, apr_pool_t *pool);
/* Keeps the contract's cycle and its last paid order in step. */
sr_error *sr_attempt_put(sr_db *db, const char *shop, const sr_attempt *attempt,
                         const sr_attempt_news *news, apr_pool_t *pool);
/* Of sr_attempt, earliest first. */
sr_error *sr_attempts_load(apr_array_header_t **attempts, sr_db *db, const char *shop,
                           int64_t contract_id, apr_pool_t *pool);
/* The same, of all the customer's contracts, but only those that are queued. */
sr_error *sr_customer_attempts_load(apr_array_header_t **attempts, sr_db *db, const char *shop,
                                    int64_t customer_id, apr_pool_t *pool);

/* The next order and its contract, as of one moment. `stored` may be NULL. */
sr_error *sr_order_load(sr_order *order, sr_stored_contract *stored, sr_db *db, const char *shop,
                        int64_t contract_id, apr_pool_t *pool);
/* From rows with the columns of order_load. Returns one of the contract's, or NULL. */
const sr_value *sr_order_from_rows(sr_order *order, const sr_rows *rows, int64_t contract_id,
                                   apr_pool_t *pool);
sr_error *sr_order_is_closed(bool *is_closed, sr_db *db, const char *shop, int64_t contract_id,
                             apr_time_t now, apr_pool_t *pool);

/* Sees removed one-offs too. */
sr_error *sr_one_off_head_load(sr_billing_head *head, sr_db *db, const char *shop, int64_t id,
                               apr_pool_t *pool);
sr_error *sr_one_off_is_unchanged(bool *is_unchanged, sr_db *db, const char *shop,
                                  const sr_one_off *one_off, apr_pool_t *pool);
sr_error *sr_one_off_put(sr_db *db, const char *shop, const sr_one_off *one_off, apr_pool_t *pool);
sr_error *sr_one_off_remove(sr_db *db, const char *shop, const sr_one_off *one_off, apr_time_t now,
                            apr_pool_t *pool);
sr_error *sr_one_off_next_id(int64_t *id, sr_db *db, const char *shop, apr_pool_t *pool);

typedef enum sr_one_off_choice {
    SR_EVEN_REMOVED_ONE_OFFS,
    SR_ALL_ONE_OFFS,
    SR_UPCOMING_ONE_OFFS, /* on any queued attempt */
    SR_NEXT_ONE_OFFS      /* on the earliest queued attempt */
} sr_one_off_choice;

/* Of sr_one_off, by id. */
sr_error *sr_one_offs_load(apr_array_header_t **one_offs, sr_db *db, const char *shop,
                           int64_t contract_id, sr_one_off_choice choice, apr_pool_t *pool);

/* Each of the shop's records as JSON, by id. */
typedef sr_error *sr_json_visitor(const char *json, void *baton, apr_pool_t *iterpool);
sr_error *sr_attempts_each(sr_db *db, const char *shop, sr_json_visitor *visit, void *baton,
                           apr_pool_t *pool);
sr_error *sr_one_offs_each(sr_db *db, const char *shop, sr_json_visitor *visit, void *baton,
                           apr_pool_t *pool);

typedef enum sr_order_record {
    SR_ATTEMPT_RECORD,
    SR_ONE_OFF_RECORD,
    SR_ORDER_RECORDS
} sr_order_record;

/* Rows of an id, its members and their customer. Removed one-offs are among them. */
sr_error *sr_order_members_load(sr_rows *rows, sr_db *db, const char *shop, sr_order_record kind,
                                int64_t contract_id, apr_pool_t *pool);
sr_error *sr_order_members_save(sr_db *db, const char *shop, sr_order_record kind, int64_t id,
                                const char *members, int64_t customer_id, apr_pool_t *pool);

#endif

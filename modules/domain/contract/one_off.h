/* Billing attempts, and the one-time add-ons that ride on them. */
#ifndef SR_DOMAIN_CONTRACT_ONE_OFF_H
#define SR_DOMAIN_CONTRACT_ONE_OFF_H

#include <apr_tables.h>
#include <apr_time.h>

#include "base/json/json.h"

#define SR_MAX_ONE_OFF_QUANTITY 999

/* In both records `members` is ready JSON: the fields we do not read, each followed by a comma. */
typedef struct sr_attempt {
    int64_t id;
    int64_t contract_id;
    const char *status; /* upper case */
    apr_time_t billing_at;
    apr_time_t updated_at; /* 0 if the record has none */
    const char *members;
} sr_attempt;

typedef struct sr_one_off {
    int64_t id;
    int64_t contract_id;
    int64_t attempt_id;
    int64_t variant_id;
    const char *handle; /* empty if unknown */
    int64_t quantity;
    const char *price; /* decimal digits; empty if unknown */
    apr_time_t updated_at;
    const char *members;
} sr_one_off;

sr_error *sr_attempt_read(sr_attempt *attempt, const json_t *json, apr_pool_t *pool);
sr_error *sr_one_off_read(sr_one_off *one_off, const json_t *json, apr_pool_t *pool);

void sr_put_attempt(sr_buffer *buffer, const sr_attempt *attempt, const char *shop);
void sr_put_one_off(sr_buffer *buffer, const sr_one_off *one_off, const char *shop);

bool sr_attempt_is_queued(const sr_attempt *attempt);
/* Of one that comes inside a contract, in any of the forms that Shopify has had. */
bool sr_attempt_json_is_success(const json_t *attempt, apr_pool_t *pool);

/* `attempts` holds the contract's sr_attempt, earliest first. */

typedef struct sr_orders {
    apr_array_header_t *one_offs; /* of sr_one_off */
    apr_array_header_t *attempts;
} sr_orders;

/* NULL if it is not among them. */
const sr_attempt *sr_attempt_find(const apr_array_header_t *attempts, int64_t id);

/* Whether its order has yet to be made. It may be NULL. */
bool sr_attempt_can_change(const sr_attempt *attempt);

/* Of sr_one_off: those whose orders can. */
apr_array_header_t *sr_open_one_offs(const sr_orders *orders, apr_pool_t *pool);

/* False once its order has been billed or called off, or a later one has been billed in its place.
 */
bool sr_one_off_may_ship(const sr_one_off *one_off, const apr_array_header_t *attempts);

/* ATTEMPT_PROCESSED unless the order has yet to be made. */
sr_error *sr_one_off_check_removable(const sr_one_off *one_off, const apr_array_header_t *attempts,
                                     apr_pool_t *pool);

/* Moves a new one-off to the next queued attempt if the one it names is not queued. */
sr_error *sr_one_off_place(sr_one_off *one_off, const apr_array_header_t *attempts,
                           apr_pool_t *pool);

/* True if both put the same variant in the same order. */
bool sr_one_off_matches(const sr_one_off *left, const sr_one_off *right);

#endif

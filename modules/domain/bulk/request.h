/* What a bulk removal is asked to do: see docs/bulk-removals.md. */
#ifndef SR_DOMAIN_BULK_REQUEST_H
#define SR_DOMAIN_BULK_REQUEST_H

#include <apr_tables.h>

#include "base/json/json.h"
#include "domain/bulk/product.h"

#define SR_MAX_BULK_SELECTORS 250
#define SR_MAX_BULK_CONTRACT_IDS 50000

typedef struct sr_bulk_request {
    apr_array_header_t *variant_ids; /* of int64_t, ascending */
    apr_array_header_t *product_ids;
    apr_array_header_t *skus; /* of const char * */
    unsigned statuses;        /* a bit for each of SR_BULK_STATUSES */
    int64_t contract_id_count;
    apr_time_t billing_before; /* 0 for any time */
    bool pauses;
    bool overrides_rules;
    bool removes_discounts;
    bool takes_one_offs;
    bool takes_from_groups;
    bool keeps_shipping;
    bool takes_no_contracts; /* a follow-up for groups alone */
    bool mails;
    const char *note; /* these two are NULL for none */
    const char *reason;
    int64_t follow_up_of;          /* a job, or 0 */
    const sr_known_product *known; /* the job's, once that has been loaded */
} sr_bulk_request;

/* The last one stands for any status that we do not know. */
#define SR_BULK_STATUS_COUNT 6
extern const char *const SR_BULK_STATUSES[SR_BULK_STATUS_COUNT];

/* *contract_ids is ascending, and empty if none are given. Fails with INVALID_BODY or
 * NOTHING_SELECTED. */
sr_error *sr_bulk_request_read(sr_bulk_request *request, apr_array_header_t **contract_ids,
                               const json_t *json, apr_pool_t *pool);

/* The form that clients see is also the stored one. It has only the number of contract ids. */
const char *sr_bulk_request_encode(const sr_bulk_request *request, apr_pool_t *pool);
sr_error *sr_bulk_request_decode(sr_bulk_request *request, const char *text, apr_pool_t *pool);

/* The body of a request that has followUpOf, with what it leaves out taken from that job.
 * `variant_ids` are all of that job's. `contract_ids` are those that its last check found, and
 * `has_unknown_status` is about them. */
json_t *sr_bulk_follow_up(const json_t *body, const sr_bulk_request *earlier,
                          const apr_array_header_t *variant_ids,
                          const apr_array_header_t *contract_ids, bool has_unknown_status,
                          apr_pool_t *pool);

/* Says whether a search need read a contract. */
typedef bool sr_search_filter(const sr_bulk_request *request, const char *status,
                              apr_time_t next_billing_at);

bool sr_bulk_has_status(const sr_bulk_request *request, const char *status);
/* By its status, in lower case, and its next billing. */
bool sr_bulk_covers(const sr_bulk_request *request, const char *status, apr_time_t next_billing_at);
bool sr_bulk_has_sku(const sr_bulk_request *request, const char *sku, apr_pool_t *pool);
bool sr_bulk_matches(const sr_bulk_request *request, const sr_line *line, apr_pool_t *pool);

#endif

/* What one change did, line by line, as the feed tells it. */
#ifndef SR_DOMAIN_EDIT_CHANGE_DETAILS_H
#define SR_DOMAIN_EDIT_CHANGE_DETAILS_H

#include <apr_tables.h>

#include "base/json/json.h"
#include "domain/contract/contract.h"

/* Text that is not known is NULL or empty, and an id 0. */
typedef struct sr_changed_line {
    const char *id; /* a one-off has none */
    const char *title;
    const char *variant_title;
    const char *sku;
    int64_t product_id;
    int64_t variant_id;
    int64_t attempt_id; /* a one-off's */
    int64_t from;       /* SR_UNKNOWN if the line was never seen */
    int64_t to;
    int64_t usual;               /* of a skipped line, the contract's own quantity */
    bool is_once;                /* the quantities are those of one order */
    sr_decimal unit_value;       /* what a unit adds to the recurring total */
    sr_decimal recurring_change; /* may be negative; see sr_details_share() */
} sr_changed_line;

typedef struct sr_change_details {
    apr_array_header_t *lines; /* of sr_changed_line */
    /* These are the elements of JSON arrays, or NULL. */
    const char *discounts_removed;
    const char *discounts_restored;
    const char *product_ids; /* that left a group */
    const char *variant_ids;
    const char *next_billing_date; /* of a contract that resumes, or NULL */
    bool is_shared;                /* the lines have their recurring_change */
} sr_change_details;

sr_change_details sr_details_make(apr_pool_t *pool);

/* With no value of its own. */
sr_changed_line sr_changed_line_of(const sr_line *line, int64_t from, int64_t to, bool is_once);

/* Adds what one of the change's rows in the activity log says, whichever back end or release wrote
 * it. `has_lines` says that the lines are there already. */
void sr_details_add_logged(sr_change_details *details, const char *event_type, const char *info,
                           bool has_lines, apr_pool_t *pool);

void sr_details_add_discount_back(sr_change_details *details, const char *id, apr_pool_t *pool);

/* Divides the change of the recurring total between the lines, by the value of the units that each
 * lost or gained. The parts add up exactly. The totals are from sr_totals_text(), and may be NULL.
 */
void sr_details_share(sr_change_details *details, const char *totals_before,
                      const char *totals_after, const char *currency, apr_pool_t *pool);

/* Members of a JSON object, `lines` first. They are stored: see docs/architecture.md. */
const char *sr_details_text(const sr_change_details *details, const char *currency,
                            apr_pool_t *pool);

/* Whether that text tells of a discount that is back, and of no line. */
bool sr_details_restore_discount(const char *text);

/* As sr_put_amount_member(), for an amount that may be negative. */
const char *sr_signed_amount(sr_decimal amount, const char *currency, apr_pool_t *pool);

#endif

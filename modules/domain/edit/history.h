/* What has happened to a contract since a removal, as far as it bears on putting that back. */
#ifndef SR_DOMAIN_EDIT_HISTORY_H
#define SR_DOMAIN_EDIT_HISTORY_H

#include <apr_tables.h>

#include "domain/bulk/request.h"
#include "domain/shop/rules.h"

/* The most later changes that a restore looks through. */
#define SR_MAX_LATER_CHANGES 1000

/* A bulk removal that has run since, and has not been restored. */
typedef struct sr_withdrawal {
    int64_t job_id;
    const sr_bulk_request *request;
} sr_withdrawal;

typedef struct sr_history {
    bool is_reversed;
    /* Of const json_t *, as in taken.h. */
    apr_array_header_t *later;    /* removals since, that still stand */
    apr_array_header_t *returned; /* earlier ones that have been put back since */
    apr_array_header_t
        *pushed_back; /* of const json_t *: the log's info on what pushes have brought back */
    apr_array_header_t *withdrawals; /* of sr_withdrawal: those whose list allows the contract */
    /* What the latest edits took, newest first, if this removal is the last of them to be put back
     * and nothing else has moved the totals since the first. Otherwise empty. */
    apr_array_header_t *run;
} sr_history;

sr_history sr_history_make(apr_pool_t *pool);

/* The lines that a removal took, as a contract of their own. */
sr_error *sr_taken_lines(sr_contract *lines, const json_t *taken, apr_pool_t *pool);

/* Of such contracts, one for each of `takings`, without the lines whose ids `unless_in` has. That
 * may be NULL. */
sr_error *sr_lines_of_takings(apr_array_header_t **lines, const apr_array_header_t *takings,
                              const sr_contract *unless_in, apr_pool_t *pool);

/* Makes a restore pass over that line or discount. */
void sr_history_leave_out(sr_history *history, const char *id, apr_pool_t *pool);

/* A line with at least that quantity, or with 0 also a discount. */
bool sr_was_pushed_back(const sr_history *history, const char *id, int64_t quantity,
                        apr_pool_t *pool);

/* The most units that a later edit, which still stands, found on that line; 0 if there was none. */
int64_t sr_later_quantity(const sr_history *history, const char *line_id, apr_pool_t *pool);

/* Whether the contract has had a discount since that it did not have before the removal. One that
 * has gone with a later line counts, since that can be put back too. */
bool sr_has_gained_discount(const sr_history *history, const json_t *taken,
                            const sr_contract *contract, apr_pool_t *pool);

/* The element of a later removal of lines that took that discount with it, or NULL. */
const json_t *sr_dropped_later(const sr_history *history, const json_t *discount);

/* PRODUCT_WITHDRAWN if one of the jobs is about a line of `restored` that is coming back, and
 * covers the contract as it was or is. `is_coming` may be NULL for all lines, and `taken` too. */
sr_error *sr_check_not_withdrawn(const sr_history *history, const json_t *taken,
                                 const sr_contract *restored, const bool *is_coming,
                                 apr_pool_t *pool);

#endif

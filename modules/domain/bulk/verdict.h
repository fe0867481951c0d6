/* What a bulk removal does to one contract as it is now. */
#ifndef SR_DOMAIN_BULK_VERDICT_H
#define SR_DOMAIN_BULK_VERDICT_H

#include "domain/bulk/request.h"
#include "domain/bulk/row.h"
#include "domain/edit/kinds.h"

typedef struct sr_judging {
    const sr_bulk_request *request;
    const sr_rules *rules;
    bool is_drafted;             /* the contract lives in Shopify: see sr_edit */
    bool leaves_checks;          /* someone else enforces commitments and boxes */
    bool was_skipped;            /* by the preview, which so promised to leave the contract */
    bool saw_one_offs;           /* the preview did, and so promised to take them */
    const char *previewed_lines; /* as in sr_bulk_result; NULL in the preview */
} sr_judging;

typedef struct sr_verdict {
    sr_bulk_result result; /* without one-offs, and without what only the change itself gives */
    bool is_covered;       /* by its status and its next billing, and not promised to be left */
    bool is_worth_a_mail;
    sr_edit edit;        /* of the lines that match */
    const sr_plan *plan; /* NULL if none does */
} sr_verdict;

sr_verdict sr_bulk_judge(const sr_contract *contract, const sr_judging *judging, apr_pool_t *pool);

/* A contract that is skipped keeps its one-offs, unless that is only because it is paused already.
 */
bool sr_verdict_takes_one_offs(const sr_verdict *verdict);
/* Those alone make it SR_BULK_REMOVED. */
void sr_verdict_add_one_offs(sr_verdict *verdict, const char *one_offs);

/* For a contract that has no recurring line but those that match: pauses or skips it. */
void sr_bulk_meet_last_line(sr_bulk_result *result, const sr_bulk_request *request,
                            const char *status, apr_pool_t *pool);

/* For each of the document's lines, whether it remains and matches. */
const bool *sr_bulk_matching_lines(const sr_contract *contract, const sr_bulk_request *request,
                                   apr_pool_t *pool);

#endif

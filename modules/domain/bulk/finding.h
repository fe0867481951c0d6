/* A contract, order or group that still holds a bulk removal's product, and why. */
#ifndef SR_DOMAIN_BULK_FINDING_H
#define SR_DOMAIN_BULK_FINDING_H

#include "domain/bulk/job.h"
#include "domain/contract/one_off.h"
#include "domain/shop/group.h"

/* The reasons that code asks about. finding.c has them all. */
#define SR_CAME_BACK "CAME_BACK"
#define SR_UNKNOWN_STATUS "UNKNOWN_STATUS"
#define SR_LINE_WITHOUT_IDS "LINE_WITHOUT_IDS"
#define SR_PREPAID "PREPAID"
#define SR_ORDER_LOCKED "ORDER_LOCKED"
#define SR_GROUP_NOT_CHANGED "GROUP_NOT_CHANGED"

/* Text is never NULL. */
typedef struct sr_finding {
    sr_finding_kind kind;
    int64_t subject;    /* the contract, or the group */
    int64_t attempt_id; /* 0 but for an order */
    int64_t customer_id;
    const char *name; /* the customer's, or the group's */
    const char *email;
    const char *status;
    const char *items; /* the elements of a JSON array */
    const char *reason;
    bool awaits_row; /* the job's row for the contract, if it has one, knows a better reason */
} sr_finding;

/* Whether a contract with that status and next billing is worth a look. One that has ended is, if
 * it may have paid for deliveries up to that time. */
bool sr_may_receive(const sr_bulk_request *request, const char *status, apr_time_t next_billing_at);

/* These add sr_finding, whose text is in the pool of the array. */
void sr_find_in_lines(apr_array_header_t *findings, const sr_bulk_job *job,
                      const sr_contract *contract, apr_pool_t *scratch_pool);
void sr_find_in_orders(apr_array_header_t *findings, const sr_bulk_job *job,
                       const sr_document *document, const sr_orders *orders,
                       apr_pool_t *scratch_pool);
void sr_find_in_group(apr_array_header_t *findings, const sr_bulk_job *job, const sr_group *group,
                      apr_pool_t *scratch_pool);

/* `lines` is as in sr_bulk_result. */
sr_finding sr_contract_finding(const sr_document *document, const char *lines, const char *reason,
                               apr_pool_t *pool);
/* From what the row knows, without a look at the contract. */
sr_finding sr_row_finding(const sr_job_row *row, const char *reason);
/* For any job's row that took lines off a prepaid contract: whether deliveries with this job's
 * product are still to come. */
bool sr_row_has_paid_deliveries(const sr_job_row *row, const sr_bulk_job *job, apr_pool_t *pool);

/* Settles the reason of one that awaits its row. `is_named` is false if contractIds left it out. */
void sr_finding_explain(sr_finding *finding, const sr_job_row *row, bool is_named);

/* Never NULL. */
const char *sr_finding_message(const char *reason);

#endif

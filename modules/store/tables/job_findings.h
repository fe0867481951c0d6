/* What a bulk removal's last check has found. Arrays hold sr_finding: contracts, orders, groups. */
#ifndef SR_STORE_TABLES_JOB_FINDINGS_H
#define SR_STORE_TABLES_JOB_FINDINGS_H

#include "domain/bulk/finding.h"
#include "store/tables/listings.h"

/* The first keeps any finding that the job has for the same place, and the second replaces it. */
sr_error *sr_finding_add(sr_db *db, int64_t job_id, const sr_finding *finding, apr_pool_t *pool);
sr_error *sr_finding_put(sr_db *db, int64_t job_id, const sr_finding *finding, apr_pool_t *pool);

/* Deletes some of them. */
sr_error *sr_findings_clear(bool *has_more, sr_db *db, int64_t job_id, apr_pool_t *pool);

typedef struct sr_finding_filter {
    const char *reason; /* NULL for any */
    sr_finding after;   /* only its place counts; zeroed at first */
} sr_finding_filter;

sr_error *sr_findings_page(apr_array_header_t **findings, sr_db *db, int64_t job_id,
                           const sr_finding_filter *filter, const sr_page *page, apr_pool_t *pool);

/* Up to `limit` of the contracts that another job could change, as int64_t, ascending. */
sr_error *sr_findings_contracts(apr_array_header_t **ids, sr_db *db, int64_t job_id, int limit,
                                apr_pool_t *pool);

/* Sets the job's `figures`. */
sr_error *sr_job_figures_load(sr_bulk_job *job, sr_db *db, apr_pool_t *pool);

#endif

/* Bulk removals, and the searches of their previews. */
#ifndef SR_STORE_TABLES_JOBS_H
#define SR_STORE_TABLES_JOBS_H

#include "domain/bulk/job.h"
#include "store/store.h"
#include "store/tables/listings.h"

/* Every write to a job or its rows has this among its subjects. */
int64_t sr_job_subject(const char *shop, int64_t id);

/* A new job, which is previewing once it has been saved. */
sr_error *sr_job_insert(sr_bulk_job *job, sr_db *db, const char *shop,
                        const sr_bulk_request *request, const char *created_by, apr_pool_t *pool);
/* BULK_REMOVAL_NOT_FOUND also for another shop's. */
sr_error *sr_job_load(sr_bulk_job *job, sr_db *db, const char *shop, int64_t id, apr_pool_t *pool);
/* REVISION_MISMATCH if it has been saved since it was loaded, which rolls the whole write back. */
sr_error *sr_job_save(sr_db *db, sr_bulk_job *job, apr_pool_t *pool);

sr_error *sr_jobs_list(sr_listing *listing, sr_db *db, const char *shop, const sr_page *page,
                       apr_pool_t *pool);
sr_error *sr_job_from_row(sr_bulk_job *job, const sr_value *row, apr_pool_t *pool);

/* The ids of the latest that have taken products out of groups, and have begun no restore. */
sr_error *sr_jobs_that_left_groups(sr_rows *ids, sr_db *db, const char *shop, apr_pool_t *pool);

/* Ids and shops, longest due first, but for those that another worker has had within `lease`. */
sr_error *sr_jobs_due(sr_rows *jobs, sr_store *store, const char *worker, apr_interval_time_t lease,
                      apr_pool_t *pool);
/* Makes void the steps that have read something of the shop and not yet written it. */
sr_error *sr_jobs_disturb(sr_db *db, const char *shop, apr_pool_t *pool);

typedef enum sr_candidate_list {
    SR_TO_PREVIEW, /* those that the request names, or else what an upstream has listed */
    SR_TO_CHECK
} sr_candidate_list;

/* Of int64_t. Saving NULL empties the list. */
sr_error *sr_job_candidates_load(apr_array_header_t **ids, sr_db *db, int64_t job_id,
                                 sr_candidate_list list, apr_pool_t *pool);
sr_error *sr_job_candidates_save(sr_db *db, int64_t job_id, sr_candidate_list list,
                                 const apr_array_header_t *ids, apr_pool_t *pool);

/* These look at up to `limit` contracts, add the ids of those that may match, and move *after on:
 * to 0 past the last. */
sr_error *sr_find_by_term(apr_array_header_t *ids, int64_t *after, sr_db *db, const char *shop,
                          const sr_bulk_request *request, sr_search_filter *passes,
                          const char *term, int limit, apr_pool_t *pool);
sr_error *sr_find_by_one_off(apr_array_header_t *ids, int64_t *after, sr_db *db, const char *shop,
                             int64_t variant_id, int limit, apr_pool_t *pool);

#endif

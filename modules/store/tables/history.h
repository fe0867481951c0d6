/* What the changes, the log and the jobs say of the time since a removal. */
#ifndef SR_STORE_TABLES_HISTORY_H
#define SR_STORE_TABLES_HISTORY_H

#include "domain/edit/history.h"
#include "domain/edit/undo.h"
#include "store/engine/db.h"

/* `totals` are the contract's now. UNDO_UNAVAILABLE beyond SR_MAX_LATER_CHANGES. Leaves out what
 * the next two add. */
sr_error *sr_history_load(sr_history *history, sr_db *db, const char *shop,
                          const sr_undo_point *point, const char *totals, apr_pool_t *pool);
sr_error *sr_history_add_pushes(sr_history *history, sr_db *db, const char *shop,
                                const sr_undo_point *point, apr_pool_t *pool);
sr_error *sr_history_add_jobs(sr_history *history, sr_db *db, const char *shop,
                              const sr_undo_point *point, apr_pool_t *pool);

/* The ids of the jobs, other than that one, whose restore has skipped a withdrawn product. */
sr_error *sr_held_jobs_find(sr_rows *ids, sr_db *db, const char *shop, int64_t job_id,
                            apr_pool_t *pool);

/* The id and `taken` of its customer's removals after that time, newest first, unless they were
 * reversed here. */
sr_error *sr_unreversed_removals(sr_rows *removals, sr_db *db, const char *shop,
                                 const sr_document *document, apr_time_t after, int limit,
                                 apr_pool_t *pool);

/* NULL if it is empty. */
sr_error *sr_taken_parse(json_t **taken, const char *text, apr_pool_t *pool);

/* Whether a change since that removal may have mailed the contract's totals. */
sr_error *sr_has_mailed_since(bool *has_mailed, sr_db *db, const char *shop, int64_t contract_id,
                              const char *removal_id, apr_pool_t *pool);

#endif

/* Changes to what the store itself holds, as sr_backend describes them. */
#ifndef SR_BACKENDS_DATABASE_CHANGES_H
#define SR_BACKENDS_DATABASE_CHANGES_H

#include "service/bulk/backend.h"

sr_error *sr_database_apply_edit(sr_answer *answer, const sr_call *call,
                                 const sr_edit_request *request, apr_pool_t *pool);
sr_error *sr_database_undo_removal(sr_answer *answer, const sr_call *call, const char *removal_id,
                                   apr_pool_t *pool);
sr_error *sr_database_remove_one_off(sr_answer *answer, const sr_call *call,
                                     const sr_one_off *wanted, apr_pool_t *pool);
sr_error *sr_database_add_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                                  apr_pool_t *pool);
sr_error *sr_database_remove_group_products(sr_answer *answer, const sr_call *call,
                                            const sr_group_request *request, apr_pool_t *pool);
sr_error *sr_database_remove_from_all_groups(sr_answer *answer, const sr_call *call,
                                             const sr_group_selector *selector, apr_pool_t *pool);

/* Within a write: removes and reports those that the job takes. *taken is as in sr_bulk_result. */
sr_error *sr_database_take_one_offs(const char **taken, sr_db *db, const sr_call *call,
                                    const sr_bulk_job *job, int64_t contract_id, apr_pool_t *pool);

#endif

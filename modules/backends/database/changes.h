/* Changes to what the store itself holds, as sr_backend describes them. */
#ifndef SR_BACKENDS_DATABASE_CHANGES_H
#define SR_BACKENDS_DATABASE_CHANGES_H

#include "service/backend.h"

sr_error *sr_database_apply_edit(sr_answer *answer, const sr_call *call,
                                 const sr_edit_request *request, apr_pool_t *pool);
sr_error *sr_database_put_back(sr_answer *answer, const sr_call *call,
                               const sr_put_back_request *request, apr_pool_t *pool);
sr_error *sr_database_remove_group_products(sr_answer *answer, const sr_call *call,
                                            const sr_group_request *request, apr_pool_t *pool);
sr_error *sr_database_remove_from_all_groups(sr_answer *answer, const sr_call *call,
                                             const sr_group_selector *selector, apr_pool_t *pool);

#endif

/* Removals at Appstle, as sr_backend describes them. */
#ifndef SR_BACKENDS_APPSTLE_CHANGES_H
#define SR_BACKENDS_APPSTLE_CHANGES_H

#include "service/backend.h"

sr_error *sr_appstle_remove_lines(sr_answer *answer, const sr_call *call,
                                  const sr_line_request *request, apr_pool_t *pool);
sr_error *sr_appstle_remove_one_off(sr_answer *answer, const sr_call *call,
                                    const sr_one_off *wanted, apr_pool_t *pool);
sr_error *sr_appstle_remove_group_products(sr_answer *answer, const sr_call *call,
                                           const sr_group_request *request, apr_pool_t *pool);
sr_error *sr_appstle_remove_from_all_groups(sr_answer *answer, const sr_call *call,
                                            const sr_group_selector *selector, apr_pool_t *pool);

#endif

/* Removals at Appstle, as sr_backend describes them. */
#ifndef SR_BACKENDS_APPSTLE_CHANGES_H
#define SR_BACKENDS_APPSTLE_CHANGES_H

#include "backends/remote/turn.h"
#include "base/json/json.h"
#include "service/backend.h"

sr_error *sr_appstle_apply_edit(sr_answer *answer, const sr_call *call,
                                const sr_edit_request *request, apr_pool_t *pool);
sr_error *sr_appstle_remove_one_off(sr_answer *answer, const sr_call *call,
                                    const sr_one_off *wanted, apr_pool_t *pool);
sr_error *sr_appstle_remove_group_products(sr_answer *answer, const sr_call *call,
                                           const sr_group_request *request, apr_pool_t *pool);
sr_error *sr_appstle_remove_from_all_groups(sr_answer *answer, const sr_call *call,
                                            const sr_group_selector *selector, apr_pool_t *pool);

/* In a turn that is held. *record is the contract as it has just been read, and then as the last
 * line that went left it: NULL if none did. A refusal is an error too. */
sr_error *sr_appstle_remove_for_job(json_t **record, const char **removal_id, const sr_call *call,
                                    const sr_edit_request *request, sr_turn *turn,
                                    apr_pool_t *pool);

#endif

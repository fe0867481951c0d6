/* A shopper's changes: the API's own use cases, with their answers put again. An error that these
 * return is still in the API's words: see wording.h. */
#ifndef SR_SERVICE_PORTAL_CHANGES_H
#define SR_SERVICE_PORTAL_CHANGES_H

#include "service/receipt.h"

sr_error *sr_portal_edit(sr_answer *answer, const sr_call *call, const sr_edit_request *request,
                         bool is_once, apr_pool_t *pool);

sr_error *sr_portal_remove_one_off(sr_answer *answer, const sr_call *call, int64_t contract_id,
                                   int64_t one_off_id, apr_pool_t *pool);

sr_error *sr_portal_restore(sr_answer *answer, const sr_call *call, const char *removal_id,
                            apr_pool_t *pool);

#endif

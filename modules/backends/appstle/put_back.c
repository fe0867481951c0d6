#include "backends/appstle/put_back.h"

#include "service/change.h"

sr_error *sr_appstle_put_back(sr_answer *answer, const sr_call *call,
                              const sr_put_back_request *request, apr_pool_t *pool)
{
    return sr_change_refuse(
        answer, call,
        sr_fail(pool, request->is_undo ? SR_UNDO_UNAVAILABLE : SR_NOT_SUPPORTED_BY_APPSTLE,
                "A removal at Appstle cannot be undone: adding the line again "
                "would reprice it, or lose its selling plan."),
        pool);
}

/* A contract at Appstle as our rules see it, with whatever shop file has been imported. */
#ifndef SR_BACKENDS_APPSTLE_ESTIMATE_H
#define SR_BACKENDS_APPSTLE_ESTIMATE_H

#include "backends/remote/session.h"
#include "base/json/json.h"
#include "service/receipt.h"

typedef struct sr_estimated {
    sr_contract contract;
    const sr_rules *rules;
    int64_t tag;
    json_t *record;
} sr_estimated;

/* The cycle costs a call, and only a commitment depends on it. */
typedef enum sr_cycle_need {
    SR_CYCLE_NEVER,
    SR_CYCLE_IF_COMMITTED,
    SR_CYCLE_ALWAYS
} sr_cycle_need;

/* Fails as sr_appstle_estimate() does. */
sr_error *sr_appstle_read_contract(sr_estimated *estimated, sr_session *session, int64_t id,
                                   sr_cycle_need need, apr_pool_t *pool);

/* The same for a record that has been read. */
sr_error *sr_appstle_contract_in(sr_estimated *estimated, json_t *json, sr_session *session,
                                 sr_cycle_need need, apr_pool_t *pool);

/* A dry run of the request. NOT_SUPPORTED_BY_APPSTLE if the contract is cut short, or our reader
 * refuses it. */
sr_error *sr_appstle_estimate(sr_answer *answer, const sr_call *call,
                              const sr_edit_request *request, apr_pool_t *pool);

/* As in sr_gateway. */
sr_error *sr_appstle_summarise(sr_answer *answer, const sr_call *call, apr_pool_t *pool);

#endif

/* A client's undo or restore of one removal, and what every back end checks first. */
#ifndef SR_SERVICE_PUT_BACK_H
#define SR_SERVICE_PUT_BACK_H

#include "domain/edit/restore.h"
#include "domain/edit/undo.h"
#include "service/call.h"

/* A contract in hand, and what is to be put back on it. */
typedef struct sr_putting_back {
    const sr_call *call;
    const sr_put_back_request *request;
    const sr_contract *contract;
    const sr_rules *rules;
    bool can_ask_for_quote;
    /* Results. */
    sr_undo_point point;
    sr_restore_plan plan;
} sr_putting_back;

/* For a restore. Fails with the reason why it is refused. */
sr_error *sr_restore_decide(sr_putting_back *work, sr_db *db, apr_pool_t *pool);

/* PRODUCT_WITHDRAWN unless the call overrides the rules. For an undo, once `point` and `plan` are
 * set. */
sr_error *sr_put_back_check_jobs(const sr_putting_back *work, sr_db *db, apr_pool_t *pool);

/* Reopens the contract's summary, to add `restorable`. */
sr_error *sr_add_restorable(sr_buffer *summary, sr_db *db, const sr_shop *shop,
                            const sr_contract *contract, apr_pool_t *pool);

#endif
